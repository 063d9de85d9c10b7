"""The worked example of Morchio (2023), Figure 86, and ways to vary it."""

import copy

import tomlkit

from trtlab.analysis.sizing.size import size_field
from trtlab.site.field import Borefield
from trtlab.site.reading import validate

MONTHS_KWH = [60925, 47721, 48248, 33943, 25952, 29238, 22332, 26721, 28818, 31375, 44956, 56623]
EXAMPLE = {
    "loads": {"monthly_kwh": MONTHS_KWH, "peak_heating_kw": 137.1, "peak_cooling_kw": 49.83},
    "heat_pump": {
        "heating_cop": 4.5,
        "cooling_cop": 4.0,
        "heating_fluid_c": [3, 0],
        "cooling_fluid_c": [36, 39],
    },
    "ground": {"temperature_c": 8, "conductivity_w_mk": 5, "heat_capacity_j_m3k": 3.125e6},
    "borehole": {"radius_m": 0.07},
    "grout": {"conductivity_w_mk": 1.8},
    "pipes": {
        "kind": "double-u",
        "arrangement": "A",
        "inner_radius_m": 0.013,
        "outer_radius_m": 0.016,
        "conductivity_w_mk": 0.4,
        "convection_w_m2k": 1500,
    },
    "layout": {"shape": "U", "n": 4, "m": 2, "spacing_m": 10},
}


def example(**changes):
    """Each change is a table of keys. None removes a key, or the table."""
    values = copy.deepcopy(EXAMPLE)
    for table, keys in changes.items():
        merged = values.pop(table, {}) | (keys or {})
        if keys is not None:
            values[table] = {key: value for key, value in merged.items() if value is not None}
    return values


def sized(test=None, **changes):
    return size_field(validate(Borefield, example(**changes), "field"), "field", test)


def field_file(folder, **changes):
    path = folder / "field.toml"
    path.write_text(tomlkit.dumps(example(**changes)), encoding="utf-8")
    return path
