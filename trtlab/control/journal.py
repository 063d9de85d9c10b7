"""A run's time axis, and everything that it writes to its file."""

import json
import sqlite3
import time
from collections.abc import Mapping

from trtlab.control.ending import Trip
from trtlab.daq.runfile.entries import Event, Kind
from trtlab.daq.runfile.writer import MIN_FREE_MB, RunWriter, free_mb
from trtlab.drivers.clock import Clock, SystemClock
from trtlab.drivers.roles import Reading
from trtlab.system import boot_id

_COMMIT_EVERY_S = 0.1  # of real time: every scan of a real run, or a batch of simulated ones
_DISK_CHECK_EVERY_S = 2.0
_LOCKED_FOR_S = 20.0
_CLOCK_JUMP_S = 5.0


class Journal:
    def __init__(self, writer: RunWriter, clock: Clock, time_s: float) -> None:
        """`time_s` is the run's time now."""
        self.writer = writer
        self.clock = clock
        self.origin_s = clock.now_s() - time_s
        self._alarms: set[str] = set()
        self._utc_offset_s = clock.utc_s() - time_s
        self._committed = self._disk_checked = self._polled = time.monotonic()
        boot = boot_id() if isinstance(clock, SystemClock) else None
        writer.add_document("clock", json.dumps({"boot": boot, "origin_s": self.origin_s}))

    def time_s(self) -> float:
        return self.clock.now_s() - self.origin_s

    def event(self, kind: Kind, code: str, message: str, time_s: float | None = None) -> None:
        when_s = self.time_s() if time_s is None else time_s
        self.writer.add_event(Event(when_s, self.clock.utc_s(), kind, code, message))

    def alarm(self, code: str, message: str) -> None:
        """Raise an alarm, unless it stands already."""
        if code not in self._alarms:
            self._alarms.add(code)
            self.event(Kind.ALARM, code, message)

    def clear(self, code: str, message: str) -> None:
        """Withdraw an alarm, if it stands."""
        if code in self._alarms:
            self._alarms.remove(code)
            self.event(Kind.CLEARED, code, message)

    def scan(self, time_s: float, readings: Mapping[str, Reading]) -> None:
        offset_s = self.clock.utc_s() - self.time_s()
        if abs(jump_s := offset_s - self._utc_offset_s) > _CLOCK_JUMP_S:
            message = f"The computer's clock jumped by {jump_s:+.0f} s. Elapsed time is unaffected."
            self.event(Kind.WARNING, "clock-jump", message)
        self._utc_offset_s = offset_s
        self.writer.add_scan(time_s, time_s + offset_s, readings)

    def commands(self) -> list[tuple[str, str]]:
        """The operator's new commands, as (verb, text)."""
        if time.monotonic() - self._polled < _COMMIT_EVERY_S / 2:
            return []
        self._polled = time.monotonic()
        try:
            return self.writer.new_commands()
        except sqlite3.Error:  # A file that stays unusable trips in `commit`.
            return []

    def commit(self, *, now: bool = False) -> None:
        """Put what has been collected on the disk. A run that cannot keep its samples trips."""
        started = time.monotonic()
        if not now and started - self._committed < _COMMIT_EVERY_S:
            return
        try:
            self.writer.commit()
            self._committed = started
            if started - self._disk_checked > _DISK_CHECK_EVERY_S:
                self._disk_checked = started
                if not self.writer.path.exists():  # Linux would go on writing to nowhere.
                    raise Trip(
                        "storage",
                        "The run file has been moved or deleted. Put it back, then resume.",
                    )
                if free_mb(self.writer.path) < MIN_FREE_MB:
                    raise OSError("the disk is full")
        except (sqlite3.Error, OSError) as error:
            is_locked = getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY")
            if not is_locked or started - self._committed > _LOCKED_FOR_S:
                raise Trip(
                    "storage",
                    f"The run file cannot be written ({error}). Make room on the disk and close "
                    "any program that is editing the file, then resume.",
                ) from error
