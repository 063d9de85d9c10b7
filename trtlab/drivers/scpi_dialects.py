"""Each maker's words for the same few things, after libsigrok's and PyMeasure's drivers.

Only a channel's number and formatted numbers are ever put into them. A setting is written as
"header value" and read back as "header?".
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Protection:
    name: str
    level: str
    armed: str | None
    tripped: str
    surely_has_level: bool = True


@dataclass(frozen=True)
class Dialect:
    makers: tuple[str, ...]
    """As the reply to *IDN? starts, in lower case."""
    select: str | None = ":INST:NSEL {channel}"
    voltage: str = ":SOUR:VOLT"
    current: str = ":SOUR:CURR"
    measure_voltage: str = ":MEAS:VOLT?"
    measure_current: str = ":MEAS:CURR?"
    switch: str = ":OUTP {state}"
    output: str = ":OUTP?"
    output_bit: int | None = None
    """Channel 1's, where the reply to `output` is a hexadecimal status word."""
    protections: tuple[Protection, ...] = ()
    """Over-voltage, then over-current."""


DIALECTS = {
    "rigol": Dialect(
        makers=("rigol",),
        protections=(
            Protection("over-voltage", ":OUTP:OVP:VAL", ":OUTP:OVP", ":OUTP:OVP:QUES?"),
            Protection("over-current", ":OUTP:OCP:VAL", ":OUTP:OCP:STAT", ":OUTP:OCP:QUES?"),
        ),
    ),
    "keysight": Dialect(
        makers=("keysight", "agilent", "hewlett"),
        switch="OUTP:STAT {state}",
        output="OUTP:STAT?",
        protections=(
            Protection("over-voltage", ":VOLT:PROT", None, ":VOLT:PROT:TRIP?"),
            # With no level of its own, OCP could only trip at the current limit, where a run works.
            Protection("over-current", ":CURR:PROT", ":CURR:PROT:STAT", ":CURR:PROT:TRIP?", False),
        ),
    ),
    "siglent": Dialect(
        makers=("siglent",),
        select=None,
        voltage="CH{channel}:VOLT",
        current="CH{channel}:CURR",
        measure_voltage="MEAS:VOLT? CH{channel}",
        measure_current="MEAS:CURR? CH{channel}",
        switch="OUTP CH{channel},{state}",
        output="SYST:STAT?",
        output_bit=4,
    ),
}
