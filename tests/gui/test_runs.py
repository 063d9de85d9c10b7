"""Runs in their own processes, on instruments that are served on loopback."""

import subprocess
import sys
from contextlib import closing

import numpy as np
import psutil
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from tests.control.processes import SCAN_S, live_run, wait_until
from tests.gui.operator import Operator, kill, window_in
from tests.web.runs import SCRIPT, make_run
from trtlab.daq.runfile import RunFile, writer
from trtlab.daq.runfile.entries import Event, Kind, State
from trtlab.drivers.adapters import Adapter
from trtlab.gui.live.charts import AGAINST_LN
from trtlab.gui.window import LEAVE_RUNNING, STOP_FIRST

FIRST_WINDOW = """
import sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from trtlab.gui.app import open_window
from trtlab.gui.preferences import Preferences

application = QApplication([])
window = open_window(Preferences(Path("desktop.ini"), Path("runs")))
window.runs.start(Path("run.trt"), *"run site.toml --rig rig.toml --out run.trt".split())
window.runs.began.connect(lambda _: print(window.runs.launches[0].process.pid, flush=True))
application.exec()
"""


@pytest.fixture
def rig(tmp_path):
    with live_run(tmp_path) as served:
        yield served


def open_files(user, rig):
    setup = user.window.setup
    user.window.go_to("Set-up")
    user.will_name(rig.folder / "site.toml", rig.folder / "rig.toml", rig.path)
    user.click(setup.site_file.opener)
    user.click(setup.rig_file.opener)


def start_heating(user, rig):
    open_files(user, rig)
    user.window.setup.steps.setCurrentIndex(4)
    user.will_answer("Start")
    user.click(user.window.setup.starter.real)
    user.wait(lambda: user.window.header.lamp.text() == "Heater ON" or user.error)
    assert rig.is_heating(), user.error


def test_a_killed_window_loses_no_scan_and_the_next_one_attaches(
    rig, tmp_path, qapp, qtbot, monkeypatch
):
    with psutil.Popen(
        [sys.executable, "-c", FIRST_WINDOW], cwd=tmp_path, stdout=subprocess.PIPE
    ) as first:
        rig.started.append(first)
        rig.started.append(psutil.Process(int(first.stdout.readline())))
        wait_until(lambda: rig.is_heating() and rig.status().scans > 4)
        at_kill = rig.status().scans
        first.kill()
    wait_until(lambda: rig.status().scans > at_kill + 8)

    with window_in(tmp_path) as window:
        user = Operator(window, qtbot, monkeypatch)
        assert window.live.isVisible()
        assert window.header.lamp.text() == "Heater ON"
        assert not window.close()  # The question is cancelled.
        assert "run.trt (heater not off)" in user.asked[0]
        user.will_answer(LEAVE_RUNNING)
        assert window.close()
    assert rig.is_heating()

    with window_in(tmp_path) as window:
        user = Operator(window, qtbot, monkeypatch)
        user.will_answer(STOP_FIRST)
        window.close()
        user.wait(window.isHidden)
    assert not rig.is_heating()
    with RunFile(rig.path) as run:
        assert [event.code for event in run.events(Kind.STATE)] == ["running", "stopped"]
        around_kill_s = run.scans(at_kill - 2, 10).time_s
    np.testing.assert_allclose(np.diff(around_kill_s), SCAN_S, rtol=0.9)


def test_heater_off_works_from_any_page_and_logging_goes_on(user, window, rig):
    start_heating(user, rig)
    assert "16.8 W" in user.asked[0]
    for page in window.pages:
        window.go_to(page)
        assert window.header.heater_off.isVisible() and window.header.heater_off.isEnabled()
    engine = psutil.Process(window.runs.launches[0].process.pid)
    engine.suspend()
    user.click(window.header.heater_off)
    assert window.header.lamp.text() == "Switching off, not yet confirmed"
    engine.resume()
    user.wait(lambda: window.header.lamp.text() == "Heater off, confirmed")
    assert not rig.is_heating()
    scans = window.runs.current.status.scans
    user.wait(lambda: window.runs.current.status.scans > scans + 2)
    assert not window.header.heater_off.isEnabled()


