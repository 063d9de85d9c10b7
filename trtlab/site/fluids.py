"""Properties of water and its mixtures with glycol."""

from dataclasses import dataclass
from typing import Any

from trtlab.site.pipes import Fluid


@dataclass(frozen=True)
class FluidProperties:
    density_kg_m3: float
    specific_heat_j_kgk: float
    conductivity_w_mk: float
    viscosity_pa_s: float

    @property
    def heat_capacity_j_m3k(self) -> float:
        return self.density_kg_m3 * self.specific_heat_j_kgk

    @property
    def prandtl(self) -> float:
        return self.viscosity_pa_s * self.specific_heat_j_kgk / self.conductivity_w_mk


def fluid_properties(fluid: Fluid, temperature_c: float = 20.0) -> FluidProperties:
    """Those that the site gives, else SecondaryCoolantProps' at the nearest liquid temperature."""

    def tabulated(name: str) -> float:
        table = _table(fluid)
        return float(getattr(table, name)(min(max(temperature_c, table.t_min), table.t_max)))

    return FluidProperties(
        fluid.density_kg_m3 or tabulated("density"),
        fluid.specific_heat_j_kgk or tabulated("specific_heat"),
        fluid.conductivity_w_mk or tabulated("conductivity"),
        fluid.viscosity_pa_s or tabulated("viscosity"),
    )


def freezing_point_c(fluid: Fluid) -> float:
    return float(_table(fluid).freeze_point(fluid.concentration))


def _table(fluid: Fluid) -> Any:
    from scp.ethylene_glycol import EthyleneGlycol
    from scp.propylene_glycol import PropyleneGlycol
    from scp.water import Water

    if fluid.name == "water":
        return Water()
    mixture = EthyleneGlycol if fluid.name == "ethylene-glycol" else PropyleneGlycol
    return mixture(fluid.concentration)
