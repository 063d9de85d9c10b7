"""The slope method, for either kind of test."""

from trtlab.analysis.prepare.prepared import PreparedTest
from trtlab.analysis.result import MethodResult
from trtlab.analysis.slope.fluid import fluid_slope
from trtlab.analysis.slope.heater import heater_slope
from trtlab.site.analysis import Choices
from trtlab.site.site import Site


def slope_method(test: PreparedTest, site: Site, choices: Choices) -> MethodResult:
    return (heater_slope if site.has_axial_heater else fluid_slope)(test, site, choices)
