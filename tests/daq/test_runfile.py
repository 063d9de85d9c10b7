import csv
import io
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trtlab.daq.runfile import RunFile, is_run_file, writer
from trtlab.daq.runfile.entries import Event, Kind, State
from trtlab.daq.runfile.export import csv_chunks
from trtlab.daq.runfile.status import status_of
from trtlab.drivers.roles import Quality, Reading
from trtlab.errors import InputError

NAMES = ("power_w", "=1+1", "x'); DROP TABLE scans; --")
ROWS = 3000
VALUES = np.random.default_rng(0).normal(20, 3, (ROWS, 3))
FLAGGED = np.random.default_rng(1).random((ROWS, 3)) < 0.1
FLAGGED[1000:1100, 1] = True


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("a b#c%20é") / "run.trt"
    writer.create(path, NAMES, {})
    with closing(writer.RunWriter(path)) as out:
        out.add_event(Event(0, 0, Kind.STATE, State.RUNNING, ""))
        out.add_event(Event(0, 0, Kind.HEATER, "on", ""))
        for row in range(ROWS):
            qualities = np.where(FLAGGED[row], Quality.SENSOR_FAULT, Quality.GOOD).tolist()
            readings = map(Reading, VALUES[row], map(Quality, qualities))
            out.add_scan(2.0 * row, 1e9 + 2 * row, dict(zip(NAMES, readings, strict=True)))
            if row % 137 == 0:
                out.commit()
        out.commit()
    return path


def test_scans_come_back_by_cursor_with_flagged_ones_as_gaps(path):
    with RunFile(path) as run:
        first = run.scans(limit=100)
        rest = run.scans(after=first.cursor)
    read = np.concatenate([first.values[NAMES[2]], rest.values[NAMES[2]]])
    np.testing.assert_array_equal(read, np.where(FLAGGED[:, 2], np.nan, VALUES[:, 2]))


@given(st.integers(0, ROWS), st.integers(0, ROWS), st.integers(1, 400))
def test_an_overview_is_the_statistics_of_the_scans_that_it_covers(path, first, last, points):
    with RunFile(path) as run:
        view = run.overview(2.0 * first, 2.0 * last, points)
    assert view.scans.sum() == max(min(last + 1, ROWS) - first, 0)
    assert len(view.time_s) <= points + 25
    for group, (start_s, end_s) in enumerate(zip(view.start_s, view.end_s, strict=True)):
        rows = slice(int(start_s / 2), int(end_s / 2) + 1)
        good = VALUES[rows, 1][~FLAGGED[rows, 1]]
        expected = [good.min(), good.mean(), good.max()] if good.size else [np.nan] * 3
        found = [part["=1+1"][group] for part in (view.low, view.mean, view.high)]
        assert found == pytest.approx(expected, nan_ok=True)


def test_the_export_keeps_names_as_text_and_gaps_empty(path):
    with RunFile(path) as run:
        header, *rows = csv.reader(io.StringIO("".join(csv_chunks(run))))
    assert header == ["time_s", "power_w", "'=1+1", NAMES[2]]
    assert [row[2] == "" for row in rows] == FLAGGED[:, 1].tolist()
    assert float(rows[-1][3]) == pytest.approx(VALUES[-1, 2], abs=1e-4)


def test_a_run_whose_engine_has_vanished_is_not_shown_as_safe(path):
    with RunFile(path) as run:
        status = status_of(run)
    assert (status.state, status.heater, status.scans) == ("interrupted", "unconfirmed", ROWS)


def test_commits_are_synced_and_readings_cannot_be_changed(path):
    with closing(writer.RunWriter(path)) as out:
        database = out._database
        assert database.execute("PRAGMA synchronous").fetchone() == (2,)  # FULL
        assert database.execute("PRAGMA journal_mode").fetchone() == ("wal",)
        for sql in ("UPDATE scans SET time_s = 0", "DELETE FROM scans"):
            with pytest.raises(sqlite3.IntegrityError, match="never"):
                database.execute(sql)


def test_a_run_is_known_by_its_content_too(path, tmp_path):
    assert is_run_file(shutil.copy(path, tmp_path / "renamed.db"))
    (tmp_path / "log.csv").write_text("t,T\n", encoding="utf-8")
    assert not is_run_file(tmp_path / "log.csv")


def test_a_newer_format_is_refused_by_name(path, tmp_path):
    newer = shutil.copy(path, tmp_path / "newer.trt")
    with closing(sqlite3.connect(newer)) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="newer trtlab"):
        RunFile(newer)


@pytest.mark.parametrize("keep", [0, 50, 20_000, 150_000])
def test_a_cut_off_copy_is_named_and_left_alone(path, tmp_path, keep):
    cut = tmp_path / "cut.trt"
    cut.write_bytes(path.read_bytes()[:keep])
    with pytest.raises(InputError, match="damaged"), RunFile(cut) as run:
        run.scans()
    assert cut.read_bytes() == path.read_bytes()[:keep]
