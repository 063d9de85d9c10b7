"""What a run file holds besides readings. The strings are stored, so they never change."""

from dataclasses import dataclass
from enum import StrEnum

# The channels that a supply adds. The first is derived: the wire's power, without the leads'.
SUPPLY_CHANNELS = ("power_w", "setpoint_w", "voltage_v", "current_a")


class Kind(StrEnum):
    """Of an event."""

    STATE = "state"  # the code is a State
    HEATER = "heater"  # the code is a HeaterState
    PHASE = "phase"  # the code is the phase's name
    ALARM = "alarm"  # stands until a CLEARED event has the same code
    CLEARED = "cleared"
    WARNING = "warning"  # carried into the analysis
    INFO = "info"
    NOTE = "note"  # the operator's own words
    QUESTION = "question"  # stands until an ANSWER, or a change of state
    ANSWER = "answer"


class State(StrEnum):
    RUNNING = "running"
    FINISHED = "finished"
    STOPPED = "stopped"  # by the operator's command
    INTERRUPTED = "interrupted"  # by a signal, a crash or a power cut
    TRIPPED = "tripped"  # by an interlock or a fault


class HeaterState(StrEnum):
    ON = "on"
    OFF = "off"  # read back from the supply
    UNCONFIRMED = "unconfirmed"  # it may be on, with nothing in control


class Verb(StrEnum):
    """Of an operator's command."""

    STOP = "stop"
    HEATER_OFF = "heater-off"  # for the rest of the run, which goes on logging
    ANSWER = "answer"


@dataclass(frozen=True)
class Event:
    time_s: float
    utc_s: float
    kind: str
    code: str
    message: str


@dataclass(frozen=True)
class Progress:
    """Where the procedure stands. Ends are on the run's time axis, and None if open."""

    phase: str = "starting"
    phase_end_s: float | None = None
    end_s: float | None = None
    detail: str = ""
