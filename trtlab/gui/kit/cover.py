"""Where questions appear: over the page, inside the window.

A modal dialog would take all input, also that for HEATER OFF and the alarms, and any window of its
own could hide them.
"""

from PySide6.QtCore import QEventLoop, Qt, Signal
from PySide6.QtWidgets import QApplication, QDialog, QFrame, QWidget

from trtlab.gui.kit.widgets import card, column, row


class Cover(QFrame):
    agreed = Signal()

    def __init__(self, *waiting: QWidget) -> None:
        """The `waiting` widgets take no input while a question is open."""
        super().__init__()
        self._waiting = waiting
        self.dialog: QDialog | None = None
        self.setProperty("role", "cover")
        self._middle = row(None, None)
        self.setLayout(column(None, self._middle, None))
        self.hide()

    def ask(self, title: str, dialog: QDialog, focus: QWidget | None) -> int:
        """Wait for the dialog's result, while the rest of the window goes on."""
        had_focus, answered = QApplication.focusWidget(), QEventLoop()
        dialog.setWindowFlags(Qt.WindowType.Widget)
        dialog.finished.connect(answered.quit)
        frame = card(title, dialog)
        self._middle.insertWidget(1, frame)
        self._hold(dialog)
        dialog.show()
        (focus or dialog).setFocus()
        answered.exec()
        self._hold(None)
        frame.hide()
        frame.deleteLater()
        if had_focus:
            had_focus.setFocus()
        if dialog.result():
            self.agreed.emit()
        return dialog.result()

    def _hold(self, dialog: QDialog | None) -> None:
        self.dialog = dialog
        self.setVisible(dialog is not None)
        for widget in self._waiting:
            widget.setEnabled(dialog is None)
