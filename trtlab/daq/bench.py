"""The instruments of one run."""

from collections.abc import Mapping
from dataclasses import dataclass

from trtlab.daq.heat_meter import HeatMeter
from trtlab.drivers.clock import Clock
from trtlab.drivers.roles import Supply, Thermometer


@dataclass(frozen=True)
class Bench:
    clock: Clock
    thermometers: Mapping[str, Thermometer]
    """By the name of their table in the rig file, such as "logger"."""
    supply: Supply | None = None
    heat_meter: HeatMeter | None = None
    """If given, the run's power is the fluid's heat, and that is what a heater is made to hold."""
