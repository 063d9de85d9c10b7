"""Platinum resistance thermometers by the Callendar-Van Dusen equation of IEC 60751."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class PlatinumProbe:
    """The standard's Pt100, unless a probe's certificate gives coefficients of its own."""

    r0_ohm: float = 100.0
    a: float = 3.9083e-3
    b: float = -5.775e-7
    c: float = -4.183e-12

    def resistance_ohm(self, temperature_c: float) -> float:
        """R = R0 (1 + A t + B t^2 + C (t - 100) t^3), with C only below 0 C (IEC 60751)."""
        t = temperature_c
        cold = self.c * (t - 100) * t**3 if t < 0 else 0.0
        return self.r0_ohm * (1 + self.a * t + self.b * t**2 + cold)

    def temperature_c(self, resistance_ohm: float) -> float:
        """NaN outside the standard's range of -200 to 850 C."""
        if not self.resistance_ohm(-200) <= resistance_ohm <= self.resistance_ohm(850):
            return math.nan
        rise = resistance_ohm / self.r0_ohm - 1
        t = 2 * rise / (self.a + math.sqrt(self.a**2 + 4 * self.b * rise))
        if t < 0:  # The quadratic's root is close, and Newton's method brings in C.
            for _ in range(4):
                slope = self.a + 2 * self.b * t + self.c * (4 * t - 300) * t**2
                t -= (self.resistance_ohm(t) - resistance_ohm) / (self.r0_ohm * slope)
        return t
