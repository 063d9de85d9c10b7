"""The step response that every linear model offers, and its answer to any power history."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from trtlab.arrays import FloatArray
from trtlab.errors import InputError
from trtlab.site.site import Site

if TYPE_CHECKING:
    from trtlab.models.convolution import Convolution


@dataclass(frozen=True)
class PowerHistory:
    """Power that is `power_w[i]` from `start_s[i]` until the next start, and zero before."""

    start_s: FloatArray
    power_w: FloatArray

    def power_at(self, time_s: FloatArray) -> FloatArray:
        """In the interval that ends at each time, as a log has it; at the very start, the first."""
        return self.power_w[np.searchsorted(self.start_s[1:], time_s)]

    def at(self, time_s: FloatArray) -> "Convolution":
        """Prepare for `StepResponse.under`, to try many responses at the same times."""
        from trtlab.models.convolution import prepare

        arrays = (np.asarray(a, dtype=float) for a in (self.start_s, self.power_w, time_s))
        return prepare(*arrays)


@dataclass(frozen=True)
class StepResponse:
    """A model's g and g0 (Morchio 2023, section 3.2), on growing times that start above zero."""

    time_s: FloatArray
    nodes: tuple[str, ...]
    """Sensor names, or "inlet", "outlet", "mean" and "wall"."""
    rise_k_w: FloatArray
    """g, as (time, node): the rise for one watt into the whole borehole from time zero."""
    free_c: FloatArray
    """g0, as (time, node): the temperature with no power, circulating from time zero."""

    def temperatures(self, history: PowerHistory, time_s: FloatArray) -> FloatArray:
        """g0 plus the history convolved with g, as (time, node), at any increasing times."""
        return self.under(history.at(time_s))

    def under(self, load: "Convolution") -> FloatArray:
        """The same as `temperatures`, for a history that `PowerHistory.at` has prepared."""
        onset = np.minimum(load.lag_s / self.time_s[0], 1.0)[:, None]
        rise_k = load.apply(onset * self._interpolate(self.rise_k_w, load.lag_s))
        if np.all(self.free_c == self.free_c[0]):
            return rise_k + self.free_c[0]
        return rise_k + self._interpolate(self.free_c, load.time_s)

    def only(self, *nodes: str) -> "StepResponse":
        """The response of these nodes alone, in this order."""
        columns = [self.nodes.index(node) for node in nodes]
        return StepResponse(self.time_s, nodes, self.rise_k_w[:, columns], self.free_c[:, columns])

    def _interpolate(self, values: FloatArray, time_s: FloatArray) -> FloatArray:
        from scipy.interpolate import CubicSpline

        if time_s.max(initial=0.0) > self.time_s[-1] * (1 + 1e-6):
            raise ValueError(f"the step response ends at {self.time_s[-1]:g} s, which is too early")
        spline = CubicSpline(np.log(self.time_s), values)
        return spline(np.log(np.maximum(time_s, self.time_s[0])))


def growing_times(until_s: float, per_decade: int = 12, first_s: float = 0.01) -> FloatArray:
    """Times for a step response, evenly spaced in ln t."""
    last_s = max(until_s, 10 * first_s)
    return np.geomspace(first_s, last_s, 2 + int(per_decade * np.log10(last_s / first_s)))


def scheduled_power(site: Site) -> PowerHistory:
    """The site's schedule in watts, from time zero, with the heater off at its end."""
    if any(step.power_w_m is None for step in site.schedule):
        raise InputError("[[schedule]] inlet_c cannot be used here. Give each step a power_w_m.")
    start_s = np.cumsum([0.0, *(step.duration_s for step in site.schedule)])
    power_w_m = np.array([*(step.power_w_m for step in site.schedule), 0.0])
    return PowerHistory(start_s, power_w_m * site.heated_length_m)
