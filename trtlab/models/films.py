"""Flow in a pipe or an annulus: its Reynolds number, film coefficient and friction."""

import math
from dataclasses import dataclass

from trtlab.site.fluids import FluidProperties
from trtlab.site.pipes import Pipes

LAMINAR_BELOW = 2300.0
_BLEND_FROM = 2000.0  # A jump at the transition would stall a fit, and real flows have none.


@dataclass(frozen=True)
class Channel:
    """A pipe or, with a core, an annulus, and the flow through it."""

    fluid: FluidProperties
    flow_kg_s: float
    radius_m: float
    core_radius_m: float = 0.0

    @property
    def area_m2(self) -> float:
        return math.pi * (self.radius_m**2 - self.core_radius_m**2)

    @property
    def hydraulic_diameter_m(self) -> float:
        return 2 * (self.radius_m - self.core_radius_m)

    @property
    def reynolds(self) -> float:
        flux_kg_m2s = self.flow_kg_s / self.area_m2
        return flux_kg_m2s * self.hydraulic_diameter_m / self.fluid.viscosity_pa_s

    @property
    def film_w_m2k(self) -> float:
        """Gnielinski (1976), or developed laminar flow at uniform flux (Shah and London 1978)."""
        reynolds, prandtl = max(self.reynolds, LAMINAR_BELOW), self.fluid.prandtl
        eighth = _smooth_friction(reynolds) / 8
        damping = 1 + 12.7 * math.sqrt(eighth) * (prandtl ** (2 / 3) - 1)
        turbulent = eighth * (reynolds - 1000) * prandtl / damping
        nusselt = self._blend(5.385 if self.core_radius_m else 4.364, turbulent)
        return nusselt * self.fluid.conductivity_w_mk / self.hydraulic_diameter_m

    @property
    def pressure_drop_pa_m(self) -> float:
        """Darcy and Weisbach, for a smooth straight channel."""
        ratio, shape = self.core_radius_m / self.radius_m, 1.0
        if ratio:
            shape = (1 - ratio) ** 2 / (1 + ratio**2 + (1 - ratio**2) / math.log(ratio))
        turbulent = _smooth_friction(max(self.reynolds, LAMINAR_BELOW))
        friction = self._blend(64 * shape / self.reynolds, turbulent)
        dynamic_pa = (self.flow_kg_s / self.area_m2) ** 2 / (2 * self.fluid.density_kg_m3)
        return friction * dynamic_pa / self.hydraulic_diameter_m

    def film_mk_w(self, wall_radius_m: float) -> float:
        return 1 / (2 * math.pi * wall_radius_m * self.film_w_m2k)

    def _blend(self, laminar: float, turbulent: float) -> float:
        share = (self.reynolds - _BLEND_FROM) / (LAMINAR_BELOW - _BLEND_FROM)
        return laminar + min(max(share, 0.0), 1.0) * (turbulent - laminar)


def channels(pipes: Pipes, fluid: FluidProperties, flow_kg_s: float) -> tuple[Channel, Channel]:
    """One pipe on the way down and one on the way up, for the whole borehole's flow."""
    pipe = Channel(fluid, flow_kg_s / pipes.loops, pipes.inner_radius_m)
    if pipes.kind != "coaxial":
        return pipe, pipe
    annulus = Channel(fluid, flow_kg_s, pipes.casing_radii_m[0], pipes.outer_radius_m)
    return (pipe, annulus) if pipes.inlet == "center" else (annulus, pipe)


def shell_mk_w(inner_m: float, outer_m: float, conductivity_w_mk: float) -> float:
    return math.log(outer_m / inner_m) / (2 * math.pi * conductivity_w_mk)


def pipe_resistance_mk_w(pipes: Pipes, fluid: FluidProperties, flow_kg_s: float) -> float:
    """The inner film and the wall of one U-pipe leg, or of the centre pipe."""
    pipe = Channel(fluid, flow_kg_s / pipes.loops, pipes.inner_radius_m)
    wall_mk_w = shell_mk_w(pipes.inner_radius_m, pipes.outer_radius_m, pipes.conductivity_w_mk)
    return pipe.film_mk_w(pipes.inner_radius_m) + wall_mk_w


def _smooth_friction(reynolds: float) -> float:
    """Petukhov (1970)."""
    return (0.79 * math.log(reynolds) - 1.64) ** -2
