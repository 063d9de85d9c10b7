"""How far Tp8's length lies from the g-function's, over layouts within Tp8's range."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from trtlab.analysis.sizing.design import design
from trtlab.models.sizing.ashrae import Properties
from trtlab.models.sizing.g_function import g_function_penalty
from trtlab.models.sizing.tp8 import outside_range
from trtlab.site.field import Borefield
from trtlab.site.reading import validate

LAYOUTS = [
    *(("rectangle", n, m) for n in range(2, 11) for m in range(2, n + 1)),
    *(("line", n, 1) for n in range(2, 13)),
    *(("L", n, m) for n in (2, 4, 6, 8, 10) for m in (2, 4, 6, 8, 10) if m <= n),
    *(("U", n, m) for n in (3, 5, 7, 10) for m in (2, 4, 7, 10)),
    *(("O", n, m) for n in (3, 4, 6, 8, 10) for m in (3, 4, 6, 8, 10) if m <= n),
]
DEPTHS_M, SPACING_OVER_DEPTH = (70, 120, 240), (0.035, 0.06, 0.12)
# The monthly loads' mean and the amplitude of their yearly swing, as shares of the peak.
BUILDINGS = {"heating only": (0.25, 0.25), "mixed": (0.12, 0.3)}
PROPERTIES = Properties(12, 2.4, 2.2e6, radius_m=0.065, top_m=0, resistance_mk_w=0.1)


def field(shape: str, n: int, m: int, spacing_m: float, peak_kw: float, building: str) -> Borefield:
    mean, swing = BUILDINGS[building]
    months = 730 * peak_kw * (mean + swing * np.cos(np.arange(12) * np.pi / 6))
    values = {
        "loads": {
            "monthly_kwh": months.tolist(),
            "peak_heating_kw": peak_kw,
            "peak_cooling_kw": 2 * peak_kw * (swing - mean),
        },
        "heat_pump": {
            "heating_cop": 4,
            "cooling_cop": 4.5,
            "heating_fluid_c": [2, -1],
            "cooling_fluid_c": [30, 35],
        },
        "ground": {"heat_capacity_j_m3k": PROPERTIES.heat_capacity_j_m3k},
        "borehole": {"radius_m": PROPERTIES.radius_m},
        "layout": {"shape": shape, "n": n, "m": m, "spacing_m": spacing_m},
    }
    return validate(Borefield, values, "benchmark")


def differences(building: str) -> Iterator[tuple[str, float, float]]:
    """Each case's shape, B/H and difference in percent. The load is scaled to give the depth."""
    for (shape, n, m), depth_m, ratio in itertools.product(LAYOUTS, DEPTHS_M, SPACING_OVER_DEPTH):
        peak_kw = 50.0
        for _ in range(20):
            borefield = field(shape, n, m, ratio * depth_m, peak_kw, building)
            found_m = design(borefield, PROPERTIES).depth_m
            if abs(found_m / depth_m - 1) < 0.005:
                break
            peak_kw *= (depth_m / found_m) ** 0.8
        assert not any(outside_range(borefield.layout, found_m))
        exact_m = design(borefield, PROPERTIES, g_function_penalty).depth_m
        yield shape, ratio, 100 * (found_m / exact_m - 1)


def main() -> None:
    print(f"{len(LAYOUTS)} layouts. Tp8's length against the g-function's, in percent:")
    print(f"{'':28}cases  least    5 % median   95 %   most  within 5 %  within 10 %")
    for building in BUILDINGS:
        groups = defaultdict(list)
        for shape, ratio, percent in differences(building):
            for group in ("all", shape, f"B/H {ratio}"):
                groups[group].append(percent)
        for group, values in sorted(groups.items()):
            points = "".join(f"{x:+7.1f}" for x in np.percentile(values, [0, 5, 50, 95, 100]))
            shares = "".join(f"{np.mean(np.abs(values) <= limit):12.0%}" for limit in (5, 10))
            print(f"{building + ', ' + group:28}{len(values):5}{points}{shares}")


if __name__ == "__main__":
    main()
