"""A monitor's alarms for freezing and for drift. Dead sensors are the scanner's."""

from collections.abc import Collection, Mapping
from statistics import fmean, median

from trtlab.control.journal import Journal
from trtlab.control.scan import Scan
from trtlab.daq.runfile.reader import RunFile
from trtlab.daq.runfile.reference import DAY_S, means, reference_c
from trtlab.site.monitor import MonitorSettings
from trtlab.site.site import Site

_THAW_K, _THAW_S = 0.5, DAY_S  # so that a plant's daily cycle does not ring the alarm each time
_CLEARS_AT = 0.75  # of a drift's limit
_NEIGHBOURS = 4
_GROUND_DAYS = 30


class Freezing:
    """Raised by two cold scans in a row, and cleared by a day of clearly warmer ones."""

    def __init__(self, what: str, names: Collection[str], limit_c: float, cure: str) -> None:
        self._what, self._names, self._limit_c, self._cure = what, names, limit_c, cure
        self._was_cold = False
        self._chilly_s = 0.0

    def check(self, scan: Scan, journal: Journal) -> None:
        read = [(scan.good[name], name) for name in self._names if name in scan.good]
        if not read:
            return
        (lowest_c, name), code = min(read), f"freezing:{self._what}"
        if lowest_c < self._limit_c and self._was_cold:
            journal.alarm(
                code,
                f"The {self._what} is near freezing: {name} read {lowest_c:.1f} °C, and the limit "
                f"is {self._limit_c:.1f} °C. {self._cure}",
            )
        self._was_cold = lowest_c < self._limit_c
        if lowest_c < self._limit_c + _THAW_K:
            self._chilly_s = scan.time_s
        elif scan.time_s - self._chilly_s >= _THAW_S:
            journal.clear(code, f"The {self._what} is clear of freezing again.")


def check_drift(run: RunFile, journal: Journal, site: Site, settings: MonitorSettings) -> None:
    """From the file's summaries alone, so that a restart loses nothing."""
    now_s, before_c = journal.time_s(), reference_c(run)
    depths_m = {s.name: s.depth_m for s in site.sensors if s.depth_m >= settings.seasonal_depth_m}

    def changes_k(days: int) -> dict[str, float]:
        now_c = means(run, now_s - days * DAY_S) if now_s >= days * DAY_S else {}
        known = [name for name in depths_m if name in now_c and name in before_c]
        return {name: now_c[name] - before_c[name] for name in known}

    _check_sensors(changes_k(1), depths_m, settings.sensor_drift_k, journal)
    if month_k := changes_k(_GROUND_DAYS):
        drift_k = fmean(month_k.values())
        message = (
            f"The ground has drifted by {drift_k:+.1f} K, as a mean over {_GROUND_DAYS} days. "
            "Check the balance of the plant's heating and cooling."
        )
        _judge(journal, "ground-drift", abs(drift_k) / settings.ground_drift_k, message, "ground")


def _check_sensors(
    changes_k: Mapping[str, float], depths_m: Mapping[str, float], limit_k: float, journal: Journal
) -> None:
    for name, change_k in changes_k.items():
        others = sorted((abs(depths_m[n] - depths_m[name]), n) for n in changes_k if n != name)
        if len(others) < 3:  # Too few to tell which one is wrong.
            return
        around_k = median(changes_k[other] for _, other in others[:_NEIGHBOURS])
        message = (
            f"{name} has drifted by {change_k - around_k:+.1f} K against its neighbours. Either "
            "the sensor is failing, or the grout or the groundwater there has changed."
        )
        # Layers answer the plant's load unequally, so more is allowed under more load.
        share = abs(change_k - around_k) / (limit_k + abs(around_k) / 2)
        _judge(journal, f"drift:{name}", share, message, f"sensor {name}")


def _judge(journal: Journal, code: str, share: float, message: str, what: str) -> None:
    if share > 1:
        journal.alarm(code, message)
    elif share < _CLEARS_AT:
        journal.clear(code, f"The {what} is back within its limit of drift.")
