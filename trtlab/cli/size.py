"""`trtlab size`"""

from pathlib import Path
from typing import Annotated

import typer

from trtlab.cli.output import JsonFlag, console, new_table, print_json, print_warnings


def size(
    field: Annotated[Path, typer.Argument(help="The field file, from init --kind sizing.")],
    from_test: Annotated[
        Path | None,
        typer.Option(
            metavar="RUN_OR_RESULT",
            help="Take k, Rb and T0 from a run, or from the saved output of analyze --json.",
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the borehole length that a building needs."""
    from trtlab.site.field import Borefield
    from trtlab.site.reading import load

    borefield = load(Borefield, field)

    from trtlab.analysis.sizing.measured import load_measured
    from trtlab.analysis.sizing.result import describe
    from trtlab.analysis.sizing.size import size_field

    sizing = size_field(borefield, str(field), load_measured(from_test) if from_test else None)
    if as_json:
        print_json(sizing.as_dict())
        return
    table = new_table(describe(sizing.tp8), "ASHRAE-Tp8", "g-function")
    for row in sizing.summary():
        table.add_row(*row)
    console().print(table, *sizing.remarks(), sep="\n")
    print_warnings(sizing.warnings)
