"""Fresh grout in an insulated cylinder, in an air-conditioned room."""

import math
import random

import numpy as np

from trtlab.sim.lab.bath import ROOM_C
from trtlab.sim.lab.chain import Chain

_RADIUS_M, _RINGS = 0.05, 9
_CONDUCTIVITY_W_MK, _CAPACITY_J_M3K = 1.0, 3.0e6
_MIX_C = ROOM_C + 1.5
_HEAT_J_M3 = 1.2e8
_ACTIVATION_K = 33_500 / 8.314  # E / R for Portland cement above 20 C
_SENSOR_ERROR_K = 0.02  # what a calibration leaves


class CuringPlant:
    """Per metre of height. The degree of hydration is exp(-(tau / age)^beta), at an equivalent
    age by Arrhenius's law (Freiesleben Hansen and Pedersen 1977, 1985).
    """

    def __init__(
        self, seed: int = 0, tau_h: float = 12.0, beta: float = 1.8, wall_w_m2k: float = 7.0
    ) -> None:
        edges_m = np.linspace(0, _RADIUS_M, _RINGS + 1)
        self._areas_m2 = math.pi * np.diff(edges_m**2)
        links_w_k = _CONDUCTIVITY_W_MK * 2 * math.pi * edges_m[1:-1] / edges_m[1]
        self._leaks_w_k = np.append(np.zeros(_RINGS - 1), wall_w_m2k * 2 * math.pi * _RADIUS_M)
        self._chain = Chain(_CAPACITY_J_M3K * self._areas_m2, links_w_k, self._leaks_w_k, _MIX_C)
        self._tau_h, self._beta = tau_h, beta
        self._ages_h = np.full(_RINGS, 0.5)
        self._time_s = 0.0
        draw = random.Random(seed)
        self._phase = draw.uniform(0, 2 * math.pi)
        self._errors_k = [draw.uniform(-_SENSOR_ERROR_K, _SENSOR_ERROR_K) for _ in range(3)]
        self.heat_w: list[tuple[float, float]] = []
        """The truth: each step's time, and the heat that the grout gave in it."""

    def advance(self, power_w: float, dt_s: float) -> None:
        steps = math.ceil(dt_s / 120)
        for _ in range(steps):
            self._step(dt_s / steps)

    def temperatures_c(self) -> dict[str, float]:
        rings_c = self._chain.temperatures_c
        true_c = {"axis": rings_c[0], "25 mm": rings_c[_RINGS // 2], "ambient": self._room_c()}
        return {
            name: float(c + error)
            for (name, c), error in zip(true_c.items(), self._errors_k, strict=True)
        }

    def _step(self, dt_s: float) -> None:
        pace = np.exp(_ACTIVATION_K * (1 / 293.15 - 1 / (273.15 + self._chain.temperatures_c)))
        ages_h = np.array([self._ages_h, self._ages_h + pace * dt_s / 3600])
        before, after = np.exp(-((self._tau_h / ages_h) ** self._beta))
        heat_w = _HEAT_J_M3 * self._areas_m2 * (after - before) / dt_s
        self._ages_h, self._time_s = ages_h[1], self._time_s + dt_s
        self._chain.advance(heat_w + self._leaks_w_k * self._room_c(), dt_s)
        self.heat_w.append((self._time_s, float(heat_w.sum())))

    def _room_c(self) -> float:
        """The day's swing, and the air conditioner's cycle."""
        turns = 2 * math.pi * self._time_s / 3600
        return ROOM_C + 0.7 * math.sin(turns / 24 + self._phase) + 0.2 * math.sin(turns / 1.3)
