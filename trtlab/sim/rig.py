"""A simulated rig for a site: instruments that suit it, in front of its block or borehole."""

import math
from collections.abc import Iterable
from typing import Any

from trtlab.drivers.clock import Clock
from trtlab.errors import InputError
from trtlab.models.response import PowerHistory
from trtlab.sim.circuit import Load, largest_rise_k
from trtlab.sim.instruments import SimulatedRig
from trtlab.sim.site_plant import SitePlant
from trtlab.site.rig import Rig
from trtlab.site.site import Site

DRIFT = 0.01  # of the wire's resistance, from cold to the schedule's warmest; assumed
OFF_NOMINAL = 0.015  # of the cold wire's resistance; assumed
LOGGER_INPUTS = 8


def default_rig(site: Site) -> Rig:
    """Instruments and limits with which the site's schedule can be run."""
    load = _nominal_load(site)
    current_a = math.sqrt(
        max((power_w for power_w, _ in _steps(site)), default=0) / load.resistance_ohm
    )
    voltage_v = current_a * (load.resistance_ohm + load.lead_ohm)
    supply: dict[str, Any] = {"driver": "rs310p", "port": "simulated-supply"}
    most_a = 10.0
    if voltage_v > 25 or current_a > 9:
        most_a = math.ceil(1.5 * current_a)
        supply |= {"driver": "scpi", "dialect": "rigol"}
        supply |= {"max_voltage_v": math.ceil(1.5 * voltage_v), "max_current_a": most_a}
    warmest_c, rise_k = _warmest(site)
    logger = {"driver": "fieldlogger", "port": "simulated-logger", "decimals": 2}
    logger |= {"error_value": -99.0, "channels": _channels(site)}
    limits = {
        "max_temperature_c": min(max(60, math.ceil(warmest_c + 0.2 * rise_k + 5)), 250),
        "max_current_a": min(math.ceil(1.2 * current_a) or 1, most_a),
    }
    if not site.has_axial_heater:
        logger["channel_decimals"] = {"flow": 3}
    return Rig.model_validate(
        {"simulated": True, "supply": supply, "logger": logger, "limits": limits}
    )


def simulate_rig(
    site: Site,
    rig: Rig,
    clock: Clock,
    seed: int = 0,
    history: PowerHistory | None = None,
    drift: float = DRIFT,
) -> SimulatedRig:
    """`history` is the power so far, on the clock's own scale of time."""
    nominal, rise_k = _nominal_load(site), _warmest(site)[1]
    drift_per_k = drift / rise_k if rise_k > 0 else 0.0
    load = Load(nominal.resistance_ohm * (1 + OFF_NOMINAL), nominal.lead_ohm, drift_per_k)
    plant = SitePlant(site)
    simulated = SimulatedRig(rig, plant, load, clock, seed)
    if history is not None:
        starts_s = [min(start_s, clock.now_s()) for start_s in history.start_s.tolist()]
        ends_s = [*starts_s[1:], clock.now_s()]
        for power_w, start_s, end_s in zip(
            history.power_w.tolist(), starts_s, ends_s, strict=False
        ):
            if end_s > start_s:
                plant.advance(power_w, end_s - start_s)
        simulated.circuit.temperatures_c()  # The wire, too, is warm.
    return simulated


def _nominal_load(site: Site) -> Load:
    if site.heater is None:
        raise InputError(
            "[heater] is missing from the site file, and a simulated rig needs one. "
            "Add it, with length_m and resistance_ohm_m."
        )
    return Load(site.heater.resistance_ohm, site.heater.lead_resistance_ohm)


def _steps(site: Site) -> Iterable[tuple[float, float]]:
    for step in site.schedule:
        yield max(step.power_w_m or 0.0, 0.0) * site.heated_length_m, step.duration_s


def _warmest(site: Site) -> tuple[float, float]:
    """The highest temperature that the schedule leads to, and the largest rise."""
    plant = SitePlant(site)
    cold_c = plant.temperatures_c()
    rise_k = 0.0
    for power_w, duration_s in _steps(site):
        plant.advance(power_w, duration_s)
        rise_k = max(rise_k, largest_rise_k(cold_c, plant.temperatures_c()))
    return max(cold_c.values()) + rise_k, rise_k


def _channels(site: Site) -> dict[str, int]:
    names = [sensor.name for sensor in site.sensors] if site.has_axial_heater else []
    if len(names) > LOGGER_INPUTS:
        raise InputError(
            f"[[sensors]]: the site has {len(names)}, and the simulated logger has "
            f"{LOGGER_INPUTS} inputs. Leave some out of the site file."
        )
    names = [*(names or ["inlet", "outlet", "flow"]), "ambient"][:LOGGER_INPUTS]
    return {name: number for number, name in enumerate(names, start=1)}
