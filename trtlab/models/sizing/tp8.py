"""The Tp8 temperature penalty of Fossa and Rolando (Morchio 2023, Equations 127 to 131)."""

import math
from collections import Counter
from collections.abc import Iterator

from scipy.special import exp1

from trtlab.models.sizing.ashrae import HORIZON_S, Penalty, Properties
from trtlab.site.layout import Layout

_REFERENCE_DEPTH_M = 100.0

# The weights of a borehole with 1, 2 or 3 neighbours that the thesis does not print.
_RECTANGLE_B, _RECTANGLE_C = 0.28, 0.45
_ROW_B, _ROW_D = 0.95, 0.05
# The thesis calls two rows slender from 6 by 2. With the weights above, 4 by 2 and 5 by 2 would
# then come out far shorter than by their g-functions.
_SLENDER_FROM = 4


def neighbour_counts(layout: Layout) -> Counter[int]:
    """How many boreholes have 0, 1, 2, 3 and 4 others at the distance of one spacing."""
    cells = set(layout.cells)
    return Counter(len(cells & {(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)}) for x, y in cells)


def tp8_penalty(layout: Layout, properties: Properties) -> Penalty:
    """Equations 127 and 128, at the Fourier number of Equation 131."""
    counts, compact = neighbour_counts(layout), _is_compact(layout)
    if counts[0]:
        return lambda depth_m: 0.0

    def penalty(depth_m: float) -> float:
        fourier = properties.diffusivity_m2_s * HORIZON_S / layout.spacing_m**2
        fourier *= _REFERENCE_DEPTH_M / depth_m
        theta_8 = float(exp1(1 / (4 * fourier)) + exp1(1 / (2 * fourier))) / math.pi
        weights = _weights(compact, layout.spacing_m / depth_m)
        return theta_8 * sum(weights[n] * count for n, count in counts.items()) / counts.total()

    return penalty


def unconfirmed_constants(layout: Layout) -> dict[str, float]:
    """Those weights in use for this layout that could not be checked against Fossa (2017)."""
    if _is_compact(layout):
        recalled = {3: ("b", _RECTANGLE_B), 2: ("c", _RECTANGLE_C)}
    else:
        recalled = {3: ("b", _ROW_B), 1: ("d", _ROW_D)}
    counts = neighbour_counts(layout)
    return dict(constant for neighbours, constant in recalled.items() if counts[neighbours])


def outside_range(layout: Layout, depth_m: float) -> Iterator[str]:
    """Each way in which a field lies outside those that Tp8 was fitted to."""
    if layout.count > 1 and not 0.03 <= (ratio := layout.spacing_m / depth_m) <= 0.125:
        yield f"spacing over depth (B/H) is {ratio:.3g}, not 0.03 to 0.125"
    if not 60 <= depth_m <= 260:
        yield f"the depth is {depth_m:.0f} m, not 60 to 260 m"
    longest = 12 if min(layout.n, layout.m) == 1 else 10
    if max(layout.n, layout.m) > longest:
        yield f"a side has {max(layout.n, layout.m)} boreholes, not up to {longest}"


def _is_compact(layout: Layout) -> bool:
    """Whether the rectangles' weights apply. Slender ones count as a line."""
    short, long = sorted((layout.n, layout.m))
    return layout.shape == "rectangle" and (short > 2 or (short == 2 and long < _SLENDER_FROM))


def _weights(compact: bool, ratio: float) -> dict[int, float]:
    """By number of neighbours. Far past the range the two fits would turn negative."""
    if compact:
        a = 1.95005 + 0.105215 / ratio - 55.6543 * ratio**2  # Equation 129
        return {4: max(a, 0.0), 3: _RECTANGLE_B, 2: _RECTANGLE_C}
    c = -0.2817 * math.log(ratio) - 0.2355  # Equation 130
    return {3: _ROW_B, 2: max(c, 0.0), 1: _ROW_D}
