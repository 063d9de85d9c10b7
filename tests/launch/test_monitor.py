"""The monitor: its alarms, its restarts, and how it shares a rig with a test."""

import json
import threading
import time
from contextlib import closing
from dataclasses import replace

import pytest

from trtlab.control.execute import execute
from trtlab.daq.connect import connect_supply
from trtlab.daq.runfile import RunFile
from trtlab.daq.runfile.entries import Kind, Verb
from trtlab.drivers import claim
from trtlab.drivers.clock import SystemClock
from trtlab.launch.examples import example_text
from trtlab.launch.monitor import monitor_job
from trtlab.launch.settings import Simulator
from trtlab.sim import heat_pump
from trtlab.sim.served import serve
from trtlab.site.reading import parse, to_toml
from trtlab.site.site import Site

DAY_S = 86400
SITE = (
    "sensors = ["
    + "".join(f'{{ name = "D{n}", depth_m = {12 * n}, radius_m = 0.02 }},' for n in range(1, 7))
    + """]
[borehole]
length_m = 80
radius_m = 0.06
[ground]
temperature_c = 14
conductivity_w_mk = 2.5
heat_capacity_j_m3k = 2.3e6
"""
)


@pytest.fixture
def site(tmp_path):
    (tmp_path / "site.toml").write_text(SITE, encoding="utf-8")
    return tmp_path / "site.toml"


def alarms_under(faults, site, monkeypatch, days):
    """Each alarm's or clearance's (day, kind, code), with faults as (day, command)."""
    simulate, out = heat_pump.simulate_plant, site.with_name("run.trt")

    def faulty(*arguments):
        simulated = simulate(*arguments)
        for day, command in faults:
            simulated.inject(command, day * DAY_S)
        return simulated

    monkeypatch.setattr(heat_pump, "simulate_plant", faulty)
    job = monitor_job(site, Simulator(), out, days)
    job = replace(job, rig=job.rig.model_copy(update={"scan_s": 1800.0}))
    assert execute(job, out).state == "finished"
    with RunFile(out) as run:
        return [(e.time_s / DAY_S, e.kind, e.code) for e in run.events(Kind.ALARM, Kind.CLEARED)]


@pytest.mark.parametrize(
    ("fault", "codes"),
    [
        ("open-sensor D2", {"sensor:D2"}),
        ("garble power-on D2", {"sensor:D2"}),
        ("offset 5 D4", {"drift:D4"}),
        ("offset -20 D4", {"drift:D4", "freezing:borehole"}),
    ],
)
def test_an_alarm_is_raised_once_and_clears(site, monkeypatch, fault, codes):
    events = alarms_under([(2, fault), (4, "clear")], site, monkeypatch, days=6.2)
    for kind, first_day, last_day in (("alarm", 2, 3.6), ("cleared", 4, 5.6)):
        found = [(day, code) for day, each, code in events if each == kind]
        assert sorted(code for _, code in found) == sorted(codes)
        assert all(first_day <= day <= last_day for day, _ in found)


def test_a_drift_of_the_whole_ground_blames_no_sensor(site, monkeypatch):
    faults = [(1.1, f"offset 12 D{n}") for n in range(1, 7)]
    events = alarms_under(faults, site, monkeypatch, days=31)
    assert [(kind, code) for _, kind, code in events] == [("alarm", "ground-drift")]


def test_water_near_freezing_is_an_alarm(site, monkeypatch):
    site.write_text(SITE.replace("= 14", "= 2"), encoding="utf-8")
    assert "freezing:fluid" in [code for *_, code in alarms_under([], site, monkeypatch, days=1)]


def test_the_commands_of_a_simulated_monitor(trtlab, site):
    out = site.with_name("run.trt")
    assert trtlab("monitor", site, "--sim", "--days", 0.2, "--out", out).status == 0
    shown = json.loads(trtlab("status", out, "--json").out)
    assert (shown["kind"], shown["heater"], shown["simulated"]) == ("monitor", None, True)
    assert [each["depth_m"] for each in shown["monitoring"]["sensors"]] == [12, 24, 36, 48, 60, 72]
    for arguments, cause in [
        (("monitor", site, "--sim", "--out", out), "finished"),
        (("monitor", site, "--sim", "--out", site), "site.toml"),
        (("monitor", site, "--sim", "--days", "nan", "--out", out), "--days"),
        (("analyze", out), "trtlab status"),
    ]:
        refused = trtlab(*arguments)
        assert (refused.status, cause in refused.err) == (2, True), refused.err
    assert site.read_text(encoding="utf-8") == SITE


def wait_until(condition):
    deadline = time.monotonic() + 40
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Service:
    """The monitor's command, as systemd would start it."""

    def __init__(self, site, rig):
        self.out, rig_path = site.with_name("run.trt"), site.with_name("rig.toml")
        rig_path.write_text(to_toml(rig.model_copy(update={"scan_s": 0.2})), encoding="utf-8")
        self._job, self._started = monitor_job(site, rig_path, self.out), threading.Event()
        options = {"resume": self.out.exists(), "started": self._started.set}
        self._thread = threading.Thread(target=execute, args=(self._job, self.out), kwargs=options)

    def __enter__(self):
        self._thread.start()
        assert self._started.wait(40)
        self.run = RunFile(self.out)
        return self

    def __exit__(self, *_):
        self.run.send(Verb.STOP)
        self._thread.join(40)
        self.run.close()

    def codes(self):
        return {alarm.code for alarm in self.run.alarms()}

    def scans(self, count):
        until = self.run.count() + count
        wait_until(lambda: self.run.count() >= until)


@pytest.fixture
def emulator(site):
    site.write_text(example_text("field", "site"), encoding="utf-8")
    with serve(parse(Site, example_text("field", "site"), "field")) as served:
        yield served


def test_it_starts_before_its_instruments_and_carries_on_in_its_file(site, emulator, tmp_path):
    absent = emulator.rig.onewire.model_copy(update={"root": str(tmp_path / "bus")})
    rig = emulator.rig.model_copy(update={"onewire": absent})
    with closing(connect_supply(rig.supply, SystemClock())) as supply:
        supply.set_output(True)
    emulator.inject("unplug supply")
    with Service(site, rig) as service:
        wait_until(lambda: service.codes() == {"silent:supply", "silent:onewire"})
        emulator.inject("replug supply")
        (tmp_path / "bus").symlink_to(emulator.rig.onewire.root)
        wait_until(lambda: not service.codes() and not emulator.state().output_on)
        before = service.run.count()
    with Service(site, rig) as service:
        service.scans(2)
        scans = service.run.scans()
        assert "gap" in [event.code for event in service.run.events(Kind.WARNING)]
    assert scans.cursor > before
    assert scans.values["D20"][-1] == pytest.approx(13.44, abs=0.4)


def test_it_leaves_the_supply_to_a_test_even_of_another_user(site, emulator, monkeypatch):
    with Service(site, emulator.rig) as service:
        service.scans(2)
        own = claim.scratch_path
        with monkeypatch.context() as patch:
            patch.setattr(
                claim,
                "scratch_path",
                lambda key, suffix: own(key, suffix if _in_a_worker() else f"-other{suffix}"),
            )
            supply = connect_supply(emulator.rig.supply, SystemClock())
            supply.identify()
        with closing(supply):
            service.scans(2)
            supply.set_output(True)
            service.scans(4)
            assert emulator.state().output_on
            assert not service.codes()
        wait_until(lambda: not emulator.state().output_on)


def _in_a_worker():
    return threading.current_thread() is not threading.main_thread()
