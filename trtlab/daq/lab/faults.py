"""Why a thermocouple cannot be calibrated, told from how it follows the reference."""

from collections.abc import Sequence

import numpy as np

from trtlab.daq.lab.plateau import Plateau
from trtlab.errors import Notice

_MAX_ERROR_K = 5.0  # twice the tolerance of a class 2 type K thermocouple (IEC 60584)
_MIN_SPAN_K = 4.0  # of the reference, before a slope means anything


def channel_fault(name: str, plateaus: Sequence[Plateau], tolerance_k: float) -> Notice | None:
    """What is wrong with a channel, as far as these plateaus tell."""
    means = [(plateau, mean) for plateau in plateaus if (mean := plateau.channels[name])]
    if len(means) < len(plateaus):
        silent = [plateau for plateau in plateaus if not plateau.channels[name]]
        return Notice(
            "open-channel",
            f"{name} is open: it gave no reading at {_setpoints(silent)}. "
            "Check its terminals, and the wire for a break.",
        )
    reference_c = np.array([plateau.reference.mean for plateau in plateaus])
    reading_c = np.array([mean.mean for _, mean in means])
    if not means or np.ptp(reference_c) < _MIN_SPAN_K:
        return None
    if np.ptp(reading_c) == 0 and not any(mean.scatter for _, mean in means):
        return Notice(
            "open-channel",
            f"{name} is open or switched off: it always reads {reading_c[0]:g}. Check its "
            "terminals, and set [logger] error_value to what the logger gives for an open input.",
        )
    slope, at_zero_c = np.polyfit(reference_c, reading_c, 1)
    far = [p for p, mean in means if abs(mean.mean - p.reference.mean) > _MAX_ERROR_K]
    if slope < -0.5:
        return Notice(
            "reversed-channel",
            f"{name} is reversed: it falls as the bath warms. Swap its two wires at the logger.",
        )
    # A junction in the air may feel the bath a little, but it starts from the room's temperature.
    if far and (slope > 1.1 or (slope > 0.005 and abs(at_zero_c) < _MAX_ERROR_K * slope)):
        return Notice(
            "wrong-scale",
            f"{name} follows the bath, but reads {reading_c[-1]:.1f} at {reference_c[-1]:.1f} °C. "
            "Check the sensor type and the unit in the logger, and [logger] decimals.",
        )
    if far or slope < 0.5:
        return Notice(
            "out-of-bath",
            f"{name} is out of the bath: it did not follow the reference at "
            f"{_setpoints(far or plateaus)}. Push its tip to the bottom of the copper block.",
        )
    if noisy := [plateau for plateau, mean in means if mean.scatter > tolerance_k]:
        return Notice(
            "noisy-channel",
            f"{name} scatters by more than {tolerance_k:g} K at {_setpoints(noisy)}. "
            "Tighten its terminals, and lead its wire away from mains cables.",
        )
    return None


def _setpoints(plateaus: Sequence[Plateau]) -> str:
    return ", ".join(f"{plateau.setpoint_c:g}" for plateau in plateaus) + " °C"
