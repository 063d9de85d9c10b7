"""The conditions that end a run while the heater is on. Each names its cause and its cure."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from trtlab.control.ending import Trip
from trtlab.control.load import Load
from trtlab.control.scan import Scan
from trtlab.drivers.roles import SupplyState
from trtlab.site.rig import Limits

_NOT_IN_THE_HEAT = ("ambient", "flow")
_SUPPLY_FAULT_S = 2.0  # longer than the output takes to settle
_POWER_FAULT_S = 15.0  # longer than the regulator takes to settle
_FLOW_FAULT_S = 3.0
_SPIKE_K, _SPIKE_S = 10.0, 1.5  # no borehole warms by so much, so quickly


@dataclass(frozen=True)
class Past:
    """What carries over from before a resume."""

    heated_s: float
    has_warmed: bool
    longest_still_s: float


def check_trips(state: SupplyState) -> None:
    if state.trips:
        raise Trip(
            "supply-tripped",
            f"The supply's own protection tripped ({', '.join(state.trips)}). "
            "Check the heater's wiring, and reset the supply.",
        )


class Interlocks:
    def __init__(self, limits: Limits, load: Load, past: Past) -> None:
        self._limits = limits
        self._load = load
        self._heated_s = past.heated_s
        self.has_warmed = past.has_warmed
        self.longest_still_s = past.longest_still_s
        self._since_s: dict[str, float] = {}
        self._cold_c: dict[str, float] = {}
        self._last: Scan | None = None
        self._unwarmed_s = 0.0
        self._still_s = 0.0
        self._known: dict[str, float] = {}
        self._spikes: dict[str, float] = {}

    def allow_heating(self, scan: Scan) -> bool:
        """Whether the heater may come on after this scan. Trips if waiting does not help."""
        self._check_temperatures(scan.good)
        self._check_heating_time()
        self._check_senses(scan)
        if not _in_the_heat(scan) or scan.supply is None or self.flow_is_low(scan):
            return False
        self._since_s.clear()
        self._last = scan
        self._cold_c = _in_the_heat(scan) | self._cold_c
        return True

    def while_heating(self, scan: Scan, setpoint_w: float, asked_current_a: float) -> None:
        last, self._last = self._last or scan, scan
        self._heated_s += scan.time_s - last.time_s
        self._check_temperatures(self._without_spikes(scan, last))
        self._check_heating_time()
        self._check_senses(scan)
        self._check_supply(scan, setpoint_w, asked_current_a)
        if _in_the_heat(scan):
            self._check_warming(scan, scan.time_s - last.time_s)
            self._check_frozen(scan, scan.time_s - last.time_s)

    def _lasts(self, code: str, holds: bool, scan: Scan, seconds: float) -> bool:
        """Whether a condition has held in at least two scans running, this far apart."""
        if not holds:
            self._since_s.pop(code, None)
            return False
        return scan.time_s - self._since_s.setdefault(code, scan.time_s) > 0.95 * seconds

    def _without_spikes(self, scan: Scan, last: Scan) -> dict[str, float]:
        """A leap is judged by the next scan, and counts unless that shows it to have passed."""
        earlier = self._spikes
        self._spikes = {
            name: value
            for name, value in scan.good.items()
            if scan.time_s - last.time_s < _SPIKE_S
            and value - last.good.get(name, math.inf) > _SPIKE_K
            and name not in earlier
        }
        return earlier | {name: c for name, c in scan.good.items() if name not in self._spikes}

    def _check_temperatures(self, readings: Mapping[str, float]) -> None:
        limit_c = self._limits.max_temperature_c
        for name, value in readings.items():
            if name != "flow" and value > limit_c:
                raise Trip(
                    "over-temperature",
                    f"{name} read {value:.1f} °C, above the temperature limit of {limit_c:g} °C. "
                    "Check that sensor and the power, or raise [limits] max_temperature_c.",
                )

    def _check_heating_time(self) -> None:
        limit_h = self._limits.max_heating_h or (1.1 * self._load.heating_s + 600) / 3600
        if self._heated_s > 3600 * limit_h + 1:
            raise Trip(
                "heating-too-long",
                f"The heater has been on for longer than {limit_h:.3g} h. "
                "If that is meant, raise [limits] max_heating_h.",
            )

    def _check_senses(self, scan: Scan) -> None:
        outage_s = self._limits.max_outage_s
        if self._lasts("no-readings", not _in_the_heat(scan), scan, outage_s):
            raise Trip(
                "no-readings",
                f"No temperature could be read for {outage_s:g} s. "
                "Check the logger, its cable and the sensors.",
            )
        if self._lasts("supply-lost", scan.supply is None, scan, outage_s):
            raise Trip("supply-lost", "The supply stopped answering. Check its cable and mains.")
        patience_s = _FLOW_FAULT_S if "flow" in scan.good else outage_s
        if self._lasts("no-flow", self.flow_is_low(scan), scan, patience_s):
            raise Trip(
                "no-flow", "There is no flow. Check the pump, the valves and the flow meter."
            )

    def _check_supply(self, scan: Scan, setpoint_w: float, asked_a: float) -> None:
        state = scan.supply
        if state is None:
            return
        check_trips(state)
        if not state.output_on:
            raise Trip(
                "output-off",
                "The supply's output went off by itself. Check its mains and its front panel.",
            )
        load, seen = self._load, f"{state.current_a:.3f} A at {state.voltage_v:.2f} V"
        ohm = state.voltage_v / state.current_a if state.current_a > 0 else math.inf
        is_open = state.current_a < 0.1 * asked_a
        is_short = ohm - load.lead_resistance_ohm < 0.5 * load.resistance_ohm
        is_limited = state.current_a < 0.95 * asked_a - 0.02 or scan.power_w < 0.9 * setpoint_w
        if self._lasts("open-heater", is_open, scan, _SUPPLY_FAULT_S):
            raise Trip(
                "open-heater", f"The heater circuit is open ({seen}). Check its connections."
            )
        if self._lasts("shorted-heater", is_short, scan, _SUPPLY_FAULT_S):
            raise Trip(
                "shorted-heater",
                f"The heater is shorted ({seen}, against {load.resistance_ohm:.3g} ohm expected). "
                "Check its wiring, and its resistance in the settings.",
            )
        if self._lasts("supply-at-limit", is_limited, scan, _POWER_FAULT_S):
            raise Trip(
                "supply-at-limit",
                f"The supply is at its limit ({seen}) and cannot give {setpoint_w:.4g} W. "
                "Check for a loose connection, and the heater's resistance in the settings.",
            )

    def _check_warming(self, scan: Scan, dt_s: float) -> None:
        if self.has_warmed:
            return
        rises_k = [c - self._cold_c.setdefault(name, c) for name, c in _in_the_heat(scan).items()]
        self.has_warmed = max(rises_k) >= self._limits.min_rise_k or not self._limits.min_rise_k
        self._unwarmed_s += dt_s
        within_s = self._limits.rise_within_s or self._load.rise_within_s
        if not self.has_warmed and self._unwarmed_s > within_s:
            raise Trip(
                "no-rise",
                f"Power has flowed for {within_s:.0f} s and no sensor has warmed by "
                f"{self._limits.min_rise_k:g} K. Check that the heater and the sensors are in the "
                "borehole, and that the logger is still measuring. For a low power or distant "
                "sensors, raise [limits] rise_within_s.",
            )

    def _check_frozen(self, scan: Scan, dt_s: float) -> None:
        # A reading that was only missing for a while has not changed.
        known, self._known = self._known, self._known | dict(scan.good)
        if self._known != known:
            self.longest_still_s = max(self.longest_still_s, self._still_s)
            self._still_s = 0.0
            return
        self._still_s += dt_s
        # Coarse, quiet sensors change ever more slowly, so learn how slowly they have so far.
        allowed_s = max(self._limits.max_frozen_s, 10 * self.longest_still_s, 30 * dt_s)
        if self.has_warmed and self._still_s > allowed_s:
            raise Trip(
                "frozen-readings",
                f"The readings are stale: none has changed for {self._still_s:.0f} s. "
                "Restart the logger, or raise [limits] max_frozen_s if its steps are coarse.",
            )

    def flow_is_low(self, scan: Scan) -> bool:
        if self._load.flow_kg_s is None:
            return False
        return scan.good.get("flow", 0.0) < (self._limits.min_flow_kg_s or self._load.flow_kg_s / 4)


def _in_the_heat(scan: Scan) -> dict[str, float]:
    return {name: value for name, value in scan.good.items() if name not in _NOT_IN_THE_HEAT}
