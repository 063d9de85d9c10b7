"""What users stored with a release opens, whole, in this one. Never edit the files beside this."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from trtlab.daq.calibration import load_calibration
from trtlab.daq.runfile import RunFile, read_run
from trtlab.site.field import Borefield
from trtlab.site.reading import load
from trtlab.site.rig import Rig
from trtlab.site.site import Site

HERE = Path(__file__).parent
KINDS = {"site": Site, "rig": Rig, "field": Borefield}


def name(path):
    return path.relative_to(HERE).as_posix()


@pytest.mark.parametrize("path", sorted(HERE.glob("*/*-*.toml")), ids=name)
def test_settings_load(path):
    kind = KINDS[path.stem.rpartition("-")[2]]
    assert load(kind, path).model_fields_set


@pytest.mark.parametrize("path", sorted(HERE.glob("*/calibration.toml")), ids=name)
def test_a_calibration_still_corrects_its_own_points(path):
    calibration = load_calibration(path)
    assert len(calibration.channels) == 8
    for channel_name, channel in calibration.channels.items():
        for point in channel.points:
            corrected_c = calibration.correct(channel_name, point.reading_c)
            assert corrected_c == pytest.approx(point.reference_c, abs=0.05)


@pytest.mark.parametrize("path", sorted(HERE.glob("*/run.trt")), ids=name)
def test_a_run_exports_as_it_did_and_resumes(path, tmp_path, trtlab):
    run = shutil.copy(path, tmp_path / "run.trt")
    assert trtlab("export", run, "--csv", tmp_path / "run.csv", "--all").status == 0
    then, now = (
        np.genfromtxt(folder / "run.csv", delimiter=",", names=True, encoding="utf-8")
        for folder in (path.parent, tmp_path)
    )
    for column in then.dtype.names:
        assert now[column] == pytest.approx(then[column], abs=2e-4)
    record, site = read_run(run)
    assert site.name == "Slate block"
    assert "Door opened" in [text for _, text in record.events]

    assert trtlab("resume", run).status == 0
    with RunFile(run) as resumed:
        assert resumed.count() > len(then)
