import numpy as np
import pytest
from scipy.integrate import dblquad
from scipy.special import exp1, i0e, k0e

from trtlab.models.moving_source import moving_line_source

RADIUS, K, CAPACITY = 0.07, 2.3, 2.5e6


def test_without_flow_it_is_the_line_source():
    time_s = np.geomspace(30, 3e9, 40)
    exact = exp1(RADIUS**2 * CAPACITY / (4 * K * time_s)) / (4 * np.pi * K)
    assert moving_line_source(time_s, RADIUS, K, CAPACITY, 0) == pytest.approx(exact, rel=1e-9)


def test_it_ends_at_the_steady_plume():
    flux = np.geomspace(1e-9, 1e-2, 30)
    b = 4.18e6 * flux * RADIUS / (2 * K)
    exact = i0e(b) * k0e(b) / (2 * np.pi * K)
    assert moving_line_source(1e16, RADIUS, K, CAPACITY, flux) == pytest.approx(exact, rel=1e-7)


@pytest.mark.parametrize(("time_s", "flux"), [(3e3, 1e-5), (2e5, 2e-6), (1e4, 1e-4)])
def test_it_is_the_sum_of_drifting_pulses(time_s, flux):
    speed, diffusivity = flux * 4.18e6 / CAPACITY, K / CAPACITY

    def pulse(age_s, angle):
        squared = (RADIUS * np.cos(angle) - speed * age_s) ** 2 + (RADIUS * np.sin(angle)) ** 2
        return np.exp(-squared / (4 * diffusivity * age_s)) / (4 * np.pi * K * age_s)

    exact = dblquad(pulse, 0, np.pi, 0, time_s)[0] / np.pi
    assert moving_line_source(time_s, RADIUS, K, CAPACITY, flux) == pytest.approx(exact, rel=1e-6)


def test_it_broadcasts_and_is_zero_before_the_start():
    rise = moving_line_source([[-5.0], [0.0], [1e4]], RADIUS, K, CAPACITY, [0, 1e-5])
    assert rise.shape == (3, 2)
    assert not rise[:2].any()
    assert rise[2, 0] > rise[2, 1] > 0
