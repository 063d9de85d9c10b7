"""`trtlab gui`."""

from pathlib import Path
from typing import Annotated

import typer


def gui(
    run: Annotated[Path | None, typer.Argument(help="A run or a log to open.")] = None,
) -> None:
    """Open the desktop application."""
    from trtlab.files import require_file
    from trtlab.gui.display import open_display

    if run:
        require_file(run)
    application = open_display()
    from trtlab.gui.app import show_window

    raise typer.Exit(show_window(application, run))
