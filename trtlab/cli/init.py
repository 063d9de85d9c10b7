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
    paths = write_examples(kind, folder)
    for path in paths:
        print(f"Wrote {path}")
    them = "them" if len(paths) > 1 else "it"
    print(f"Open {them} in a text editor, and change the values to yours.")
