"""Settling at the bench what the makers' documents leave open. Nothing here switches power on."""

import struct
from collections.abc import Callable, Iterator
from contextlib import suppress

from trtlab.drivers import fieldlogger, rs310p
from trtlab.drivers.modbus import ModbusLink, UnansweredError
from trtlab.drivers.roles import Quality
from trtlab.errors import InstrumentError
from trtlab.launch.doctor.checkup import Checkup
from trtlab.site.instruments import LoggerSettings
from trtlab.system import on_stop_signal

Ask = Callable[[str], str]
"""Puts a question to the operator. An empty answer skips the check."""

_FLOATS = range(220, 258)
_FLOAT_BASES = (224, 225)
_TRIAL_OCP, _TRIAL_OPP = 150, 30_000
_UNPLUGGED_K = 2.0  # a change this large in a moment is not the room's


def bench_checks(checkup: Checkup, working: set[str], ask: Ask) -> Iterator[str]:
    """What was found, a line at a time, for the instruments whose roles are in `working`."""
    rig, logger = checkup.rig, checkup.thermometers.get("logger")
    if "logger" in working and rig.logger and isinstance(logger, fieldlogger.FieldLogger):
        evidence = "which it confirms" if logger.generation_is_certain else "unconfirmed"
        yield f"Logger: read as the {rig.logger.generation} generation, {evidence}."
        if rig.logger.generation == "current":
            yield from _floats(logger.link)
        yield from _decimals(logger, rig.logger, ask)
        yield from _error_value(logger, ask)
        yield "Logger: export one CSV and one XLS file from it, and try trtlab analyze on each."
    if "supply" in working and rig.supply and isinstance(checkup.supply, rs310p.RS310P):
        yield from _protection_scales(checkup.supply, rig.supply.ocp_step_a, ask)
    if rig.bath.port:
        yield f"Bath: read the name on its controller head; the rig file says {rig.bath.dialect}."
        exchanged = [entry for entry in checkup.transcript.entries if entry.port == rig.bath.port]
        for entry in exchanged[:4]:
            yield f"Bath: {'sent' if entry.direction == '>' else 'received'} {entry.data!r}"
    if rig.reference:
        baud, flow = rig.reference.baud, "XonXoff" if rig.reference.xonxoff else "NONE"
        yield f"Multimeter: press SHIFT, ENTER. RS-232 must be on, at {baud} baud, flow {flow}."


def _floats(link: ModbusLink) -> Iterator[str]:
    test_words = _dump(link, fieldlogger.TEST_FLOAT)
    if test_words not in (fieldlogger.TEST_WORDS, fieldlogger.TEST_WORDS[::-1]):
        yield "Logger: registers 774-775 do not hold the test float. trtlab does not need it."
        return
    order = 1 if test_words == fieldlogger.TEST_WORDS else -1
    yield f"Logger: floats come {'high' if order == 1 else 'low'} word first."
    counts = _dump(link, fieldlogger.ANALOG["current"])
    yield f"Logger: registers 3-10 hold {counts}"
    for base in _FLOAT_BASES:
        words = _dump(link, range(base, base + 8)) + _dump(link, range(base + 8, base + 16))
        pairs = (words[at : at + 2][::order] for at in range(0, len(words), 2))
        values = [f"{struct.unpack('>f', struct.pack('>HH', *pair))[0]:.5g}" for pair in pairs]
        yield f"Logger: floats from register {base}: {', '.join(values) or 'not given'}"
    dumped = (_dump(link, range(at, at + 2)) for at in _FLOATS[::2])
    shown = " ".join("{:04X} {:04X}".format(*pair) if pair else "---- ----" for pair in dumped)
    yield f"Logger: registers {_FLOATS[0]}-{_FLOATS[-1]} hold {shown}"


def _dump(link: ModbusLink, registers: range) -> list[int]:
    link.begin()
    with suppress(UnansweredError):
        return link.read(registers, registers, attempts=1)
    return []


