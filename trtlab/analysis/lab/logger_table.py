"""Points for the FieldLogger's custom calibration, which interpolates in straight lines."""

import csv
import io

import numpy as np

from trtlab.daq.calibration import Calibration
from trtlab.files import spreadsheet_text

MAX_POINTS = 10  # for each channel, by the logger's manual


def logger_points(calibration: Calibration) -> dict[str, list[tuple[float, float]]]:
    """What each passed channel reads, and what it should show. The points lie on its curve.

    Empty if the logger held a table already, as these would correct only what that one left.
    """
    points = {}
    for name, channel in calibration.channels.items():
        if channel.passed and not calibration.logger_was_correcting:
            count = min(len(channel.points), MAX_POINTS)
            readings_c = np.linspace(*channel.range_c, count).round(2).tolist()
            points[name] = [(reading_c, channel.corrected(reading_c)) for reading_c in readings_c]
    return points


def logger_table_csv(calibration: Calibration) -> str:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["input", "name", "measured_c", "desired_c"])
    for name, points in logger_points(calibration).items():
        label = (calibration.channels[name].input, spreadsheet_text(name))
        table.writerows(
            (*label, f"{measured:.2f}", f"{desired:.2f}") for measured, desired in points
        )
    return text.getvalue()
