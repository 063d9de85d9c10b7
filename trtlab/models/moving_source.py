"""The infinite line source in ground through which water flows."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import i0e

from trtlab.arrays import FloatArray
from trtlab.models.soils import WATER_J_M3K

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_TAIL = 6.0  # exp(-6²) is lost in rounding.


def moving_line_source(
    time_s: ArrayLike,
    radius_m: ArrayLike,
    conductivity_w_mk: ArrayLike,
    heat_capacity_j_m3k: ArrayLike,
    darcy_flux_m_s: ArrayLike,
) -> FloatArray:
    """The mean rise round a circle, in K per W/m, from a source switched on at time zero.

    The moving source of Carslaw and Jaeger (1959), averaged over the angle, is
    I0(b) W(u, b) / (4 pi k), with u = r² / (4 a t), b = C_water |flux| r / (2 k) and
    W(u, b) = integral from u to infinity of exp(-y - b² / (4 y)) / y dy.
    It is E1(u) / (4 pi k) without flow, and ends at I0(b) K0(b) / (2 pi k).

    The arguments broadcast. The water passes through the circle, and there is no dispersion.
    """
    time, radius, k, capacity, flux = (
        np.asarray(value, dtype=float)
        for value in (time_s, radius_m, conductivity_w_mk, heat_capacity_j_m3k, darcy_flux_m_s)
    )
    u = radius**2 * capacity / (4 * k * np.where(time > 0, time, 1.0))
    b = WATER_J_M3K * np.abs(flux) * radius / (2 * k)
    return np.where(time > 0, i0e(b) * _scaled_well_function(u, b) / (4 * np.pi * k), 0.0)


def _scaled_well_function(u: FloatArray, b: FloatArray) -> FloatArray:
    """exp(b) W(u, b): the integral of exp(-w²) over ln y, with w = √y - b / (2 √y)."""
    w_first = np.sqrt(u) - b / (2 * np.sqrt(u))
    w_last = np.hypot(np.maximum(w_first, 0), _TAIL)
    y_first = np.maximum(u, (b / (_TAIL + np.sqrt(_TAIL**2 + 2 * b))) ** 2)
    y_last = (w_last + np.sqrt(w_last**2 + 2 * b)) ** 2 / 4
    half_span = np.log(y_last / y_first) / 2
    total = np.zeros_like(half_span)
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        y = y_first * np.exp(half_span * (node + 1))
        total += weight * np.exp(-((y - b / 2) ** 2) / y)
    return total * half_span
