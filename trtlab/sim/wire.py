"""The cable between a driver and a simulated instrument, with the faults of a real one."""

import bisect
import random
import re
from collections.abc import Callable
from dataclasses import dataclass

from trtlab.drivers.clock import Clock

Answer = Callable[[bytes], bytes]
"""An instrument: from one whole request to its reply, which is empty if it gives none."""
Split = Callable[[bytes], tuple[list[bytes], bytes]]
"""Cuts what has arrived into whole requests and an unfinished rest."""

LATENCY_S = 0.01


def split_lines(data: bytes) -> tuple[list[bytes], bytes]:
    """Requests that end in CR, LF or NUL, without the ending."""
    *lines, rest = re.split(rb"[\r\n\0]", data)
    return [line for line in lines if line], rest[-4096:]


@dataclass
class LinkFaults:
    """May be changed at any time. The first three are shares of all replies."""

    dropped: float = 0.0
    corrupted: float = 0.0
    late: float = 0.0
    late_s: tuple[float, float] = (0.2, 2.5)
    in_order: bool = False
    """A late reply holds up those after it, instead of being overtaken by them."""
    unplugged: bool = False


class SimulatedWire:
    """Looks like a pyserial port, and waits by `clock`."""

    def __init__(
        self,
        answer: Answer,
        clock: Clock,
        split: Split = split_lines,
        faults: LinkFaults | None = None,
        seed: int = 0,
        before_use: Callable[[], None] = lambda: None,
    ) -> None:
        self.timeout = 0.02
        self.faults = faults or LinkFaults()
        self._answer = answer
        self._clock = clock
        self._split = split
        self._before_use = before_use
        self._random = random.Random(seed)
        self._unfinished = b""
        self._under_way: list[tuple[float, bytes]] = []
        self._arrived = b""

    def branch(self, clock: Clock) -> "SimulatedWire":
        """Another cable to the same instrument, with the same faults."""
        seed = self._random.getrandbits(32)
        return SimulatedWire(self._answer, clock, self._split, self.faults, seed, self._before_use)

    def open(self) -> None:
        self._require_plugged()

    def close(self) -> None:
        self._unfinished = b""

    def write(self, data: bytes) -> None:
        self._require_plugged()
        requests, self._unfinished = self._split(self._unfinished + data)
        for request in requests:
            if reply := self._answer(request):
                self._dispatch(reply)

    def read(self, size: int) -> bytes:
        self._require_plugged()
        if len(self._arrived) < size:
            self._arrived += self.deliver()
        if len(self._arrived) < size:
            wait_s = self.timeout
            if self._under_way:
                wait_s = min(wait_s, self._under_way[0][0] - self._clock.now_s())
            self._clock.sleep(wait_s)
            self._arrived += self.deliver()
        data, self._arrived = self._arrived[:size], self._arrived[size:]
        return data

    def reset_input_buffer(self) -> None:
        self._require_plugged()
        self.deliver()
        self._arrived = b""

    def deliver(self) -> bytes:
        """Take the replies whose time has come off the cable, without waiting."""
        data = b""
        while self._under_way and self._under_way[0][0] <= self._clock.now_s() + 1e-6:
            data += self._under_way.pop(0)[1]
        return data

    def _dispatch(self, reply: bytes) -> None:
        faults, draw = self.faults, self._random.random()
        due_s = self._clock.now_s() + LATENCY_S
        if draw < faults.dropped:
            return
        if draw < faults.dropped + faults.corrupted:
            reply = self._damage(reply)
        elif draw < faults.dropped + faults.corrupted + faults.late:
            due_s += self._random.uniform(*faults.late_s)
        if faults.in_order and self._under_way:
            due_s = max(due_s, self._under_way[-1][0])
        bisect.insort(self._under_way, (due_s, reply), key=lambda item: item[0])

    def _damage(self, reply: bytes) -> bytes:
        """Flip a bit, lose a byte, or gain one."""
        at = self._random.randrange(len(reply))
        flipped = bytes([reply[at] ^ 1 << self._random.randrange(8)])
        middle = self._random.choice([flipped, flipped, b"", flipped + reply[at : at + 1]])
        return reply[:at] + middle + reply[at + 1 :]

    def _require_plugged(self) -> None:
        self._before_use()
        if self.faults.unplugged:
            self._under_way.clear()
            raise OSError("the simulated cable is unplugged")