def test_with_the_engine_dead_the_heater_is_switched_off_and_the_run_resumed(user, window, rig):
    start_heating(user, rig)
    kill(window.runs.launches[0].process.pid)  # and its guardian
    user.wait(lambda: window.header.lamp.text() == "HEATER MAY BE ON")
    assert rig.is_heating()
    assert "Interrupted" in user.alarm
    user.click(window.banners.alarm.action)
    assert window.banners.alarm.isVisible()  # It cannot be put away while the heater may be on.

    user.click(window.header.heater_off)
    user.wait(lambda: window.header.lamp.text() == "Heater off, confirmed")
    assert not rig.is_heating()
    user.will_answer("Resume")
    user.click(window.live.controls.resume)
    scans = window.runs.current.status.scans
    user.wait(lambda: window.runs.current.status.scans > scans + 4)
    assert "stays off" in user.asked[-1] and not rig.is_heating()
    assert (user.alarm, window.runs.current.phase) == ("", "logging only")


def test_a_refusal_at_the_start_is_shown(user, window, rig):
    rig.emulator.inject("unplug logger")
    open_files(user, rig)
    window.setup.steps.setCurrentIndex(4)
    user.will_answer("Start")
    user.click(window.setup.starter.real)
    user.wait(lambda: user.error)
    assert rig.emulator.rig.logger.port in user.error
    assert not rig.path.exists() and not rig.is_heating()
    assert window.setup.starter.real.isEnabled()


def test_an_instrument_is_identified_and_read(user, window, rig, monkeypatch):
    port, connection = rig.emulator.rig.supply.port, window.setup.connection
    monkeypatch.setattr("trtlab.gui.setup.connection.list_adapters", lambda: [Adapter(port)])
    open_files(user, rig)
    window.setup.rig.set(("supply", "port"), "elsewhere")
    window.setup.steps.setCurrentIndex(3)
    user.click(connection.identify)
    user.click(connection.use)
    assert window.setup.rig.checked().supply.port == port
    user.click(connection.test)
    table = connection.findings
    user.wait(table.rowCount)
    shown = {table.text(row, 1): table.text(row, 2) for row in range(table.rowCount())}
    assert float(shown["TK1"].removesuffix(" °C")) == pytest.approx(20, abs=1.5)
    assert "NO ANSWER" not in shown and not rig.is_heating()


def test_a_silent_run_is_an_alarm_and_its_question_is_answered(user, window, tmp_path):
    path = make_run(tmp_path / "field.trt", hours=3, age_s=4000)
    with writer.claim(path), closing(writer.RunWriter(path)) as engine:
        engine.add_event(Event(0, 0, Kind.QUESTION, "bath", "Set the bath to 5 °C."))
        engine.commit()
        window.open_file(path)
        assert "No scans are arriving" in user.alarm
        assert "Set the bath" in window.banners.question.message.text()
        user.click(window.banners.question.action)
        assert engine.new_commands() == [("answer", "")]
        assert not window.banners.question.isVisible()


def test_fifty_sensors_an_outage_and_hostile_names(user, window, tmp_path):
    sensors = {SCRIPT: 1.0} | {f"D{n}": 2.0 * n for n in range(1, 50)}
    path = make_run(
        tmp_path / "field.trt",
        name="<h1>x",
        sensors=sensors,
        outage_h=(20, 30),
        state=State.STOPPED,
        dead=["D7"],
    )
    window.open_file(path)
    live = window.live
    shown = {live.readings.text(n, 0): live.readings.text(n, 1) for n in range(53)}
    assert shown["D7"] == "power on value" and SCRIPT in shown
    curve = live.charts.curves["D1"]
    (gap,) = np.flatnonzero(~curve.opts["connect"][:-1])
    assert curve.xData[gap] < 20 < 30 < curve.xData[gap + 1] + 1
    user.pick(live.charts.view, AGAINST_LN)
    assert not window.header.heater_off.isEnabled() and not live.analyse.isVisible()
    assert {label.textFormat() for label in window.findChildren(QLabel)} == {
        Qt.TextFormat.PlainText
    }


def test_a_damaged_recent_run_does_not_keep_the_window_shut(qapp, tmp_path):
    path = tmp_path / "bad.trt"
    writer.create(path, ["a"], {"about": "{"})
    with window_in(tmp_path) as window:
        window.runs.preferences.remember_run(path)
    with window_in(tmp_path) as window:
        QTest.qWait(10)
        assert window.start.recent.text(0, 3) == "Unreadable"
