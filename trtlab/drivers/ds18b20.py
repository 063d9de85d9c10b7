"""What a DS18B20's `w1_slave` file says, and whether it is a temperature."""

import math
import re
from functools import lru_cache

from trtlab.drivers.roles import Quality, Reading

# Nine bytes and the kernel's verdict on their CRC; then the last good bytes, and their value.
_FILE = re.compile(
    r"((?:[0-9a-f]{2} ){9}): crc=[0-9a-f]{2} (YES|NO)\s+((?:[0-9a-f]{2} ){9})t=(-?\d{1,7})\s*"
)
_POWER_ON = (0x0550, 0x0C)  # 85 C and byte 6; a chip that has measured 85 C has 0x10 there
_FAILED_CONVERSION = 0x07FF  # 127.94 C, usually for lack of power
_RANGE_C = (-55.0, 125.0)


@lru_cache(maxsize=4096)
def reading_of(text: str) -> Reading:
    found = _FILE.fullmatch(text)
    if not found or found[2] == "NO":  # Newer kernels give an empty file in place of NO.
        return Reading(math.nan, Quality.BAD_CHECKSUM)
    scratchpad, value_c = bytes.fromhex(found[1]), int(found[4]) / 1000
    count = int.from_bytes(scratchpad[:2], "little")
    if found[3] != found[1]:
        return Reading(value_c, Quality.STALE)
    if not any(scratchpad) or count == _FAILED_CONVERSION:  # A line held low passes the CRC.
        return Reading(value_c, Quality.SENSOR_FAULT)
    if (count, scratchpad[6]) == _POWER_ON:
        return Reading(value_c, Quality.POWER_ON_VALUE)
    if not _RANGE_C[0] <= value_c <= _RANGE_C[1]:
        return Reading(value_c, Quality.OUT_OF_RANGE)
    return Reading(value_c)
