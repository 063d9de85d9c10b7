"""A look at a one-wire bus, with or without a rig file."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from trtlab.drivers.clock import Clock
from trtlab.drivers.onewire import OneWireString
from trtlab.drivers.roles import Reading, StillReading, Thermometer
from trtlab.drivers.sysfs import Sysfs
from trtlab.site.onewire import OneWireSettings


def read_to_the_end(thermometer: Thermometer) -> Mapping[str, Reading]:
    while True:
        with suppress(StillReading):
            return thermometer.read()


def watch_bus(root: Path, clock: Clock, seconds: float) -> Iterator[Mapping[str, Reading]]:
    """Readings by id: once, and then again every two seconds or so for this long."""
    string = OneWireString(Sysfs(root), str(root), {}, clock)
    until_s = clock.now_s() + seconds
    while True:
        read_to_the_end(string)
        yield string.on_the_bus
        if clock.now_s() + 2 > until_s:
            return
        clock.sleep(2)


def doubts_about_string(string: OneWireString, settings: OneWireSettings) -> list[str]:
    doubts = []
    if unnamed := sorted(string.on_the_bus.keys() - set(settings.sensors.values())):
        doubts.append(f"On the bus, but not in the rig file: {', '.join(unnamed)}.")
    if string.bulk_problem:
        doubts.append(
            f"No bulk conversion: {string.bulk_problem}. A scan may take 0.75 s for each sensor."
        )
    return doubts
