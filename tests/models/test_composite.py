import math

import numpy as np
import pytest
from pygfunction.pipes import thermal_resistances
from scipy.special import exp1

from trtlab.models.composite import Composite, axial_theta, u_pipe_theta

FOURIER = np.array([0.01, 0.1, 1, 10, 100, 1000])
# From an independent solution, by (eta, rho_p, k, phi).
SINGLE_U = {
    (0.5, 0.25, 2, 0.8): [0.02280, 0.36920, 1.05654, 1.69305, 2.27678, 2.85347],
    (0.42, 0.265, 3.9, 0.67): [0.01724, 0.36855, 1.01950, 1.38190, 1.68316, 1.97906],
    (0.65, 0.25, 0.5, 1.3): [0.02281, 0.37267, 1.23220, 2.92503, 5.09424, 7.37650],
    (0.3, 0.23, 1, 1): [0.03367, 0.50376, 1.46270, 2.58872, 3.73740, 4.88843],
}


@pytest.mark.parametrize("case", SINGLE_U)
def test_single_u_matches_the_independent_solution(case):
    assert u_pipe_theta(FOURIER, *case) == pytest.approx(SINGLE_U[case], abs=2e-5)


def test_one_material_is_the_line_source_on_both_sides_of_the_wall():
    fo, radii = np.geomspace(1e-5, 1e6, 40), np.array([0.1, 1.0, 1.001, 4.0])
    exact = exp1(radii**2 / (4 * fo[:, None])) / 2
    assert axial_theta(fo, radii, 1, 1) == pytest.approx(exact, abs=1e-6)


def test_an_insulated_core_stores_all_the_heat():
    # Carslaw and Jaeger's insulated cylinder, once its transient has died.
    radii = np.array([0.2, 0.9])
    exact = 2 * 5.0 + radii**2 / 2 - np.log(radii) - 0.75
    assert axial_theta(np.array([5.0]), radii, 1e-9, 1e-9)[0] == pytest.approx(exact, abs=1e-5)


def test_late_heater_response_is_the_ground_line_source_plus_the_grout_resistance():
    hole = Composite(0.02, 0.4, 0.89, 1.44e6, 2.85, 2e6, undisturbed_c=20)
    response = hole.heater_response(np.array([1.0, 1e8]), {"grout": 0.005, "rock": 0.05})

    def line(radius_m):
        return exp1(radius_m**2 * 2e6 / (4 * 2.85 * 1e8)) / (4 * math.pi * 2.85)

    exact = [line(0.02) + math.log(4) / (2 * math.pi * 0.89), line(0.05)]
    assert response.nodes == ("grout", "rock")
    assert response.rise_k_w[-1] * 0.4 == pytest.approx(exact, rel=1e-5)
    assert (response.free_c == 20).all()


@pytest.mark.parametrize(("legs", "spacing_m"), [(2, 0.08), (4, 0.08), (2, 0.14), (4, 0.146)])
def test_late_u_pipe_response_has_the_line_source_resistance_of_pygfunction(legs, spacing_m):
    # Thin pipes, as the model takes two points of the surface where pygfunction takes its mean.
    angles = 2 * np.pi * np.arange(legs) / legs
    places = [(spacing_m / 2 * math.cos(a), spacing_m / 2 * math.sin(a)) for a in angles]
    matrix, _ = thermal_resistances(places, 0.0005, 0.075, 2.5, 1.0, 0.08, J=0)
    wall = exp1(0.075**2 * 2e6 / (4 * 2.5 * 1e11)) / (4 * math.pi * 2.5)
    response = Composite(0.075, 100, 1.0, 3e6, 2.5, 2e6).u_pipe_response(
        np.array([1.0, 1e11]),
        legs=legs,
        spacing_m=spacing_m,
        outer_radius_m=0.0005,
        pipe_resistance_mk_w=0.08,
    )
    assert response.rise_k_w[-1, 0] * 100 - wall == pytest.approx(matrix[0].mean(), rel=1e-3)


@pytest.mark.parametrize(("eta", "rho_p"), [(0.25, 0.25), (0.75, 0.25), (0.98, 0.02)])
def test_legs_that_touch_each_other_or_the_wall_still_warm_steadily(eta, rho_p):
    theta = u_pipe_theta(np.geomspace(1e-6, 1e7, 60), eta, rho_p, 5, 0.5)
    assert theta[0] == pytest.approx(0, abs=1e-6)
    assert (np.diff(theta) > -1e-6).all()
