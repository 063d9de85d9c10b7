"""What is asked before the window closes: about unsaved edits, and about runs that still go."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from trtlab.gui.analysis.page import AnalysisPage
from trtlab.gui.forms.document import Document
from trtlab.gui.forms.file_bar import FileBar
from trtlab.gui.kit import dialogs
from trtlab.gui.kit.cover import Cover
from trtlab.gui.runs.attached import Attached
from trtlab.gui.runs.watch import Watch

LEAVE_RUNNING, STOP_FIRST = "Close and leave it running", "Stop it, then close"


class Closing(QObject):
    def __init__(
        self, window: QWidget, runs: Attached, cover: Cover, analysis: AnalysisPage
    ) -> None:
        super().__init__(window)
        self._window, self._runs, self._cover, self._analysis = window, runs, cover, analysis
        self._is_agreed = self._waits_for_stop = False
        runs.polled.connect(self._close_if_stopped)

    def request(self) -> bool:
        """Whether the window may close at once. If not, the answers will close it."""
        if self._is_agreed:
            return True
        if self._cover.dialog:
            return False
        self._runs.poll()
        has_edits = any(document.is_modified for document in self._window.findChildren(Document))
        if not (has_edits or self._going() or self._runs.is_starting()):
            return True
        # Asked afterwards: Qt grants a second request that comes while the first is open.
        QTimer.singleShot(0, self, self._ask)
        return False

    def _ask(self) -> None:
        if self._cover.dialog:  # An earlier request is being answered.
            return
        if (
            all(bar.may_drop_edits() for bar in self._window.findChildren(FileBar))
            and self._analysis.may_drop_choices()
            and self._may_leave_runs()
        ):
            self._close()

    def _close(self) -> None:
        self._is_agreed = True
        self._window.close()

    def _going(self) -> list[Watch]:
        return [watch for watch in self._runs.watches.values() if watch.needs_watching]

    def _may_leave_runs(self) -> bool:
        self._waits_for_stop = False
        going = self._going()
        if not going:
            question = "A run is starting, and goes on without this window."
            return not self._runs.is_starting() or bool(
                dialogs.choose(self._window, question, LEAVE_RUNNING)
            )
        names = ", ".join(w.path.name + " (heater not off)" * w.may_be_heating for w in going)
        question = (
            f"Still going: {names}.\n\nA run goes on without this window, with its limits in "
            "force, and the next window finds it again. Nobody sees its alarms meanwhile."
        )
        if not all(watch.is_running for watch in going):
            question = f"A heater may be on with nothing in control of it: {names}."
        answer = dialogs.choose(self._window, question, LEAVE_RUNNING, STOP_FIRST)
        if answer == STOP_FIRST:
            for watch in going:
                self._runs.stop(watch)
            self._waits_for_stop = True
        return answer == LEAVE_RUNNING

    def _close_if_stopped(self) -> None:
        """A heater that is not confirmed off keeps the window open."""
        if self._waits_for_stop and not (self._runs.is_stopping or self._cover.dialog):
            self._waits_for_stop = False
            if not self._going():
                self._close()
