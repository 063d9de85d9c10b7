"""A Rigol, Keysight or Siglent supply, spoken to in SCPI."""

from contextlib import suppress
from dataclasses import dataclass

from trtlab.drivers.modbus import ATTEMPTS
from trtlab.drivers.roles import Identity, SupplyState
from trtlab.drivers.scpi_dialects import DIALECTS, Dialect
from trtlab.drivers.scpi_link import ScpiLink
from trtlab.errors import InstrumentError

_FLAGS = {"1": 1, "ON": 1, "YES": 1, "0": 0, "OFF": 0, "NO": 0}


@dataclass(frozen=True)
class Output:
    """One channel of a supply, and its ratings."""

    channel: int
    max_voltage_v: float
    max_current_a: float
    voltage_step_v: float = 0.001
    current_step_a: float = 0.001


def _flag(reply: str) -> float:
    return _FLAGS[reply.upper().lstrip("+")]


class ScpiSupply:
    def __init__(
        self, link: ScpiLink, output: Output, dialect: str | None = None, remote: bool = False
    ) -> None:
        self.max_voltage_v = output.max_voltage_v
        self.max_current_a = output.max_current_a
        self.voltage_step_v = output.voltage_step_v
        self._link = link
        self._output = output
        self._dialect = DIALECTS[dialect] if dialect else None
        self._remote = remote
        self._identity: Identity | None = None
        self._confirmed_replugs = 0

    def identify(self) -> Identity:
        self._open()
        return self._identify()[0]

    def read(self) -> SupplyState:
        dialect, output = self._begin(), self._output
        voltage_v = self._link.ask(self._fill(dialect.measure_voltage), step=output.voltage_step_v)
        current_a = self._link.ask(self._fill(dialect.measure_current), step=output.current_step_a)
        if self._is_on(dialect):  # A trip would have switched it off.
            return SupplyState(voltage_v, current_a, True)
        trips = (p.name for p in dialect.protections if self._link.ask(p.tripped, _flag))
        return SupplyState(voltage_v, current_a, False, tuple(trips))

    def set_voltage(self, voltage_v: float) -> None:
        self._require_within(voltage_v, self.max_voltage_v, "V")
        self._set(self._fill(self._begin().voltage), voltage_v, self.voltage_step_v)

    def set_current(self, current_a: float) -> None:
        self._require_within(current_a, self.max_current_a, "A")
        self._set(self._fill(self._begin().current), current_a, self._output.current_step_a)

    def set_protection(self, voltage_v: float, current_a: float) -> bool:
        """Levels above the supply's range are set to its highest."""
        levels = (
            min(voltage_v, 1.05 * self.max_voltage_v),
            min(current_a, 1.05 * self.max_current_a),
        )
        protections = self._begin().protections
        for protection, level in zip(protections, levels, strict=False):
            if not (protection.surely_has_level or self._link.knows(f"{protection.level}?")):
                return False
            self._set(protection.level, level, max(0.01, self.voltage_step_v))
            if protection.armed:
                self._link.tell(f"{protection.armed} ON")
                if not self._link.ask(f"{protection.armed}?", _flag):
                    raise self._not_taken(f"{protection.armed} ON")
        return bool(protections)

    def set_output(self, on: bool) -> None:
        dialect = self._begin()
        command = dialect.switch.format(channel=self._output.channel, state="ON" if on else "OFF")
        for _ in range(ATTEMPTS):
            self._link.tell(command)
            if self._is_on(dialect) == on:
                return
        raise self._not_taken(command)

    def close(self) -> None:
        if self._remote and self._identity:
            with suppress(InstrumentError):
                self._link.tell("SYST:LOC")
        self._link.port.close()

    def _open(self) -> None:
        self._link.begin()
        if self._remote:
            self._link.tell("SYST:REM")

    def _begin(self) -> Dialect:
        self._open()
        dialect = self._dialect
        if dialect is None or self._link.port.replugs != self._confirmed_replugs:
            dialect = self._identify()[1]
        if dialect.select:  # Each time, since another channel can be chosen on the panel.
            self._link.tell(self._fill(dialect.select))
        return dialect

    def _identify(self) -> tuple[Identity, Dialect]:
        maker, model, serial, firmware, *_ = self._link.name()
        identity = Identity(f"{maker} {model}", serial, firmware)
        known = (d for d in DIALECTS.values() if maker.lower().startswith(d.makers))
        dialect = self._dialect or next(known, None)
        if dialect is None:
            raise InstrumentError(
                f"{self._link.port.name}: {identity.model!r} is of no make that trtlab knows. If "
                f"it is a supply, set dialect under [supply] to one of: {', '.join(DIALECTS)}."
            )
        if self._identity and self._identity != identity:
            raise InstrumentError(
                f"{self._link.port.name}: this is {identity.model} {serial}, and before it was "
                f"{self._identity.model} {self._identity.serial}. Connect the first one again."
            )
        self._identity, self._dialect = identity, dialect
        self._confirmed_replugs = self._link.port.replugs
        return identity, dialect

    def _is_on(self, dialect: Dialect) -> bool:
        if dialect.output_bit is None:
            return bool(self._link.ask(dialect.output, _flag))
        bit = dialect.output_bit + self._output.channel - 1
        return bool(self._link.ask(dialect.output, lambda reply: int(reply, 16) >> bit & 1))

    def _set(self, header: str, value: float, step: float) -> None:
        command = f"{header} {round(value / step) * step:.4f}"
        for _ in range(ATTEMPTS):
            self._link.tell(command)
            if abs(self._link.ask(f"{header}?") - value) <= step:
                return
        raise self._not_taken(command)

    def _fill(self, template: str) -> str:
        return template.format(channel=self._output.channel)

    def _require_within(self, value: float, most: float, unit: str) -> None:
        if not 0 <= value <= most:
            raise InstrumentError(
                f"{self._link.port.name}: {value:g} {unit} is beyond the ratings in the rig file "
                f"(0 to {most:g} {unit}). Lower the power, or use a larger supply."
            )

    def _not_taken(self, command: str) -> InstrumentError:
        return InstrumentError(
            f"{self._link.port.name}: the supply did not take {command!r}. Look at its panel, "
            "and check the ratings and steps under [supply]."
        )
