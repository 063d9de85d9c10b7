"""What a test can determine. A large effect is not enough if another property can mimic it."""

import numpy as np

from trtlab.analysis.sensitivity.result import Verdict
from trtlab.arrays import FloatArray

_NARROWED = 1 / 3
_OFFSET_NOISES = 2.0  # The undisturbed temperature is known to twice the noise.


def verdicts(reach_k: FloatArray, noise_k: float) -> list[tuple[Verdict, float]]:
    """Each factor's verdict, and the share of its range that the test leaves open.

    `reach_k`, as (factor, reading), is the change of the curve from mid-range to the range's end.

    The linear Gaussian posterior (Tarantola 2005) tells how far the readings narrow each range,
    taken as two standard deviations either way, with all the other factors unknown too.
    """
    slopes = np.vstack([reach_k / 2 / noise_k, np.full(reach_k.shape[1], _OFFSET_NOISES)])
    left = np.sqrt(np.diag(np.linalg.inv(np.eye(len(slopes)) + slopes @ slopes.T)))
    seen = np.abs(reach_k).max(axis=1) > noise_k
    return [
        ("determined" if share < _NARROWED else "confounded" if moves else "unseen", share)
        for share, moves in zip(left[:-1].tolist(), seen, strict=True)
    ]
