"""A span of a run, thinned to what a screen can show."""

from typing import Any

import numpy as np

from trtlab.arrays import BoolArray, FloatArray
from trtlab.daq.runfile.reader import RunFile
from trtlab.daq.runfile.summaries import Overview
from trtlab.web.served import depths_m

_POINTS = 500
_OUTAGE = 1.5  # a group that took this many times as long as its scans need holds an outage


def zero_utc_s(run: RunFile) -> float:
    """When the run began, counted back from its last scan: a clock may be set during a run."""
    last = run.scans(after=max(run.count() - 1, 0), limit=1)
    return float(last.utc_s[0] - last.time_s[0]) if last.cursor else 0.0


def history(run: RunFile, start_s: float, end_s: float, chosen: str | None) -> dict[str, Any]:
    """Means of every channel, and the extremes of the `chosen` one, for the page's charts."""
    view = run.overview(start_s, end_s, _POINTS)
    logged_s, outages = _logged_time(view)
    temperatures = [
        {
            "name": name,
            "depth_m": depth_m,
            "mean": _listed(view.mean[name]),
            "least": _listed(np.fmin.reduce(view.low[name], initial=np.nan)),
            "most": _listed(np.fmax.reduce(view.high[name], initial=np.nan)),
            **(_extremes(view, name) if name == chosen else {}),
        }
        for name, depth_m in depths_m(run, run.site()).items()
    ]
    return {
        "utc_s": _listed(view.time_s + zero_utc_s(run)),
        "breaks": np.flatnonzero(outages).tolist(),
        "temperatures": temperatures,
        "heat": _heat(view, logged_s),
        "flow": _series(view, "flow") if "flow" in view.mean else None,
    }


def _heat(view: Overview, logged_s: FloatArray) -> dict[str, Any] | None:
    """The heat rate into the borehole, and its sum over the time that was logged."""
    if "power_w" not in view.mean:
        return None
    energy_kwh = np.nansum(view.mean["power_w"] * logged_s) / 3.6e6
    return {**_series(view, "power_w"), "energy_kwh": _listed(energy_kwh)}


def _logged_time(view: Overview) -> tuple[FloatArray, BoolArray]:
    """The time that each group's scans stand for, and which groups follow or hold an outage."""
    elapsed_s = np.diff(view.end_s, prepend=view.start_s[:1])
    if len(elapsed_s) < 2:
        return elapsed_s, np.zeros(len(elapsed_s), bool)
    usual_s = view.scans * np.median(elapsed_s[1:] / view.scans[1:])
    outages = elapsed_s > _OUTAGE * usual_s + usual_s / view.scans
    return np.where(elapsed_s > 1.1 * usual_s, usual_s, elapsed_s), outages


def _series(view: Overview, name: str) -> dict[str, Any]:
    return {"mean": _listed(view.mean[name]), **_extremes(view, name)}


def _extremes(view: Overview, name: str) -> dict[str, Any]:
    return {"low": _listed(view.low[name]), "high": _listed(view.high[name])}


def _listed(values: Any) -> Any:
    """Rounded, and with None for NaN, which JSON lacks."""
    rounded: Any = np.round(values, 3)
    return np.where(np.isfinite(rounded), np.asarray(rounded, object), np.asarray(None)).tolist()
