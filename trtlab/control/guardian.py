"""The guardian: a process of its own that switches the heater off if the engine dies or hangs."""

import json
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

import psutil
from filelock import FileLock

from trtlab.control.guard import BEAT_EVERY_S, HANG_S, LIVE
from trtlab.control.switch_off import UNCONFIRMED, shout, switch_off
from trtlab.daq.connect import connect_supply
from trtlab.daq.runfile.entries import Event, HeaterState, Kind
from trtlab.daq.runfile.reader import RunFile
from trtlab.daq.runfile.schema import lock_path
from trtlab.drivers.clock import SystemClock
from trtlab.drivers.roles import Supply
from trtlab.errors import InputError
from trtlab.site.instruments import SupplySettings

_SHOUT_EVERY_S = 30.0
_LONGEST_LOOK_S = 1.0


class _Pulse:
    """What the engine last said, and for how long it has been silent since."""

    def __init__(self, beats: IO[bytes]) -> None:
        self.heater_live = False
        self.silent_s = 0.0
        self.ended = threading.Event()
        threading.Thread(target=self._listen, args=(beats,), daemon=True).start()

    def _listen(self, beats: IO[bytes]) -> None:
        with suppress(OSError):
            while beat := beats.read(1):
                self.silent_s, self.heater_live = 0.0, beat == LIVE
        self.ended.set()


def _watch(pulse: _Pulse, engine: psutil.Process | None) -> str:
    """Wait until the engine is gone, and say how it went."""
    looked = time.monotonic()
    while not pulse.ended.wait(BEAT_EVERY_S):
        # A pause of the whole computer stops this process too, and is no hang of the engine's.
        before, looked = looked, time.monotonic()
        pulse.silent_s += min(looked - before, _LONGEST_LOOK_S)
        with suppress(OSError):
            os.write(sys.stdout.fileno(), b".")
        if pulse.heater_live and pulse.silent_s > HANG_S:
            if engine:
                with suppress(psutil.Error):
                    engine.kill()  # It holds the supply's port, and might wake and switch it on.
            pulse.ended.wait(1)
            return "hung"
    return "ended"


def _make_safe(supply: Supply, path: Path, origin_s: float, how: str) -> None:
    clock, shouts, offs = SystemClock(), 0, None

    def record(state: HeaterState, alarm: Kind, message: str) -> None:
        with suppress(InputError), RunFile(path) as run:
            now = (clock.now_s() - origin_s, clock.utc_s())
            run.add_event(Event(*now, Kind.HEATER, state, message))
            # The engine may have raised that alarm before it ended.
            if alarm is Kind.ALARM or any(e.code == "heater-unconfirmed" for e in run.alarms()):
                run.add_event(Event(*now, alarm, "heater-unconfirmed", message))

    def keep_trying(spent_s: float) -> bool:
        nonlocal shouts, offs
        with suppress(InputError), RunFile(path) as run:
            before, offs = offs, sum(e.code == HeaterState.OFF for e in run.events(Kind.HEATER))
            if before is not None and offs > before:
                return False  # A resumed run has reached the supply on another port.
        if spent_s >= 2 + shouts * _SHOUT_EVERY_S:
            shouts += 1
            shout(UNCONFIRMED)
            if shouts == 1:
                record(HeaterState.UNCONFIRMED, Kind.ALARM, UNCONFIRMED)
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
        return spent_s < _SHOUT_EVERY_S or path.exists()

    if switch_off(supply, clock, keep_trying):
        message = f"The run's process {how}. The guardian switched the heater off, confirmed."
        record(HeaterState.OFF, Kind.CLEARED, message)
        shout(message)
    supply.close()


def main() -> None:
    # A shutdown signals every process at once. This one leaves when its work is done.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    beats = os.fdopen(sys.stdin.fileno(), "rb", buffering=0, closefd=False)
    orders = json.loads(beats.readline())
    pulse, path, engine = _Pulse(beats), Path(orders["path"]), None
    with suppress(psutil.Error):
        engine = psutil.Process(orders["engine"])
    supply = connect_supply(SupplySettings.model_validate(orders["supply"]), SystemClock())
    on_duty = FileLock(lock_path(path, "guard"))  # `resume` waits for it.
    with suppress(OSError):
        on_duty.acquire(timeout=1)
    how = _watch(pulse, engine)
    if pulse.heater_live:
        _make_safe(supply, path, orders["origin_s"], how)


if __name__ == "__main__":
    main()
