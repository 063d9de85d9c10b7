"""Numerical inversion of Laplace transforms whose singularities lie on the negative real axis."""

import math

import numpy as np
from numpy.typing import NDArray

from trtlab.arrays import FloatArray

ComplexArray = NDArray[np.complex128]


def contour(times: FloatArray) -> tuple[ComplexArray, ComplexArray]:
    """Points s, and weights such that f(times) is the real part of weights @ F(s), to about 1e-7.

    One hyperbola serves all times (Weideman and Trefethen 2007), with some 90 points.
    """
    step, angle, scale = 0.2, math.pi / 4, 1 / times.max()
    reach = math.acosh((1 + 20 * times.max() / times.min()) / math.sin(angle))
    w = 1j * np.arange(step / 2, reach + step, step) - angle
    s = scale * (1 + np.sin(w))
    weights = np.exp(np.outer(times, s)) * (step * scale / math.pi * np.cos(w))
    return s, np.asarray(weights, dtype=np.complex128)
