"""`trtlab init`."""

from pathlib import Path
from typing import Annotated

import typer

from trtlab.launch.examples import EXAMPLES, write_examples


def init(
    folder: Annotated[Path, typer.Argument(help="Where to write them.")] = Path(),
    kind: Annotated[str, typer.Option(help=f"One of: {', '.join(EXAMPLES)}.")] = "slate",
) -> None:
    """Write commented site and rig files to start from."""
    for path in write_examples(kind, folder):
        print(f"Wrote {path}")
    print("Open them in a text editor, and change the values to yours.")
