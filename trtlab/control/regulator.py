"""Constant power in a wire whose resistance drifts, by regulating its current.

The supply measures current finely and voltage coarsely (a step is 0.4 % of the slate rig's
voltage). So voltage serves only to estimate the resistance, through a filter; power is
I^2 R, and the current is fed forward from that R. The PID takes out what is left.
"""

import math

from trtlab.control.load import Load
from trtlab.control.pid import Pid
from trtlab.drivers.roles import SupplyState
from trtlab.site.rig import Gains

_MEMORY_SHARE = 0.25  # of the time since a change of power: the wire warms fastest at first
_LONGEST_MEMORY_S = 8.0
_SETTLING_S = 0.8  # the supply's output is still moving
_SLOW_SETTLING_S, _SETTLED_SHARE = 6.0, 0.01  # a slow one may be, while it is this far off


class _Resistance:
    """An alpha-beta filter, which follows a steady drift without lagging behind it."""

    def __init__(self, ohm: float) -> None:
        self.ohm = ohm
        self._ohm_per_s = 0.0
        self._age_s: float | None = None

    def restart(self) -> None:
        self._ohm_per_s, self._age_s = 0.0, None

    def update(self, measured_ohm: float, age_s: float) -> None:
        """`age_s` counts from the last change of power."""
        last_s, self._age_s = self._age_s, age_s
        if last_s is None or age_s <= last_s:
            self.ohm = measured_ohm
            return
        dt_s = age_s - last_s
        alpha = -math.expm1(-dt_s / min(_MEMORY_SHARE * age_s, _LONGEST_MEMORY_S))
        surprise_ohm = measured_ohm - self.ahead(dt_s)
        self.ohm = self.ahead(dt_s) + alpha * surprise_ohm
        self._ohm_per_s += alpha**2 / (2 - alpha) * surprise_ohm / dt_s  # Benedict-Bordner's beta
        self._ohm_per_s *= age_s / (age_s + dt_s)  # A heated wire warms as ln t.

    def ahead(self, seconds: float) -> float:
        """A sudden jump is no trend, so the look ahead is bounded."""
        return self.ohm + min(max(self._ohm_per_s * seconds, -0.02 * self.ohm), 0.02 * self.ohm)


class Regulator:
    def __init__(self, load: Load, max_current_a: float, gains: Gains) -> None:
        self._load = load
        self._max_current_a = max_current_a
        self._pid = Pid(gains)
        self._wire = _Resistance(load.resistance_ohm)
        self._fed_ohm = load.resistance_ohm
        self._changed_s = 0.0
        self._measured_s = 0.0
        self._error_w = 0.0
        self._dt_s = 0.0
        self.setpoint_w = 0.0

    @property
    def resistance_ratio(self) -> float:
        """The wire's resistance as measured, over what it is said to be."""
        return self._wire.ohm / self._load.resistance_ohm

    def aim(self, power_w: float, time_s: float) -> bool:
        """Take a new setpoint, and say whether it is a step rather than a trim."""
        power_w = min(power_w, self._load.max_power_w)
        if is_step := abs(power_w - self.setpoint_w) > 0.05 * power_w:
            self._changed_s, self._error_w = time_s, 0.0
            self._pid.restart()
            self._wire.restart()
        self.setpoint_w = power_w
        return is_step

    def measure(self, state: SupplyState, time_s: float) -> float:
        """Take in a reading of the supply, and give the power in the wire alone."""
        load, current_a = self._load, state.current_a
        self._dt_s, self._measured_s = time_s - self._measured_s, time_s
        self._error_w = 0.0
        if not state.output_on or current_a <= 0:
            return 0.0
        wire_ohm = state.voltage_v / current_a - load.lead_resistance_ohm
        age_s = time_s - self._changed_s
        if age_s < _SETTLING_S or not 0.5 < wire_ohm / load.resistance_ohm < 2:
            return current_a**2 * max(wire_ohm, 0.0)  # True as far as is known, but no guide.
        self._wire.update(wire_ohm, age_s)
        # A change in resistance is fed forward, so the PID sees only the current's own error.
        self._error_w = self.setpoint_w - current_a**2 * self._fed_ohm
        if age_s < _SLOW_SETTLING_S and abs(self._error_w) > _SETTLED_SHARE * self.setpoint_w:
            self._error_w = 0.0  # Made up for, it would come back as an overshoot.
        return current_a**2 * self._wire.ohm

    def current_a(self) -> float:
        """The current to ask for until the next scan."""
        self._fed_ohm = self._wire.ahead(self._dt_s / 2)
        highest_w = self._max_current_a**2 * self._fed_ohm
        power_w = self._pid.update(self.setpoint_w, self._error_w, self._dt_s, highest_w)
        self._error_w = 0.0
        return min(math.sqrt(power_w / self._fed_ohm), self._max_current_a)
