"""Curing: log fresh grout against the room, with no heater, until its own heat has passed."""

from collections.abc import Sequence

import numpy as np

from trtlab.control.engine import Engine
from trtlab.daq.lab.rise import grout_and_room
from trtlab.daq.runfile.entries import Kind, Progress
from trtlab.site.lab import CuringPlan

_LOOK_EVERY_S = 1800.0


def cure(engine: Engine, plan: CuringPlan, names: Sequence[str]) -> None:
    """It judges from the run file, so a resumed run remembers its peak."""
    engine.show(Progress("curing", detail="Waiting for the grout to warm."))
    while engine.journal.time_s() < 3600 * plan.max_h:
        engine.scan_until(min(engine.journal.time_s() + _LOOK_EVERY_S, 3600 * plan.max_h))
        engine.journal.commit(now=True)
        overview = engine.run.overview()
        time_s, grout_c, room_c = grout_and_room(
            overview.time_s, overview.mean, names, plan.ambient
        )
        rise_k = grout_c - room_c
        if not rise_k.size:
            continue
        peak_k, lately = rise_k.max(), time_s > time_s[-1] - 3600 * plan.confirm_h
        detail = f"{rise_k[-1]:.2f} K above the room; the peak so far is {peak_k:.2f} K."
        engine.show(Progress("curing", detail=detail))
        is_seen = np.ptp(time_s[lately]) > 0.8 * 3600 * plan.confirm_h and not lately.all()
        if (
            is_seen
            and peak_k > plan.min_rise_k
            and rise_k[lately].mean() < plan.end_fraction * peak_k
        ):
            return
    message = f"The run ended at its limit of {plan.max_h:g} h, before the grout had cooled."
    engine.journal.event(Kind.WARNING, "cure-time-limit", message)
