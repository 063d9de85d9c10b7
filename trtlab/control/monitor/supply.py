"""Holding a supply off, while leaving it to any test that is using it."""

from contextlib import closing

from trtlab.control.journal import Journal
from trtlab.daq.runfile.entries import Kind
from trtlab.drivers.claim import is_claimed
from trtlab.drivers.roles import Supply
from trtlab.errors import InstrumentError

_FAULTS_BEFORE_ALARM = 3


class IdleSupply:
    """Its port is held for a moment at each look, so that a test can start at any time."""

    def __init__(self, supply: Supply, port: str) -> None:
        self._supply, self._port = supply, port
        self._faults = 0
        self._was_lent = False

    def hold_off(self, journal: Journal) -> None:
        is_lent = is_claimed(self._port)
        if is_lent != self._was_lent:
            self._was_lent = is_lent
            news = "is using the supply, which is left alone" if is_lent else "has left the supply"
            journal.event(Kind.INFO, "supply-lent", f"Another trtlab {news}.")
        try:
            if not is_lent:
                self._look(journal)
        except InstrumentError as error:
            self._faults += 1
            if self._faults >= _FAULTS_BEFORE_ALARM:
                journal.alarm("silent:supply", f"The supply cannot be held off. {error}")
        else:
            self._faults = 0
            journal.clear("silent:supply", "The supply is under control again.")

    def _look(self, journal: Journal) -> None:
        with closing(self._supply) as supply:
            if supply.read().output_on:
                journal.alarm("stray-output", "The supply's output was on with no test. Check it.")
                supply.set_output(False)
            else:
                journal.clear("stray-output", "The supply's output is off.")
