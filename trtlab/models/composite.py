"""The composite two-region line source (C2RLS) of Urchueguía et al. (2023).

Infinite line sources lie in a cylinder of grout in unbounded ground. Lengths are in borehole
radii, Fo is the grout's Fourier number, k and phi are the ground's conductivity and heat capacity
over the grout's, and Theta = 2 pi k_grout dT / q.

The paper's real-axis integral (Equation 4) converges slowly. Here the direct field of a source is
an exponential integral, and what the wall reflects is inverted from the Laplace domain. Both
forms agree once Equation 4 takes v eta in its first Bessel factor and counts n > 0 twice.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import exp1, ive, kve

from trtlab.arrays import FloatArray
from trtlab.models.laplace import ComplexArray, contour
from trtlab.models.response import StepResponse


@dataclass(frozen=True)
class Composite:
    """A grouted borehole in uniform ground."""

    radius_m: float
    length_m: float
    """The length over which one watt is spread."""
    grout_conductivity_w_mk: float
    grout_heat_capacity_j_m3k: float
    ground_conductivity_w_mk: float
    ground_heat_capacity_j_m3k: float
    undisturbed_c: float = 0.0

    def heater_response(self, time_s: FloatArray, radii_m: Mapping[str, float]) -> StepResponse:
        """At named distances from a heater on the axis, in the grout or beyond it."""
        radii = np.array(list(radii_m.values())) / self.radius_m
        theta = axial_theta(self._fourier(time_s), radii, *self._ratios)
        return self._response(time_s, tuple(radii_m), theta, 0.0)

    def u_pipe_response(
        self,
        time_s: FloatArray,
        *,
        legs: int,
        spacing_m: float,
        outer_radius_m: float,
        pipe_resistance_mk_w: float,
    ) -> StepResponse:
        """The mean fluid temperature of a single U (2 legs) or a double U (4): Equation 5.

        The spacing is between the centres of opposite legs, the resistance that of one leg.
        """
        eta, rho_p = spacing_m / 2 / self.radius_m, outer_radius_m / self.radius_m
        theta = u_pipe_theta(self._fourier(time_s), eta, rho_p, *self._ratios, legs=legs)
        return self._response(time_s, ("mean",), theta[:, None], pipe_resistance_mk_w / legs)

    @property
    def _ratios(self) -> tuple[float, float]:
        return (
            self.ground_conductivity_w_mk / self.grout_conductivity_w_mk,
            self.ground_heat_capacity_j_m3k / self.grout_heat_capacity_j_m3k,
        )

    def _fourier(self, time_s: FloatArray) -> FloatArray:
        diffusivity_m2_s = self.grout_conductivity_w_mk / self.grout_heat_capacity_j_m3k
        return diffusivity_m2_s * time_s / self.radius_m**2

    def _response(
        self, time_s: FloatArray, nodes: tuple[str, ...], theta: FloatArray, steady_mk_w: float
    ) -> StepResponse:
        rise_mk_w = theta / (2 * math.pi * self.grout_conductivity_w_mk) + steady_mk_w
        free_c = np.full_like(theta, self.undisturbed_c)
        return StepResponse(time_s, nodes, rise_mk_w / self.length_m, free_c)


def axial_theta(fo: FloatArray, radii: FloatArray, k: float, phi: float) -> FloatArray:
    """Theta around one source on the axis, as (Fo, radius): Equations A.1 and A.2 for n = 0."""
    inside = radii <= 1
    r_in, r_out = radii[inside, None], radii[~inside, None]

    def transform(s: ComplexArray) -> ComplexArray:
        q1, q2 = np.sqrt(s), np.sqrt(s * phi / k)
        wall, reflected = _wall_terms(q1, q2, k, 0)
        field = np.empty((len(radii), len(s)), complex)
        field[inside] = reflected * _i0_ratio(q1, r_in) * _i0_ratio(q1, np.zeros(1))
        decay = kve(0, q2 * r_out) / kve(0, q2) * np.exp(q2 * (1 - r_out))
        field[~inside] = wall * decay * _i0_ratio(q1, np.zeros(1))
        return field / s

    theta = _invert(transform, fo)
    theta[:, inside] += exp1(r_in.T**2 / (4 * fo[:, None])) / 2
    return theta


def u_pipe_theta(
    fo: FloatArray, eta: float, rho_p: float, k: float, phi: float, *, legs: int = 2
) -> FloatArray:
    """Theta at a leg's surface, for equal legs of radius rho_p spread evenly at radius eta.

    As in Equation A.3, it is the mean of the points nearest to and farthest from the axis.
    """
    points = np.array([eta - rho_p, eta + rho_p])
    radii = np.array([1.0, eta, *points])[:, None]
    # Order n is at most (eta (eta + rho_p))^n, and symmetry leaves only multiples of `legs`.
    highest = math.ceil(math.log(1e-6) / math.log(min(eta * points[1], 0.97)))

    def transform(s: ComplexArray) -> ComplexArray:
        q1, q2 = np.sqrt(s), np.sqrt(s * phi / k)
        _, reflected = _wall_terms(q1, q2, k, highest)
        steps = _i_steps(q1 * radii, highest)[:-1]
        ratios = np.cumprod([_i0_ratio(q1, radii), *(steps / steps[:, :1])], axis=0)
        terms = (reflected * ratios[:, 1] * ratios[:, 2:].mean(axis=1))[::legs]
        return (2 * terms.sum(axis=0) - terms[0]) / s

    sources = eta * np.exp(2j * np.pi * np.arange(legs) / legs)
    distances = np.abs(points[:, None] - sources).ravel()
    return exp1(distances**2 / (4 * fo[:, None])).mean(axis=1) / 2 + _invert(transform, fo)


def _wall_terms(
    q1: ComplexArray, q2: ComplexArray, k: float, highest: int
) -> tuple[ComplexArray, ComplexArray]:
    """By order, the whole and the reflected field at the wall, of a source at the wall.

    Both follow from equal temperature and flux on either side (Jaeger, in Carslaw and Jaeger 1959).
    Ratios of Bessel functions stand in for the functions, which overflow at high order.
    """
    order = np.arange(highest + 1)[:, None]
    inward = order + q1 * _i_steps(q1, highest)
    outward = k * (q2 * _k_steps(q2, highest) - order)
    outward_in_grout = q1 * _k_steps(q1, highest) - order
    whole = 1 / (inward + outward)
    return whole, whole - 1 / (inward + outward_in_grout)


def _i0_ratio(q: ComplexArray, radius: FloatArray) -> ComplexArray:
    """I0(q r) / I0(q)."""
    return ive(0, q * radius) / ive(0, q) * np.exp(q.real * (radius - 1))


def _i_steps(z: ComplexArray, highest: int) -> ComplexArray:
    """I(n+1, z) / I(n, z) for n from 0, by the recurrence, which is stable downward."""
    upper = ive(highest + 1, z)
    small_z_limit = z / (2 * highest + 2)
    steps = [np.divide(upper, ive(highest, z), out=small_z_limit, where=np.abs(upper) > 1e-250)]
    for order in range(highest, 0, -1):
        steps.append(z / (2 * order + z * steps[-1]))
    return np.array(steps[::-1])


def _k_steps(z: ComplexArray, highest: int) -> ComplexArray:
    """K(n+1, z) / K(n, z) for n from 0, by the recurrence, which is stable upward."""
    steps = [kve(1, z) / kve(0, z)]
    for order in range(1, highest + 1):
        steps.append(2 * order / z + 1 / steps[-1])
    return np.array(steps)


def _invert(transform: Callable[[ComplexArray], ComplexArray], fo: FloatArray) -> FloatArray:
    s, weights = contour(fo)
    return (weights @ transform(s).T).real
