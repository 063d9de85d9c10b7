"""The Thermo Haake C25 bath, whose commands depend on the controller head that it carries."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from trtlab.drivers.clock import Clock
from trtlab.drivers.port import Port
from trtlab.drivers.roles import Identity, Reading
from trtlab.errors import InstrumentError

CHANNEL = "bath"


@dataclass(frozen=True)
class Dialect:
    baud: int
    pause_s: float
    temperature: str
    setpoint: Callable[[float], str]
    start: str
    stop: str
    reads_setpoint: bool = True
    has_status: bool = False


_C25P = Dialect(9600, 0.01, "F1", lambda c: f"S  {round(100 * c):04d}", "GO", "ST")
DIALECTS = {
    "phoenix": Dialect(9600, 0.01, "R T1", "W SW {:.2f}".format, "W TS 1", "W TS 0", True, True),
    "c25p": _C25P,
    "f6": replace(_C25P, baud=4800),
    "dc50": Dialect(4800, 0.1, "R T1", "W S0 {:f}".format, "W GO", "W ST", reads_setpoint=False),
}

# By position in the reply to "R BS", from 1. The external Pt100 (12) counts if it controls (2).
ALARMS = {
    3: "main relay fault",
    4: "over-temperature",
    5: "liquid level alarm",
    6: "pump overload",
    7: "external alarm",
    8: "cooling fault",
    10: "liquid level low",
    11: "internal Pt100 fault",
}
REFUSALS = {"F001": "unknown command", "F123": "value out of range", "!": "refused"}

_NUMBER = r"\s*([-+]?\d+\.\d+)\s*C?\s*\$"
_TIMEOUT_S = 0.6
_ATTEMPTS = 2


class HaakeBath:
    channels = (CHANNEL,)

    def __init__(self, port: Port, clock: Clock, dialect: str, remote_start: bool = True) -> None:
        self._port = port
        self._clock = clock
        self._name = dialect
        self._dialect = DIALECTS[dialect]
        self._remote_start = remote_start

    def identify(self) -> Identity:
        self.read()
        firmware = ""
        if self._dialect.has_status:
            with suppress(InstrumentError):  # It is only for the record.
                firmware = self._ask("R V1", r"(?:V1)?(.+)\$")
        return Identity(f"Thermo Haake bath ({self._name})", firmware=firmware.strip())

    def read(self) -> Mapping[str, Reading]:
        # Nobody has published the tag that answers "F1"; only a late setpoint must not pass.
        tag = "T1" if self._dialect.temperature == "R T1" else r"(?!SW)\w\w"
        return {CHANNEL: Reading(float(self._ask(self._dialect.temperature, tag + _NUMBER)))}

    def set_temperature(self, setpoint_c: float) -> None:
        self._write(self._dialect.setpoint(setpoint_c))
        if self._dialect.reads_setpoint:
            taken_c = float(self._ask("R SW", "SW" + _NUMBER))
            if abs(taken_c - setpoint_c) > 0.051:
                raise InstrumentError(
                    f"{self._port.name}: the bath was set to {setpoint_c:g} °C but holds "
                    f"{taken_c:g} °C. Check the limits on its panel."
                )

    def set_running(self, on: bool) -> None:
        if self._remote_start:
            self._write(self._dialect.start if on else self._dialect.stop)

    def alarms(self) -> tuple[str, ...]:
        if not self._dialect.has_status:
            return ()
        bits = self._ask("R BS", r"BS\s*([01]{12})\$")
        named = ALARMS | ({12: "external Pt100 fault"} if bits[1] == "1" else {})
        return tuple(words for position, words in named.items() if bits[position - 1] == "1")

    def close(self) -> None:
        self._port.close()

    def _write(self, command: str) -> None:
        self._ask(command, r"(\$)")

    def _ask(self, command: str, expected: str) -> str:
        """Send a command, and give the group of the reply that matches."""
        for _ in range(_ATTEMPTS):
            self._clock.sleep(self._dialect.pause_s)
            self._port.send(f"{command}\r".encode("ascii"))
            reply = self._line()
            if reply == "$" and not re.fullmatch(expected, reply):  # left from an earlier write
                reply = self._line()
            if found := re.fullmatch(expected, reply):
                return found[1]
        heard = f"answered {reply[:40]!r} to" if reply else "did not answer"
        meaning = f" ({REFUSALS[reply]})" if reply in REFUSALS else ""
        raise InstrumentError(
            f"{self._port.name}: the bath {heard} {command!r}{meaning}. Check that it is on, "
            f"the limits on its panel, and [bath] dialect ({self._name}) and baud."
        )

    def _line(self) -> str:
        return (self._port.read_line(_TIMEOUT_S) or b"").decode("ascii", "replace").strip()
