"""What the simulated supply heats and the simulated logger measures."""

from collections.abc import Mapping
from typing import Protocol


class Plant(Protocol):
    def advance(self, power_w: float, dt_s: float) -> None:
        """Let this much time pass, with this true power in the heater."""

    def temperatures_c(self) -> Mapping[str, float]:
        """True values by channel name, with "flow" in kg/s. Absent or NaN is an open input."""
