"""The uncertainty of a corrected reading, by JCGM 100:2008 (the GUM), sections 4.3 and 5.1."""

import math
from collections.abc import Mapping, Sequence

from trtlab.daq.calibration import Point
from trtlab.site.lab import ReferenceSettings
from trtlab.site.rig import Rig

COVERAGE = 2.0
_RECTANGULAR = math.sqrt(3)  # from a limit to a standard uncertainty


def shared_budget(
    rig: Rig, reference: ReferenceSettings, reference_c: Sequence[float]
) -> dict[str, float]:
    """Standard uncertainties in K that are the same for all channels, at the worst point."""
    if reference.uncertainty_k:
        probe = {"Reference probe, from its certificate": reference.uncertainty_k / COVERAGE}
    else:
        tolerance_k = max(map(reference.tolerance_k, reference_c))
        name = f"Reference probe, class {reference.tolerance_class} (±{tolerance_k:.2f} K)"
        probe = {name: tolerance_k / _RECTANGULAR}
    return probe | {
        "Multimeter": reference.meter_tolerance_k / _RECTANGULAR,
        "Gradient in the block": rig.calibrate.block_gradient_k / _RECTANGULAR,
    }


def own_budget(
    points: Sequence[Point], cross_validation_k: float, decimals: int
) -> dict[str, float]:
    """Standard uncertainties in K of one channel against the reference."""
    return {
        "Noise in the means": max(point.standard_error_k for point in points),
        "Logger's resolution": 10.0**-decimals / 2 / _RECTANGULAR,
        "Curve, by cross-validation": cross_validation_k / _RECTANGULAR,
    }


def expanded_k(budget: Mapping[str, float]) -> float:
    """The half-width of an interval of about 95 %."""
    return COVERAGE * math.hypot(*budget.values())
