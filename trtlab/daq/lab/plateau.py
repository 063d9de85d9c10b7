"""What was averaged at one setpoint, as a calibration's run file keeps it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pydantic import TypeAdapter

from trtlab.daq.lab.steadiness import Trend
from trtlab.drivers import keithley2700

DOCUMENT = "plateaus"
REFERENCE = keithley2700.CHANNEL
MIN_PLATEAUS = 3  # for a line that can still be checked against a point left out


@dataclass(frozen=True)
class Plateau:
    setpoint_c: float
    start_s: float
    end_s: float
    reference: Trend
    channels: Mapping[str, Trend | None]
    """None for a channel that gave too few good readings."""


_STORED = TypeAdapter(list[Plateau])


def plateaus_text(plateaus: Sequence[Plateau]) -> str:
    return _STORED.dump_json(list(plateaus)).decode()


def parse_plateaus(text: str | None) -> list[Plateau]:
    return _STORED.validate_json(text or "[]")
