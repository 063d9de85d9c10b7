"""`trtlab run` and `trtlab resume`."""

from pathlib import Path
from typing import Annotated

import typer

from trtlab.cli.options import RigOption, SeedOption, SimFlag, SpeedOption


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
    outcome = run_in_foreground(new_job(site, rig or Simulator(seed, speed)), out)
    print(f"{outcome.message} The heater is off. Next: trtlab analyze {out} --report report.html")


def resume(
    run: Annotated[Path, typer.Argument(help="The run file.")],
    rig: Annotated[
        Path | None, typer.Option(help="A rig file with a changed port or limit.")
    ] = None,
) -> None:
    """Carry on an interrupted run in the same file. The gap is recorded."""
    from trtlab.cli.follow import run_in_foreground
    from trtlab.launch.resume import job_to_resume

    print(run_in_foreground(job_to_resume(run, rig), run, resume=True).message)
