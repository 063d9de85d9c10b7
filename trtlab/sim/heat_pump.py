"""A borehole in service through the seasons, for a simulated monitor."""

import math
from collections.abc import Mapping
from statistics import fmean

from trtlab.drivers.clock import Clock
from trtlab.models.strata import mean_ground
from trtlab.sim.circuit import Load
from trtlab.sim.instruments import SimulatedRig
from trtlab.sim.rig import PT100_NOISE_K, logger_for, string_for
from trtlab.sim.site_plant import SitePlant
from trtlab.site.borehole import Grout, Sensor
from trtlab.site.fluids import fluid_properties
from trtlab.site.rig import Rig
from trtlab.site.site import Site

# All assumed, for a northern site that needs more heating than cooling.
RATE_W_M, RESISTANCE_MK_W, FLOW_KG_SM = 25.0, 0.11, 0.003
HEATING_DUTY, COOLING_DUTY = 0.7, 0.4  # shares of the coldest and of the warmest day
SURFACE_SWING_K, COLDEST_DAY = 9.0, 20
_DAY_S, _YEAR_S = 86400.0, 365.2425 * 86400
_SLOT_S = 900.0  # The heat pump switches on this grid.
_GROUT = Grout(conductivity_w_mk=1.5, heat_capacity_j_m3k=3e6)


class HeatPumpPlant:
    """The heat leaves from the axis, the sensors are at the wall, and the fluid is Rb from it."""

    def __init__(self, site: Site, start_utc_s: float) -> None:
        hole = site.borehole
        middle = Sensor(name="middle", radius_m=1, depth_m=hole.top_m + hole.length_m / 2)
        self._sensors = tuple(
            sensor.model_copy(update={"radius_m": hole.radius_m})
            for sensor in site.sensors or (middle,)
        )
        changes = {"sensors": self._sensors, "pipes": None, "heater": None, "grout": _GROUT}
        self._ground = SitePlant(site.model_copy(update=changes))
        conductivity_w_mk, capacity_j_m3k = mean_ground(site)
        self._damping_m = math.sqrt(conductivity_w_mk / capacity_j_m3k * _YEAR_S / math.pi)
        self._length_m = hole.length_m
        self._resistance_mk_w = hole.resistance_mk_w or RESISTANCE_MK_W
        self._flow_kg_s = site.fluid.flow_kg_s or FLOW_KG_SM * hole.length_m
        self._capacity_w_k = self._flow_kg_s * fluid_properties(site.fluid).specific_heat_j_kgk
        self._utc_s = start_utc_s

    def advance(self, power_w: float, dt_s: float) -> None:
        """The plant keeps its own hours, whatever a supply does."""
        end_s = self._utc_s + dt_s
        while self._utc_s < end_s:
            next_s = min((self._utc_s // _SLOT_S + 1) * _SLOT_S, end_s)
            self._ground.advance(self._rate_w_m() * self._length_m, next_s - self._utc_s)
            self._utc_s = next_s

    def temperatures_c(self) -> Mapping[str, float]:
        ground_c, rate_w_m = self._ground.temperatures_c(), self._rate_w_m()
        now_c = {s.name: ground_c[s.name] + self._season_k(s.depth_m) for s in self._sensors}
        fluid_c = fmean(now_c.values()) + self._resistance_mk_w * rate_w_m
        half_k = rate_w_m * self._length_m / self._capacity_w_k / 2
        return now_c | {
            "inlet": fluid_c + half_k,
            "outlet": fluid_c - half_k,
            "flow": self._flow_kg_s if rate_w_m else 0.0,
            "ambient": ground_c["ambient"] + self._season_k(0.0),
        }

    def _rate_w_m(self) -> float:
        winter = math.cos(_phase(self._utc_s // _DAY_S * _DAY_S))
        duty = abs(winter) * (HEATING_DUTY if winter > 0 else COOLING_DUTY)
        is_on = self._utc_s % _DAY_S // _SLOT_S * _SLOT_S < duty * _DAY_S
        return math.copysign(RATE_W_M, -winter) if is_on else 0.0

    def _season_k(self, depth_m: float) -> float:
        """The yearly wave, damped and delayed with depth (Carslaw and Jaeger 1959)."""
        lag = depth_m / self._damping_m
        return -SURFACE_SWING_K * math.exp(-lag) * math.cos(_phase(self._utc_s) - lag)


def _phase(utc_s: float) -> float:
    return 2 * math.pi * (utc_s - COLDEST_DAY * _DAY_S) / _YEAR_S


def monitor_rig(site: Site, scan_s: float) -> Rig:
    """A logger on the fluid and, if the site has sensors, a one-wire string."""
    tables = {"simulated": True, "scan_s": scan_s, "onewire": site.sensors and string_for(site)}
    given = {key: value for key, value in tables.items() if value}
    return Rig.model_validate(given | {"logger": logger_for(["inlet", "outlet", "flow"])})


def simulate_plant(site: Site, rig: Rig, clock: Clock, seed: int = 0) -> SimulatedRig:
    """The plant went into service when the clock read zero."""
    plant = HeatPumpPlant(site, clock.utc_s() - clock.now_s())
    plant.advance(0.0, clock.now_s())
    return SimulatedRig(rig, plant, Load(1.0), clock, seed, PT100_NOISE_K)
