"""The ways in which a run ends before its procedure does."""

from trtlab.daq.runfile.entries import State


class RunEnded(BaseException):
    """Unwinds the procedure. Like KeyboardInterrupt, it passes through `except Exception`."""

    def __init__(self, state: State, code: str, message: str) -> None:
        super().__init__(message)
        self.state = state
        self.code = code
        self.message = message


class Trip(RunEnded):
    """An interlock or a fault ends the run. The message names the cause and the cure."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(State.TRIPPED, code, message)
