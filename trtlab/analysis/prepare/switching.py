"""When the heater came on, found from the power."""

from dataclasses import dataclass

import numpy as np

from trtlab.analysis.prepare import series
from trtlab.arrays import BoolArray, FloatArray
from trtlab.daq.record import Record
from trtlab.errors import InputError, Notice
from trtlab.site.site import Site

_ON_SHARE = 0.2  # of the test's power; a circulation pump gives less
_VAGUE_SHARE = 0.02  # of the test; a heater-on that is off by this moves k by as much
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
    planned_s = planned_start_s(site)
    if first == 0:
        return Switching(power_w, on, *_start_before_the_log(time_s, response_c, planned_s))
    before_s, after_s = float(time_s[first - 1]), float(time_s[first])
    # The inlet jumps with the power itself, but the outlet has to be warmed.
    if _power_leads_by_a_row(record.temperatures_c.get("outlet", response_c), first):
        return Switching(np.r_[power_w[0], power_w[:-1]], np.r_[on[0], on[:-1]], after_s)
    if planned_s and before_s <= planned_s < after_s:
        return Switching(power_w, on, planned_s)
    message = (
        f"The heater came on between two rows {(after_s - before_s) / 3600:.2g} h apart, and is "
        "taken to have done so at the earlier one. If not, give the heater-on time in [log]."
    )
    vague = after_s - before_s > _VAGUE_SHARE * (time_s[-1] - before_s)
    return Switching(power_w, on, before_s, (Notice("heater-on-assumed", message),) * bool(vague))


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
    time_s: FloatArray, response_c: FloatArray, planned_s: float
) -> tuple[float, tuple[Notice, ...]]:
    """The first row is heated already. Either the clock counts from heater-on, or it is another."""
    first_s, step_s = float(time_s[0]), float(time_s[1] - time_s[0])
    for start_s in (0.0, planned_s):
        if start_s < first_s <= start_s + 2 * step_s:
            return start_s, ()
    if first_s <= 0:
        start_s, taken = first_s, "the first row"
    elif first_s > 0.9 * time_s[-1] or _just_began(time_s, response_c):
        start_s, taken = first_s - step_s, "just before the first row"
    else:
        start_s, taken = 0.0, "zero on the log's clock"
    message = (
        f"The log begins with the heater on, so heater-on is taken to be {taken}, and the power "
        "to have been steady since. If that is wrong, give the heater-on time in [log]."
    )
    return start_s, (Notice("heater-on-assumed", message),)


def _just_began(time_s: FloatArray, response_c: FloatArray) -> bool:
    """Whether the log's first half looks like a heating that began with it.

    It does if it starts ten times as steeply in ln t as it goes on, which no grout explains, or
    if it is far straighter when ln t counts from its start.
    """
    rows = np.flatnonzero(np.isfinite(response_c[: time_s.size // 2]))
    if rows.size < 8:
        return False
    ln_s, known_c, later = np.log(time_s[rows]), response_c[rows], rows.size // 4
    slope_k = abs(known_c[-1] - known_c[later]) / (ln_s[-1] - ln_s[later])
    allowed_k = 10 * slope_k * (ln_s[3] - ln_s[0]) + max(5 * series.noise(known_c), 0.1)
    own_ln_s = np.log(time_s[rows] - 2 * time_s[0] + time_s[1])
    steep = abs(known_c[3] - known_c[0]) > allowed_k
    return bool(steep or _bend(ln_s, known_c) > 2 * _bend(own_ln_s, known_c))


def _bend(ln_s: FloatArray, values_c: FloatArray) -> float:
    x, y = ln_s - ln_s.mean(), values_c - values_c.mean()
    return float(np.std(y - x * (x @ y) / (x @ x)))
