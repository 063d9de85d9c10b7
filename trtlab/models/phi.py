"""Outlet temperature and effective Rb of a single U-pipe from phi (Jahanbin et al. 2020).

phi = (V / V0) (Tave - Tfm) / (Tin - Tout), where Tave is the mean of inlet and outlet and Tfm is
the fluid's mean over both legs.
"""

from dataclasses import dataclass

import numpy as np

from trtlab.arrays import FloatArray
from trtlab.errors import Notice
from trtlab.site.fluids import FluidProperties

_FLOW_M3_S = 12e-3 / 60  # V0
_TIME_S = 7200.0


@dataclass(frozen=True)
class PhiCorrelation:
    length_m: float
    radius_m: float
    spacing_m: float
    grout_w_mk: float
    flow_kg_s: float
    fluid: FluidProperties

    @property
    def steady(self) -> float:
        """Equation 11."""
        length, bridge = self.length_m / 100, self._grout / self._spacing
        return 0.043 * length + (0.004684 + 0.03109 * length) * bridge + 0.00214

    def at(self, time_s: FloatArray) -> FloatArray:
        """Equations 12 to 15, for the time since the power changed."""
        v, d, k = self._flow * 100 / self.length_m, self._spacing, self._grout
        a = (
            (-0.0303 * v**2 + 2.5926 * v - 0.47) * d
            + (0.3423 * v**2 + 2.4718 * v - 0.3486) * k**2
            - (0.9892 * v**2 + 7.744 * v - 1.0553) * k
            + (1.1697 * v**2 + 8.7332 * v - 2.3034)
        )
        b = max(0.6667 * v**2 + 21.8 * v - 5.6667, 1.0)  # Far below its range it turns negative.
        return self.steady * (1 + a * np.exp(-b * time_s / _TIME_S))

    def outlet_c(self, fluid_mean_c: FloatArray, power_w: float, time_s: FloatArray) -> FloatArray:
        """Equation 6."""
        return fluid_mean_c - (0.5 - self.at(time_s) / self._flow) * power_w / self._rate_w_k

    def effective_mk_w(self, borehole_mk_w: float) -> float:
        """Equation 29."""
        return borehole_mk_w + self.steady / self._flow * self.length_m / self._rate_w_k

    def warnings(self) -> list[Notice]:
        """A notice if any input lies outside the simulations that the paper fitted."""
        ranges = {
            "the length in m": (self.length_m, 50, 200),
            "the borehole's diameter in mm": (2000 * self.radius_m, 130, 170),
            "the spacing in mm": (1000 * self.spacing_m, 84, 104),
            "the grout's conductivity in W/(m K)": (self.grout_w_mk, 1.0, 2.3),
            "the flow in L/min": (12 * self._flow, 12, 24),
        }
        outside = [
            f"{name} is {value:.3g}, not {low:g} to {high:g}"
            for name, (value, low, high) in ranges.items()
            if not 0.99 * low <= value <= 1.01 * high
        ]
        message = f"The phi correlation is used outside its range: {'; '.join(outside)}."
        return [Notice("phi-range", message)] if outside else []

    @property
    def _flow(self) -> float:
        return self.flow_kg_s / self.fluid.density_kg_m3 / _FLOW_M3_S

    @property
    def _rate_w_k(self) -> float:
        return self.flow_kg_s * self.fluid.specific_heat_j_kgk

    @property
    def _grout(self) -> float:
        return self.grout_w_mk / 1.6

    @property
    def _spacing(self) -> float:
        return self.spacing_m / 0.094
