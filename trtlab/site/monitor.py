"""How often a monitor scans, and when it raises its alarms."""

from typing import Annotated

from pydantic import Field

from trtlab.site.table import Celsius, Depth, NotNegative, Number, Positive, Table


class MonitorSettings(Table):
    scan_s: Annotated[Number, Field(ge=0.05, le=3600)] | None = None  # else the rig's, else 60
    ground_freezing_c: Celsius = 0.5  # a sensor in the borehole below this
    fluid_margin_k: NotNegative = 3.0  # the fluid this near to its freezing point
    sensor_drift_k: Positive = 2.0  # a sensor's change, less its neighbours', over a day
    ground_drift_k: Positive = 6.0  # the whole string's change, over 30 days
    seasonal_depth_m: Depth = 10.0  # sensors above it follow the seasons, and cannot drift
