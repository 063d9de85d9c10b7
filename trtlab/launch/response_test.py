"""The job of a thermal response test, on real instruments or simulated ones."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

from trtlab.control.job import Job
from trtlab.control.schedule import heater_test, wire_load
from trtlab.daq.bench import Bench
from trtlab.daq.connect import connect
from trtlab.daq.runfile.reader import RunFile
from trtlab.drivers.clock import SystemClock, VirtualClock
from trtlab.errors import InputError, naming
from trtlab.launch.settings import Simulator, read_rig, resumed_clock, simulator_of
from trtlab.models.response import PowerHistory
from trtlab.site.reading import parse, read_toml_text
from trtlab.site.rig import Rig
from trtlab.site.site import Site

_SIMULATED_SCANS = 10_000  # about so many, so that a simulated week takes no longer than a day


def new_job(site_path: Path, instruments: Path | Simulator) -> Job:
    """`instruments` is a rig file, or the simulator."""
    return job_from_text(read_toml_text(site_path), str(site_path), instruments)


def job_from_text(site_text: str, source: str, instruments: Path | Simulator) -> Job:
    site = parse(Site, site_text, source)
    with naming(source):
        wire_load(site)
    if isinstance(instruments, Simulator):
        from trtlab.sim.rig import default_rig

        scan_s = min(max(1, round(site.duration_s / _SIMULATED_SCANS)), 60)
        with naming(source):
            rig = default_rig(site).model_copy(update={"scan_s": float(scan_s)})
            bench = _simulated_bench(site, rig, instruments, VirtualClock(instruments.speed))
        return _job(site, rig, bench, {"site": site_text, **instruments.document()})
    rig, documents = read_rig(instruments)
    with naming(instruments):
        return _job(site, rig, connect(rig, SystemClock()), {"site": site_text, **documents})


def resumed_job(run: RunFile, rig: Rig, documents: Mapping[str, str]) -> Job:
    site = parse(Site, run.document("site") or "", f"{run.path} (its site)")
    if simulator := simulator_of(run):
        bench = _simulated_bench(site, rig, simulator, resumed_clock(run, simulator), _history(run))
    else:
        bench = connect(rig, SystemClock())
    return _job(site, rig, bench, documents)


def _job(site: Site, rig: Rig, bench: Bench, documents: Mapping[str, str]) -> Job:
    _check_rig(site, rig)
    procedure = partial(heater_test, site=site)
    return Job("test", procedure, bench, rig, documents, wire_load(site), rig.simulated)


def _check_rig(site: Site, rig: Rig) -> None:
    if rig.supply is None:
        raise InputError("[supply] is missing, and a test needs one. Add it.")
    sensors = [sensor.name for sensor in site.sensors]
    if not set(sensors) & set(rig.channel_names):
        raise InputError(
            "none of the rig's channels bears the name of a sensor in the site file "
            f"({', '.join(sensors) or 'which has no [[sensors]]'}). Use the same names in both."
        )


def _simulated_bench(
    site: Site,
    rig: Rig,
    simulator: Simulator,
    clock: VirtualClock,
    history: PowerHistory | None = None,
) -> Bench:
    from trtlab.sim.rig import simulate_rig

    return connect(rig, clock, simulate_rig(site, rig, clock, simulator.seed, history).wires)


def _history(run: RunFile) -> PowerHistory:
    """The power so far, ending with the last scan: a simulated heater goes with its process."""
    scans = run.scans()
    return PowerHistory(scans.time_s, np.nan_to_num(np.append(scans.values["power_w"], 0.0)[1:]))
