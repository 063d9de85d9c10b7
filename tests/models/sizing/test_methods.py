import math

import numpy as np
import pygfunction
import pytest
from scipy.integrate import quad
from scipy.special import j1, y1

from trtlab.models.sizing.ashrae import HORIZON_S, Properties, cylinder_source
from trtlab.models.sizing.g_function import g_function_penalty
from trtlab.models.sizing.tp8 import neighbour_counts, unconfirmed_constants
from trtlab.site.layout import Layout

GROUND = Properties(10, 2.5, 2.2e6, radius_m=0.07, top_m=3, resistance_mk_w=0.1)


def exact_cylinder(fourier):
    """Carslaw and Jaeger's integral at the wall, over the logarithm of its variable."""

    def integrand(log_u):
        u = math.exp(log_u)
        return -math.expm1(-fourier * u**2) / (u**2 * (j1(u) ** 2 + y1(u) ** 2))

    return 2 / math.pi**3 * quad(integrand, -20, 15, limit=400)[0]


@pytest.mark.parametrize(
    ("fourier", "tolerance"), [(0.02, 0.07), *((10.0**n, 0.007) for n in range(-1, 9))]
)
def test_cylinder_source_follows_the_exact_integral(fourier, tolerance):
    assert cylinder_source(fourier) == pytest.approx(exact_cylinder(fourier), rel=tolerance)


@pytest.mark.parametrize(
    ("shape", "build"),
    [
        ("rectangle", pygfunction.borefield.Borefield.rectangle_field),
        ("L", pygfunction.borefield.Borefield.L_shaped_field),
        ("U", pygfunction.borefield.Borefield.U_shaped_field),
        ("O", pygfunction.borefield.Borefield.box_shaped_field),
    ],
)
def test_penalty_is_that_of_pygfunctions_own_field(shape, build):
    layout, field = Layout(shape=shape, n=5, m=3, spacing_m=6), build(5, 3, 6, 6, 120, 3, 0.07)
    (g,) = field.evaluate_g_function(
        GROUND.diffusivity_m2_s,
        np.array([HORIZON_S]),
        method="similarities",
        boundary_condition="UHTR",
        options={"nSegments": 1, "disTol": 1e-6},
    )
    expected = g / (2 * math.pi) - cylinder_source(GROUND.fourier(HORIZON_S))
    assert layout.count == len(field)
    assert g_function_penalty(layout, GROUND)(120.0) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("shape", "n", "m", "counts", "unconfirmed"),
    [
        ("U", 4, 2, {1: 2, 2: 4}, {"d"}),  # the thesis's Figure 86
        ("rectangle", 4, 3, {2: 4, 3: 6, 4: 2}, {"b", "c"}),
        ("rectangle", 6, 2, {2: 4, 3: 8}, {"b"}),
        ("line", 1, 5, {1: 2, 2: 3}, {"d"}),
        ("O", 3, 3, {2: 8}, set()),
        ("line", 1, 1, {0: 1}, set()),
    ],
)
def test_neighbours_and_the_constants_that_they_need(shape, n, m, counts, unconfirmed):
    layout = Layout(shape=shape, n=n, m=m, spacing_m=6)
    assert neighbour_counts(layout) == counts
    assert set(unconfirmed_constants(layout)) == unconfirmed
