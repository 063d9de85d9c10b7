"""Where the boreholes of a field stand."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from trtlab.site.table import Length, Number, Table

Shape = Literal["rectangle", "line", "L", "U", "O"]

MOST_ON_A_SIDE = 100
# The fewest boreholes (n, m) that make each shape.
SMALLEST: dict[Shape, tuple[int, int]] = {
    "rectangle": (1, 1),
    "line": (1, 1),
    "L": (2, 2),
    "U": (3, 2),
    "O": (3, 3),
}


def _whole(value: Any) -> Any:
    if isinstance(value, bool) or (isinstance(value, float) and not value.is_integer()):
        raise ValueError("this must be a whole number of boreholes")
    return value


Side = Annotated[int, BeforeValidator(_whole), Field(ge=1, le=MOST_ON_A_SIDE)]


class Layout(Table):
    """A square grid, n boreholes along the base and m along each side, corners included."""

    shape: Shape
    n: Side
    m: Side = Field(default=1, validate_default=True)
    spacing_m: Annotated[Number, Field(gt=0, le=1000)] = 0.0  # a single borehole needs none
    target_depth_m: Length = 150.0  # the deepest that the suggested boreholes may be

    @field_validator("n", "m")
    @classmethod
    def _makes_the_shape(cls, side: int, info: ValidationInfo) -> int:
        shape = info.data.get("shape")
        if shape is None:
            return side
        least = SMALLEST[shape][info.field_name == "m"]
        if side < least:
            raise ValueError(
                f"the shape {shape} needs {info.field_name} of at least {least}, not {side}. "
                "Raise it, or choose another shape"
            )
        if shape == "line" and side > 1 and info.data.get("n", 1) > 1:
            raise ValueError("a line has one row. Set m to 1, or choose the shape rectangle")
        return side

    @property
    def cells(self) -> list[tuple[int, int]]:
        """Each borehole's column and row. Row 0 is the base of an L or a U."""
        columns = {"L": {0}, "U": {0, self.n - 1}, "O": {0, self.n - 1}}.get(self.shape)
        full_rows = {0, self.m - 1} if self.shape == "O" else {0}
        return [
            (column, row)
            for row in range(self.m)
            for column in range(self.n)
            if columns is None or column in columns or row in full_rows
        ]

    @property
    def count(self) -> int:
        return len(self.cells)
