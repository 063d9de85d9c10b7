"""Read the logs of other loggers, and trtlab's own exports."""

from trtlab.daq.logs.reading import Preview, preview_log, read_log

__all__ = ["Preview", "preview_log", "read_log"]
