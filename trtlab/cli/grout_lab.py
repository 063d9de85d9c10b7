"""`trtlab cure` and `trtlab meter`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from trtlab.cli.lab_run import FinishFlag, ReportOption, Request, Result, ResumeFlag, carry_out
from trtlab.cli.options import RigOption, SeedOption, SimFlag, SpeedOption
from trtlab.cli.output import JsonFlag


def _command(kind: str, purpose: str, show: Callable[[Result], None]) -> Callable[..., None]:
    def command(
        out: Annotated[Path, typer.Option(help=f"The run file to make, such as {kind}.trt.")],
        rig: RigOption = None,
        sim: SimFlag = False,
        report: ReportOption = None,
        resume: ResumeFlag = False,
        finish: FinishFlag = False,
        as_json: JsonFlag = False,
        speed: SpeedOption = None,
        seed: SeedOption = 0,
    ) -> None:
        carry_out(Request(kind, out, rig, sim, report, resume, finish, speed, seed), as_json, show)

    command.__doc__ = purpose
    return command


def _show_curing(result: Result) -> None:
    if result["peak_h"] is not None:
        print(f"Peak: {result['peak_rise_k']:.2f} K above the room, at {result['peak_h']:.1f} h")
    if result["end_h"] is not None:
        print(f"End of hydration heat: {result['end_h']:.1f} h")


def _show_disc(result: Result) -> None:
    if k := result["k"]:
        print(f"Conductivity  {k['value']:.3f} W/(m K)  (95 %: {k['low']:.3f} to {k['high']:.3f})")


cure = _command("cure", "Log fresh grout, and find the peak and end of its heat.", _show_curing)
meter = _command("meter", "Measure the conductivity of a disc in steady state.", _show_disc)
