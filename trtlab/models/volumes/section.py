"""The nodes inside the borehole at one depth, and the conductances between them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from trtlab.models.films import channels, pipe_resistance_mk_w
from trtlab.models.resistances import (
    STILL_WATER_W_MK,
    Resistances,
    coaxial_resistances,
    u_pipe_resistances,
)
from trtlab.models.soils import WATER_J_M3K
from trtlab.site.fluids import FluidProperties
from trtlab.site.pipes import Pipes
from trtlab.site.site import Site

DOWN, UP, WALL = 0, 1, 2
_WALL_J_MK = 1.0  # The wall is a surface, but every node needs some capacity.
_LEAST_SHARE = 0.05  # of a resistance, for a link that would otherwise have none
_LN_RING = 0.12


@dataclass(frozen=True)
class Section:
    """For a metre of borehole. The nodes are DOWN, UP, WALL, and then those of the grout."""

    capacity_j_mk: list[float]
    links_w_mk: dict[tuple[int, int], float]
    resistances: Resistances


@dataclass(frozen=True)
class Exchanger:
    """A site's pipes at one flow."""

    site: Site
    pipes: Pipes
    fluid: FluidProperties
    flow_kg_s: float

    @property
    def capacity_rate_w_k(self) -> float:
        return self.flow_kg_s * self.fluid.specific_heat_j_kgk

    def section(self, ground_w_mk: float, grout_w_mk: float | None) -> Section:
        """The section in a layer of this ground and this grout."""
        if self.pipes.kind == "coaxial":
            return self._coaxial(grout_w_mk)
        return self._u_pipe(self._u_resistances(ground_w_mk, grout_w_mk))

    def _fluid_j_mk(self) -> list[float]:
        """Each way's fluid, and with it half of its pipes' walls if their capacity is given."""
        pipes = self.pipes
        wall_m2 = math.pi * (pipes.outer_radius_m**2 - pipes.inner_radius_m**2)
        half_wall_j_mk = wall_m2 * (pipes.heat_capacity_j_m3k or 0.0) / 2
        return [
            pipes.loops * (way.area_m2 * self.fluid.heat_capacity_j_m3k + half_wall_j_mk)
            for way in channels(pipes, self.fluid, self.flow_kg_s)
        ]

    def _coaxial(self, grout_w_mk: float | None) -> Section:
        """Equations 14 and 15 of Morchio (2023), with rings of grout or still water outside."""
        pipes, hole = self.pipes, self.site.borehole
        found = coaxial_resistances(
            pipes, hole.radius_m, self.fluid, self.flow_kg_s, grout_w_mk or STILL_WATER_W_MK
        )
        scale = (hole.resistance_mk_w or found.borehole_mk_w) / found.borehole_mk_w
        found = replace(
            found, borehole_mk_w=scale * found.borehole_mk_w, pipes_mk_w=scale * found.pipes_mk_w
        )
        inner_m, outer_m = pipes.casing_radii_m
        annulus = UP if pipes.inlet == "center" else DOWN
        capacity_j_mk = [*self._fluid_j_mk(), _WALL_J_MK]
        casing_m2 = math.pi * (outer_m**2 - inner_m**2)
        capacity_j_mk[annulus] += casing_m2 * (pipes.heat_capacity_j_m3k or 0.0)

        rings = min(round(math.log(hole.radius_m / outer_m) / _LN_RING), 12)
        areas_m2 = math.pi * np.diff(np.geomspace(outer_m, hole.radius_m, rings + 1) ** 2)
        capacity_j_mk += list(areas_m2 * (self.site.grout.heat_capacity_j_m3k or WATER_J_M3K))
        middles = (np.arange(rings) + 0.5) / max(rings, 1)
        filling_mk_w = found.borehole_mk_w - found.pipes_mk_w
        along_mk_w = np.r_[0, found.pipes_mk_w + middles * filling_mk_w, found.borehole_mk_w]
        chain = [annulus, *range(WALL + 1, WALL + 1 + rings), WALL]
        links = {(chain[n], chain[n + 1]): 1 / step for n, step in enumerate(np.diff(along_mk_w))}
        return Section(capacity_j_mk, {(DOWN, UP): 1 / found.internal_mk_w, **links}, found)

    def _u_resistances(self, ground_w_mk: float, grout_w_mk: float | None) -> Resistances:
        """From the geometry or, if Rb is given, with the grout that would explain it."""
        pipes, hole = self.pipes, self.site.borehole
        leg_mk_w = pipe_resistance_mk_w(pipes, self.fluid, self.flow_kg_s)
        given_mk_w = hole.resistance_mk_w
        if given_mk_w is None:
            grout_w_mk = grout_w_mk or ground_w_mk
            return u_pipe_resistances(pipes, hole.radius_m, leg_mk_w, grout_w_mk, ground_w_mk)
        # Grout like the ground gives the shape; its part of Rb and Ra is then scaled.
        shape = u_pipe_resistances(pipes, hole.radius_m, leg_mk_w, 1.5, 1.5)
        pipes_mk_w = min(shape.pipes_mk_w, (1 - _LEAST_SHARE) * given_mk_w)
        scale = (given_mk_w - pipes_mk_w) / (shape.borehole_mk_w - shape.pipes_mk_w)
        internal_mk_w = 4 * pipes_mk_w + scale * (shape.internal_mk_w - 4 * shape.pipes_mk_w)
        return Resistances(given_mk_w, internal_mk_w, pipes_mk_w)

    def _u_pipe(self, found: Resistances) -> Section:
        """The network of Morchio (2023, sections 2.3.4 and 2.3.5), with a grout node each way."""
        pipes, radius_m = self.pipes, self.site.borehole.radius_m
        x, y = pipes.capacity_weight, pipes.resistance_weight
        if y is None:
            y = mean_grout_weight(pipes, radius_m)
        grout_mk_w = 2 * max(found.borehole_mk_w - found.pipes_mk_w, 1e-3 * found.borehole_mk_w)
        to_wall_mk_w = max(1 - y, 1e-3) * grout_mk_w  # Equation 53
        to_grout_mk_w = 2 * found.borehole_mk_w - to_wall_mk_w  # Equation 48
        # Equation 55. Where Y leaves too little of Ra to lie between the grout nodes, the network
        # would be unstable (section 2.3.8); a link from fluid to fluid then carries the rest.
        between_mk_w = max(found.internal_mk_w - 2 * to_grout_mk_w, _LEAST_SHARE * grout_mk_w)
        links = {
            (DOWN, 3): 1 / to_grout_mk_w,
            (UP, 4): 1 / to_grout_mk_w,
            (3, WALL): 1 / to_wall_mk_w,
            (4, WALL): 1 / to_wall_mk_w,
            (3, 4): 1 / between_mk_w - 1 / (2 * to_wall_mk_w),
            (DOWN, UP): 1 / found.internal_mk_w - 1 / (2 * to_grout_mk_w + between_mk_w),
        }
        grout_m2 = math.pi * (radius_m**2 - 2 * pipes.loops * pipes.outer_radius_m**2)
        grout_j_mk = grout_m2 * (self.site.grout.heat_capacity_j_m3k or 0.0)
        walls_m2 = pipes.loops * math.pi * (pipes.outer_radius_m**2 - pipes.inner_radius_m**2)
        node_j_mk = x * grout_j_mk + walls_m2 * (pipes.heat_capacity_j_m3k or 0.0) / 2 + _WALL_J_MK
        wall_j_mk = (1 - 2 * x) * grout_j_mk + _WALL_J_MK  # Equations 46 and 47
        return Section([*self._fluid_j_mk(), wall_j_mk, node_j_mk, node_j_mk], links, found)


def mean_grout_weight(pipes: Pipes, radius_m: float) -> float:
    """The Y that puts the nodes at the grout's mean temperature, so that they store its heat.

    Temperatures are those of steady line sources (Hellström 1991), above the wall, in q / (2 pi k).
    """
    legs, pipe = 2 * pipes.loops, pipes.outer_radius_m / radius_m
    offset = (pipes.spacing_m or 0.0) / 2 / radius_m
    at_pipes = -math.log(legs * pipe * offset ** (legs - 1)) / legs
    over_hole, over_pipes = (1 - offset**2) / 2, at_pipes + 1 / (2 * legs)
    over_grout = (over_hole - legs * pipe**2 * over_pipes) / (1 - legs * pipe**2)
    return min(max(1 - over_grout / max(at_pipes, 1e-3), 0.0), 0.9)
