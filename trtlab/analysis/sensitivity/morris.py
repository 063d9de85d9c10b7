"""Elementary effects (Morris 1991; Campolongo et al. 2007), sampled and summed up by SALib."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from SALib.analyze.morris import analyze
from SALib.sample.morris import sample

from trtlab.analysis.sensitivity.factors import scaled
from trtlab.analysis.sensitivity.options import Options
from trtlab.analysis.sensitivity.result import Effect, Moment, Screening
from trtlab.analysis.sensitivity.subjects import SUBJECTS, ready
from trtlab.analysis.sensitivity.verdicts import verdicts
from trtlab.arrays import FloatArray
from trtlab.errors import InputError, Notice
from trtlab.models.response import PowerHistory
from trtlab.site.site import Site

_USUAL_W_M, _USUAL_H = 50.0, 48.0
_READINGS = 20  # Slow drifts leave a real log about this many independent ones.
_EVEN_POINTS = 100
_NUDGE = 0.02  # The verdicts need each factor's slope at the site's own values.


@dataclass(frozen=True)
class _Run:
    """All that a worker needs. It is pickled, so it holds plain values only."""

    site: Site
    model: str
    channel: str
    names: tuple[str, ...]
    history: PowerHistory
    time_s: FloatArray

    def __call__(self, ratios: Sequence[float]) -> FloatArray:
        site = scaled(self.site, dict(zip(self.names, ratios, strict=True)))
        response = SUBJECTS[self.model].respond(site, float(self.time_s[-1]))
        return response.only(self.channel).temperatures(self.history, self.time_s)[:, 0]


def screen(site: Site, options: Options, executor: Executor | None = None) -> Screening:
    """Vary the site's properties under its first heating step, held as long as is needed."""
    model = options.model or ("pseudo-3d" if _needs_slices(site) else "fd")
    seen, names = ready(site, model)
    start_s, power_w_m, length_h, warnings = _heating(site)
    times_h = sorted(set(options.at_h)) or [length_h / 16, length_h / 4, length_h]
    # For each length of test: times even in ln t for the verdicts, then even in t for the RMSE.
    shares = np.r_[np.geomspace(0.01, 1, _READINGS), np.arange(1, _EVEN_POINTS + 1) / _EVEN_POINTS]
    time_s, where = np.unique(3600 * np.outer(times_h, shares), return_inverse=True)
    history = PowerHistory(np.array([start_s]), np.array([power_w_m * site.heated_length_m]))
    channel = _channel(site, options.sensor)
    run = _Run(seen, model, channel, tuple(names), history, start_s + time_s)

    own_c = run([1.0] * len(names))  # Here, so that a faulty site is refused before any batch.
    spread = options.spread_percent / 100
    bounds = [[1 - spread, 1 + spread]] * len(names)
    problem = {"num_vars": len(names), "names": names, "bounds": bounds}
    ratios = sample(problem, options.trajectories, seed=options.seed)
    batch = np.vstack([1 + _NUDGE * np.eye(len(names)), ratios]).tolist()
    try:
        changes_k = np.array(list((executor.map if executor else map)(run, batch))) - own_c
    except InputError as error:
        raise InputError(
            f"--spread-percent {options.spread_percent:g} takes a property beyond what the model "
            f"can do. Make it smaller. The model said: {error}"
        ) from error
    nudged_k, curves_k = np.split(changes_k, [len(names)])

    moments = []
    for time_h, columns in zip(times_h, where.reshape(len(times_h), -1), strict=True):
        even_k = curves_k[:, columns[_READINGS:]]
        rmse_k = np.sqrt(np.mean(even_k**2, axis=1))
        found = analyze(problem, ratios, rmse_k if options.measure == "rmse" else even_k[:, -1])
        judged = verdicts(nudged_k[:, columns[:_READINGS]] * spread / _NUDGE, options.noise_k)
        effects = [
            Effect(name, float(mu_star_k), float(sigma_k), verdict, left * options.spread_percent)
            for name, mu_star_k, sigma_k, (verdict, left) in zip(
                names, found["mu_star"], found["sigma"], judged, strict=True
            )
        ]
        moments.append(Moment(time_h, tuple(sorted(effects, key=lambda each: -each.mu_star_k))))
    if "darcy_flux" not in names and _has_groundwater(site):
        message = f"The {model} model leaves out the layers' darcy_flux_m_s."
        warnings.append(Notice("groundwater-ignored", message))
    setting = options.measure, power_w_m, options.spread_percent, options.noise_k, len(ratios)
    return Screening(site.name, model, channel, *setting, tuple(moments), tuple(warnings))


def _has_groundwater(site: Site) -> bool:
    return any(layer.darcy_flux_m_s for layer in site.layers)


def _needs_slices(site: Site) -> bool:
    u_pipes = site.pipes is not None and site.pipes.kind != "coaxial"
    return _has_groundwater(site) and u_pipes and not site.has_axial_heater


def _heating(site: Site) -> tuple[float, float, float, list[Notice]]:
    """When the heater comes on, its first power, and for how many hours it is on in all."""
    start_s = 0.0
    for step in site.schedule:
        if step.power_w_m:
            heated_s = sum(each.duration_s for each in site.schedule if each.power_w_m)
            return start_s, step.power_w_m, heated_s / 3600, []
        start_s += step.duration_s
    message = f"No step of [[schedule]] has a power_w_m, so {_USUAL_W_M:g} W/m was assumed."
    return 0.0, _USUAL_W_M, _USUAL_H, [Notice("assumed-power", message)]


def _channel(site: Site, sensor: str | None) -> str:
    if not site.has_axial_heater:
        if sensor is None:
            return "mean"
        raise InputError("--sensor: a fluid loop is read at its mean temperature. Leave it out.")
    if sensor is None:
        middle_m = site.bottom_m - site.borehole.length_m / 2
        return min(site.sensors, key=lambda each: abs(each.depth_m - middle_m)).name
    names = {each.name.casefold(): each.name for each in site.sensors}
    if sensor.casefold() not in names:
        listed = ", ".join(names.values())
        raise InputError(f"--sensor: there is no {sensor!r}. Use one of: {listed}.")
    return names[sensor.casefold()]
