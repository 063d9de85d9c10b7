"""When a monitor raises its alarms."""

from trtlab.site.table import Celsius, Depth, NotNegative, Positive, Table


class MonitorSettings(Table):
    ground_freezing_c: Celsius = 0.5  # a sensor in the borehole below this
    fluid_margin_k: NotNegative = 3.0  # the fluid this near to its freezing point
    sensor_drift_k: Positive = 2.0  # a sensor's change, less its neighbours', over a day
    ground_drift_k: Positive = 6.0  # the whole string's change, over 30 days
    seasonal_depth_m: Depth = 10.0  # sensors above it follow the seasons, and cannot drift
