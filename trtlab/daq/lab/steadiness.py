"""The level, drift and scatter of a stretch of readings."""

import math
from dataclasses import dataclass

import numpy as np

from trtlab.arrays import FloatArray

_MIN_GOOD_SHARE = 0.7
_MAD_TO_SIGMA = 1.4826
_SPIKE_SIGMAS = 8.0
_SMALLEST_SPIKE_K = 0.25  # A coarse logger's last digit flickers, and that is signal.
_BATCHES = 5


@dataclass(frozen=True)
class Trend:
    mean: float
    drift_per_s: float
    scatter: float
    """The standard deviation about the straight line."""
    standard_error: float
    """Of the mean."""


def trend(time_s: FloatArray, values: FloatArray) -> Trend | None:
    """None if too many readings are missing.

    Lone spikes are left out, because text protocols have no checksum against a garbled digit.
    """
    good = np.isfinite(values)
    needed = max(_MIN_GOOD_SHARE * values.size, _BATCHES)
    if good.sum() >= needed:
        off = np.abs(values - np.median(values[good]))
        spike = _SPIKE_SIGMAS * _MAD_TO_SIGMA * np.median(off[good])
        good &= off <= max(spike, _SMALLEST_SPIKE_K)
    if good.sum() < needed:
        return None
    kept = values[good]
    t, y = time_s[good] - time_s[good].mean(), kept - kept.mean()
    drift = float(t @ y / (t @ t))
    # Successive readings are correlated; the means of long batches much less so (Schmeiser 1982).
    batches = y[: y.size - y.size % _BATCHES].reshape(_BATCHES, -1).mean(axis=1)
    error = max(batches.std(ddof=1) / math.sqrt(_BATCHES), y.std(ddof=1) / math.sqrt(y.size))
    return Trend(float(kept.mean()), drift, float((y - drift * t).std()), float(error))
