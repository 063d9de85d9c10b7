"""The heat that a run has logged, from its overview."""

import numpy as np

from trtlab.arrays import BoolArray, FloatArray
from trtlab.daq.runfile.summaries import Overview

_OUTAGE = 1.5  # a group that took this many times as long as its scans need holds an outage


def energy_kwh(view: Overview) -> FloatArray:
    """Into the borehole in each group, over the time that was logged."""
    return np.nan_to_num(view.mean["power_w"] * logged_time(view)[0]) / 3.6e6


def logged_time(view: Overview) -> tuple[FloatArray, BoolArray]:
    """The time that each group's scans stand for, and which groups follow or hold an outage."""
    elapsed_s = np.diff(view.end_s, prepend=view.start_s[:1])
    if len(elapsed_s) < 2:
        return elapsed_s, np.zeros(len(elapsed_s), bool)
    usual_s = view.scans * np.median(elapsed_s[1:] / view.scans[1:])
    outages = elapsed_s > _OUTAGE * usual_s + usual_s / view.scans
    return np.where(elapsed_s > 1.1 * usual_s, usual_s, elapsed_s), outages
