"""One pass over the instruments, as procedures and interlocks see it."""

from collections.abc import Mapping
from dataclasses import dataclass

from trtlab.drivers.roles import Reading, SupplyState


@dataclass(frozen=True)
class Scan:
    time_s: float
    readings: Mapping[str, Reading]
    """Every thermometer's channels, raw."""
    good: Mapping[str, float]
    """Those that are not flagged, calibrated."""
    supply: SupplyState | None
    """None if there is no supply, or it did not answer."""
    power_w: float
    """In the heater, without its leads. NaN if the supply did not answer."""
