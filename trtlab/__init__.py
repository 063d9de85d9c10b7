"""Run, log and analyse thermal response tests."""

from typing import TYPE_CHECKING, Any

from trtlab.errors import InputError
from trtlab.version import __version__

if TYPE_CHECKING:
    from trtlab.analysis.api import analyze

__all__ = ["InputError", "__version__", "analyze"]


def __getattr__(name: str) -> Any:
    """Load the analysis on first use, so that a run or a --help does not wait for it."""
    if name == "analyze":
        from trtlab.analysis.api import analyze

        return analyze
    raise AttributeError(f"module 'trtlab' has no attribute {name!r}")
