"""What the test does, step by step."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from trtlab.site.table import Celsius, Number, Positive, Table


class Step(Table):
    """A stretch of constant power or, in a simulation, of constant inlet temperature."""

    seconds: Annotated[Number, Field(gt=0, le=3.6e9)] | None = None
    hours: Annotated[Number, Field(gt=0, le=1e6)] | None = None
    power_w_m: Annotated[Number, Field(ge=-2000, le=2000)] | None = None
    inlet_c: Celsius | None = None
    flow_kg_s: Positive | None = None  # in this step, if not that of [fluid]

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if (self.seconds is None) == (self.hours is None):
            raise ValueError("give the step's length as either seconds or hours")
        if (self.power_w_m is None) == (self.inlet_c is None):
            raise ValueError("give either power_w_m (0 for heater off) or inlet_c")
        return self

    @property
    def duration_s(self) -> float:
        return self.seconds or 3600 * (self.hours or 0.0)
