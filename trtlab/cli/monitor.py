"""`trtlab monitor`."""

from pathlib import Path
from typing import Annotated

import typer

from trtlab.cli.options import RigOption, SeedOption, SimFlag, SpeedOption
from trtlab.cli.run import closing_line
from trtlab.errors import InputError


def monitor(
    site: Annotated[Path, typer.Argument(help="The site file.")],
    out: Annotated[Path, typer.Option(help="The run file to make, or to carry on in.")],
    rig: RigOption = None,
    sim: SimFlag = False,
    compare: Annotated[
        Path | None, typer.Option(help="The run file or log of an earlier test of this borehole.")
    ] = None,
    days: Annotated[
        float | None, typer.Option(help="End after so many days: 365 with --sim, else never.")
    ] = None,
    speed: SpeedOption = None,
    seed: SeedOption = 0,
) -> None:
    """Log a borehole in service, with alarms. It never heats; repeat the command to carry on."""
    from trtlab.cli.follow import run_in_foreground
    from trtlab.launch.monitor import monitor_job
    from trtlab.launch.settings import Simulator, choose_instruments

    choose_instruments(rig, sim)
    if days is not None and not 0 < days <= (3650 if sim else 36500):
        raise InputError(
            f"--days {days:g}: give a number above 0, up to 3650 with --sim and 36500 without."
        )
    job = monitor_job(site, rig or Simulator(seed, speed), out, days, compare)
    print(closing_line(job, run_in_foreground(job, out, resume=out.exists()), out))
