"""The laboratory's arithmetic, against cases that are worked out by hand."""

import math

import numpy as np
import pytest

from trtlab.analysis.lab.budget import expanded_k, own_budget, shared_budget
from trtlab.analysis.lab.curves import fit_curve
from trtlab.analysis.lab.disc import disc_result
from trtlab.analysis.lab.hydration import hydration
from trtlab.daq.calibration import Point
from trtlab.daq.lab.faces import Faces
from trtlab.daq.lab.faults import channel_fault
from trtlab.daq.lab.plateau import Plateau
from trtlab.daq.lab.steadiness import Trend, trend
from trtlab.errors import InputError
from trtlab.sim.lab.chain import Chain
from trtlab.site.lab import CuringPlan, MeterPlan, ReferenceSettings
from trtlab.site.rig import Rig

SETPOINTS_C = np.array([5.0, 10, 25, 30, 40, 50, 60])


def points(correction_k):
    pairs = zip(SETPOINTS_C, correction_k, strict=True)
    return [Point(reading_c=t, reference_c=t + k) for t, k in pairs]


def level(mean, scatter=0.0):
    return Trend(mean, 0.0, scatter, 0.0)


@pytest.mark.parametrize(
    "true", [[0.7], [0.7, -0.01], [0.7, -0.01, 4e-4], [0.7, -0.01, 4e-4, -2e-5]]
)
def test_cross_validation_takes_the_degree_that_the_points_have(true):
    noise_k = 0.001 * np.array([1, -1, 0, 1, -1, 1, 0])
    fit = fit_curve(points(np.polyval(true[::-1], SETPOINTS_C) + noise_k))
    assert fit.coefficients == pytest.approx(true, rel=0.05)
    assert fit.max_residual_k < 0.002


def test_a_bad_point_is_not_hidden_by_the_curve():
    assert fit_curve(points([0, 0, 0, 0, 0.2, 0, 0])).cross_validation_k == pytest.approx(0.2)


def test_the_budget_adds_the_reference_s_tolerance():
    shared = shared_budget(Rig(), ReferenceSettings(port="COM6"), SETPOINTS_C)
    budget = shared | own_budget(points(np.zeros(7)), 0.03, decimals=1)
    limits_k = (0.15 + 0.002 * 60, 0.05, 0.02, 0.05, 0.03)
    assert expanded_k(budget) == pytest.approx(2 * math.hypot(*limits_k) / math.sqrt(3))
    certified = shared_budget(Rig(), ReferenceSettings(port="COM6", uncertainty_k=0.03), [60])
    assert next(iter(certified.values())) == 0.015


@pytest.mark.parametrize(
    ("reading", "code"),
    [
        (lambda t: level(1.03 * t - 2), None),
        (lambda t: None, "open-channel"),
        (lambda t: level(t) if t < 50 else None, "open-channel"),
        (lambda t: level(0.0), "open-channel"),
        (lambda t: level(44 - t), "reversed-channel"),
        (lambda t: level(21 + 0.001 * t, 0.02), "out-of-bath"),
        (lambda t: level(12 + 0.4 * t), "out-of-bath"),
        (lambda t: level(t if t < 60 else 22), "out-of-bath"),
        (lambda t: level(32 + 1.8 * t), "wrong-scale"),
        (lambda t: level(t / 10), "wrong-scale"),
        (lambda t: level(t, 0.4), "noisy-channel"),
    ],
)
def test_faults_are_told_apart(reading, code):
    plateaus = [Plateau(t, 0, 1, level(t), {"TK1": reading(t)}) for t in SETPOINTS_C]
    fault = channel_fault("TK1", plateaus, 0.15)
    assert (fault and fault.code) == code


def test_a_trend_ignores_a_garbled_reading_and_needs_most_of_them():
    time_s = np.arange(60.0)
    values = 20 + 0.001 * time_s
    values[30] = 29.03
    assert trend(time_s, values).drift_per_s == pytest.approx(0.001)
    values[:25] = np.nan
    assert trend(time_s, values) is None


def test_fouriers_law_with_loss_and_contact():
    plan = {"diameter_m": 0.1, "thickness_m": 0.02, "power_w": 5, "heater_ohm": 20}
    faces = Faces(0, 3000, 4800, level(30), level(20), power_w=5.0, room_c=20.0)
    bare = disc_result(faces, MeterPlan(**plan))
    assert bare.k_w_mk.value == pytest.approx(1.27324, rel=1e-5)
    assert [w.code for w in bare.warnings] == ["meter-loss-unknown", "meter-contact-unknown"]
    full = disc_result(faces, MeterPlan(**plan, loss_w_k=0.1, contact_m2k_w=0.002))
    assert full.k_w_mk.value == pytest.approx(0.02 / (0.00785398 * 10 / 4 - 0.002), rel=1e-5)
    with pytest.raises(InputError, match="loss_w_k"):
        disc_result(faces, MeterPlan(**plan, loss_w_k=1))


def curing(swing_k, lag_h=3.0):
    """The exact answer of one lump to the heat 10 (exp(-t/8) - exp(-t/5)) and a daily swing."""
    t = np.arange(0, 96, 1 / 60)
    rise_k = sum(
        sign * 40 * (np.exp(-t / tau) - np.exp(-t / lag_h)) / (1 - lag_h / tau)
        for sign, tau in ((1, 8), (-1, 5))
    )
    w = 2 * np.pi / 24
    follows = (np.sin(w * t) - w * lag_h * (np.cos(w * t) - np.exp(-t / lag_h))) / (
        1 + (w * lag_h) ** 2
    )
    noise_k = np.random.default_rng(0).normal(0, 0.02, (2, t.size))
    heat_k = np.exp(-t / 8) - np.exp(-t / 5)
    grout_c, room_c = 20 + rise_k + swing_k * follows, 20 + swing_k * np.sin(w * t)
    return (3600 * t, grout_c + noise_k[0], room_c + noise_k[1]), t[heat_k > 0.1 * heat_k.max()][-1]


def test_the_lag_is_found_from_the_room_or_given_or_warned_of():
    swinging, end_h = curing(swing_k=1.0)
    found = hydration(*swinging, CuringPlan())
    assert found.time_constant_h == pytest.approx(3, rel=0.05)
    assert found.end_h == pytest.approx(end_h, abs=0.5)
    steady, _ = curing(swing_k=0.0)
    assert hydration(*steady, CuringPlan(time_constant_h=3)).end_h == pytest.approx(end_h, abs=0.5)
    assert [w.code for w in hydration(*steady, CuringPlan()).warnings] == ["cure-lag-unknown"]


def test_grout_that_never_warms_and_a_gap_are_named():
    time_s = np.append(np.arange(0, 7200.0, 60), np.arange(20_000, 30_000, 60))
    result = hydration(time_s, np.full(time_s.size, 20.1), np.full(time_s.size, 20), CuringPlan())
    assert [w.code for w in result.warnings] == ["cure-no-heat", "cure-gap"]
    assert result.end_h is None


def test_the_simulators_chain_has_the_exact_steady_state_and_time_constant():
    chain = Chain(np.array([10.0, 1e-6]), np.array([2.0]), np.array([0, 2.0]), 0.0)
    chain.advance(np.array([3.0, 0]), 10)
    np.testing.assert_allclose(chain.temperatures_c, np.array([3, 1.5]) * (1 - 1 / math.e), 1e-5)
