"""What every laboratory report says about its run."""

from collections.abc import Collection
from datetime import UTC, datetime

from trtlab.daq.runfile import RunFile
from trtlab.daq.runfile.entries import Kind
from trtlab.errors import Notice


def instrument(run: RunFile, role: str) -> str:
    identity = run.about["instruments"][role]
    return identity["model"] + (f", serial {identity['serial']}" if identity["serial"] else "")


def run_facts(run: RunFile) -> list[tuple[str, str]]:
    started = datetime.fromtimestamp(run.events(Kind.STATE)[0].utc_s, UTC)
    return [
        ("Started", f"{started:%Y-%m-%d %H:%M} UTC"),
        *((role.capitalize(), instrument(run, role)) for role in run.about["instruments"]),
        ("Run file", run.path.name),
        ("Software", f"trtlab {run.about['software']}"),
    ]


def run_warnings(run: RunFile, skip: Collection[str] = ()) -> list[Notice]:
    """Without the request to switch the bath off, which has no bearing on a result."""
    events = (e for e in run.events(Kind.WARNING) if e.code not in (*skip, "bath-left-on"))
    return list(dict.fromkeys(Notice(event.code, event.message) for event in events))
