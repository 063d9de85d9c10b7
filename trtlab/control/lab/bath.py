"""The bath as a procedure uses it: set by wire or by hand, watched, and left safe."""

from collections.abc import Callable
from functools import partial

from trtlab.control.ending import Trip
from trtlab.control.engine import Engine
from trtlab.daq.runfile.entries import Kind, Progress
from trtlab.drivers.roles import Bath
from trtlab.errors import InstrumentError

_PATIENCE_S = 120.0
_PARKING_ATTEMPTS = 3


class BathControl:
    def __init__(self, engine: Engine, bath: Bath | None, park_c: float) -> None:
        """Without `bath`, the technician is asked."""
        self._engine = engine
        self._bath = bath
        self._park_c = park_c
        self._heard_s = engine.journal.time_s()

    def set_temperature(self, setpoint_c: float) -> None:
        if self._bath is None:
            self._engine.show(Progress("waiting for the bath to be set"))
            self._engine.ask("set-bath", f"Set the bath to {setpoint_c:g} °C and start it.")
            return
        self.watch()
        while not self._try(partial(_start_at, self._bath, setpoint_c)):
            self._engine.scan()

    def watch(self) -> None:
        """End the run on an alarm, or if the bath has long been silent."""
        if self._bath:
            self._try(partial(_check_alarms, self._bath))

    def park(self) -> None:
        """Leave the bath stopped, at a setpoint that is harmless if someone starts it."""
        journal, by_hand = self._engine.journal, f"Set it to {self._park_c:g} °C and switch it off."
        if self._bath is None:
            journal.event(Kind.WARNING, "bath-left-on", f"The bath is still on. {by_hand}")
            return
        # Each is tried by itself: a bath in alarm may refuse one and take the other.
        aimed = _insist(partial(self._bath.set_temperature, self._park_c))
        stopped = _insist(partial(self._bath.set_running, False))
        if aimed and stopped:
            journal.event(Kind.INFO, "bath-parked", f"The bath is parked at {self._park_c:g} °C.")
        else:
            journal.alarm("bath-left-on", f"The bath did not confirm that it is parked. {by_hand}")

    def _try(self, action: Callable[[], None]) -> bool:
        now_s = self._engine.journal.time_s()
        try:
            action()
        except InstrumentError as error:
            if now_s - self._heard_s > _PATIENCE_S:
                raise Trip("bath-lost", f"The bath cannot be controlled. {error}") from error
            return False
        self._heard_s = now_s
        return True


def _start_at(bath: Bath, setpoint_c: float) -> None:
    bath.set_temperature(setpoint_c)
    bath.set_running(True)


def _check_alarms(bath: Bath) -> None:
    # Asked twice, as one garbled digit on the line would pass for an alarm.
    if bath.alarms() and (alarms := bath.alarms()):
        raise Trip(
            "bath-alarm",
            f"The bath raised an alarm: {', '.join(alarms)}. "
            "Remove the cause, reset the alarm on its panel, and resume.",
        )


def _insist(action: Callable[[], None]) -> bool:
    for _ in range(_PARKING_ATTEMPTS):
        try:
            action()
        except InstrumentError:
            continue
        return True
    return False
