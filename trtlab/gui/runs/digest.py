"""What takes the whole of a run to work out, kept up to date in the background."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject

from trtlab.gui.kit.task import Task
from trtlab.gui.runs.watch import Watch

_LEAST_REST_S = 2.0
_REST_PER_WORK = 20  # so that a long run's digest takes little of the computer


class Digest(QObject):
    def __init__(
        self, parent: QObject, work: Callable[[Path], Any], show: Callable[[Any], None]
    ) -> None:
        """`show` gets None while there is no answer for the run."""
        super().__init__(parent)
        self._work, self._show, self.task = work, show, Task(self)
        self._path: Path | None = None
        self._seen: object = None
        self._due_at = 0.0

    def forget(self) -> None:
        """The file has changed in a way that its status does not show."""
        self._seen = None

    def refresh(self, watch: Watch) -> None:
        if watch.path != self._path:
            self._path, self._seen, self._due_at = watch.path, None, 0.0
            self.task.cancel()
            self._show(None)
        now, began_at = (watch.status.scans, watch.status.state), time.monotonic()
        is_resting = watch.is_running and began_at < self._due_at
        if self.task.busy or now == self._seen or is_resting or not watch.status.scans:
            return
        self._seen = now

        def done(answer: Any) -> None:
            rest_s = max(_LEAST_REST_S, _REST_PER_WORK * (time.monotonic() - began_at))
            self._due_at = time.monotonic() + min(rest_s, watch.status.scans / 2000 + _LEAST_REST_S)
            self._show(answer)

        self.task.start(lambda _: self._work(watch.path), done, lambda _: done(None))
