"""`trtlab serve`"""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from trtlab.cli.output import print_warnings
from trtlab.errors import InputError, Notice


def serve(
    runs: Annotated[
        list[Path] | None,
        typer.Argument(metavar="RUN...", help="The runs to show. With none, only sizing."),
    ] = None,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS", help="The address to listen on; 0.0.0.0 for all of this computer's."
        ),
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8750,
    token: Annotated[
        str | None,
        typer.Option(
            envvar="TRTLAB_TOKEN",
            metavar="SECRET",
            help="Any other --host needs one. By default, from TRTLAB_TOKEN.",
        ),
    ] = None,
) -> None:
    """Show runs, and size a field, in a browser."""
    if not all(map(find_spec, ("flask", "waitress", "prometheus_client"))):
        raise InputError(
            'serve needs the web extra, which is not installed. Run: pip install "trtlab[web]"'
        )
    from trtlab.web.app import create_app
    from trtlab.web.served import label_runs, look_at
    from trtlab.web.server import serve_forever

    app = create_app(runs or [], host, token)
    states = [look_at(served) for served in label_runs(runs or [])]
    faults = [state for state in states if isinstance(state, str)]
    if faults and len(faults) == len(states):
        raise InputError(faults[0])
    print_warnings((Notice("unreadable-run", fault) for fault in faults), stderr=True)
    serve_forever(app, host, port, lambda url: print(f"Open {url}  (Ctrl-C ends it)", flush=True))
