"""Working the window as its user does: by clicks and keys."""

import gc
import sys
from contextlib import contextmanager, suppress

import psutil
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from trtlab.gui.app import open_window
from trtlab.gui.kit.task import Task
from trtlab.gui.preferences import Preferences

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


@contextmanager
def window_in(folder):
    """With settings of its own, and leaving no process behind."""
    hook = sys.excepthook
    window = open_window(Preferences(folder / "desktop.ini", folder / "runs"))
    window.resize(1366, 768)
    try:
        yield window
    finally:
        for launch in window.runs.launches:
            kill(launch.process.pid)
            launch.process.wait()
        for task in window.findChildren(Task):
            task.cancel()
        window.runs.close()
        window.hide()
        window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        sys.excepthook = hook
        gc.enable()


def kill(pid):
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in (*process.children(), process):
            member.kill()


def drag(curves, name, ln_s, steps=1):
    """Take a window by its start, and yield after each move on the way to `ln_s`."""
    plot = curves.plot
    box, start = plot.getViewBox(), curves.span(name)[0]

    def at(x):
        return plot.mapFromScene(box.mapViewToScene(QPointF(x, box.viewRect().center().y())))

    QTest.mouseMove(plot.viewport(), at(start))
    QTest.mousePress(plot.viewport(), LEFT, NO_KEY, at(start))
    for step in range(1, steps + 1):
        QTest.qWait(15)  # pyqtgraph drops moves that come sooner
        yield lambda step=step: QTest.mouseMove(
            plot.viewport(), at(start + (ln_s - start) * step / steps)
        )
    QTest.mouseRelease(plot.viewport(), LEFT, NO_KEY, at(ln_s))


class Operator:
    def __init__(self, window, qtbot, monkeypatch):
        self.window, self._qtbot, self._monkeypatch = window, qtbot, monkeypatch
        self.asked, self.viewed, self._answers = [], [], []
        self._reader = QTimer(window, interval=20)
        self._reader.timeout.connect(self._answer)
        self._reader.start()
        monkeypatch.setattr(
            "PySide6.QtGui.QDesktopServices.openUrl",
            lambda url: self.viewed.append(url.toLocalFile()) or True,
        )

    @property
    def error(self):
        return self.window.banners.error.message.text()

    @property
    def alarm(self):
        return self.window.banners.alarm.message.text()

    def wait(self, condition, seconds=200):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=1000 * seconds)

    def settle(self):
        self.wait(lambda: not any(task.busy for task in self.window.findChildren(Task)))

    def click(self, button):
        self.wait(lambda: button.isVisible() and button.isEnabled(), 60)
        QTest.mouseClick(button, LEFT)

    def field(self, name):
        return next(w for w in self.window.findChildren(QWidget, name) if w.isVisible())

    def type(self, editor, text):
        editor = self.field(editor) if isinstance(editor, str) else editor
        editor.selectAll()
        QTest.keyClick(editor, Qt.Key.Key_Delete)
        QTest.keyClicks(editor, text)

    def pick(self, choice, text):
        choice.setCurrentIndex(choice.findText(text))
        assert choice.currentText() == text
        choice.activated.emit(choice.currentIndex())

    def will_answer(self, *answers):
        self._answers += answers

    def will_name(self, *paths):
        names = iter(paths)
        for dialog in ("getOpenFileName", "getSaveFileName"):
            self._monkeypatch.setattr(QFileDialog, dialog, lambda *_, **__: (str(next(names)), ""))

    def _answer(self):
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            self.asked.append(box.text())
            answer = self._answers.pop(0) if self._answers else "Cancel"
            next(button for button in box.buttons() if button.text() == answer).click()
