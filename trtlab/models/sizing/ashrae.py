"""The ASHRAE sizing equation (Bernier's form; Morchio 2023, Equations 120 to 124)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq

from trtlab.models.sizing.pulses import Pulses

PEAK_S = 6 * 3600.0
MONTH_S = 730 * 3600.0
HORIZON_S = 121 * MONTH_S + PEAK_S  # ten years, then the month, then the peak

# Morchio (2023), Equation 132, lowest power first, and the Fourier numbers that it holds for.
_CYLINDER = (1.2777e-1, 1.0812e-1, 3.0207e-2, -2.3037e-3, -1.4459e-3, 3.6415e-4, -2.4889e-5)
LEAST_FOURIER, _MOST_FOURIER = 0.1, 1e6


@dataclass(frozen=True)
class Properties:
    """One borehole in its ground."""

    temperature_c: float
    conductivity_w_mk: float
    heat_capacity_j_m3k: float
    radius_m: float
    top_m: float
    resistance_mk_w: float

    @property
    def diffusivity_m2_s(self) -> float:
        return self.conductivity_w_mk / self.heat_capacity_j_m3k

    def fourier(self, time_s: float) -> float:
        return self.diffusivity_m2_s * time_s / self.radius_m**2


@dataclass(frozen=True)
class Solution:
    depth_m: float
    penalty_k: float
    """How much further from the undisturbed temperature the field is than a cylinder source."""


Penalty = Callable[[float], float]
"""From a depth to the temperature penalty times L k / Qy, which has no unit."""


def cylinder_source(fourier: float) -> float:
    """G of the infinite cylinder source. Past each end of the fit, its exact asymptote's trend."""
    inside = min(max(fourier, LEAST_FOURIER), _MOST_FOURIER)
    fitted = float(np.polynomial.polynomial.polyval(math.log10(inside), _CYLINDER))
    if fourier < inside:
        return fitted * math.sqrt(fourier / inside)
    return fitted + math.log(fourier / inside) / (4 * math.pi)


def solve(
    pulses: Pulses, margin_k: float, count: int, properties: Properties, penalty: Penalty
) -> Solution:
    """The depth at which the mean fluid temperature is `margin_k` from the undisturbed ground."""
    k = properties.conductivity_w_mk
    g_year, g_month, g_peak = (
        cylinder_source(properties.fourier(time_s))
        for time_s in (HORIZON_S, MONTH_S + PEAK_S, PEAK_S)
    )
    # A yearly imbalance that eases this season has not built up in the first year, which governs.
    year_w = max(pulses.year_w, 0.0)
    need_km = (
        year_w * (g_year - g_month) / k
        + pulses.month_w * (g_month - g_peak) / k
        + pulses.peak_w * (g_peak / k + properties.resistance_mk_w)
    )
    alone_m = need_km / (margin_k * count)
    if not year_w:
        return Solution(alone_m, 0.0)

    @cache
    def surplus_m(depth_m: float) -> float:
        return depth_m - alone_m - year_w * penalty(depth_m) / (k * margin_k * count)

    shallow_m = deep_m = alone_m
    while surplus_m(deep_m) < 0:
        shallow_m, deep_m = deep_m, 2 * deep_m
    while surplus_m(shallow_m) > 0:
        shallow_m, deep_m = shallow_m / 2, shallow_m
    depth_m = float(brentq(surplus_m, shallow_m, deep_m, rtol=1e-7))
    return Solution(depth_m, margin_k * (1 - alone_m / depth_m))
