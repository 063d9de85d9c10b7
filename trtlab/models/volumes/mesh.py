"""Where the cells' faces lie. No face depends on a property that a fit may vary."""

import math
from itertools import pairwise

import numpy as np

from trtlab.arrays import FloatArray

_SAMPLES = np.sin(np.linspace(0, np.pi / 2, 400)) ** 2  # dense at both ends


def graded_faces(
    breaks_m: FloatArray, sizes_m: FloatArray, growth: float, largest_m: float, refine: int
) -> FloatArray:
    """Faces on every break, with cells of the given size there that grow with the distance."""
    faces_m = [breaks_m[:1]]
    for top_m, bottom_m in pairwise(breaks_m):
        if bottom_m - top_m < 1e-6:
            continue
        depth_m = top_m + (bottom_m - top_m) * _SAMPLES
        wanted_m = np.min(sizes_m + growth * np.abs(depth_m[:, None] - breaks_m), axis=1)
        per_m = 1 / wanted_m + 1 / largest_m
        count = np.r_[0, np.cumsum(np.diff(depth_m) * (per_m[1:] + per_m[:-1]) / 2)]
        marks = np.linspace(0, count[-1], refine * math.ceil(count[-1]) + 1)
        faces_m.append(np.interp(marks[1:], count, depth_m))
    return np.concatenate(faces_m)


def ring_faces(inner_m: float, outer_m: float, ln_step: float, refine: int) -> FloatArray:
    """Rings of equal thickness in ln r, in which steady conduction is linear."""
    rings = math.ceil(math.log(outer_m / inner_m) / ln_step - 1e-9)
    return np.geomspace(inner_m, outer_m, refine * max(rings, 1) + 1)


def ring_nodes(faces_m: FloatArray) -> FloatArray:
    """Just outside each ring's middle in ln r, where a line source's late error cancels."""
    ln_step = np.diff(np.log(faces_m))
    return faces_m[:-1] * np.exp(ln_step / 2 + ln_step**2 / 18)
