"""Time, so that a simulated run can use the same code as a real one."""

import sys
import time
from typing import Protocol


class Clock(Protocol):
    def now_s(self) -> float:
        """Seconds on a scale that never jumps or runs backward."""

    def utc_s(self) -> float:
        """Seconds since 1970 by the wall clock, which may jump."""

    def sleep(self, seconds: float) -> None:
        """Wait this long, by this clock."""

    def wall_s(self, seconds: float) -> float:
        """How long such a sleep takes in the real world."""


class SystemClock:
    """The computer's clock."""

    def now_s(self) -> float:
        # Linux's monotonic clock stops during suspend, but the heater does not.
        if sys.platform == "linux":
            return time.clock_gettime(time.CLOCK_BOOTTIME)
        return time.monotonic()

    def utc_s(self) -> float:
        return time.time()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0.0))

    def wall_s(self, seconds: float) -> float:
        return seconds


class VirtualClock:
    """Advances only in `sleep`: `speed` times faster than real time, or at once if None."""

    def __init__(self, speed: float | None = None, start_utc_s: float | None = None) -> None:
        self._speed = speed
        self._now_s = 0.0
        self._start_utc_s = time.time() if start_utc_s is None else start_utc_s
        self._due = time.monotonic()

    def now_s(self) -> float:
        return self._now_s

    def utc_s(self) -> float:
        return self._start_utc_s + self._now_s

    def sleep(self, seconds: float) -> None:
        seconds = max(seconds, 0.0)
        self._now_s += seconds
        if self._speed:
            # Time spent computing counts toward the wait, but a long stall is not raced after.
            self._due = max(self._due, time.monotonic() - 0.1) + self.wall_s(seconds)
            time.sleep(max(self._due - time.monotonic(), 0.0))

    def skip(self, seconds: float) -> None:
        """Move on without waiting, whatever the speed."""
        self._now_s += seconds

    def wall_s(self, seconds: float) -> float:
        return seconds / self._speed if self._speed else 0.0
