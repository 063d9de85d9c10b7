"""Run, log and analyse thermal response tests."""

from trtlab.version import __version__

__all__ = ["__version__"]
