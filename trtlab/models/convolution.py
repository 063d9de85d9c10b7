"""Duhamel's sum over the steps of a power history, by FFT (Morchio 2023, section 3.2).

An FFT needs a regular grid, on which a step response is too steep just after a step. So the
response is split by a smooth ramp: long lags go through the grid, and the few pairs of a time and
a step that lie close together are summed exactly (as in Ewald summation).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

from trtlab.arrays import FloatArray

_NEAR_CELLS = 24  # the ramp ends at a lag of this many grid cells
_CELLS = (4096, 2**22)
_MOST_PAIRS = 20_000_000
_SHORTEST_LAG_S = 1e-4
_LN_STEP = 0.01


@dataclass(frozen=True)
class Convolution:
    """All the work that depends only on a history and the times, done once."""

    time_s: FloatArray
    lag_s: FloatArray
    """The lags at which `apply` needs the step response."""
    _near: sparse.csr_array
    _kernel: sparse.csr_array
    _spectrum: NDArray[np.complex128]
    _gather: sparse.csr_array

    def apply(self, rise_k_w: FloatArray) -> FloatArray:
        """From the response to one watt as (lag, node), the rise as (time, node)."""
        cells = self._gather.shape[1]
        spectrum = fft.rfft(self._kernel @ rise_k_w, 2 * cells, axis=0) * self._spectrum[:, None]
        far_k = fft.irfft(spectrum, 2 * cells, axis=0)[:cells]
        return self._near @ rise_k_w + self._gather @ far_k


def prepare(start_s: FloatArray, power_w: FloatArray, time_s: FloatArray) -> Convolution:
    """Prepare the sum for power that is `power_w[i]` from `start_s[i]`."""
    if np.any(np.diff(start_s) < 0) or not np.isfinite(power_w).all():
        raise ValueError("a power history needs increasing times and finite powers")
    jump_w = np.diff(power_w, prepend=0.0)
    matters = (jump_w != 0) & (start_s < time_s.max(initial=-np.inf))
    start_s, jump_w = start_s[matters], jump_w[matters]
    origin_s = start_s[0] if start_s.size else time_s.max(initial=0.0)
    step_s, at_s = start_s - origin_s, np.maximum(time_s - origin_s, 0.0)
    span_s = max(at_s.max(initial=0.0), 2 * _SHORTEST_LAG_S)

    cells, crowded = _count_cells(step_s, at_s, span_s)
    cell_s = span_s / (cells - 5)
    if crowded:
        step_s, jump_w = _average_over_cells(step_s, jump_w, cell_s)
    knots = 2 + int(np.log(span_s / _SHORTEST_LAG_S) / _LN_STEP)
    lag_s = np.geomspace(_SHORTEST_LAG_S, span_s, knots)
    grid_s = np.linspace(0.0, cell_s * (cells - 1), cells)
    return Convolution(
        time_s,
        lag_s,
        _near_sums(step_s, jump_w, at_s, lag_s, cell_s),
        _from_lags(np.arange(cells), grid_s, _ramp(grid_s / cell_s), lag_s, cells),
        fft.rfft(_cubic_weights(step_s / cell_s, cells).T @ jump_w, 2 * cells),
        _cubic_weights(at_s / cell_s, cells),
    )


def _count_cells(step_s: FloatArray, at_s: FloatArray, span_s: float) -> tuple[int, bool]:
    """A grid on which the FFT and the near pairs cost alike, and whether those are too many."""
    cells = int(np.clip(2 * np.sqrt(step_s.size * at_s.size), *_CELLS))
    while True:
        reach_s = _NEAR_CELLS * span_s / cells
        pairs = np.sum(np.searchsorted(step_s, at_s) - np.searchsorted(step_s, at_s - reach_s))
        if pairs <= min(_NEAR_CELLS * cells, _MOST_PAIRS) or 2 * cells > _CELLS[1]:
            return fft.next_fast_len(cells, real=True), bool(pairs > _MOST_PAIRS)
        cells *= 2


def _average_over_cells(
    step_s: FloatArray, jump_w: FloatArray, cell_s: float
) -> tuple[FloatArray, FloatArray]:
    """Share each jump between its cell's two edges, which keeps the energy."""
    cell, part = np.divmod(step_s / cell_s, 1.0)
    edges, where = np.unique(np.r_[cell, cell + 1], return_inverse=True)
    shared_w = np.bincount(where, np.r_[jump_w * (1 - part), jump_w * part])
    return edges * cell_s, np.asarray(shared_w, dtype=float)


def _ramp(lag_cells: FloatArray) -> FloatArray:
    """The grid's share of the response. It starts late enough that no step acts before its time."""
    x = np.clip((lag_cells - 3) / (_NEAR_CELLS - 3), 0.0, 1.0)
    return x * x * x * (10 + x * (6 * x - 15))


def _near_sums(
    step_s: FloatArray, jump_w: FloatArray, at_s: FloatArray, lag_s: FloatArray, cell_s: float
) -> sparse.csr_array:
    blocks = []
    for times_s in np.array_split(at_s, 1 + at_s.size // 20_000):  # to bound the memory
        first = np.searchsorted(step_s, times_s - _NEAR_CELLS * cell_s)
        counts = np.searchsorted(step_s, times_s) - first
        rows = np.repeat(np.arange(times_s.size), counts)
        steps = np.arange(rows.size) + np.repeat(first + counts - np.cumsum(counts), counts)
        since_s = times_s[rows] - step_s[steps]
        share_w = jump_w[steps] * (1 - _ramp(since_s / cell_s))
        blocks.append(_from_lags(rows, since_s, share_w, lag_s, times_s.size))
    return sparse.vstack(blocks, format="csr")


def _from_lags(
    rows: NDArray[np.intp], since_s: FloatArray, weight: FloatArray, lag_s: FloatArray, size: int
) -> sparse.csr_array:
    """The matrix that adds weight × g(since_s) to each row, with g linear in ln t between lags."""
    place = np.log(np.clip(since_s, lag_s[0], lag_s[-1]) / lag_s[0]) / np.log(lag_s[1] / lag_s[0])
    below = np.minimum(place.astype(np.int32), lag_s.size - 2)
    weight = weight * np.minimum(since_s / lag_s[0], 1.0)
    above = weight * (place - below)
    pointers = 2 * np.searchsorted(rows, np.arange(size + 1)).astype(np.int32)
    entries = np.c_[weight - above, above].ravel(), np.c_[below, below + 1].ravel(), pointers
    return sparse.csr_array(entries, shape=(size, lag_s.size))


def _cubic_weights(place: FloatArray, cells: int) -> sparse.csr_array:
    """Lagrange weights of the four grid points around each place. The grid starts at -1."""
    first, x = np.divmod(place, 1.0)
    a, b, c = x + 1, x - 1, x - 2
    weights = np.c_[-x * b * c / 6, a * b * c / 2, -a * x * c / 2, a * x * b / 6]
    columns = first.astype(np.int32)[:, None] + np.arange(4, dtype=np.int32)
    entries = weights.ravel(), columns.ravel(), 4 * np.arange(place.size + 1, dtype=np.int32)
    return sparse.csr_array(entries, shape=(place.size, cells))
