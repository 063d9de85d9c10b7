"""A span of a run, thinned to what a screen can show."""

from typing import Any

import numpy as np

from trtlab.analysis.monitoring.energy import energy_kwh, logged_time
from trtlab.daq.runfile.reader import RunFile
from trtlab.daq.runfile.summaries import Overview
from trtlab.web.served import depths_m

_POINTS = 500


def zero_utc_s(run: RunFile) -> float:
    """When the run began, counted back from its last scan: a clock may be set during a run."""
    last = run.scans(after=max(run.count() - 1, 0), limit=1)
    return float(last.utc_s[0] - last.time_s[0]) if last.cursor else 0.0


def history(run: RunFile, start_s: float, end_s: float, chosen: str | None) -> dict[str, Any]:
    """Means of every channel, and the extremes of the `chosen` one, for the page's charts."""
    view = run.overview(start_s, end_s, _POINTS)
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
        "breaks": np.flatnonzero(logged_time(view)[1]).tolist(),
        "temperatures": temperatures,
        "heat": _heat(view),
        "flow": _series(view, "flow") if "flow" in view.mean else None,
    }


def _heat(view: Overview) -> dict[str, Any] | None:
    """The heat rate into the borehole, and its sum over the time that was logged."""
    if "power_w" not in view.mean:
        return None
    return {**_series(view, "power_w"), "energy_kwh": _listed(energy_kwh(view).sum())}


def _series(view: Overview, name: str) -> dict[str, Any]:
    return {"mean": _listed(view.mean[name]), **_extremes(view, name)}


def _extremes(view: Overview, name: str) -> dict[str, Any]:
    return {"low": _listed(view.low[name]), "high": _listed(view.high[name])}


def _listed(values: Any) -> Any:
    """Rounded, and with None for NaN, which JSON lacks."""
    rounded: Any = np.round(values, 3)
    return np.where(np.isfinite(rounded), np.asarray(rounded, object), np.asarray(None)).tolist()
