"""A run as CSV: time_s, power_w, then one column a sensor. A flagged reading is an empty cell."""

import csv
import dataclasses
import io
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from trtlab.arrays import FloatArray
from trtlab.daq.runfile.entries import SUPPLY_CHANNELS
from trtlab.daq.runfile.gaps import endings, with_endings
from trtlab.daq.runfile.reader import RunFile
from trtlab.daq.runfile.scans import Scans
from trtlab.files import new_file, spreadsheet_text

_CELLS_AT_ONCE = 100_000
_GUARDED_OFF_S = 10.0  # more heat than this, after the last scan before a gap, gets a row


def csv_chunks(
    run: RunFile, start_s: float = 0, end_s: float = math.inf, *, everything: bool = False
) -> Iterator[str]:
    """The text in pieces, so that memory stays flat, up to the last scan at the time of the call.

    `everything` adds the setpoint, voltage, current and wall clock as further columns.
    """
    names = ["power_w", *(name for name in run.channels if name not in SUPPLY_CHANNELS)]
    if everything:
        names += [*(name for name in SUPPLY_CHANNELS[1:] if name in run.channels), "utc_s"]
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(map(spreadsheet_text, ["time_s", *names]))
    yield header.getvalue()

    row_format = ",".join(["%.3f", *("%.3f" if name == "utc_s" else "%.4f" for name in names)])
    after, until = run.count_before(start_s), run.count_before(end_s + 1e-6)
    ends = endings(run, _GUARDED_OFF_S)
    while after < until:
        scans = run.scans(after, min(math.ceil(_CELLS_AT_ONCE / len(names)), until - after))
        time_s, values = with_endings(dataclasses.replace(scans, values=_columns(scans)), ends)
        rows = np.column_stack([time_s, *(values[name] for name in names)]).tolist()
        yield "".join([row_format % tuple(row) + "\n" for row in rows]).replace("nan", "")
        after = scans.cursor


def _columns(scans: Scans) -> dict[str, FloatArray]:
    return {"power_w": np.zeros_like(scans.time_s), **scans.values, "utc_s": scans.utc_s}


def write_csv(run: RunFile, path: Path, *, everything: bool = False, replace: bool = False) -> None:
    # Only a mark makes a spreadsheet read UTF-8, but plain names are better off without one.
    encoding = "utf-8" if "".join(run.channels).isascii() else "utf-8-sig"
    with new_file(path, replace=replace) as scratch, scratch.open("w", encoding=encoding) as file:
        file.writelines(csv_chunks(run, everything=everything))
