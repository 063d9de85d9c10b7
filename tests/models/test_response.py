import numpy as np
import pytest
from scipy.special import exp1

from trtlab.models import convolution
from trtlab.models.response import PowerHistory, StepResponse, growing_times


def exact_k_w(lag_s):
    """A sensor close to a line source, and a fluid that jumps with the power."""
    after_s = np.maximum(lag_s, 1e-30)
    return np.stack([exp1(2 / after_s), (lag_s > 0) * (3 + exp1(900 / after_s))], axis=-1)


def response(until_s):
    time_s = growing_times(until_s, first_s=1e-4)
    return StepResponse(time_s, ("near", "far"), exact_k_w(time_s), np.full((time_s.size, 2), 9.0))


def summed(history, time_s):
    jump_w = np.diff(history.power_w, prepend=0)
    return 9 + np.array([jump_w @ exact_k_w(t - history.start_s) for t in time_s])


def test_irregular_steps_and_times_equal_the_direct_sum():
    random = np.random.default_rng(1)
    history = PowerHistory(np.sort(random.uniform(50, 3e5, 700)), random.uniform(-1, 1, 700))
    just_after_s = history.start_s[::7] + 0.5
    time_s = np.sort(np.r_[random.uniform(-10, 4e5, 300), history.start_s[::50], just_after_s])
    found = response(4e5).temperatures(history, time_s)
    assert found == pytest.approx(summed(history, time_s), abs=3e-3)


def test_a_long_history_equals_the_direct_sum():
    start_s = np.arange(200_000.0)
    history = PowerHistory(start_s, 1 + 0.1 * np.sin(start_s / 40) - (start_s > 150_000))
    rows = [1, 30, 150_002, 199_999]
    found = response(2e5).temperatures(history, start_s + 0.3)[rows]
    assert found == pytest.approx(summed(history, start_s[rows] + 0.3), abs=1e-3)


def test_steps_too_crowded_for_the_grid_are_averaged(monkeypatch):
    monkeypatch.setattr(convolution, "_CELLS", (4096, 4096))
    monkeypatch.setattr(convolution, "_MOST_PAIRS", 100)
    history = PowerHistory(np.arange(2000.0), np.arange(2000) % 2 * (np.arange(2000) < 1500))
    time_s = np.array([1800.0, 2500.0, 1e5])
    found = response(1e5).temperatures(history, time_s)
    assert found == pytest.approx(summed(history, time_s), abs=3e-3)


@pytest.mark.parametrize("start_s", [[], [500.0]])
def test_nothing_happens_before_the_first_step(start_s):
    history = PowerHistory(np.array(start_s), np.ones(len(start_s)))
    assert np.all(response(600).temperatures(history, np.array([-5.0, 0.0, 500.0])) == 9)


def test_a_response_is_never_extrapolated():
    with pytest.raises(ValueError, match="ends at 100 s"):
        response(100).temperatures(PowerHistory(np.zeros(1), np.ones(1)), np.array([200.0]))
