"""A string of DS18B20s as Linux shows it: a folder of real files, kept as the kernel would."""

import errno
import math
import random
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path

from trtlab.drivers.clock import Clock
from trtlab.drivers.sysfs import Sysfs
from trtlab.sim.faults import Faults
from trtlab.site.onewire import OneWireSettings

CONVERSION_S, READ_S = 0.75, 0.012
NOISE_K, OFFSET_K = 0.02, 0.1  # standard deviations, of a reading and between sensors; assumed
_BULK = "w1_bus_master1/therm_bulk_read"


def crc8(data: bytes) -> int:
    """Dallas's: x^8 + x^5 + x^4 + 1, lowest bit first."""
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x8C if crc & 1 else 0)
    return crc


def _scratchpad(count: int, remain: int | None = None) -> bytes:
    remain = 0x10 - (count & 0xF) if remain is None else remain
    data = count.to_bytes(2, "little", signed=True) + bytes([0x4B, 0x46, 0x7F, 0xFF, remain, 0x10])
    return data + bytes([crc8(data)])


@cache
def _file_text(count: int, fault: str | None) -> str:
    faulty = {"power-on": _scratchpad(0x550, 0x0C), "weak": _scratchpad(0x7FF), "zeros": bytes(9)}
    good = faulty.get(fault or "") or _scratchpad(count)
    got = bytes([good[0] ^ 0x40]) + good[1:] if fault == "crc" else good
    verdict = f"crc={crc8(got[:8]):02x} {'YES' if got == good else 'NO'}"
    milli_c = int(int.from_bytes(good[:2], "little", signed=True) * 62.5)
    return "" if fault == "empty" else f"{got.hex(' ')} : {verdict}\n{good.hex(' ')} t={milli_c}\n"


class SimulatedString:
    """A driver in this process uses it as its tree. For another process, `refresh` the folder."""

    def __init__(
        self,
        settings: OneWireSettings,
        sense: Callable[[], Mapping[str, float]],
        clock: Clock,
        faults: Faults,
        seed: int = 0,
    ) -> None:
        self.root = Path(tempfile.mkdtemp(prefix="trtlab-w1-"))
        self.close = weakref.finalize(self, shutil.rmtree, self.root, ignore_errors=True)
        self._files, self._sense, self._clock, self._faults = Sysfs(self.root), sense, clock, faults
        self._names = {f"{each}/w1_slave": name for name, each in settings.sensors.items()}
        self._random = random.Random(seed)
        self._offsets_k = {path: self._random.gauss(0, OFFSET_K) for path in self._names}
        self._sensed: Mapping[str, float] = {}
        self._texts: dict[str, str] = {}
        self._converted: set[str] = set()
        self.refresh()

    def refresh(self) -> None:
        """Convert every sensor, and let folders come and go."""
        self._convert(self._names)
        self._put(_BULK, None if self._faults.no_bulk else "0\n")

    def names(self) -> list[str]:
        self._sense()  # A planned fault may be due.
        for path, name in self._names.items():
            if self._is_gone(name) == (path in self._texts):
                self._convert([path])
        self._put(_BULK, None if self._faults.no_bulk else "0\n")
        return self._files.names()

    def read(self, path: str) -> str:
        if path == _BULK and self._converted and not self._faults.no_bulk:
            return "1\n"
        if path in self._names:
            if path not in self._converted:
                self._convert([path])
                self._clock.sleep(CONVERSION_S)
            self._converted.discard(path)
            self._clock.sleep(READ_S)
        return self._files.read(path)

    def write(self, path: str, data: bytes) -> None:
        if path != _BULK or self._faults.no_bulk:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory")
        if data == b"trigger\n":
            self._convert(self._names)
            self._converted = self._names.keys() & self._texts.keys()
            self._clock.sleep(CONVERSION_S)

    def _is_gone(self, name: str) -> bool:
        faults = self._faults
        is_open = name in faults.open_sensors or not math.isfinite(self._sensed.get(name, math.nan))
        return is_open or faults.bus_down

    def _convert(self, paths: Iterable[str]) -> None:
        faults = self._faults
        if not (faults.no_rise and self._sensed):
            self._sensed = self._sense()
        for path in paths:
            name = self._names[path]
            if self._is_gone(name):
                self._put(path, None)
                self._converted.discard(path)
            elif not (faults.frozen and path in self._texts):
                true_c = self._sensed[name] + self._offsets_k[path] + faults.offsets_k.get(name, 0)
                count = round(16 * min(max(self._random.gauss(true_c, NOISE_K), -55), 125))
                self._put(path, _file_text(count, faults.garbled.get(name)))

    def _put(self, path: str, text: str | None) -> None:
        before = self._texts.get(path)
        if text == before:
            return
        file = self.root / path
        if text is None:
            del self._texts[path]
            file.unlink()
            if path != _BULK:
                file.parent.rmdir()
            return
        self._texts[path] = text
        if before is None:
            file.parent.mkdir(exist_ok=True)
        # In place and in one write, so that another process never finds the file empty.
        with file.open("wb" if before is None else "r+b", buffering=0) as opened:
            opened.write(text.encode())
            if len(text) < len(before or ""):
                opened.truncate()
