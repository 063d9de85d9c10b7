"""Conductivity and heat capacity of a layer from its soil, its water and the water table."""

import math
from dataclasses import dataclass

from trtlab.errors import InputError
from trtlab.site.ground import Layer
from trtlab.site.site import Site

WATER_J_M3K = 4.18e6
_MINERALS_J_M3K = 1.92e6
_SUCTION_M = 1.0  # above the water table, as in Brunetti et al. (2017)
_LEAST_W_MK = 0.1  # Below any dry soil: the fitted curve has left its range.


@dataclass(frozen=True)
class Soil:
    """The b of Chung and Horton (1987), and the retention curve of Carsel and Parrish (1988)."""

    b_w_mk: tuple[float, float, float]
    residual: float
    saturated: float
    alpha_per_m: float
    n: float

    def water_content(self, suction_m: float) -> float:
        """The retention curve of van Genuchten (1980)."""
        saturation = (1 + (self.alpha_per_m * suction_m) ** self.n) ** (1 / self.n - 1)
        return self.residual + (self.saturated - self.residual) * saturation

    def conductivity_w_mk(self, water_content: float) -> float:
        """Chung and Horton (1987); Equation 12 of Brunetti et al. (2017)."""
        b1, b2, b3 = self.b_w_mk
        return b1 + b2 * water_content + b3 * math.sqrt(water_content)

    def heat_capacity_j_m3k(self, water_content: float) -> float:
        """Minerals and water by their shares of the volume (de Vries 1963)."""
        return _MINERALS_J_M3K * (1 - self.saturated) + WATER_J_M3K * water_content


SOILS = {
    "sand": Soil((0.228, -2.406, 4.909), 0.045, 0.43, 14.5, 2.68),
    "loam": Soil((0.243, 0.393, 1.534), 0.078, 0.43, 3.6, 1.56),
    "clay": Soil((-0.197, -0.962, 2.521), 0.068, 0.38, 0.8, 1.09),
}


def resolved_layers(site: Site) -> tuple[Layer, ...]:
    """The site's layers, cut at the water table, with what their soils imply filled in.

    Below the water table a soil is saturated; above it no water flows. A property that neither
    a layer nor its soil gives stays None.
    """
    table_m = site.ground.water_table_m
    parts = []
    for number, layer in enumerate(site.layers, start=1):
        _check(layer, table_m, f"[[layers]] no. {number}")
        if table_m is None:
            flowing = layer.darcy_flux_m_s > 0 and layer.water_content is None
            parts.append(_with_soil(layer, saturated=flowing))
            continue
        if layer.top_m < table_m:
            above = {"bottom_m": min(layer.bottom_m, table_m), "darcy_flux_m_s": 0.0}
            parts.append(_with_soil(layer.model_copy(update=above), saturated=False))
        if layer.bottom_m > table_m:
            below = {"top_m": max(layer.top_m, table_m)}
            parts.append(_with_soil(layer.model_copy(update=below), saturated=True))
    return tuple(parts)


def _with_soil(layer: Layer, *, saturated: bool) -> Layer:
    if layer.soil is None:
        return layer
    soil = SOILS[layer.soil]
    water = soil.saturated if saturated else layer.water_content
    if water is None:
        water = soil.water_content(_SUCTION_M)
    filled = {
        "water_content": water,
        "conductivity_w_mk": layer.conductivity_w_mk or soil.conductivity_w_mk(water),
        "heat_capacity_j_m3k": layer.heat_capacity_j_m3k or soil.heat_capacity_j_m3k(water),
    }
    return layer.model_copy(update=filled)


def _check(layer: Layer, table_m: float | None, where: str) -> None:
    if layer.darcy_flux_m_s and table_m is not None and layer.bottom_m <= table_m:
        raise InputError(
            f"{where} has a darcy_flux_m_s but lies above the water table at {table_m:g} m. "
            "Remove the flux, or correct [ground] water_table_m."
        )
    water = layer.water_content
    if water is None or layer.conductivity_w_mk:
        return
    if layer.soil is None:
        raise InputError(
            f"{where}: water_content says nothing without a soil. "
            'Add soil = "sand", "loam" or "clay", or give conductivity_w_mk.'
        )
    soil = SOILS[layer.soil]
    if water > soil.saturated or soil.conductivity_w_mk(water) < _LEAST_W_MK:
        raise InputError(
            f"{where}: a water_content of {water:g} is outside the range of {layer.soil}, which "
            f"holds {soil.residual:g} to {soil.saturated:g} of its volume. "
            "Correct it, or give conductivity_w_mk."
        )
