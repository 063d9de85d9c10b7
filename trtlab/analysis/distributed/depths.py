"""Which account fits each depth: conduction alone, a boundary close by, or flowing water."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from trtlab.analysis.distributed import priors
from trtlab.analysis.distributed.fitting import Fit, Priors, as_slice, fit_trace
from trtlab.analysis.distributed.traces import Trace
from trtlab.analysis.prepare.prepared import PreparedTest
from trtlab.models.soils import WATER_J_M3K
from trtlab.site.site import Site

# Gains in chi-square. Chance gives 10 about once in 600, and 25 once in two million.
_LIKELY, _CERTAIN = 10.0, 25.0
_LEAST_FLATTENING = 0.15  # of the slope in ln t, by the last reading
_DEFECT_RATIO = 1.5  # of sound grout's conductivity to a defect's
_DEFECT_DEVIATIONS = 3.0
_LEAST_RISE_K = 0.25
_FROZEN_SHARE = 0.85  # of the window
_LEAST_POINTS = 8


@dataclass(frozen=True)
class Depth:
    fit: Fit
    alone: Priors
    """The fit's priors without the other sensors' help, which intervals may not count on."""
    rival_k_ground: float
    """By the best account that was not chosen, if that cannot be ruled out."""
    bends: bool = False
    """The late curve is not that of one dry layer, but groundwater is not shown."""
    frozen: bool = False
    defect: bool = False

    @property
    def name(self) -> str:
        return self.fit.trace.sensor.name

    @property
    def wet(self) -> bool:
        return "darcy_flux_m_s" in self.fit.values


def fit_depths(
    traces: Mapping[str, Trace], test: PreparedTest, site: Site, tick: Callable[[], None]
) -> list[Depth]:
    """Each sensor is fitted alone, and then again with what they all say of the grout."""
    drift_k, first = site.uncertainty.sensor_drift_k, []
    for trace in traces.values():
        tick()
        fit = _unless_frozen(trace, priors.from_site(trace, test, site), drift_k)
        if _follows_the_heater(fit):
            first.append(fit)
    if not first:
        return []
    shared, depths = priors.shared(first), []
    for place, fit in enumerate(first):
        tick()
        neighbours = [*first[max(place - 1, 0) : place], *first[place + 1 : place + 2]]
        depth = _choose(fit, shared, priors.boundary(fit, neighbours), drift_k)
        whole = traces[depth.name]
        depths.append(replace(depth, frozen=fit.trace.time_s.size < whole.time_s.size))
    return _mark_defects(depths)


def _unless_frozen(trace: Trace, known: Priors, drift_k: float) -> Fit:
    """A reading also stands still in an aquifer, but it comes to rest there without a kink."""
    whole, moving = _dry_or_wet(trace, known, drift_k), trace.time_s < trace.frozen_s
    if trace.frozen_s > _FROZEN_SHARE * trace.time_s[-1] or moving.sum() < _LEAST_POINTS:
        return whole
    part = _dry_or_wet(trace.only(moving), known, drift_k)
    lost_k = abs((trace.load[-1] - part.trace.load[-1]) @ trace.cable.rise_mk_w(part.slice))
    return part if lost_k > _LEAST_RISE_K and _gain(part, whole) > _CERTAIN else whole


def _dry_or_wet(trace: Trace, known: Priors, drift_k: float) -> Fit:
    guess = as_slice({name: prior.value for name, prior in known.items()})
    covariances = trace.covariances(guess, drift_k)
    dry = fit_trace(trace, known, covariances, {})
    wet = fit_trace(trace, {**known, **priors.FLOWING}, covariances, {})
    return wet if _gain(wet, dry) > _CERTAIN else dry


def _gain(fit: Fit, over: Fit) -> float:
    """A poor fit proves less."""
    return (over.cost - fit.cost) / max(min(fit.misfit, over.misfit), 1.0)


def _follows_the_heater(fit: Fit) -> bool:
    rise_k = np.abs(fit.trace.load @ fit.trace.cable.rise_mk_w(fit.slice)).max()
    explains = np.std(fit.residual_k) < 0.5 * np.std(fit.trace.measured_c) + fit.trace.noise_k / 2
    return bool(rise_k > _LEAST_RISE_K and explains)


def _choose(first: Fit, shared: Priors, boundary: Priors, drift_k: float) -> Depth:
    trace, covariances = first.trace, first.trace.covariances(first.slice, drift_k)
    alone = {name: prior for name, prior in first.priors.items() if name not in priors.FLOWING}
    known = {**alone, **shared}
    dry = fit_trace(trace, known, covariances, first.values)
    layered = fit_trace(trace, {**known, **boundary}, covariances, dry.values)
    wet = fit_trace(trace, {**known, **priors.FLOWING}, covariances, first.values)
    flows = _gain(wet, dry) > _CERTAIN and _flattening(wet) > _LEAST_FLATTENING
    if flows and _gain(wet, layered) > _LIKELY:
        return Depth(wet, {**wet.priors, **alone}, wet.values["k_ground"])
    if _gain(layered, dry) > _LIKELY:
        rival = dry if _gain(layered, dry) < _CERTAIN else layered
        return Depth(layered, {**alone, **boundary}, rival.values["k_ground"], bends=True)
    return Depth(dry, alone, layered.values["k_ground"])


def _flattening(wet: Fit) -> float:
    """The moving line source's slope in ln t dies away as exp(-(C_water flux)² t / (4 k C))."""
    at = wet.slice
    rate = (WATER_J_M3K * at.darcy_flux_m_s) ** 2 / (4 * at.k_ground * at.ground_j_m3k)
    return -math.expm1(-rate * wet.trace.time_s[-1])


def _mark_defects(depths: Sequence[Depth]) -> list[Depth]:
    """Against the sound grout of the whole hole, so that a long defect cannot hide in itself."""
    ln_k = np.log([depth.fit.values["k_grout"] for depth in depths])
    doubt = np.array([depth.fit.deviation("k_grout", depth.fit.priors) for depth in depths])
    least = math.log(_DEFECT_RATIO)
    telling = doubt <= max(3 * np.median(doubt), 0.1)
    sound = telling & (ln_k > np.quantile(ln_k[telling], 0.75) - least)
    short = np.median(ln_k[sound]) - ln_k
    doubt = np.hypot(doubt, np.median(doubt[sound]) / math.sqrt(sound.sum()))
    defects = (short > least) & (short > _DEFECT_DEVIATIONS * doubt)
    return [replace(d, defect=bool(is_one)) for d, is_one in zip(depths, defects, strict=True)]
