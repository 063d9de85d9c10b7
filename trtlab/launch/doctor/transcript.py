"""Every byte to and from the instruments, for a bug report."""

import platform
import time
from collections import deque
from dataclasses import dataclass

from trtlab.version import __version__

_MOST_ENTRIES = 100_000


@dataclass(frozen=True)
class Entry:
    time_s: float
    port: str
    direction: str
    data: bytes


class Transcript:
    def __init__(self) -> None:
        self.entries: deque[Entry] = deque(maxlen=_MOST_ENTRIES)
        self._start = time.monotonic()

    def hear(self, port: str, direction: str, data: bytes) -> None:
        """A port's listener. A reply that is read in pieces becomes one entry."""
        last = self.entries[-1] if self.entries else None
        if last and direction == last.direction == "<" and port == last.port:
            self.entries[-1] = Entry(last.time_s, port, direction, last.data + data)
        else:
            self.entries.append(Entry(time.monotonic() - self._start, port, direction, data))

    def text(self, report: list[str]) -> str:
        system = f"trtlab {__version__}, Python {platform.python_version()}, {platform.platform()}"
        lines = [system, "", *report, "", "seconds, port, sent (>) or received (<), bytes"]
        for entry in self.entries:
            line = f"{entry.time_s:9.3f}  {entry.port} {entry.direction} {entry.data.hex(' ')}"
            is_text = entry.data.isascii() and entry.data.decode().strip().isprintable()
            lines.append(f"{line}  {entry.data.decode()!r}" if is_text else line)
        return "\n".join(lines) + "\n"
