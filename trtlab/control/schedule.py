"""The thermal response test: baseline, heating and recovery, as the site's schedule says."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from trtlab.control.engine import Engine
from trtlab.control.load import Load
from trtlab.daq.runfile.entries import HeaterState, Kind, Progress
from trtlab.errors import InputError
from trtlab.site.site import Site

_SLOW_DIFFUSIVITY_M2_S = 3e-7  # a poor grout's
_FLUID_RISE_S = 600.0


@dataclass(frozen=True)
class Phase:
    name: str
    power_w: float
    end_s: float


def wire_load(site: Site) -> Load:
    """What the schedule asks of the site's heater. Refuses a schedule that a supply cannot run."""
    if not any(step.power_w_m for step in site.schedule):
        raise InputError("[[schedule]] has no step that heats. Add one, with power_w_m above 0.")
    for number, step in enumerate(site.schedule, start=1):
        if step.power_w_m is None or step.power_w_m < 0:
            raise InputError(
                f"[[schedule]] no. {number}: a heater can neither cool nor hold an inlet "
                "temperature. Give power_w_m of 0 or more."
            )
    if site.heater is None:
        raise InputError("[heater] is missing. Add it, with length_m and resistance_ohm_m.")
    nearest_m = min((sensor.radius_m for sensor in site.sensors), default=0.0)
    return Load(
        resistance_ohm=site.heater.resistance_ohm,
        lead_resistance_ohm=site.heater.lead_resistance_ohm,
        max_power_w=max(step.power_w_m or 0.0 for step in site.schedule) * site.heated_length_m,
        heating_s=sum(step.duration_s for step in site.schedule if step.power_w_m),
        rise_within_s=120 + nearest_m**2 / _SLOW_DIFFUSIVITY_M2_S,
    )


def fluid_load(site: Site, headroom: float) -> Load:
    """The same for a heater in the fluid, which must also make up for the rig's losses."""
    load = wire_load(site)
    flows_kg_s = [step.flow_kg_s or site.fluid.flow_kg_s or 0.0 for step in site.schedule]
    if not all(flows_kg_s):
        raise InputError("[fluid] flow_kg_s is missing, and the no-flow limit needs it. Add it.")
    return replace(
        load,
        max_power_w=(1 + headroom) * load.max_power_w,
        rise_within_s=_FLUID_RISE_S,
        flow_kg_s=min(flows_kg_s),
    )


def phases(engine: Engine, site: Site) -> Iterator[Phase]:
    """The steps that are still to come, each shown to front ends as it begins."""
    end_s, has_heated = _delay_s(engine, site), False
    run_end_s = end_s + site.duration_s
    engine.scan()
    for step in site.schedule:
        end_s += step.duration_s
        power_w = (step.power_w_m or 0.0) * site.heated_length_m
        name = "heating" if power_w else "recovery" if has_heated else "baseline"
        has_heated = has_heated or power_w > 0
        if end_s > engine.journal.time_s():
            engine.show(Progress(name, end_s, run_end_s))
            yield Phase(name, power_w, end_s)


def heater_test(engine: Engine, site: Site) -> None:
    """Hold each step's power, in the wire or in the fluid, until the step ends."""
    _warn_of_young_grout(engine, site)
    for phase in phases(engine, site):
        engine.hold_power(phase.power_w)
        engine.scan_until(phase.end_s)


def _warn_of_young_grout(engine: Engine, site: Site) -> None:
    """At the start, while stopping still costs nothing. The analysis checks it again."""
    if site.grout.poured is None:
        return
    age_days = (date.fromtimestamp(engine.bench.clock.utc_s()) - site.grout.poured).days
    if 0 <= age_days < site.checks.grout_cure_days:
        message = (
            f"The grout is {age_days} days old, and cures in {site.checks.grout_cure_days:g}. "
            "Its conductivity is still changing; consider stopping, and testing later."
        )
        engine.journal.event(Kind.WARNING, "young-grout", message)


def _delay_s(engine: Engine, site: Site) -> float:
    """A gap uses up the schedule's time once the ground has been heated, but not before."""
    if any(event.code == HeaterState.ON for event in engine.run.events(Kind.HEATER)):
        return float(engine.run.document("schedule-delay") or 0)
    first = next(number for number, step in enumerate(site.schedule) if step.power_w_m)
    baseline_s = sum(step.duration_s for step in site.schedule[:first])
    was_resumed = len(engine.run.events(Kind.STATE)) > 1
    delay_s = max(engine.journal.time_s() - baseline_s, 0.0) if was_resumed else 0.0
    engine.save("schedule-delay", str(delay_s))
    return delay_s
