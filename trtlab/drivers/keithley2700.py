"""The Keithley 2700 multimeter, reading a four-wire platinum thermometer.

It is asked for ohms, not degrees, so that the probe's own coefficients can be used.
"""

import math
import re
from collections.abc import Mapping

from trtlab.drivers.platinum import PlatinumProbe
from trtlab.drivers.port import Port
from trtlab.drivers.roles import Identity, Quality, Reading
from trtlab.errors import InstrumentError

CHANNEL = "reference"
OVERFLOW = 1e30  # It sends 9.9E37.

_SINGLE_SHOT = ("*RST", "*CLS", "INIT:CONT OFF", "TRIG:COUN 1", "SAMP:COUN 1", "FORM:ELEM READ")
_READING = re.compile(r"([-+]?\d+\.?\d*E[-+]?\d+)(?:OHM(?:4W)?)?(?:,.*)?")
_TIMEOUT_S = 2.5


class Keithley2700:
    channels = (CHANNEL,)

    def __init__(
        self,
        port: Port,
        probe: PlatinumProbe,
        card_channel: int | None = None,
        autorange: bool = False,
        offset_compensation: bool = True,
    ) -> None:
        self._port = port
        self._probe = probe
        self._set_up_commands = (
            *_SINGLE_SHOT,
            "FUNC 'FRES'",
            # A Pt100 leaves the 100 ohm range at 52 C, and a change of range would be a step.
            "FRES:RANG:AUTO ON" if autorange else "FRES:RANG 1000",
            "FRES:NPLC 5",
            *(["FRES:OCOM ON"] if offset_compensation else []),
            *([f"ROUT:CLOS (@{card_channel})"] if card_channel else []),
        )
        self._set_up_at: int | None = None

    def identify(self) -> Identity:
        reply = self._ask("*IDN?")
        maker, model, serial, firmware, *_ = (part.strip() for part in f"{reply},,,".split(","))
        if "KEITHLEY" not in maker.upper() or not re.search(r"\b27\d\d\b", model):
            raise InstrumentError(
                f"{self._port.name}: this is not a Keithley 2700; it calls itself {reply[:60]!r}. "
                "Check [reference] port and baud."
            )
        self._set_up()
        return Identity(f"Keithley {model.removeprefix('MODEL ')}", serial, firmware)

    def read(self) -> Mapping[str, Reading]:
        self._port.open()
        if self._set_up_at != self._port.replugs:
            self.identify()
        # After a bad answer it is set up afresh: a power cut leaves it measuring volts.
        set_up_at, self._set_up_at = self._set_up_at, None
        reply = self._ask("READ?")
        if not (found := _READING.fullmatch(reply)):
            raise InstrumentError(
                f"{self._port.name}: the multimeter answered {reply[:60]!r}, which is not a "
                "resistance. Check its cable, and leave its panel alone."
            )
        resistance_ohm = float(found[1])
        temperature_c = self._probe.temperature_c(resistance_ohm)
        if abs(resistance_ohm) > OVERFLOW or not math.isnan(temperature_c):
            self._set_up_at = set_up_at
        quality = Quality.OUT_OF_RANGE if math.isnan(temperature_c) else Quality.GOOD
        return {CHANNEL: Reading(temperature_c, quality)}

    def close(self) -> None:
        self._port.close()

    def _set_up(self) -> None:
        for command in self._set_up_commands:
            self._send(command)
        if not re.match(r"[-+]?0+\s*(,|$)", error := self._ask("SYST:ERR?")):
            raise InstrumentError(
                f"{self._port.name}: the multimeter refused its set-up ({error[:60]}). Check "
                "[reference] channel, or try autorange = true and offset_compensation = false."
            )
        self._set_up_at = self._port.replugs

    def _send(self, command: str) -> None:
        self._port.send(f"{command}\r".encode("ascii"))

    def _ask(self, query: str) -> str:
        self._send(query)
        reply = self._port.read_line(_TIMEOUT_S)
        if reply is None:
            raise InstrumentError(
                f"{self._port.name}: the multimeter did not answer {query}. Switch RS-232 on in "
                "its menu (SHIFT, ENTER), and check [reference] baud and the cable."
            )
        return reply.translate(None, b"\x11\x13").decode("ascii", "replace").strip()
