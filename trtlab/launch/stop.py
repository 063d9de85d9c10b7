"""Ending a run from outside it, and making sure of its heater."""

import time
from contextlib import closing, suppress
from pathlib import Path

from trtlab.control.resuming import find_gap
from trtlab.control.switch_off import switch_off
from trtlab.daq.connect import connect_supply
from trtlab.daq.runfile.entries import Event, HeaterState, Kind, Verb
from trtlab.daq.runfile.reader import RunFile
from trtlab.daq.runfile.status import Status, status_of
from trtlab.drivers.clock import SystemClock
from trtlab.errors import InputError, InstrumentError

_ENGINE_PATIENCE_S = 30.0
_SUPPLY_PATIENCE_S = 5.0


def stop_run(path: Path, *, heater_only: bool = False) -> Status:
    """Ask the engine to stop and wait for it. If it is gone, switch the heater off from here."""
    with RunFile(path) as run:
        deadline = time.monotonic() + _ENGINE_PATIENCE_S
        while run.is_live() and time.monotonic() < deadline:
            if heater_only and run.document("heater-off") is not None:
                break
            # Again and again, because an engine that is just starting misses it.
            with suppress(InputError):  # A full disk ends the run by itself.
                run.send(Verb.HEATER_OFF if heater_only else Verb.STOP)
            time.sleep(0.3)
        if not run.is_live() and status_of(run).heater is HeaterState.UNCONFIRMED:
            _switch_off_directly(run)
        return status_of(run)


def _switch_off_directly(run: RunFile) -> None:
    settings, clock = run.rig().supply, SystemClock()
    if settings is None or run.document("simulator"):
        return

    def keep_trying(spent_s: float) -> bool:  # The guardian may have the port, and get there first.
        return spent_s < _SUPPLY_PATIENCE_S and status_of(run).heater is HeaterState.UNCONFIRMED

    with closing(connect_supply(settings, clock)) as supply:
        try:
            was_on = supply.read().output_on
        except InstrumentError:
            was_on = False
        if not switch_off(supply, clock, keep_trying):
            return
    gap = find_gap(run, clock)
    now = (gap.end_s if was_on else gap.start_s + 1e-3, clock.utc_s())
    message = f"The heater was found {'on, and switched off' if was_on else 'off'}."
    run.add_event(Event(*now, Kind.HEATER, HeaterState.OFF, message))
    run.add_event(Event(*now, Kind.CLEARED, "heater-unconfirmed", message))
