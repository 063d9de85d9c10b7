"""The ground's and the grout's properties by depth, and the heat that a gradient offers."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from trtlab.arrays import FloatArray
from trtlab.models.soils import resolved_layers
from trtlab.models.undisturbed import undisturbed_c
from trtlab.site.site import Site


@dataclass(frozen=True)
class Strata:
    """Properties by depth. Each is NaN where the site gives none."""

    conductivity_w_mk: FloatArray
    heat_capacity_j_m3k: FloatArray
    grout_w_mk: FloatArray


def strata_at(site: Site, depth_m: FloatArray) -> Strata:
    """Each layer's own values, else those of [ground] and [grout]. The last layer has no end."""
    ground, layers = site.ground, resolved_layers(site)
    defaults = ground.conductivity_w_mk, ground.heat_capacity_j_m3k, site.grout.conductivity_w_mk
    rows = [
        (each.conductivity_w_mk, each.heat_capacity_j_m3k, each.grout_conductivity_w_mk)
        for each in layers
    ]
    given = np.array(rows or [defaults], dtype=float)
    table = np.where(np.isnan(given), np.array(defaults, dtype=float), given)
    return Strata(*table[np.searchsorted([each.bottom_m for each in layers[:-1]], depth_m)].T)


def layer_faces_m(site: Site) -> FloatArray:
    """The borehole's top, each change of layer along it, and its bottom."""
    changes_m = [layer.bottom_m for layer in resolved_layers(site)]
    return np.unique(np.clip([0.0, *changes_m, site.bottom_m], site.borehole.top_m, site.bottom_m))


def mean_ground(site: Site) -> tuple[float, float]:
    """Conductivity and heat capacity, each layer weighted by its length of the borehole."""
    faces_m = layer_faces_m(site)
    strata, share = strata_at(site, faces_m[1:]), np.diff(faces_m) / site.borehole.length_m
    return float(share @ strata.conductivity_w_mk), float(share @ strata.heat_capacity_j_m3k)


def natural_rate_w_m(site: Site, conductivity_w_mk: float | None = None) -> float:
    """k H dT/dz (Morchio 2023, Equation 92), summed over the layers unless one k is given.

    Within a layer, the gradient is that of a straight line through the profile.
    """
    if not site.ground.profile and not site.ground.gradient_k_m:
        return 0.0
    total_w_m = 0.0
    for top_m, bottom_m in pairwise(layer_faces_m(site)):
        depth_m = np.linspace(top_m, bottom_m, 200)
        gradient_k_m = site.ground.gradient_k_m
        if site.ground.profile:
            gradient_k_m = np.polyfit(depth_m - top_m, undisturbed_c(site.ground, depth_m), 1)[0]
        own_w_mk = conductivity_w_mk or strata_at(site, depth_m[-1:]).conductivity_w_mk[0]
        total_w_m += own_w_mk * (bottom_m - top_m) * gradient_k_m
    return float(total_w_m)


def q_ratio(site: Site, power_w_m: float, conductivity_w_mk: float | None = None) -> float:
    """The size of the test's heat rate over the natural one (Morchio 2023, Equation 91)."""
    natural_w_m = natural_rate_w_m(site, conductivity_w_mk)
    return abs(power_w_m / natural_w_m) if abs(natural_w_m) > 1e-9 else math.inf
