"""The user's choices for an analysis."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from trtlab.site.table import Name, NotNegative, Number, Positive, Table

Method = Literal["auto", "slope", "line", "composite", "fd"]
LnSeconds = Annotated[Number, Field(ge=-5, le=25)]


class Windows(Table):
    """Where the slopes of a heater test are taken, in ln(t / 1 s) from heater-on."""

    grout: tuple[LnSeconds, LnSeconds] | None = None
    ground: tuple[LnSeconds, LnSeconds] | None = None

    @model_validator(mode="after")
    def _start_before_end(self) -> Self:
        for name, window in (("grout", self.grout), ("ground", self.ground)):
            if window and window[0] >= window[1]:
                raise ValueError(f"{name} must be [start, end], with the smaller number first")
        return self


class Choices(Table):
    """Saved choices. The command line's options take precedence."""

    method: Method = "auto"
    from_h: NotNegative | None = None
    to_h: Positive | None = None
    leave_out: tuple[Name, ...] = ()  # sensors


class Uncertainty(Table):
    """How well the inputs are known, each as the half-width of a 95 % interval."""

    power_percent: NotNegative = 2.0
