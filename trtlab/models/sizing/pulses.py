"""A building's loads as the three pulses on the ground that the ASHRAE method uses."""

from dataclasses import dataclass

from trtlab.site.field import HeatPump, Loads, Season

MONTH_H = tuple(24 * days for days in (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31))


@dataclass(frozen=True)
class Pulses:
    """Mean heat rates at the ground, positive in the direction of their own season."""

    year_w: float
    month_w: float
    peak_w: float


def ground_pulses(loads: Loads, pump: HeatPump, season: Season) -> Pulses:
    """The yearly mean, the season's hardest month and its peak (Morchio 2023, section 5.1)."""
    sign = 1 if season == "heating" else -1
    months_wh = [sign * 1e3 * _from_ground(kwh, pump) for kwh in loads.monthly_kwh]
    month_w = max(0.0, *(wh / hours for wh, hours in zip(months_wh, MONTH_H, strict=True)))
    peak_kw = loads.peak_heating_kw if season == "heating" else -loads.peak_cooling_kw
    peak_w = sign * 1e3 * _from_ground(peak_kw, pump, at_peak=True)
    return Pulses(sum(months_wh) / sum(MONTH_H), month_w, max(peak_w, month_w))


def _from_ground(load: float, pump: HeatPump, *, at_peak: bool = False) -> float:
    """The compressor's work spares the ground in heating, and adds to its load in cooling."""
    if load > 0:
        cop = (at_peak and pump.heating_peak_cop) or pump.heating_cop
    else:
        cop = (at_peak and pump.cooling_peak_cop) or pump.cooling_cop
    return load - abs(load) / cop if cop else 0.0
