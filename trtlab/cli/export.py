"""`trtlab export`."""

from pathlib import Path
from typing import Annotated

import typer


def export(
    run: Annotated[Path, typer.Argument(help="The run file.")],
    csv: Annotated[Path, typer.Option(help="The file to write.")],
    everything: Annotated[
        bool, typer.Option("--all", help="Add setpoint, voltage, current and UTC.")
    ] = False,
) -> None:
    """Write a run's readings as CSV. The run may still be going."""
    from trtlab.daq.runfile import RunFile
    from trtlab.daq.runfile.export import write_csv

    with RunFile(run) as opened:
        write_csv(opened, csv, everything=everything)
        print(f"Wrote {csv}{' (simulated readings)' if opened.simulated else ''}")
