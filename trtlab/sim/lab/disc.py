"""A disc between a heated plate and one that the bath cools, in an insulated box."""

import math
import random

import numpy as np

from trtlab.sim.lab.bath import ROOM_C, SimulatedBath
from trtlab.sim.lab.chain import Chain
from trtlab.site.lab import MeterPlan

GROUT_W_MK = 0.77  # as Morchio (2023, table 24) found with such a meter
_SLICES = 10
_DISC_J_M3K, _PLATE_J_M2K = 1.44e6, 12_000.0
_WATER_W_M2K, _RIM_W_M2K = 800.0, 1.0
_WORSE_THAN_STATED = 1.1  # the true loss and contact resistance, against the rig file's
_SENSOR_ERROR_K = 0.02  # what a calibration leaves


class DiscPlant:
    """The rim leaks heat too, which the meter's own formula leaves out."""

    def __init__(
        self, bath: SimulatedBath, plan: MeterPlan, seed: int = 0, k_w_mk: float = GROUT_W_MK
    ) -> None:
        slice_m, area_m2 = plan.thickness_m / _SLICES, plan.area_m2
        face_m2k_w = (slice_m / k_w_mk + _WORSE_THAN_STATED * plan.contact_m2k_w) / 2
        resistances = np.array([face_m2k_w, *[slice_m / k_w_mk] * (_SLICES - 1), face_m2k_w])
        capacities = np.array([_PLATE_J_M2K, *[_DISC_J_M3K * slice_m] * _SLICES, _PLATE_J_M2K])
        rim_w_k = _RIM_W_M2K * math.pi * plan.diameter_m * slice_m
        self._room_w_k = np.array([_WORSE_THAN_STATED * plan.loss_w_k, *[rim_w_k] * _SLICES, 0.0])
        self._water_w_k = np.append(np.zeros(_SLICES + 1), _WATER_W_M2K * area_m2)
        leaks_w_k = self._room_w_k + self._water_w_k
        self._chain = Chain(capacities * area_m2, area_m2 / resistances, leaks_w_k, ROOM_C)
        self._bath = bath
        self._plan = plan
        draw = random.Random(seed)
        self._errors_k = {
            name: draw.uniform(-_SENSOR_ERROR_K, _SENSOR_ERROR_K)
            for name in (*plan.hot, *plan.cold, plan.ambient)
        }

    def advance(self, power_w: float, dt_s: float) -> None:
        steps = math.ceil(dt_s / 5)
        for _ in range(steps):
            self._bath.step(dt_s / steps)
            heat_w = self._room_w_k * ROOM_C + self._water_w_k * self._bath.water_c
            heat_w[0] += power_w
            self._chain.advance(heat_w, dt_s / steps)

    def temperatures_c(self) -> dict[str, float]:
        hot_c, *_, cold_c = self._chain.temperatures_c.tolist()
        true_c = dict.fromkeys(self._plan.hot, hot_c) | dict.fromkeys(self._plan.cold, cold_c)
        return {name: true_c.get(name, ROOM_C) + error for name, error in self._errors_k.items()}
