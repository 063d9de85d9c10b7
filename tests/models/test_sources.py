import numpy as np
import pytest
from scipy import integrate, special

from trtlab.models.sources import Surroundings, cylinder_source, finite_line_source, line_source
from trtlab.site.borehole import Borehole

HOLE = Borehole(length_m=50, radius_m=0.07, top_m=2)
AROUND = Surroundings(2.0, 2e6, 11.0, 0.1)


def test_the_line_source_tends_to_its_logarithm():
    found = line_source(HOLE, AROUND, 1e8)
    wall_mk_w = (np.log(4e2 / 0.07**2) - np.euler_gamma) / (8 * np.pi)
    assert 50 * found.rise_k_w[-1] == pytest.approx([wall_mk_w + 0.1, wall_mk_w], rel=1e-5)
    assert np.all(found.free_c == 11)


def test_the_finite_line_source_equals_pygfunction():
    import pygfunction

    found = finite_line_source(HOLE, AROUND, 1e10)
    hole = pygfunction.boreholes.Borehole(50, 2, 0.07, 0, 0)
    for row in (-80, -50, -20, -1):
        g = pygfunction.heat_transfer.finite_line_source(found.time_s[row], 1e-6, hole, hole)
        assert 50 * found.rise_k_w[row, 1] * 4 * np.pi == pytest.approx(g, rel=1e-5)


@pytest.mark.parametrize("fourier", [0.1, 10, 1000])
def test_the_cylinder_source_equals_its_real_integral(fourier):
    def integrand(ln_u):
        u = np.exp(ln_u)
        return -np.expm1(-fourier * u**2) / (u**2 * (special.j1(u) ** 2 + special.y1(u) ** 2))

    exact = 2 / np.pi**3 * integrate.quad(integrand, -15, 16, limit=200)[0]
    found = cylinder_source(HOLE, AROUND, fourier * 0.07**2 / 1e-6)
    assert 50 * found.rise_k_w[-1] == pytest.approx([exact / 2 + 0.1, exact / 2], rel=1e-5)


def test_a_cylinder_at_first_stores_all_the_heat():
    found = cylinder_source(HOLE, AROUND, 1.0, storage_j_mk=2e4)
    assert 50 * found.rise_k_w[-1, 0] == pytest.approx(1 / 2e4, rel=1e-3)
