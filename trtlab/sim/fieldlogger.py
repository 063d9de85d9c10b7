"""A simulated NOVUS FieldLogger of either generation, configured as the rig file describes it."""

import math
import random
import struct
from collections.abc import Callable, Mapping

from trtlab.sim.faults import Faults
from trtlab.site.instruments import LoggerSettings

NOISE_K = 0.02  # assumed
FLOW_NOISE = 0.003  # of the flow; assumed


class SimulatedFieldLogger:
    def __init__(
        self,
        settings: LoggerSettings,
        sense: Callable[[], Mapping[str, float]],
        faults: Faults,
        seed: int = 0,
        noise_k: float = NOISE_K,
    ) -> None:
        self._settings = settings
        self._sense = sense
        self._faults = faults
        self._random = random.Random(seed)
        self._noise_k = noise_k
        self._older = settings.generation == "older"
        self._first = 1 if self._older else 3
        self._sensed: Mapping[str, float] = {}
        self._words = dict.fromkeys(range(1, 17) if self._older else range(3, 11), 0)
        if self._older:
            self._words |= {15: 12 << 8 | 1, 16: 6 << 8 | 27}  # noon on 1 June 2025
        else:
            self._words |= dict.fromkeys([*range(13, 32), *range(224, 258)], 0)
            self._words[0], self._words[1] = divmod(20_000_001, 0x10000)
            self._words[2] = 170
            self._store_float(774, 123456.125)

    def read(self, addresses: range) -> list[int] | None:
        if any(address not in self._words for address in addresses):
            return None
        analog = addresses.start < self._first + 8 and addresses.stop > self._first
        if analog and not (self._faults.frozen and self._sensed):
            self._convert()
        return [self._words[address] for address in addresses]

    def write(self, address: int, value: int) -> bool:
        return False

    def _convert(self) -> None:
        if not (self._faults.no_rise and self._sensed):
            self._sensed = dict(self._sense())
        errors = bytearray(8)
        for name, number in self._settings.channels.items():
            value: float | None = self._measure(name)
            if value is None:
                errors[number - 1] = 1
                value = self._settings.error_value_of(name)
            count = (
                32767 if value is None else round(value * 10 ** self._settings.decimals_of(name))
            )
            self._words[self._first + number - 1] = min(max(count, -32768), 32767) & 0xFFFF
            if not self._older:  # The floats' place and word order are guesses.
                self._store_float(222 + 2 * number, value or 0.0)
        if self._older:
            self._words.update(zip(range(11, 15), struct.unpack(">4H", errors), strict=True))

    def _measure(self, name: str) -> float | None:
        true = self._sensed.get(name, math.nan)
        if name in self._faults.open_sensors or not math.isfinite(true):
            return None
        if name == "flow":
            true *= not self._faults.no_flow
            return true * self._random.gauss(1, FLOW_NOISE) / self._settings.flow_kg_s_per_unit
        return self._random.gauss(true, self._noise_k)

    def _store_float(self, address: int, value: float) -> None:
        self._words[address], self._words[address + 1] = struct.unpack(
            ">HH", struct.pack(">f", value)
        )
