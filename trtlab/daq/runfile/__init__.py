"""The run file: one SQLite database a run, and the only channel between a run and its viewers."""

from trtlab.daq.runfile.reader import RunFile
from trtlab.daq.runfile.schema import is_run_file
from trtlab.daq.runfile.to_record import read_run

__all__ = ["RunFile", "is_run_file", "read_run"]
