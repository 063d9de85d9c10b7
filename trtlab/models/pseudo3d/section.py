"""Finite elements for the heat in one cross-section (Brunetti et al. 2017, Equations 10 to 15)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import spsolve
from skfem import Basis, BilinearForm, ElementTriP2
from skfem.helpers import dot, grad
from skfem.models import laplace, mass

from trtlab.arrays import FloatArray
from trtlab.models.pseudo3d.mesh import Geometry, cross_section
from trtlab.models.soils import WATER_J_M3K


@dataclass(frozen=True)
class Materials:
    """What fills one slice."""

    pipe_w_mk: float
    pipe_j_m3k: float
    grout_w_mk: float
    grout_j_m3k: float
    soil_w_mk: float
    soil_j_m3k: float
    darcy_flux_m_s: float = 0.0
    longitudinal_m: float = 0.0
    transverse_m: float = 0.0


class Section:
    """The matrices of one mesh, for a metre of depth and for any materials."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        mesh = cross_section(geometry)
        self.basis = Basis(mesh, ElementTriP2())
        self._regions = {name: self.basis.with_elements(name) for name in ("pipe", "grout", "soil")}
        self._stiffness = [laplace.assemble(region) for region in self._regions.values()]
        self._mass = [mass.assemble(region) for region in self._regions.values()]
        bores = [self._mean_over(f"bore{i}") for i in range(geometry.pipe_count)]
        self.film: csr_matrix = sum(bores[1:], bores[0])
        """The Robin term (Equation 13) of all pipes, for a film resistance of 1 m K/W each."""
        means = np.array([bore.sum(axis=0).A1 for bore in bores])
        self.bores: FloatArray = means.reshape(2, -1, self.basis.N).sum(axis=1)
        """As (down or up, unknown): the weights of the inner surface's mean, summed over pipes."""
        self.wall: FloatArray = self._mean_over("wall").sum(axis=0).A1
        """The weights of the mean round the borehole's wall."""
        self.inside = self.basis.get_dofs(elements={"pipe", "grout"}).flatten()
        """The unknowns in the borehole and on its wall."""

    def capacity(self, materials: Materials) -> csr_matrix:
        pipe, grout, soil = self._mass
        m = materials
        return m.pipe_j_m3k * pipe + m.grout_j_m3k * grout + m.soil_j_m3k * soil

    def transport(self, materials: Materials) -> csr_matrix:
        """Conduction, and what the groundwater carries and disperses."""
        pipe, grout, soil = self._stiffness
        m = materials
        conduction = m.pipe_w_mk * pipe + m.grout_w_mk * grout + m.soil_w_mk * soil
        return conduction + self._groundwater(m) if m.darcy_flux_m_s else conduction

    def resistance_mk_w(self, materials: Materials, film_mk_w: float) -> float:
        """The steady resistance from fluid of one temperature in all pipes to the wall's mean."""
        system = (self.transport(materials) + self.film / film_mk_w).tocsr()
        load = self.bores.sum(axis=0) / film_mk_w
        free = self.basis.complement_dofs(self.basis.get_dofs("far"))
        rise = np.zeros(self.basis.N)
        rise[free] = spsolve(system[free][:, free], load[free])
        return float((1 - self.wall @ rise) / (load @ (1 - rise)))

    def _mean_over(self, boundary: str) -> csr_matrix:
        matrix = mass.assemble(self.basis.boundary(boundary))
        return matrix / matrix.sum()

    @cached_property
    def _stream_m(self) -> FloatArray:
        """The stream function of a unit flux round an impervious cylinder (Bear 1972).

        Its curl in the elements' own space conserves water exactly, and so heat.
        """
        x_m, y_m = self.basis.doflocs
        wall_m = self.geometry.borehole_radius_m
        stream_m = y_m * (1 - wall_m**2 / np.maximum(x_m**2 + y_m**2, wall_m**2))
        stream_m[self.inside] = 0
        return stream_m

    def _groundwater(self, materials: Materials) -> csr_matrix:
        soil = self._regions["soil"]
        scale_w_m2k = WATER_J_M3K * materials.darcy_flux_m_s
        flow = scale_w_m2k * _curl(soil.interpolate(self._stream_m))
        speed = np.linalg.norm(flow, axis=0)
        along = flow / np.maximum(speed, 1e-300)
        across_w_mk = materials.transverse_m * speed
        # Where a cell's Peclet number passes 1, diffusion along the streamlines damps wiggles.
        spacing_m = np.sqrt(soil.dx.sum(axis=1, keepdims=True)) / 2
        along_w_mk = np.maximum(
            materials.longitudinal_m * speed, speed * spacing_m / 2 - materials.soil_w_mk
        )

        @BilinearForm
        def carried(u: Any, v: Any, _: Any) -> Any:
            """Equation 11, whose printed (lambda_T - lambda_L) has the wrong sign."""
            return (
                dot(flow, grad(u)) * v
                + across_w_mk * dot(grad(u), grad(v))
                + (along_w_mk - across_w_mk) * dot(along, grad(u)) * dot(along, grad(v))
            )

        @BilinearForm
        def entering(u: Any, v: Any, w: Any) -> Any:
            """Equation 14: water comes in at the undisturbed temperature."""
            return scale_w_m2k * np.maximum(-dot(_curl(w.stream), w.n), 0) * u * v

        far = self.basis.boundary("far")
        return carried.assemble(soil) + entering.assemble(far, stream=self._stream_m)


def _curl(stream: Any) -> FloatArray:
    return np.array([stream.grad[1], -stream.grad[0]])
