"""A Keithley 2700 with a resistance on its four-wire input."""

import re
from collections.abc import Callable

_IDENTITY = "KEITHLEY INSTRUMENTS INC.,MODEL 2700,SIMULATED,B09  /A02  "
_OVERFLOW = "+9.9E37"
_SETTINGS = re.compile(
    r"INIT:CONT OFF|(TRIG|SAMP):COUN 1|FRES:(NPLC \d+|OCOM ON)|ROUT:CLOS \(@[12](0[1-9]|10)\)"
)


class SimulatedMultimeter:
    def __init__(self, resistance_ohm: Callable[[], float]) -> None:
        """An open probe has an infinite resistance."""
        self._resistance_ohm = resistance_ohm
        self._errors: list[str] = []
        self.reset()

    def reset(self) -> None:
        """As after a power cut."""
        self._four_wire = self._bare = False
        self._range_ohm = 1e8

    def answer(self, request: bytes) -> bytes:
        command = request.decode("ascii", "replace").upper()
        if command == "*IDN?":
            reply = _IDENTITY
        elif command == "SYST:ERR?":
            reply = self._errors.pop(0) if self._errors else '0,"No error"'
        elif command == "READ?":
            reply = self._reading()
        else:
            self._obey(command)
            return b""
        return f"{reply}\r".encode("ascii")

    def _obey(self, command: str) -> None:
        if command == "*RST":
            self.reset()
        elif command == "*CLS":
            self._errors.clear()
        elif command == "FUNC 'FRES'":
            self._four_wire = True
        elif command == "FORM:ELEM READ":
            self._bare = True
        elif found := re.fullmatch(r"FRES:RANG(?: (\d+)|:AUTO ON)", command):
            self._range_ohm = float(found[1] or 1e8)
        elif not _SETTINGS.fullmatch(command):
            self._errors = [*self._errors, '-113,"Undefined header"'][:10]

    def _reading(self) -> str:
        value, unit = (self._resistance_ohm(), "OHM4W") if self._four_wire else (2.1e-6, "VDC")
        number = f"{value:+.8E}" if value <= 1.2 * self._range_ohm else _OVERFLOW
        return number if self._bare else f"{number}{unit},+11.664SECS,+236RDNG#"
