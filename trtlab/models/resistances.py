"""Steady resistances across a borehole, and the effective one along its length."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from trtlab.models.films import Channel, pipe_resistance_mk_w, shell_mk_w
from trtlab.site.fluids import FluidProperties
from trtlab.site.pipes import Pipes

STILL_WATER_W_MK = 0.6


@dataclass(frozen=True)
class Resistances:
    """For a metre of borehole."""

    borehole_mk_w: float
    """Rb: from all the fluid to the wall. In a coaxial exchanger, R2."""
    internal_mk_w: float
    """Ra: from the way down to the way up. In a coaxial exchanger, R1."""
    pipes_mk_w: float
    """The films' and pipe walls' part of Rb."""
    coaxial: bool = False

    def effective_mk_w(self, length_m: float, capacity_rate_w_k: float) -> float:
        """Rb from the mean of inlet and outlet to a wall at one temperature (Hellström 1991)."""
        internal_mk_w = self.internal_mk_w
        if self.coaxial:
            internal_mk_w = 1 / (1 / internal_mk_w + 1 / (4 * self.borehole_mk_w))
        eta = length_m / (capacity_rate_w_k * math.sqrt(internal_mk_w * self.borehole_mk_w))
        return self.borehole_mk_w * eta / math.tanh(eta)


def coaxial_resistances(
    pipes: Pipes, radius_m: float, fluid: FluidProperties, flow_kg_s: float, filling_w_mk: float
) -> Resistances:
    """Equations 7 and 8 of Morchio (2023). The filling lies between the casing and the wall."""
    inner_m, outer_m = pipes.casing_radii_m
    annulus = Channel(fluid, flow_kg_s, inner_m, pipes.outer_radius_m)
    casing_w_mk = pipes.casing_conductivity_w_mk or pipes.conductivity_w_mk
    casing_mk_w = annulus.film_mk_w(inner_m) + shell_mk_w(inner_m, outer_m, casing_w_mk)
    return Resistances(
        casing_mk_w + shell_mk_w(min(outer_m, radius_m), radius_m, filling_w_mk),
        pipe_resistance_mk_w(pipes, fluid, flow_kg_s) + annulus.film_mk_w(pipes.outer_radius_m),
        casing_mk_w,
        coaxial=True,
    )


@lru_cache(maxsize=256)
def u_pipe_resistances(
    pipes: Pipes, radius_m: float, leg_mk_w: float, grout_w_mk: float, ground_w_mk: float
) -> Resistances:
    """The multipole method (Claesson and Hellström 2011), for legs of resistance `leg_mk_w`.

    In a double U the two inlets are neighbours, each opposite its outlet.
    """
    from pygfunction.pipes import thermal_resistances

    if pipes.spacing_m is None:
        raise ValueError("U-pipes need a spacing")
    legs = 2 * pipes.loops
    places = pipes.spacing_m / 2 * np.exp(2j * np.pi * np.arange(legs) / legs)
    positions = [(place.real, place.imag) for place in places]
    matrix_mk_w, _ = thermal_resistances(
        positions, pipes.outer_radius_m, radius_m, ground_w_mk, grout_w_mk, leg_mk_w, J=2
    )
    conductance = np.linalg.inv(matrix_mk_w)
    opposed = np.repeat([1.0, -1.0], pipes.loops)
    internal_mk_w = 4 / (opposed @ conductance @ opposed)
    return Resistances(float(1 / conductance.sum()), float(internal_mk_w), leg_mk_w / legs)
