"""The ground's temperature before the test."""

import numpy as np
from numpy.typing import ArrayLike

from trtlab.arrays import FloatArray
from trtlab.errors import InputError
from trtlab.site.ground import Ground
from trtlab.site.site import Site


def undisturbed_c(ground: Ground, depth_m: ArrayLike) -> FloatArray:
    """At each depth. A measured profile keeps its end values beyond its ends."""
    depths_m = np.asarray(depth_m, dtype=float)
    if ground.profile:
        return np.interp(depths_m, *np.array(ground.profile).T)
    if ground.temperature_c is None:
        raise InputError(
            "[ground] temperature_c is missing. Add the undisturbed temperature, or a profile."
        )
    return ground.temperature_c + ground.gradient_k_m * depths_m


def mean_undisturbed_c(site: Site) -> float:
    """The mean over the borehole's length."""
    top_m, bottom_m = site.borehole.top_m, site.bottom_m
    depth_m = np.clip([top_m, *(row[0] for row in site.ground.profile), bottom_m], top_m, bottom_m)
    return float(np.trapezoid(undisturbed_c(site.ground, depth_m), depth_m) / (bottom_m - top_m))
