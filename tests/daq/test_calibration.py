from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from trtlab.daq.calibration import calibration_text, parse_calibration
from trtlab.daq.calibration_warnings import calibration_warnings
from trtlab.errors import InputError
from trtlab.site.rig import Rig

MADE = datetime(2024, 3, 1, tzinfo=UTC)
TEXT = """
version = 1
made = 2024-03-01T00:00:00Z
logger_serial = "111"
[channels.A]
input = 1
passed = true
coefficients = [1.0, 0.0, 0.001]
points = [{reference_c = 11.1, reading_c = 10}, {reference_c = 53.5, reading_c = 50}]
[channels.B]
input = 2
passed = false
message = "It is open."
"""
CALIBRATION = parse_calibration(TEXT, "cal.toml")


def rig(in_logger=False, **channels):
    logger = {"driver": "fieldlogger", "port": "COM4", "channels": channels}
    return Rig.model_validate({"logger": logger, "calibration_in_logger": in_logger})


def test_corrects_floats_and_arrays_and_goes_on_straight_outside_the_range():
    assert CALIBRATION.correct("A", 20.0) == pytest.approx(21.4)
    corrected = CALIBRATION.correct("A", np.array([20.0, np.nan, 60.0]))
    np.testing.assert_allclose(corrected, [21.4, np.nan, 60 + 3.5 + 0.1 * 10])


@pytest.mark.parametrize("name", ["B", "unknown"])
def test_a_failed_or_unknown_channel_is_left_alone(name):
    assert CALIBRATION.correct(name, 20.0) == 20.0


def test_a_curve_follows_its_input_under_another_name():
    assert CALIBRATION.for_run(rig(top=1), simulated=False).correct("top", 20.0) == 21.4


def test_no_curve_for_a_moved_name_a_logger_that_corrects_or_an_invented_calibration():
    invented = CALIBRATION.model_copy(update={"simulated": True})
    assert not CALIBRATION.for_run(rig(B=1), simulated=False).channels
    assert not CALIBRATION.for_run(rig(in_logger=True, A=1), simulated=False).channels
    assert not invented.for_run(rig(A=1), simulated=False).channels
    assert invented.for_run(rig(A=1), simulated=True).channels


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({}, None),
        ({"rig": rig(A=1, flow=8)}, None),
        ({"calibration": None}, "missing"),
        ({"calibration": CALIBRATION.model_copy(update={"simulated": True})}, "simulated"),
        ({"started": MADE + timedelta(days=366)}, "old"),
        ({"logger_serial": "222"}, "other-logger"),
        ({"raw_c": {"A": np.array([20.0, np.nan, 55.0])}}, "out-of-range"),
        ({"rig": rig(B=2)}, "channel-failed"),
        ({"rig": rig(C=3)}, "channel-absent"),
        ({"rig": rig(A=2)}, "channel-absent"),
        (
            {"calibration": CALIBRATION.model_copy(update={"logger_was_correcting": True})},
            "logger-table",
        ),
    ],
)
def test_warnings(changes, code):
    run = {
        "calibration": CALIBRATION,
        "rig": rig(A=1),
        "started": MADE + timedelta(days=364),
        "simulated": False,
        "logger_serial": "111",
        "raw_c": {"A": np.array([10.0, 50.5])},
    }
    codes = [notice.code for notice in calibration_warnings(**run | changes)]
    assert codes == ([f"calibration-{code}"] if code else [])


def test_the_file_reads_back_the_same():
    assert parse_calibration(calibration_text(CALIBRATION), "again") == CALIBRATION


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("version = 2\nnovel = 1", "newer trtlab"),
        ("scan_s = 1", "not a calibration file"),
        ("version = ", "line 1"),
        (TEXT.replace("coefficients", "#"), "curve or its points are missing"),
    ],
)
def test_unusable_files_are_refused(text, words):
    with pytest.raises(InputError, match=f"cal.toml.*{words}"):
        parse_calibration(text, "cal.toml")
