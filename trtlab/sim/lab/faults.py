"""What can be made to go wrong in a simulated calibration."""

from enum import StrEnum


class Fault(StrEnum):
    OPEN = "open"  # the second thermocouple
    REVERSED = "reversed"  # the third
    OUT_OF_BATH = "out-of-bath"  # the fourth
    NEVER_SETTLES = "never-settles"  # at 40 C
    BATH_ALARM = "bath-alarm"  # on the way to 40 C
    REFERENCE_OVERFLOW = "reference-overflow"  # on the way to 40 C


# A resumed run is taken to have had the others mended.
LASTING = frozenset({Fault.OPEN, Fault.REVERSED, Fault.OUT_OF_BATH})
