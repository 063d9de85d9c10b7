"""A thermometer for a monitor, which may be absent at boot and must give way to a test."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext

from trtlab.drivers.claim import is_claimed
from trtlab.drivers.roles import Identity, Reading, Thermometer
from trtlab.errors import InstrumentError


class Borrowed:
    def __init__(self, thermometer: Thermometer, port: str | None) -> None:
        """`port` is held only during a call, and only if no other trtlab has it."""
        self.channels = thermometer.channels
        self._thermometer = thermometer
        self._port = port

    def identify(self) -> Identity:
        try:
            with self._in_hand():
                return self._thermometer.identify()
        except InstrumentError:
            return Identity("not found at the start")

    def read(self) -> Mapping[str, Reading]:
        with self._in_hand():
            return self._thermometer.read()

    def close(self) -> None:
        self._thermometer.close()

    @contextmanager
    def _in_hand(self) -> Iterator[None]:
        if self._port and is_claimed(self._port):
            raise InstrumentError(f"{self._port}: another trtlab is using it, and goes first.")
        with closing(self._thermometer) if self._port else nullcontext():
            yield
