"""`trtlab gui` where it cannot open a window, and the window's own errors."""

import os
import subprocess
import sys

import pytest

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Qt's X11 plugin")


def refusal(tmp_path, **variables):
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in screens}
    environment |= {"HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path), **variables}
    command = [sys.executable, "-m", "trtlab", "gui"]
    ended = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1), ended.stderr
    return ended.stderr


def test_without_the_extra(trtlab, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyqtgraph", None)
    outcome = trtlab("gui")
    assert outcome.status == 2
    assert 'pip install "trtlab[gui]"' in outcome.err


@linux_only
def test_without_a_display(tmp_path):
    assert "ssh -X" in refusal(tmp_path)


@linux_only
def test_where_qt_would_abort(tmp_path):
    assert refusal(tmp_path, QT_QPA_PLATFORM="xcb").startswith("trtlab: ")


@linux_only
@pytest.mark.parametrize("library", ["libxcb-cursor.so.0", "libEGL.so.1"])
def test_with_a_system_library_that_cannot_be_loaded(tmp_path, library):
    (tmp_path / library).touch()
    message = refusal(tmp_path, QT_QPA_PLATFORM="xcb", LD_LIBRARY_PATH=str(tmp_path))
    assert "Qt lacks a system library" in message and "apt install" in message


def test_an_unexpected_error_is_shown_and_the_window_stays(user, window, monkeypatch):
    monkeypatch.setattr("trtlab.gui.runs.trials.write_text", lambda *_: 1 / 0)
    user.click(window.start.trial)
    assert "ZeroDivisionError" in user.error and window.isVisible()
    user.click(window.banners.error.action)
    assert not window.banners.error.isVisible()


def test_the_theme_is_remembered(window):
    window.use_theme(True)
    assert window.runs.preferences.get("theme") == "dark"
    assert window.grab().toImage().pixelColor(700, 400).lightness() < 60
