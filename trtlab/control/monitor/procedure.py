"""Scan, watch for trouble, and never heat."""

import math

from trtlab.control.engine import Engine
from trtlab.control.monitor.alarms import Freezing, check_drift
from trtlab.control.monitor.supply import IdleSupply
from trtlab.daq.runfile.entries import Progress
from trtlab.site.fluids import freezing_point_c
from trtlab.site.monitor import MonitorSettings
from trtlab.site.site import Site

_DRIFT_EVERY_S = 6 * 3600.0
_DRIFT_EVERY_SCANS = 24  # at the least, which matters only to slow scans


def monitor(
    engine: Engine,
    site: Site,
    settings: MonitorSettings,
    supply: IdleSupply | None,
    end_s: float | None,
) -> None:
    journal, sensors = engine.journal, [sensor.name for sensor in site.sensors]
    fluid_limit_c = freezing_point_c(site.fluid) + settings.fluid_margin_k
    frosts = (
        Freezing("borehole", sensors, settings.ground_freezing_c, "Take less heat from it."),
        Freezing("fluid", ("inlet", "outlet"), fluid_limit_c, "Check the flow and the glycol."),
    )
    drift_every_s = max(_DRIFT_EVERY_S, _DRIFT_EVERY_SCANS * engine.run.about["scan_s"])
    drift_due_s = 0.0
    engine.show(Progress("monitoring", end_s, end_s))
    while journal.time_s() < (end_s or math.inf):
        if supply:
            supply.hold_off(journal)
        scan = engine.scan()
        for frost in frosts:
            frost.check(scan, journal)
        if scan.time_s >= drift_due_s:
            drift_due_s = scan.time_s + drift_every_s
            journal.commit(now=True)
            check_drift(engine.run, journal, site, settings)
