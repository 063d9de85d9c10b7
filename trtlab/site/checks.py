"""The limits that a test's quality is judged by."""

from trtlab.site.table import Positive, Table


class CheckLimits(Table):
    """From the thesis and from common practice. They claim conformity to no standard."""

    min_fourier: Positive = 10.0
    min_heating_h: Positive = 48.0
    grout_cure_days: Positive = 28.0
