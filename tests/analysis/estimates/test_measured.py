"""Real logs, against what their authors or other programs found."""

import pytest

import trtlab

SANDBOX = "Beier_Smith_Spitler_2011_SandBox.txt"
TANK = """
borehole = { length_m = 0.4, radius_m = 0.00629, top_m = 0.019 }
ground = { heat_capacity_j_m3k = 1.304e6 }
log = { time = { column = 1, unit = "s" }, power = 4, mean = 5 }
"""


@pytest.fixture
def headline(measured_logs, cases):
    return lambda log, site, **options: (
        trtlab.analyze(measured_logs / log, cases / f"{site}.toml", **options).headline
    )


@pytest.mark.parametrize(
    ("name", "k", "r_b"), [("Linz", 2.2145, 0.1104), ("Ravensburg", 2.2680, 0.0817)]
)
def test_the_slope_over_all_rows_is_that_of_pytrt(headline, name, k, r_b):
    found = headline(f"{name}.csv", name.lower(), method="slope", from_h=0)
    assert found.k_ground.value == pytest.approx(k, rel=1e-3)
    assert found.r_b.value == pytest.approx(r_b, rel=1e-3)


@pytest.mark.parametrize("name", ["Linz", "Ravensburg"])
def test_the_first_forty_hours_cover_the_whole_tests_value(headline, name):
    early = headline(f"{name}.csv", name.lower(), to_h=40).k_ground
    assert early.low < headline(f"{name}.csv", name.lower()).k_ground.value < early.high


@pytest.mark.parametrize("method", ["auto", "slope"])
def test_the_sandbox_gives_its_independently_measured_k(headline, method):
    found = headline(SANDBOX, "sandbox", method=method).k_ground
    assert found.value == pytest.approx(2.88, rel=0.05)
    assert found.low < 2.88 < found.high


def test_the_composite_models_small_residual_on_the_sandbox_is_not_trusted(headline):
    found = headline(SANDBOX, "sandbox", method="composite")
    assert found.k_ground.low < 2.88 < 3.0 < found.k_ground.value
    assert {"bound-hit", "methods-disagree"} <= {notice.code for notice in found.warnings}


@pytest.mark.parametrize("method", ["auto", "slope"])
def test_varennes_needs_no_window_despite_circulation_outage_and_bleed(headline, method):
    found = headline("Varennes_TRT.csv", "varennes", method=method)
    assert 2.55 < found.k_ground.value < 2.85
    assert 250 < found.window_h[1] < 258


def test_the_finite_line_source_gives_the_small_tanks_k(measured_logs, tmp_path):
    (tmp_path / "tank.toml").write_text(TANK, encoding="utf-8")
    log = measured_logs / "Cimmino_Bernier_2015_SmallScale.txt"
    found = trtlab.analyze(log, tmp_path / "tank.toml").headline
    assert found.model == "finite line source"
    assert found.k_ground.value == pytest.approx(0.262, rel=0.03)