def _decimals(logger: fieldlogger.FieldLogger, settings: LoggerSettings, ask: Ask) -> Iterator[str]:
    readings = logger.read()
    good = [name for name in readings if name != "flow" and readings[name].quality is Quality.GOOD]
    for name in good[:1]:
        shown = _number(ask(f"What does the logger itself, or a thermometer, show for {name}?"))
        if shown is None:
            return
        count = readings[name].value * 10 ** settings.decimals_of(name)
        decimals = min(range(5), key=lambda places: abs(count / 10**places - shown))
        if abs(count / 10**decimals - shown) > 3:
            yield f"Logger: {name} reads {readings[name].value:g}. Check its channel and its unit."
        else:
            yield _verdict("Logger", "decimals", decimals, settings.decimals_of(name))


def _error_value(logger: fieldlogger.FieldLogger, ask: Ask) -> Iterator[str]:
    before = logger.read()
    if not ask("Unplug one sensor, wait five seconds, and type ok."):
        return
    after = logger.read()
    changed = [
        name
        for name, reading in after.items()
        if reading.quality != before[name].quality
        or abs(reading.value - before[name].value) > _UNPLUGGED_K
    ]
    if not changed:
        yield "Logger: no channel changed, so a broken sensor would go unseen. Set an error value."
    for name in changed:
        if after[name].quality:
            yield f"Logger: {name} now reads {after[name].value:g}, and is rightly flagged."
        else:
            yield (
                f"Logger: {name} now reads {after[name].value:g}, and is NOT flagged. Set an "
                "impossible error value in the logger's Configurator, and the same as error_value."
            )
    yield "Logger: plug the sensor back in."


def _protection_scales(supply: rs310p.RS310P, ocp_step_a: float, ask: Ask) -> Iterator[str]:
    if supply.read().output_on:
        yield "Supply: its output is on, so its protection was left alone. Switch it off first."
        return
    levels = rs310p.PROTECTION[1:]
    before = _dump(supply.link, levels) or _dump(supply.link, levels[:1])
    if not before:
        raise InstrumentError(f"{supply.link.where}: the protection levels cannot be read.")
    try:
        with on_stop_signal(_interrupt):  # The trial levels would trip the next run.
            _write(supply.link, levels, [_TRIAL_OCP, 0, _TRIAL_OPP][: len(before)])
            ocp_a = _number(ask("Call up OCP on the supply's panel. How many amps, 0.15 or 1.5?"))
            opp_w = _number(ask("Call up OPP on the supply's panel. How many watts, 30 or 300?"))
    finally:
        _write(supply.link, levels, before)
    if ocp_a in (0.15, 1.5):
        yield _verdict("Supply", "ocp_step_a", round(ocp_a / _TRIAL_OCP, 3), ocp_step_a)
    elif ocp_a is not None:
        yield f"Supply: OCP of {ocp_a:g} A fits no known scale. Do not rely on it; report this."
    if opp_w is not None:
        yield f"Supply: OPP counts in steps of {opp_w / _TRIAL_OPP:g} W. trtlab does not set it."
    yield "Supply: its protection levels are back as they were."


def _interrupt(signal_name: str) -> None:
    raise KeyboardInterrupt(signal_name)


def _write(link: ModbusLink, registers: range, values: list[int]) -> None:
    for register, value in zip(registers, values, strict=False):
        link.begin()
        link.write(register, value, rs310p.PROTECTION)


def _verdict(who: str, key: str, found: float, configured: float) -> str:
    if found == configured:
        return f"{who}: {key} = {found:g} is right."
    return f"{who}: set {key} = {found:g} in the rig file, which now has {configured:g}."


def _number(answer: str) -> float | None:
    try:
        return float(answer.replace(",", ".").rstrip(" °CAWcaw"))
    except ValueError:
        return None
