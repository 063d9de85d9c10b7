"""The runs that the window is attached to, and the commands that it can give them."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from trtlab.control.switch_off import UNCONFIRMED
from trtlab.daq.runfile.entries import HeaterState, State
from trtlab.daq.runfile.schema import lock_path
from trtlab.daq.runfile.status import Status
from trtlab.gui.kit.task import Task
from trtlab.gui.preferences import Preferences
from trtlab.gui.runs.launch import Launch
from trtlab.gui.runs.records import Records
from trtlab.gui.runs.watch import Watch
from trtlab.launch.stop import stop_run

_POLL_MS = 500


class Attached(QObject):
    polled = Signal()
    began = Signal(Path)
    failed = Signal(str)

    def __init__(self, parent: QObject, preferences: Preferences) -> None:
        super().__init__(parent)
        self.preferences = preferences
        self.watches: dict[Path, Watch] = {}
        self.current: Watch | None = None
        self.records = Records()
        self.launches: list[Launch] = []
        self._commands: dict[tuple[Path, bool], Task] = {}
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.poll)
        self._timer.start()

    def known_runs(self) -> list[Path]:
        """The recent ones, and any beside them that is live or whose process died."""
        recent = [path for path in self.preferences.recent_runs() if path.is_file()]
        folders = dict.fromkeys([self.preferences.folder, *(path.parent for path in recent)])
        beside = (path.resolve() for folder in folders for path in folder.glob("*.trt"))
        return list(dict.fromkeys([*(p for p in beside if lock_path(p).exists()), *recent]))

    def attach_live_runs(self) -> None:
        for path in self.known_runs():
            if path not in self.watches:
                with suppress(ValueError):  # The start page says what is wrong with it.
                    watch = Watch(path)
                    if watch.needs_watching:
                        self.watches[path], self.current = watch, self.current or watch
                    else:
                        watch.run.close()

    def select(self, path: Path) -> Watch:
        path = path.resolve()
        if path not in self.watches:
            self.watches[path] = Watch(path)
        self.current = self.watches[path]
        self.preferences.remember_run(path)
        self.polled.emit()
        return self.current

    def put_aside(self) -> None:
        """So that a run that has ended does not head the pages of something else."""
        if self.current and not self.current.needs_watching:
            self.current = None
            self.polled.emit()

    def start(self, run: Path, *words: str | Path) -> None:
        """Carry out `trtlab WORDS`, which writes this run file."""
        run = run.resolve()
        if not self.is_starting(run):
            self.preferences.remember_run(run)
            self.launches.append(Launch(run, [str(word) for word in words]))
            self.polled.emit()

    def is_starting(self, run: Path | None = None) -> bool:
        return any(not each.has_begun and run in (None, each.run) for each in self.launches)

    def heaters_to_switch_off(self) -> list[Watch]:
        """Those that may be on or, if there is none, those that are still to come on."""
        watches = self.watches.values()
        return [w for w in watches if w.may_be_heating] or [w for w in watches if w.will_heat]

    def heater_off(self) -> None:
        for watch in self.heaters_to_switch_off():
            self.stop(watch, heater_only=True)

    def stop(self, watch: Watch, *, heater_only: bool = False) -> None:
        def report(after: Status) -> None:
            self.poll()
            if after.heater not in (None, HeaterState.OFF):
                self.failed.emit(f"{watch.path.name}: {UNCONFIRMED}")
            elif after.state is State.RUNNING and not heater_only:
                self.failed.emit(f"{watch.path.name}: the run does not answer. Try again.")

        key = (watch.path, heater_only)
        task = self._commands[key] = self._commands.get(key) or Task(self)
        if not task.busy:
            task.start(lambda _: stop_run(watch.path, heater_only=heater_only), report)
        self.polled.emit()

    @property
    def is_stopping(self) -> bool:
        return any(task.busy for task in self._commands.values())

    def poll(self) -> None:
        for watch in self.watches.values():
            watch.poll()
        for launch in list(self.launches):
            self._follow(launch)
        self.polled.emit()

    def _follow(self, launch: Launch) -> None:
        has_ended = launch.process.poll() is not None
        if has_ended:
            self.launches.remove(launch)
            if refusal := launch.refusal():
                self.failed.emit(refusal)
                return
        watch = self.watches.get(launch.run)
        is_there = watch.is_running if watch else launch.run.exists()
        if not launch.has_begun and (is_there or has_ended):
            launch.has_begun = True
            self.began.emit(launch.run)

    def close(self) -> None:
        self._timer.stop()
        for watch in self.watches.values():
            watch.run.close()
        self.watches, self.current = {}, None
