"""When the heater came on, found from the power."""

from dataclasses import dataclass

import numpy as np

from trtlab.analysis.prepare import series
from trtlab.arrays import BoolArray, FloatArray
from trtlab.daq.record import Record
from trtlab.errors import InputError, Notice
from trtlab.site.site import Site

_ON_SHARE = 0.2  # of the test's power; a circulation pump gives less
_BLACKOUT_K = 1.0  # more than the weather does
_FALSE_START_SHARE = 0.02  # of all heating


@dataclass(frozen=True)
class Switching:
    power_w: FloatArray
    """Without gaps, in the interval that ends at each time."""
    on: BoolArray
    heater_on_s: float
    notices: tuple[Notice, ...] = ()


def find_switching(record: Record, site: Site, response_c: FloatArray) -> Switching:
    """`response_c` is the channel that answers the heater most promptly."""
    time_s = record.time_s
    power_w = _blackouts(time_s, _fill_gaps(record), response_c)
    on = _heating_rows(record, power_w)
    if record.heater_on_s is not None:
        if not on[time_s > record.heater_on_s].any():
            raise InputError(
                f"{record.source}: nothing was heated after heater-on, at "
                f"{record.heater_on_s / 3600:.4g} h on the file's clock. "
                "Correct the heater-on time in [log], or wait for more readings."
            )
        return Switching(power_w, on, record.heater_on_s)
    first = _first_lasting_row(time_s, on)
    if first == 0:
        return Switching(power_w, on, *_start_before_the_log(time_s, response_c))
    if _power_leads_by_a_row(response_c, first):
        return Switching(np.r_[power_w[0], power_w[:-1]], np.r_[on[0], on[:-1]], time_s[first])
    planned_s = planned_start_s(site)
    within = time_s[first - 1] < planned_s < time_s[first]
    return Switching(power_w, on, planned_s if within else float(time_s[first - 1]))


def _fill_gaps(record: Record) -> FloatArray:
    """Hold the last known power through rows that have none, or one that no heater gives."""
    known = np.isfinite(record.power_w)
    if not known.any():
        raise InputError(
            f"{record.source}: there is no power reading. "
            "Name its column in [log], or give a constant power there."
        )
    size_w = np.abs(np.nan_to_num(record.power_w))
    around_w = series.median_of_three(size_w)
    if around_w.any():
        known &= size_w <= 3 * around_w.max()
    if known.all():
        return record.power_w
    last_known = np.maximum.accumulate(np.where(known, np.arange(known.size), known.argmax()))
    return record.power_w[last_known]


def _blackouts(time_s: FloatArray, power_w: FloatArray, response_c: FloatArray) -> FloatArray:
    """A gap in the rows, over which the borehole lost its warmth, stopped the heater too."""
    length_s = np.diff(time_s)
    after = 2 + np.flatnonzero(length_s[1:] > 10 * length_s[:-1])
    lost_k = np.sign(power_w[after]) * (response_c[after - 1] - response_c[after])
    same = np.abs(power_w[after] - power_w[after - 1]) < 0.1 * np.abs(power_w[after])
    power_w = power_w.copy()
    power_w[after[same & (lost_k > _BLACKOUT_K)]] = 0.0
    return power_w


def _heating_rows(record: Record, power_w: FloatArray) -> BoolArray:
    size_w = np.abs(power_w)
    rows = np.flatnonzero(size_w)
    if rows.size < 2:
        raise InputError(
            f"{record.source}: the heater never came on, as the power is zero. "
            "Check the power column in [log], or wait until the heating has begun."
        )
    energy_j = (size_w * series.intervals_s(record.time_s))[rows]
    return size_w > _ON_SHARE * series.weighted_median(size_w[rows], energy_j)


def _first_lasting_row(time_s: FloatArray, on: BoolArray) -> int:
    """Pass over false starts: brief heating, followed by a longer pause."""
    first, after = np.array(series.stretches(on)).T
    start_s, end_s = time_s[np.maximum(first - 1, 0)], time_s[after - 1]
    length_s, pause_s = end_s - start_s, np.r_[start_s[1:] - end_s[:-1], 0.0]
    lasting = (length_s >= pause_s) | (length_s > _FALSE_START_SHARE * length_s.sum())
    return int(first[lasting.argmax()])


def _power_leads_by_a_row(response_c: FloatArray, first: int) -> bool:
    """Some logs give the power that starts at a row, so the temperature answers a row later."""
    if first + 1 >= response_c.size:
        return False
    at_once_k, next_k = np.abs(np.diff(response_c[first - 1 : first + 2]))
    return bool(next_k > max(5 * at_once_k, 0.2))


def planned_start_s(site: Site) -> float:
    """How long the schedule waits, or circulates, before it heats."""
    start_s = 0.0
    for step in site.schedule:
        if step.power_w_m != 0:
            return start_s
        start_s += step.duration_s
    return 0.0


def _start_before_the_log(
    time_s: FloatArray, response_c: FloatArray
) -> tuple[float, tuple[Notice, ...]]:
    """The first row is heated already. Either the clock counts from heater-on, or it is another."""
    step_s = float(time_s[1] - time_s[0])
    if time_s[0] <= 0:
        start_s = float(time_s[0])
    elif time_s[0] <= 2 * step_s:
        return 0.0, ()
    else:
        own_s = float(time_s[0]) - step_s
        foreign = _bend(time_s, response_c) > 2 * _bend(time_s - own_s, response_c)
        start_s = own_s if foreign or time_s[0] > 0.9 * time_s[-1] else 0.0
    taken = "the first row" if start_s or not time_s[0] else "zero on the log's clock"
    message = (
        f"The log begins with the heater on, so heater-on is taken to be {taken}, and the power "
        "to have been steady since. If that is wrong, give the heater-on time in [log]."
    )
    return start_s, (Notice("heater-on-assumed", message),)


def _bend(time_s: FloatArray, response_c: FloatArray) -> float:
    """How far the log's first half is from a straight line in ln t."""
    rows = np.flatnonzero(np.isfinite(response_c[: time_s.size // 2]))
    rows = rows[series.sample(rows.size)]
    if rows.size < 3:
        return 0.0
    x, y = np.log(time_s[rows] / time_s[0]), response_c[rows]
    x, y = x - x.mean(), y - y.mean()
    return float(np.std(y - x * (x @ y) / (x @ x)))
