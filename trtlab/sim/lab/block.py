"""A copper block in the bath, holding the reference probe and imperfect thermocouples."""

import math
import random
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from trtlab.drivers.platinum import PlatinumProbe
from trtlab.sim.lab.bath import ROOM_C, SimulatedBath
from trtlab.sim.lab.faults import Fault

MAX_ERROR_K = 1.5
_BLOCK_LAG_S, _PROBE_LAG_S = 150.0, 12.0
_PROBE = PlatinumProbe(r0_ohm=100.015)  # 0.04 K off, which class A allows
_PROBE_NOISE_OHM = 3e-4
_AGEING_K = 0.05
_MISHAP_C = 38.0  # A fault of the bath or the reference comes when the block first passes this.
_LOW_LEVEL = 5


@dataclass(frozen=True)
class Thermocouple:
    offset_k: float
    gain_k: float
    curvature_k: float
    phase: float

    def reading_c(self, true_c: float) -> float:
        x = (true_c - 32.5) / 27.5  # from -1 at 5 C to 1 at 60 C
        # A logger's linearisation leaves a wiggle that no low polynomial follows.
        wiggle_k = 0.008 * math.sin(true_c / 4 + self.phase)
        return true_c + self.offset_k + self.gain_k * x + self.curvature_k * x * x + wiggle_k


def thermocouples(count: int, seed: int, aged: bool = False) -> list[Thermocouple]:
    """The first is `MAX_ERROR_K` off somewhere from 5 to 60 C, and the others less."""
    draw, ageing, made = random.Random(seed), random.Random(seed + 1), []
    for number in range(count):
        shape = np.array([draw.uniform(-size, size) for size in (1.0, 0.6, 0.3)])
        worst_k = MAX_ERROR_K * (draw.uniform(0.3, 1.0) if number else 1.0)
        shape *= worst_k / np.abs(np.polyval(shape[::-1], np.linspace(-1, 1, 56))).max()
        if aged:
            shape[:2] += ageing.gauss(0, _AGEING_K), ageing.gauss(0, _AGEING_K / 2)
        offset_k, gain_k, curvature_k = shape.tolist()
        made.append(Thermocouple(offset_k, gain_k, curvature_k, draw.uniform(0, 2 * math.pi)))
    return made


class BlockPlant:
    def __init__(
        self,
        bath: SimulatedBath,
        names: Sequence[str],
        seed: int = 0,
        faults: Collection[Fault] = (),
        aged: bool = False,
    ) -> None:
        self.block_c = self._probe_c = ROOM_C
        self._bath = bath
        self._sensors = dict(zip(names, thermocouples(len(names), seed, aged), strict=True))
        self._faults = faults
        self._noise = random.Random(seed)
        self._mishap = False

    def advance(self, power_w: float, dt_s: float) -> None:
        steps = math.ceil(dt_s / 2)
        for _ in range(steps):
            self._bath.step(dt_s / steps)
            self.block_c += (self._bath.water_c - self.block_c) * dt_s / steps / _BLOCK_LAG_S
            self._probe_c += (self.block_c - self._probe_c) * dt_s / steps / _PROBE_LAG_S
        self._mishap |= self.block_c > _MISHAP_C
        self._bath.hunting = Fault.NEVER_SETTLES in self._faults and self._bath.setpoint_c == 40
        if self._mishap and Fault.BATH_ALARM in self._faults:
            self._bath.alarm_position = _LOW_LEVEL

    def temperatures_c(self) -> dict[str, float]:
        faulty_c = {
            1: (Fault.OPEN, math.nan),
            2: (Fault.REVERSED, 2 * ROOM_C - self.block_c),  # mirrored about the cold junction
            3: (Fault.OUT_OF_BATH, ROOM_C + 0.05 * (self.block_c - ROOM_C)),
        }
        felt_c = {at: value for at, (fault, value) in faulty_c.items() if fault in self._faults}
        return {
            name: sensor.reading_c(felt_c.get(at, self.block_c))
            for at, (name, sensor) in enumerate(self._sensors.items())
        }

    def reference_ohm(self) -> float:
        if self._mishap and Fault.REFERENCE_OVERFLOW in self._faults:
            return math.inf
        return self._noise.gauss(_PROBE.resistance_ohm(self._probe_c), _PROBE_NOISE_OHM)
