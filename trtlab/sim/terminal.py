"""A simulated wire served on a pseudo-terminal. POSIX only, so imported only when asked for."""

import os
import pty
import sys
import tempfile
import tty
from contextlib import suppress
from pathlib import Path

from trtlab.drivers.clock import SystemClock
from trtlab.sim.wire import SimulatedWire


class TerminalPort:
    """Unplugging destroys the terminal. `name` is a link that follows it to the next one."""

    def __init__(self, wire: SimulatedWire) -> None:
        self._wire = wire.branch(SystemClock())
        self._link = Path(tempfile.mkdtemp(prefix="trtlab-")) / "tty"
        self._ends: tuple[int, ...] = ()
        self.name = str(self._link)
        self.visa_name = f"ASRL{self._link}::INSTR"
        self._plug()

    def pump(self) -> None:
        """Move whatever bytes are due, without waiting."""
        if self._wire.faults.unplugged:
            self._unplug()
            return
        ours, _ = self._ends or self._plug()
        with suppress(OSError):  # There is nothing to read.
            self._wire.write(os.read(ours, 4096))
        if replies := self._wire.deliver():
            with suppress(OSError):  # Nobody has been reading.
                os.write(ours, replies)

    def close(self) -> None:
        self._unplug()
        self._link.parent.rmdir()

    def _plug(self) -> tuple[int, ...]:
        if sys.platform == "win32":
            raise OSError("Windows has no pseudo-terminals")
        # The client's end stays open here too, or the terminal would hang up with each client.
        ours, theirs = self._ends = pty.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self._link.symlink_to(os.ttyname(theirs))
        return self._ends

    def _unplug(self) -> None:
        self._link.unlink(missing_ok=True)
        for end in self._ends:
            os.close(end)
        self._ends = ()
