"""Options that every command that makes a run has in common."""

from pathlib import Path
from typing import Annotated

import typer

RigOption = Annotated[Path | None, typer.Option("--rig", help="The rig file of real instruments.")]
SimFlag = Annotated[bool, typer.Option("--sim", help="Use simulated instruments.")]
SpeedOption = Annotated[
    float | None,
    typer.Option(
        "--speed",
        min=0.01,
        max=1e9,
        help="With --sim: N times real time. By default, as fast as it can.",
    ),
]
SeedOption = Annotated[
    int, typer.Option("--seed", min=0, help="Picks the simulator's random noise.")
]
