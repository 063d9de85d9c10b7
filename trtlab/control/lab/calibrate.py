"""Calibration: hold the bath at each setpoint, and average every channel against the reference."""

from collections.abc import Sequence
from itertools import pairwise

from trtlab.control.ending import Trip
from trtlab.control.engine import Engine
from trtlab.control.lab.bath import BathControl
from trtlab.control.lab.window import Window
from trtlab.control.scan import Scan
from trtlab.daq.calibration import thermocouple_inputs
from trtlab.daq.lab.faults import channel_fault
from trtlab.daq.lab.plateau import (
    DOCUMENT,
    MIN_PLATEAUS,
    REFERENCE,
    Plateau,
    parse_plateaus,
    plateaus_text,
)
from trtlab.daq.lab.steadiness import Trend
from trtlab.daq.runfile.entries import Kind, Progress
from trtlab.drivers.roles import Bath, Quality
from trtlab.site.lab import CalibrationPlan
from trtlab.site.rig import Rig

_NEAR_K = 2.0  # A bath's own dial is coarse, and only the reference counts.
_HYSTERESIS = 1.5  # Noise at the very limit must not restart the averaging for ever.
_PATIENCE_S = 120.0
# For the time left only: a 5-litre bath, and a copper block in it.
_HEATING_K_S, _COOLING_K_S, _SETTLING_S = 0.07, 0.014, 900.0


def calibrate(engine: Engine, rig: Rig, driver: Bath | None) -> None:
    """Setpoints that an earlier sitting finished are not measured again."""
    plan, names = rig.calibrate, tuple(thermocouple_inputs(rig))
    plateaus = parse_plateaus(engine.run.document(DOCUMENT))
    to_do = [c for c in plan.setpoints_c if all(c != done.setpoint_c for done in plateaus)]
    bath = BathControl(engine, driver, rig.bath.park_c)
    try:
        for index, setpoint_c in enumerate(to_do):
            bath.set_temperature(setpoint_c)
            if plateau := _measure(engine, bath, plan, names, to_do[index:]):
                plateaus.append(plateau)
                _keep(engine, plan, plateaus)
    finally:
        bath.park()
    if len(plateaus) < MIN_PLATEAUS:
        raise Trip(
            "never-settles",
            f"The bath settled at only {len(plateaus)} of the setpoints, and a curve needs "
            f"{MIN_PLATEAUS}. Check its pump, its level and its lid, and resume.",
        )


def _measure(
    engine: Engine,
    bath: BathControl,
    plan: CalibrationPlan,
    names: Sequence[str],
    setpoints_c: Sequence[float],
) -> Plateau | None:
    """Wait at the first setpoint until the reference has been steady for a whole average."""
    setpoint_c, senses = setpoints_c[0], _Senses(engine, names)
    recent, average = Window(plan.steady_s), None
    scan = senses.scan()
    started_s = scan.time_s
    settled_s = started_s + _settling_s(scan.good.get(REFERENCE, setpoint_c), setpoint_c)
    later_s = sum(
        _settling_s(*step) + plan.steady_s + plan.average_s for step in pairwise(setpoints_c)
    )
    point = f"Point {plan.setpoints_c.index(setpoint_c) + 1} of {len(plan.setpoints_c)}"
    while scan.time_s - started_s < 3600 * plan.max_wait_h:
        bath.watch()
        scan = senses.scan()
        recent.add(scan.time_s, scan.good)
        reference = recent.trend(REFERENCE)
        if recent.missing_s or not _is_steady(reference, setpoint_c, plan, average is not None):
            average, phase = None, "settling"
            end_s = max(settled_s + plan.steady_s, scan.time_s + 60) + plan.average_s
        else:
            average, phase = average or Window(plan.average_s), "averaging"
            average.add(scan.time_s, scan.good)
            end_s = scan.time_s + average.missing_s
            if not average.missing_s and (mean := average.trend(REFERENCE)):
                channels = {name: average.trend(name) for name in names}
                if any(channels.values()):
                    return Plateau(setpoint_c, average.start_s, scan.time_s, mean, channels)
        detail = f"{point}: {_describe(reference, plan)}"
        engine.show(Progress(f"{phase} at {setpoint_c:g} °C", end_s, end_s + later_s, detail))
    message = (
        f"The bath never settled at {setpoint_c:g} °C in {plan.max_wait_h:g} h, so that point is "
        f"left out: {_describe(recent.trend(REFERENCE), plan)} Check its pump, level and lid."
    )
    engine.journal.event(Kind.WARNING, "never-settles", message)
    return None


class _Senses:
    """Scans, and ends the run when the reference or the whole logger has long been unreadable."""

    def __init__(self, engine: Engine, names: Sequence[str]) -> None:
        self._engine = engine
        self._names = names
        self._reference_s = self._logger_s = engine.journal.time_s()

    def scan(self) -> Scan:
        scan = self._engine.scan()
        if REFERENCE in scan.good:
            self._reference_s = scan.time_s
        if any(name in scan.good for name in self._names):
            self._logger_s = scan.time_s
        if scan.time_s - self._reference_s > _PATIENCE_S:
            if scan.readings[REFERENCE].quality is Quality.OUT_OF_RANGE:
                raise Trip(
                    "reference-overflow",
                    "The reference reads overflow, or no Pt100's resistance. Check its four wires "
                    "and the multimeter's INPUTS button (front or rear), and resume.",
                )
            raise Trip("reference-lost", "The multimeter is silent. Check its cable, and resume.")
        if scan.time_s - self._logger_s > _PATIENCE_S:
            raise Trip("no-readings", "No thermocouple can be read. Check the logger, and resume.")
        return scan


def _is_steady(
    reference: Trend | None, setpoint_c: float, plan: CalibrationPlan, was: bool
) -> bool:
    slack = _HYSTERESIS if was else 1.0
    return (
        reference is not None
        and abs(reference.mean - setpoint_c) < _NEAR_K
        and abs(60 * reference.drift_per_s) < slack * plan.max_drift_k_min
        and reference.scatter < slack * plan.max_ripple_k
    )


def _describe(reference: Trend | None, plan: CalibrationPlan) -> str:
    if reference is None:
        return "waiting for the reference."
    return (
        f"reference {reference.mean:.3f} °C, drift {60 * reference.drift_per_s:+.4f} K/min "
        f"(limit {plan.max_drift_k_min:g}), ripple {reference.scatter:.3f} K "
        f"(limit {plan.max_ripple_k:g})."
    )


def _settling_s(from_c: float, to_c: float) -> float:
    return _SETTLING_S + max((to_c - from_c) / _HEATING_K_S, (from_c - to_c) / _COOLING_K_S)


def _keep(engine: Engine, plan: CalibrationPlan, plateaus: Sequence[Plateau]) -> None:
    """Store the newest point, and name faults now, while someone may still want to start again."""
    last, journal = plateaus[-1], engine.journal
    message = f"Point {last.setpoint_c:g} °C is done: reference {last.reference.mean:.3f} °C."
    journal.event(Kind.INFO, "point", message)
    for name in last.channels:
        if fault := channel_fault(name, plateaus, plan.tolerance_k):
            journal.alarm(f"channel:{name}", fault.message)
        else:
            journal.clear(f"channel:{name}", f"{name} follows the bath after all.")
    engine.save(DOCUMENT, plateaus_text(plateaus))
