"""Run files with known contents."""

import json
import math
import time
from contextlib import closing

from trtlab.daq.runfile import writer
from trtlab.daq.runfile.entries import Event, Kind, Progress, State
from trtlab.drivers.roles import Quality, Reading

SCRIPT, FORMULA = '<script>window.ran=1</script>"\\', "=1+1"
SENSORS = {"T10": 10.0, SCRIPT: 30.0, FORMULA: 50.0, "T70": 70.0, "T90": 90.0}
SCAN_S, POWER_W = 600, 3000.0


def make_run(
    path,
    *,
    name="North field 1",
    sensors=SENSORS,
    hours=72,
    outage_h=(0, 0),
    state=State.RUNNING,
    age_s=0,
    simulated=False,
    alarm=None,
    dead=(),
):
    """A borehole whose pump runs in the first half of each day. Returns the path."""
    site = f"name = {json.dumps(name)}\n[borehole]\nlength_m = 100\nradius_m = 0.07\n"
    for sensor, depth_m in sensors.items():
        site += f"[[sensors]]\nname = {json.dumps(sensor)}\nradius_m = 0.03\ndepth_m = {depth_m}\n"
    about = json.dumps({"kind": "monitor", "simulated": simulated, "scan_s": SCAN_S})
    writer.create(
        path, ["power_w", "inlet", "outlet", "flow", *sensors], {"about": about, "site": site}
    )
    end_s = hours * 3600
    zero_s = time.time() - age_s - end_s
    with closing(writer.RunWriter(path)) as run:
        run.add_event(Event(0, zero_s, Kind.STATE, State.RUNNING, "Started."))
        for time_s in range(SCAN_S, end_s + 1, SCAN_S):
            if not outage_h[0] * 3600 < time_s <= outage_h[1] * 3600:
                failed = dict.fromkeys(dead, Reading(85.0, Quality.POWER_ON_VALUE))
                readings = _readings(time_s, sensors) | (failed if time_s > end_s / 2 else {})
                run.add_scan(time_s, zero_s + time_s, readings)
        if alarm:
            run.add_event(Event(end_s / 2, zero_s + end_s / 2, Kind.ALARM, alarm, alarm))
        if state is not State.RUNNING:
            run.add_event(Event(end_s, zero_s + end_s, Kind.STATE, state, "The operator ended it."))
        run.set_progress(Progress("monitoring"))
        run.commit()
    return path


def _readings(time_s, sensors):
    pumping = 0 < time_s % 86400 <= 43200
    rise_k = 2 - 2 * math.cos(2 * math.pi * time_s / 86400)
    values = {name: 10 + 0.03 * depth_m + rise_k for name, depth_m in sensors.items()}
    values |= {"inlet": 12 + rise_k + 4 * pumping, "outlet": 12 + rise_k + 2 * pumping}
    values |= {"power_w": POWER_W * pumping, "flow": 0.36 * pumping}
    return {name: Reading(value) for name, value in values.items()}
