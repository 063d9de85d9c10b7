"""The borehole resistance of a field's exchangers."""

import math

from trtlab.models.films import pipe_resistance_mk_w, shell_mk_w
from trtlab.models.resistances import u_pipe_resistances
from trtlab.site.field import Borefield, FieldPipes
from trtlab.site.fluids import fluid_properties

# Paul (1996): the shape factor's coefficient and exponent, for pipes that touch each other (A),
# stand half-way (B), and touch the wall (C).
_PAUL = {"A": (20.10, -0.9447), "B": (17.44, -0.6052), "C": (21.91, -0.3796)}


def field_resistance(field: Borefield) -> tuple[float, str]:
    """Rb and how it was found, for a field that has no `problems`."""
    if field.borehole.resistance_mk_w is not None:
        return field.borehole.resistance_mk_w, "given"
    pipes, radius_m = field.pipes, field.borehole.radius_m
    grout_w_mk, ground_w_mk = field.grout.conductivity_w_mk, field.ground.conductivity_w_mk
    assert pipes and grout_w_mk and ground_w_mk
    leg_mk_w = _leg_mk_w(field, pipes)
    if pipes.arrangement is None:
        resistances = u_pipe_resistances(pipes, radius_m, leg_mk_w, grout_w_mk, ground_w_mk)
        return resistances.borehole_mk_w, "multipole"
    coefficient, exponent = _PAUL[pipes.arrangement]
    shape_factor = coefficient * (radius_m / pipes.outer_radius_m) ** exponent
    return 1 / (grout_w_mk * shape_factor) + leg_mk_w / (2 * pipes.loops), "paul"


def _leg_mk_w(field: Borefield, pipes: FieldPipes) -> float:
    """The film and wall of one pipe."""
    if pipes.convection_w_m2k is not None:
        film_mk_w = 1 / (2 * math.pi * pipes.inner_radius_m * pipes.convection_w_m2k)
        radii_m = pipes.inner_radius_m, pipes.outer_radius_m
        return film_mk_w + shell_mk_w(*radii_m, pipes.conductivity_w_mk)
    assert field.fluid.flow_kg_s
    # The coldest fluid is the most viscous, and has the poorest film.
    coldest_c = min(min(field.heat_pump.fluid_c(season)) for season in field.loads.seasons)
    fluid = fluid_properties(field.fluid, coldest_c)
    return pipe_resistance_mk_w(pipes, fluid, field.fluid.flow_kg_s)
