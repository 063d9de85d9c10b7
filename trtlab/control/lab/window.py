"""The latest stretch of scans, for judging steadiness."""

import math
from collections import deque
from collections.abc import Mapping

import numpy as np

from trtlab.daq.lab.steadiness import Trend, trend


class Window:
    def __init__(self, length_s: float) -> None:
        self._length_s = length_s
        self._times_s: deque[float] = deque()
        self._values: deque[Mapping[str, float]] = deque()

    def add(self, time_s: float, values: Mapping[str, float]) -> None:
        self._times_s.append(time_s)
        self._values.append(values)
        while len(self._times_s) > 1 and time_s - self._times_s[1] >= self._length_s:
            self._times_s.popleft()
            self._values.popleft()

    @property
    def start_s(self) -> float:
        return self._times_s[0]

    @property
    def missing_s(self) -> float:
        """How much longer it takes to fill."""
        return max(self._length_s - (self._times_s[-1] - self.start_s), 0.0)

    def trend(self, name: str) -> Trend | None:
        values = [scan.get(name, math.nan) for scan in self._values]
        return trend(np.array(self._times_s), np.array(values))
