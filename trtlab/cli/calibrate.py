"""`trtlab calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from trtlab.cli.lab_run import FinishFlag, ReportOption, Request, Result, ResumeFlag, carry_out
from trtlab.cli.options import RigOption, SeedOption, SimFlag, SpeedOption
from trtlab.cli.output import JsonFlag, console, new_table
from trtlab.sim.lab.faults import Fault

_COLUMNS = {
    "max_residual_k": "Residual, K",
    "uncertainty_k": "Uncertainty, K",
    "drift_k": "Drift, K",
}


def calibrate(
    out: Annotated[Path, typer.Option(help="The calibration file to make, such as cal.toml.")],
    rig: RigOption = None,
    sim: SimFlag = False,
    verify: Annotated[
        Path | None, typer.Option(help="An earlier calibration file, to show the drift since.")
    ] = None,
    report: ReportOption = None,
    resume: ResumeFlag = False,
    finish: FinishFlag = False,
    as_json: JsonFlag = False,
    speed: SpeedOption = None,
    seed: SeedOption = 0,
    fault: Annotated[
        list[Fault] | None, typer.Option(help=f"With --sim, and repeatable: {', '.join(Fault)}.")
    ] = None,
) -> None:
    """Calibrate the thermocouples in a bath against a Pt100, and write a certificate."""
    request = Request(
        "calibrate", out, rig, sim, report, resume, finish, speed, seed, verify, fault or ()
    )
    carry_out(request, as_json, _show)


def _show(result: Result) -> None:
    channels = result["channels"]
    keys = [key for key in _COLUMNS if any(each[key] is not None for each in channels.values())]
    table = new_table("Channel", "Verdict")
    for key in keys:
        table.add_column(_COLUMNS[key], justify="right")
    for name, channel in channels.items():
        verdict = "pass" if channel["passed"] else f"FAIL ({channel['problem']})"
        numbers = ("" if channel[key] is None else f"{channel[key]:.3f}" for key in keys)
        table.add_row(name, verdict, *numbers, style=None if channel["passed"] else "red")
    done = ", ".join(f"{point['setpoint_c']:g}" for point in result["points"])
    console().print(f"Finished points: {done} °C" if done else "No point is finished.")
    if keys:
        console().print(table)
