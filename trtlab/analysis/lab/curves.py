"""A correction curve for one channel, with its degree chosen by cross-validation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from trtlab.arrays import FloatArray
from trtlab.daq.calibration import Point

MAX_DEGREE = 3
_WORTH_A_TERM = 0.8  # One more term must cut the error by a fifth ...
_NEGLIGIBLE_K = 0.002  # ... and by more than this.


@dataclass(frozen=True)
class Fit:
    coefficients: tuple[float, ...]
    max_residual_k: float
    cross_validation_k: float
    """The worst miss of an inner point by the curve through all the others."""


def fit_curve(points: Sequence[Point]) -> Fit:
    """Leave-one-out cross-validation (Stone 1974), in favour of the simpler curve."""
    reading_c, reference_c = np.array(sorted((p.reading_c, p.reference_c) for p in points)).T
    correction_k = reference_c - reading_c
    degrees = range(min(MAX_DEGREE, len(points) - 2) + 1)
    misses_k = [_left_out(reading_c, correction_k, degree) for degree in degrees]
    scores_k = [np.sqrt(np.mean(miss**2)) for miss in misses_k]
    good_enough_k = max(min(scores_k) / _WORTH_A_TERM, min(scores_k) + _NEGLIGIBLE_K)
    degree = next(degree for degree in degrees if scores_k[degree] <= good_enough_k)
    coefficients = polynomial.polyfit(reading_c, correction_k, degree)
    residual_k = correction_k - polynomial.polyval(reading_c, coefficients)
    return Fit(
        tuple(map(float, coefficients)),
        float(np.abs(residual_k).max()),
        float(np.abs(misses_k[degree][1:-1]).max()),
    )


def _left_out(x: FloatArray, y: FloatArray, degree: int) -> FloatArray:
    """Each point's distance from the curve that was fitted without it."""
    fits = (polynomial.polyfit(np.delete(x, i), np.delete(y, i), degree) for i in range(x.size))
    return y - np.array([polynomial.polyval(at, fit) for at, fit in zip(x, fits, strict=True)])
