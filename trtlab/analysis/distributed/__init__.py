"""Ground and grout depth by depth, from a heater cable with sensors along it."""

from trtlab.site.site import Site

_SHORTEST_M = 5.0  # Heat spreads over a metre or so: a shorter hole has no separate depths.


def applies(site: Site) -> bool:
    return (
        site.has_axial_heater
        and site.block is None
        and site.borehole.length_m >= _SHORTEST_M
        and len({sensor.depth_m for sensor in site.sensors}) > 1
    )
