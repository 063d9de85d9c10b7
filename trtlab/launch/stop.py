"""Ending a run from outside it, and making sure of its heater."""

import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from trtlab.control.resuming import find_gap
from trtlab.control.switch_off import switch_off
from trtlab.daq.connect import connect_supply
from trtlab.daq.runfile.entries import Event, HeaterState, Kind, Verb
from trtlab.daq.runfile.reader import RunFile
from trtlab.daq.runfile.status import Status, status_of
from trtlab.drivers.clock import SystemClock
from trtlab.drivers.roles import Supply
from trtlab.errors import InputError, InstrumentError

_ENGINE_PATIENCE_S = 30.0
_SUPPLY_PATIENCE_S = 5.0


def stop_run(path: Path, *, heater_only: bool = False) -> Status:
    """Ask the engine to stop and wait for it. If it is gone, switch the heater off from here."""
    with RunFile(path) as run:
        deadline = time.monotonic() + _ENGINE_PATIENCE_S
        while run.is_live() and time.monotonic() < deadline:
            has_heard = heater_only and run.document("heater-off") is not None
            if has_heard and status_of(run).heater is not HeaterState.ON:
                break
            # Again and again, because an engine that is just starting misses it.
            with suppress(InputError):  # A full disk ends the run by itself.
                run.send(Verb.HEATER_OFF if heater_only else Verb.STOP)
            time.sleep(0.3)
        if run.is_live():
            return status_of(run)
        is_off = _is_unconfirmed(run) and _switch_off_directly(run)
        if heater_only and run.document("heater-off") is None:
            with suppress(InputError):
                run.save_document("heater-off", "")  # for a resume
        # A full disk may have kept it out of the file.
        return replace(status_of(run), heater=HeaterState.OFF) if is_off else status_of(run)


def _is_unconfirmed(run: RunFile) -> bool:
    return status_of(run).heater is HeaterState.UNCONFIRMED


def _switch_off_directly(run: RunFile) -> bool:
    """Whether the supply confirmed it."""
    settings, clock = run.rig().supply, SystemClock()
    if settings is None or run.document("simulator"):
        return False

    def keep_trying(spent_s: float) -> bool:  # The guardian may have the port, and get there first.
        return spent_s < _SUPPLY_PATIENCE_S and _is_unconfirmed(run)

    with closing(connect_supply(settings, clock)) as supply:
        was_on = _find_output(supply, keep_trying)
        if was_on is None or not switch_off(supply, clock, keep_trying):
            return False
    if _is_unconfirmed(run):
        gap = find_gap(run, clock)
        now = (gap.end_s if was_on else gap.start_s + 1e-3, clock.utc_s())
        message = f"The heater was found {'on, and switched off' if was_on else 'off'}."
        with suppress(InputError):
            run.add_event(Event(*now, Kind.HEATER, HeaterState.OFF, message))
            run.add_event(Event(*now, Kind.CLEARED, "heater-unconfirmed", message))
    return True


def _find_output(supply: Supply, keep_trying: Callable[[float], bool]) -> bool | None:
    """Whether it is on. After a restart the port's name may lead to another instrument."""
    started = time.monotonic()
    while keep_trying(time.monotonic() - started):
        with suppress(InstrumentError):
            supply.identify()
            return supply.read().output_on
        time.sleep(0.1)
    return None
