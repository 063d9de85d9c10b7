"""Statistics over blocks of 16, 32, 64 ... scans, so that any view costs the same to draw.

A block is a float64 array of (count, low, sum, high) by column. Column 0 is the time and
column 1 the wall clock; the raw channels follow, without their flagged readings.
"""

import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from trtlab.arrays import FloatArray
from trtlab.daq.runfile import scans

SMALLEST = 16
COUNT, LOW, SUM, HIGH = range(4)
CLOCKS = 2


@dataclass(frozen=True)
class Overview:
    """Consecutive groups of scans, by channel: calibrated, and NaN where none was good."""

    time_s: FloatArray
    utc_s: FloatArray
    start_s: FloatArray
    end_s: FloatArray
    scans: FloatArray
    """How many each group holds."""
    low: Mapping[str, FloatArray]
    mean: Mapping[str, FloatArray]
    high: Mapping[str, FloatArray]


def extend(database: sqlite3.Connection, width: int, before: int, now: int) -> None:
    """Store each block that was completed as the number of scans grew from `before` to `now`."""
    size = SMALLEST
    while (first := before // size) < (last := now // size):
        if size == SMALLEST:
            blocks = _from_scans(database, width, first * size, last * size, size)
        else:
            blocks = _merge(_stored(database, width, size // 2, 2 * first, 2 * last), 2)
        database.executemany(
            "INSERT INTO summaries VALUES (?, ?, ?)",
            [(size, first + n, block.astype("<f8").tobytes()) for n, block in enumerate(blocks)],
        )
        size *= 2


def cover(
    database: sqlite3.Connection, width: int, after: int, until: int, size: int
) -> FloatArray:
    """Blocks of at most `size` scans (a power of two) that cover `after < id <= until`."""
    if size < SMALLEST or after >= until:
        return _from_scans(database, width, after, until, size)
    first, last = -(-after // size), until // size
    if first >= last:
        return cover(database, width, after, until, size // 2)
    return np.concatenate(
        [
            cover(database, width, after, first * size, size // 2),
            _stored(database, width, size, first, last),
            cover(database, width, last * size, until, size // 2),
        ]
    )


def _stored(
    database: sqlite3.Connection, width: int, size: int, first: int, last: int
) -> FloatArray:
    rows = database.execute(
        "SELECT statistics FROM summaries WHERE size = ? AND block >= ? AND block < ? "
        "ORDER BY block",
        (size, first, last),
    )
    return np.frombuffer(b"".join(row[0] for row in rows), "<f8").reshape(-1, 4, CLOCKS + width)


def _from_scans(
    database: sqlite3.Connection, width: int, after: int, until: int, size: int
) -> FloatArray:
    raw = scans.fetch(database, width, after, until)
    values = np.column_stack([raw.time_s, raw.utc_s, raw.readings.T])
    known = ~np.isnan(values)
    return _merge(np.stack([known, values, np.where(known, values, 0.0), values], axis=1), size)


def _merge(blocks: FloatArray, size: int) -> FloatArray:
    starts = np.arange(0, len(blocks), size)
    operations = {COUNT: np.add, LOW: np.fmin, SUM: np.add, HIGH: np.fmax}
    return np.stack([op.reduceat(blocks[:, row], starts) for row, op in operations.items()], axis=1)
