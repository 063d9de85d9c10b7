"""`trtlab run` and `trtlab resume`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trtlab.cli.options import RigOption, SeedOption, SimFlag, SpeedOption

if TYPE_CHECKING:
    from trtlab.control.execute import Outcome
    from trtlab.control.job import Job


def run(
    site: Annotated[Path, typer.Argument(help="The site file.")],
    out: Annotated[Path, typer.Option(help="The run file to make, such as run.trt.")],
    rig: RigOption = None,
    sim: SimFlag = False,
    speed: SpeedOption = None,
    seed: SeedOption = 0,
) -> None:
    """Run the site's schedule: power the heater, hold the power and log the sensors."""
    from trtlab.cli.follow import run_in_foreground
    from trtlab.launch.response_test import new_job
    from trtlab.launch.settings import Simulator, choose_instruments

    choose_instruments(rig, sim)
    job = new_job(site, rig or Simulator(seed, speed))
    print(closing_line(job, run_in_foreground(job, out), out))


def resume(
    run: Annotated[Path, typer.Argument(help="The run file.")],
    rig: Annotated[
        Path | None, typer.Option(help="A rig file with a changed port or limit.")
    ] = None,
) -> None:
    """Carry on an interrupted run in the same file. The gap is recorded."""
    from trtlab.cli.follow import run_in_foreground
    from trtlab.launch.resume import job_to_resume

    job = job_to_resume(run, rig)
    print(closing_line(job, run_in_foreground(job, run, resume=True), run))


def closing_line(job: "Job", outcome: "Outcome", path: Path) -> str:
    from trtlab.cli.panel import as_typed

    line = f"{outcome.message}{' The heater is off.' if job.load else ''}"
    command = {"test": "analyze", "monitor": "status"}.get(job.kind)
    return (
        f"{line} Next: trtlab {command} {as_typed(path)} --report report.html" if command else line
    )
