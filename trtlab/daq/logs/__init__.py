"""Read the logs of other loggers, and trtlab's own exports."""

import re
from pathlib import Path

import numpy as np

from trtlab.daq.record import Record
from trtlab.errors import InputError
from trtlab.files import decode, read_bytes
from trtlab.site.site import Site

_NAMES = {"t": "time", "time": "time", "tf": "mean", "p": "power", "power": "power"}


def read_log(path: Path, site: Site) -> Record:
    """The log as a record, by its headers and the site's [log] table."""
    lines = decode(read_bytes(path, 200)).splitlines()
    separator = next(s for s in "\t;," if s in lines[5])
    rows = [line.split(separator) for line in lines]
    rows = [row for row in rows if len(row) == len(rows[5])]
    names = [] if rows[0][0][0].isdigit() else rows.pop(0)
    sensors = {sensor.name.casefold(): sensor.name for sensor in site.sensors}

    def column(index: int) -> np.ndarray:
        cells = [row[index] for row in rows]
        if ":" in cells[0]:
            seconds = np.array(cells, "datetime64[s]").astype(float)
            return seconds - seconds[0]
        return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])

    found = {}
    for index, name in enumerate(names):
        stem = re.sub(r"( *[\[(].*|_[swc])$", "", name.lstrip("'").casefold())
        if role := (_NAMES | {r: r for r in ("inlet", "outlet", "ambient")} | sensors).get(stem):
            found[role] = column(index)
    for role in ("time", "inlet", "outlet", "mean", "ambient", "power"):
        if source := getattr(site.log, role):
            indices = [c - 1 if isinstance(c, int) else names.index(c) for c in source.column]
            found[role] = source.scale * np.mean([column(i) for i in indices], axis=0)
    if "time" not in found or "power" not in found:
        raise InputError(f"{path}: found no time or no power. Name their columns in [log].")
    if "mean" not in found and "inlet" in found and "outlet" in found:
        found["mean"] = (found["inlet"] + found["outlet"]) / 2
    return Record(path.name, found.pop("time"), found.pop("power"), found)
