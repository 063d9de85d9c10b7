"""The application around the window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication

from trtlab.gui.preferences import Preferences
from trtlab.gui.window import Window

_COLLECT_EVERY_MS = 5000


def open_window(preferences: Preferences) -> Window:
    """From here on, an error in any handler is shown in the window, which stays open."""
    window = Window(preferences)
    sys.excepthook = lambda _kind, error, _trace: window.banners.show_error(error)
    # Qt's objects must be freed in this thread, and the collector runs in whichever allocates.
    gc.disable()
    collector = QTimer(window)
    collector.timeout.connect(gc.collect)
    collector.start(_COLLECT_EVERY_MS)
    window.show()
    return window


def show_window(application: QApplication, path: Path | None) -> int:
    application.setApplicationName("trtlab")
    places = QStandardPaths.StandardLocation
    settings = Path(QStandardPaths.writableLocation(places.AppConfigLocation), "desktop.ini")
    documents = Path(QStandardPaths.writableLocation(places.DocumentsLocation), "trtlab")
    window = open_window(Preferences(settings, documents))
    gc.freeze()  # What lives as long as the window need not be searched again.
    if path:
        QTimer.singleShot(0, lambda: window.open_file(path))
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Runs are not in this process's group.
    return application.exec()
