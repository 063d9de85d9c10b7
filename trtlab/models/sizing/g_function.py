"""The temperature penalty from the layout's own g-function (Morchio 2023, Equation 124)."""

import math

import numpy as np
from pygfunction.heat_transfer import finite_line_source_equivalent_boreholes_vectorized

from trtlab.arrays import FloatArray
from trtlab.models.sizing.ashrae import HORIZON_S, Penalty, Properties, cylinder_source
from trtlab.site.layout import Layout

_SHORTEST_M = 1.0  # For a much shorter line, rounding keeps the integral from converging.


def g_function_penalty(layout: Layout, properties: Properties) -> Penalty:
    """Every borehole has the same uniform heat rate, as in the g-functions behind Tp8."""
    steps, pairs = _distances(layout)
    distances_m = np.maximum(steps * layout.spacing_m, properties.radius_m)
    count, top_m = layout.count, properties.top_m
    cylinder = cylinder_source(properties.fourier(HORIZON_S))

    def penalty(depth_m: float) -> float:
        depth_m = max(depth_m, _SHORTEST_M)
        g = finite_line_source_equivalent_boreholes_vectorized(
            HORIZON_S,
            properties.diffusivity_m2_s,
            distances_m,
            pairs,
            H1=depth_m,
            D1=top_m,
            H2=depth_m,
            D2=top_m,
            N2=count,
        )
        return float(g) / (2 * math.pi) - cylinder

    return penalty


def _distances(layout: Layout) -> tuple[FloatArray, FloatArray]:
    """Each distance in the field, in spacings, and how many ordered pairs lie that far apart.

    The grid's autocorrelation counts them without forming the square of the number of boreholes.
    """
    size = (2 * layout.n, 2 * layout.m)
    grid = np.zeros(size)
    grid[tuple(np.transpose(layout.cells))] = 1
    pairs = np.rint(np.fft.irfft2(np.abs(np.fft.rfft2(grid)) ** 2, size))
    x, y = (np.minimum(np.arange(side), side - np.arange(side)) for side in size)
    by_square = np.bincount(np.add.outer(x**2, y**2).ravel(), pairs.ravel())
    squares = np.flatnonzero(by_square)
    return np.sqrt(squares), by_square[squares].astype(np.float64)
