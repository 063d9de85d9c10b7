"""Numbers and names as a reader expects them."""

import math

from trtlab.analysis.result import Estimate

NONE = "–"
RESULTS = {
    "k_ground": ("Ground k", "W/(m K)"),
    "k_grout": ("Grout k", "W/(m K)"),
    "r_b": ("Rb", "m K/W"),
}
_UNITS = {
    "_j_m3k": "J/(m³ K)",
    "_j_kgk": "J/(kg K)",
    "_j_mk": "J/(m K)",
    "_w_m2k": "W/(m² K)",
    "_w_mk": "W/(m K)",
    "_mk_w": "m K/W",
    "_kg_m3": "kg/m³",
    "_kg_s": "kg/s",
    "_pa_s": "Pa s",
    "_m_s": "m/s",
    "_ohm_m": "Ω/m",
    "_ohm": "Ω",
    "_k_m": "K/m",
    "_w_m": "W/m",
    "_m": "m",
    "_c": "°C",
    "_k": "K",
}


def name_and_unit(key: str) -> tuple[str, str]:
    """("Heat capacity", "J/(m³ K)") from "heat_capacity_j_m3k"."""
    suffix = next((suffix for suffix in _UNITS if key.endswith(suffix)), "")
    name = key.removesuffix(suffix).replace("_", " ")
    return capital(name), _UNITS.get(suffix, "")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def figures(value: float | None, like: float | None = None) -> str:
    """To three significant figures, or to as many decimals as those of `like`."""
    if value is None or not math.isfinite(value):
        return NONE
    size = abs(value if like is None else like)
    if size and not 1e-4 <= size < 1e4:
        return f"{value:.3g}"
    return f"{value:z.{max(0, 2 - math.floor(math.log10(size or 1)))}f}"


def interval(estimate: Estimate) -> str:
    return " to ".join(figures(end, estimate.value) for end in (estimate.low, estimate.high))


def with_interval(estimate: Estimate | None) -> str:
    return f"{figures(estimate.value)} ({interval(estimate)})" if estimate else NONE


def hours(window_h: tuple[float, float]) -> str:
    return " to ".join(figures(end) if end >= 0.005 else "0" for end in window_h)


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
