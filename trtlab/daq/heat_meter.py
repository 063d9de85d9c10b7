"""The heat that a fluid brings into the borehole."""

import math
from collections.abc import Mapping
from functools import cache

from trtlab.site.fluids import fluid_properties
from trtlab.site.pipes import Fluid

FLUID_CHANNELS = ("inlet", "outlet", "flow")


class HeatMeter:
    def __init__(self, fluid: Fluid) -> None:
        self._specific_heat = cache(lambda c: fluid_properties(fluid, c).specific_heat_j_kgk)
        self._specific_heat(20)  # Loads the tables now, not in the middle of a scan.

    def heat_w(self, good: Mapping[str, float]) -> float:
        """m cp (inlet - outlet), with cp at the mean temperature. NaN if a reading is missing."""
        if not all(name in good for name in FLUID_CHANNELS):
            return math.nan
        inlet_c, outlet_c, flow_kg_s = (good[name] for name in FLUID_CHANNELS)
        specific_heat_j_kgk = self._specific_heat(round((inlet_c + outlet_c) / 2))
        return max(flow_kg_s, 0.0) * specific_heat_j_kgk * (inlet_c - outlet_c)
