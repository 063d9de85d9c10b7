"""Heat that went in after the last scan before a gap."""

from dataclasses import dataclass

import numpy as np

from trtlab.arrays import FloatArray
from trtlab.daq.runfile.entries import HeaterState, Kind
from trtlab.daq.runfile.reader import RunFile
from trtlab.daq.runfile.scans import Scans

_APART_S = 0.002  # so that times stay distinct when written to a millisecond


@dataclass(frozen=True)
class Ending:
    """The heater held `power_w` from one scan until `time_s`, and was off until the next."""

    scans_before: int
    time_s: float
    power_w: float


def endings(run: RunFile, longer_s: float) -> list[Ending]:
    """Each time that the heater went off more than `longer_s` after a scan, with one to follow."""
    found, seen = [], set()
    for event in run.events(Kind.HEATER):
        if event.code != HeaterState.OFF or not (before := run.count_before(event.time_s)):
            continue
        pair = run.scans(before - 1, 2)
        time_s = min(event.time_s, pair.time_s[-1] - _APART_S)
        # The first "off" is when it went off. Any other in that gap says nothing of the heat.
        if before not in seen and time_s - pair.time_s[0] > longer_s:
            found.append(Ending(before, time_s, pair.values["setpoint_w"][0]))
        seen.add(before)
    return found


def with_endings(scans: Scans, ends: list[Ending]) -> tuple[FloatArray, dict[str, FloatArray]]:
    """The times and values, with a row for each ending among them. It holds only the power."""
    first = scans.cursor - scans.time_s.size
    ends = [end for end in ends if first <= end.scans_before < scans.cursor]
    if not ends:
        return scans.time_s, dict(scans.values)
    rows = [end.scans_before - first for end in ends]
    fills = {"power_w": [end.power_w for end in ends], "setpoint_w": [0.0]}
    values = {
        name: np.insert(column, rows, fills.get(name, np.nan))
        for name, column in scans.values.items()
    }
    return np.insert(scans.time_s, rows, [end.time_s for end in ends]), values
