import csv
import io
import sqlite3
import time
from contextlib import closing

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.web.runs import FORMULA, SCRIPT, make_run
from trtlab.daq.runfile import writer
from trtlab.daq.runfile.entries import State
from trtlab.web.app import create_app


def client_of(*paths):
    return create_app(paths).test_client()


def metrics_of(client, name):
    families = text_string_to_metric_families(client.get("/metrics").text)
    return [sample for family in families if family.name == name for sample in family.samples]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path = tmp_path_factory.mktemp("runs") / "a.trt"
    return make_run(path, name=SCRIPT, alarm=SCRIPT, dead=["T70"], state=State.STOPPED)


def test_names_stay_text_in_pages_metrics_and_exports(run):
    client = client_of(run, run.with_name("absent.trt"))
    for page in ("/", "/runs/1"):
        assert "&lt;script&gt;" in client.get(page).text
        assert "<script>" not in client.get(page).text
    readings = {
        s.labels["sensor"]: s.value for s in metrics_of(client, "trtlab_temperature_celsius")
    }
    assert (readings[SCRIPT], readings[FORMULA]) == pytest.approx((10.9, 11.5))
    assert "T70" not in readings
    assert metrics_of(client, "trtlab_alarm")[0].labels["code"] == SCRIPT
    with client.get("/runs/1/export.csv") as response:
        header = next(csv.reader(io.StringIO(response.text)))
    assert SCRIPT in header and f"'{FORMULA}" in header


def test_the_download_is_streamed_and_keeps_to_the_span(run):
    with client_of(run).get("/runs/1/export.csv?last_s=3600") as response:
        assert "Content-Length" not in response.headers
        rows = list(csv.DictReader(io.StringIO(response.text)))
    assert [float(row["time_s"]) for row in rows] == list(range(71 * 3600, 72 * 3600 + 1, 600))
    assert {row["T70"] for row in rows} == {""}


def test_history_between_dates_with_one_sensors_extremes(run):
    client = client_of(run)
    end_s = client.get("/runs/1/history.json").json["utc_s"][-1]
    span = {"from_utc_s": end_s - 86401, "to_utc_s": end_s - 43199, "channel": FORMULA}
    history = client.get("/runs/1/history.json", query_string=span).json
    assert len(history["utc_s"]) == 73
    (chosen,) = [sensor for sensor in history["temperatures"] if "low" in sensor]
    assert (chosen["name"], chosen["least"], chosen["most"]) == (FORMULA, 11.5, 15.5)
    assert history["heat"]["energy_kwh"] == 36


@pytest.mark.parametrize("days", [3, 60])
def test_an_outage_breaks_the_lines_and_adds_no_energy(tmp_path, days):
    client = client_of(make_run(tmp_path / "a.trt", hours=24 * days, outage_h=(29, 53)))
    history = client.get("/runs/1/history.json").json
    assert len(history["breaks"]) == 1
    assert history["heat"]["energy_kwh"] == pytest.approx(36 * (days - 1), abs=0.6)


def test_a_run_says_whether_it_is_being_written(tmp_path):
    fresh, late = make_run(tmp_path / "a.trt"), make_run(tmp_path / "b.trt", age_s=7200)
    client = client_of(fresh, late)
    with writer.claim(fresh), writer.claim(late):
        assert "Logging" in client.get("/runs/1").text
        assert "No new readings for 2" in client.get("/runs/2").text
        assert [sample.value for sample in metrics_of(client, "trtlab_run_logging")] == [1, 0]
    assert "No longer being written" in client.get("/runs/1").text
    stamp = metrics_of(client, "trtlab_last_scan_timestamp_seconds")[1].value
    assert stamp == pytest.approx(time.time() - 7200, abs=120)


def test_a_simulated_run_is_marked_everywhere(tmp_path, run):
    client = client_of(make_run(tmp_path / "s.trt", simulated=True), run)
    assert client.get("/").text.count("Simulated") == 1
    assert "Simulated" in client.get("/runs/1").text
    assert [sample.value for sample in metrics_of(client, "trtlab_run_simulated")] == [1, 0]
    with client.get("/runs/1/export.csv") as response:
        assert "s-simulated.csv" in response.headers["Content-Disposition"]


def test_unreadable_runs_do_not_take_down_the_others(tmp_path, run):
    (tmp_path / "junk.trt").write_bytes(b"junk" * 500)
    (tmp_path / "cut.trt").write_bytes(run.read_bytes()[:60_000])
    with closing(sqlite3.connect(make_run(tmp_path / "odd.trt"))) as database, database:
        database.execute("UPDATE documents SET text = '{' WHERE name = 'about'")
    client = client_of(run, *(tmp_path / f"{name}.trt" for name in ("junk", "cut", "odd", "gone")))
    assert client.get("/").text.count("Unreadable") == 4
    assert [sample.value for sample in metrics_of(client, "trtlab_run_readable")] == [1, 0, 0, 0, 0]
    assert client.get("/size").status_code == client.get("/runs/2").status_code == 200
    assert client.get("/runs/2/export.csv").status_code == 503


def test_a_run_without_scans_has_empty_views(tmp_path):
    client = client_of(make_run(tmp_path / "a.trt", hours=0))
    assert "None yet" in client.get("/").text
    assert client.get("/runs/1/history.json?last_s=60").json["utc_s"] == []


def test_runs_of_one_name_are_told_apart_by_their_folders(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
    paths = [make_run(tmp_path / folder / "run.trt", hours=1) for folder in "ab"]
    samples = metrics_of(client_of(*paths, paths[0]), "trtlab_alarms")
    assert [sample.labels["run"] for sample in samples] == ["a/run.trt", "b/run.trt"]


def test_no_route_changes_anything(run):
    def folder():
        return {path.name: path.read_bytes() for path in run.parent.iterdir()}

    before, app = folder(), create_app([run])
    for rule in app.url_map.iter_rules():
        url = rule.rule.replace("<int:number>", "1").replace("<path:filename>", "run.js")
        for method in ("GET", "POST", "PUT", "PATCH", "DELETE"):
            with app.test_client().open(url, method=method) as response:
                allowed = method == ("POST" if url == "/size/result" else "GET")
                assert response.status_code == (200 if allowed else 405)
                assert "default-src 'none'" in response.headers["Content-Security-Policy"]
    assert folder() == before


def test_no_route_reads_a_file_that_was_not_named(tmp_path):
    other = make_run(tmp_path / "other.trt", hours=1)
    client = client_of(make_run(tmp_path / "a.trt", hours=1))
    for url in ("/runs/0", "/runs/2/export.csv", "/runs/other.trt", "/static/..%2fapp.py"):
        assert client.get(url).status_code == 404
    assert client.post("/size/result", data={"test": str(other)}).status_code == 404
    by_name = client.post("/size/result", data={"test": "file", "result": str(other)})
    assert "Choose a file" in by_name.json["errors"]["test"]


@pytest.mark.parametrize(
    "query", ["last_s=nan", "last_s=-1", "to_utc_s=x", "from_utc_s=9&to_utc_s=1"]
)
def test_a_bad_span_is_refused(run, query):
    for view in ("history.json", "export.csv"):
        assert client_of(run).get(f"/runs/1/{view}?{query}").status_code == 400
