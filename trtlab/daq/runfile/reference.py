"""What a monitor's readings are compared with: an earlier test, or else its own first day."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass

import numpy as np

from trtlab.daq.runfile.reader import RunFile
from trtlab.errors import InputError

DAY_S = 86400.0
EARLIER_TEST = "earlier-test"
_VERSION = 1


@dataclass(frozen=True)
class EarlierTest:
    name: str
    undisturbed_c: Mapping[str, float]
    """By sensor, from before its heating."""
    resistance_mk_w: float | None
    """Rb, if it was a fluid test."""

    def document(self) -> dict[str, str]:
        return {EARLIER_TEST: json.dumps({"version": _VERSION, **asdict(self)})}


def earlier_test(run: RunFile) -> EarlierTest | None:
    if (text := run.document(EARLIER_TEST)) is None:
        return None
    values = json.loads(text)
    if values.pop("version") > _VERSION:
        raise InputError(f"{run.path}: a newer trtlab stored its earlier test. Upgrade trtlab.")
    return EarlierTest(**values)


def means(run: RunFile, start_s: float, end_s: float = math.inf) -> dict[str, float]:
    """Of each channel that has a good reading in the span."""
    view = run.overview(start_s, end_s, points=16)
    return {
        name: float(np.average(values[known], weights=view.scans[known]))
        for name, values in view.mean.items()
        if (known := np.isfinite(values)).any()
    }


def reference_c(run: RunFile) -> Mapping[str, float]:
    """By channel."""
    earlier = earlier_test(run)
    return means(run, 0, DAY_S) | dict(earlier.undisturbed_c if earlier else {})
