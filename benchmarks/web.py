"""How long each view of `trtlab serve` takes, for one year of monitoring and for ten.

The two runs need about 5 GB in the temporary folder while this lasts.
"""

import json
import shutil
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import waitress
from flask import Flask
from playwright.sync_api import sync_playwright

from trtlab.daq.runfile import schema, summaries, writer
from trtlab.web.app import create_app

SENSORS, SCAN_S, DAY_SCANS = 50, 60, 1440
START_UTC_S = 1.5e9
MIDDLE = f"from_utc_s={START_UTC_S + 1e7}&to_utc_s={START_UTC_S + 2e7}"
VIEWS = {
    "status page": "/runs/1",
    "metrics": "/metrics",
    "history, last hour": "/runs/1/history.json?last_s=3600",
    "history, last day": "/runs/1/history.json?last_s=86400",
    "history, last two days": "/runs/1/history.json?last_s=172800",
    "history, last 30 days": "/runs/1/history.json?last_s=2592000",
    "history, 116 early days": f"/runs/1/history.json?{MIDDLE}",
    "history, whole run": "/runs/1/history.json?channel=T7",
    "CSV of the last day": "/runs/1/export.csv?last_s=86400",
}


def write_run(path: Path, days: int) -> None:
    """A scan a minute and an alarm a day, put straight into the tables for speed."""
    names = [f"T{n}" for n in range(SENSORS)]
    site = "[borehole]\nlength_m = 100\nradius_m = 0.07\n" + "".join(
        f'[[sensors]]\nname = "{name}"\nradius_m = 0.03\ndepth_m = {2 * n}\n'
        for n, name in enumerate(names)
    )
    about = json.dumps({"kind": "monitor", "scan_s": SCAN_S})
    writer.create(
        path, ["power_w", "inlet", "outlet", "flow", *names], {"about": about, "site": site}
    )
    width = 4 + SENSORS
    noise, good = np.random.default_rng(0).normal(0, 0.05, (DAY_SCANS, width)), bytes(width)
    with closing(schema.connect(path)) as database:
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;")
        for day in range(days):
            first = day * DAY_SCANS
            times_s = range(first * SCAN_S, (first + DAY_SCANS) * SCAN_S, SCAN_S)
            values = 10 + 0.06 * np.arange(width) + 4 * np.sin(day / 58.1) + noise
            values[:, 0] *= 200  # A plant that always runs, so that Rb is worked out too.
            rows = zip(times_s, values, strict=True)
            database.executemany(
                "INSERT INTO scans VALUES (NULL, ?, ?, ?, ?)",
                [(t, START_UTC_S + t, row.tobytes(), good) for t, row in rows],
            )
            summaries.extend(database, width, first, first + DAY_SCANS)
            for kind in ("alarm", "cleared"):
                event = (times_s[0], START_UTC_S + times_s[0], kind, names[day % SENSORS], kind)
                database.execute(writer.INSERT_EVENT, event)
        database.commit()
        database.execute("PRAGMA journal_mode = WAL")


def report(view: str, year: Callable[[], object], decade: Callable[[], object]) -> None:
    """Medians of seven, taken in turns so that the machine's other work hits both alike."""
    times_ms: tuple[list[float], list[float]] = ([], [])
    for _ in range(7):
        for action, taken_ms in zip((year, decade), times_ms, strict=True):
            started_s = time.perf_counter()
            action()
            taken_ms.append(1e3 * (time.perf_counter() - started_s))
    short_ms, long_ms = map(statistics.median, times_ms)
    print(f"{view:30}{short_ms:9.0f} ms{long_ms:9.0f} ms{long_ms / short_ms:8.2f}")


def fetch(app: Flask, url: str) -> None:
    with app.test_client().get(url) as response:
        assert response.status_code == 200 and response.data


def report_browser(apps: list[Flask], chromium: str) -> None:
    servers = [waitress.create_server(app, host="127.0.0.1", port=0) for app in apps]
    for server in servers:
        threading.Thread(target=server.run, daemon=True).start()
    with sync_playwright() as driver:
        quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        page = driver.chromium.launch(executable_path=chromium, args=quiet).new_page()

        def draw(port: int) -> None:
            page.goto(f"http://127.0.0.1:{port}/")
            page.wait_for_function("() => document.querySelector('#profile .reading')")

        report("whole run, drawn in Chromium", *(partial(draw, s.effective_port) for s in servers))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        apps = []
        for days in (365, 3650):
            write_run(path := Path(folder, f"{days}.trt"), days)
            print(f"{days} days: {days * DAY_SCANS} scans, {path.stat().st_size / 1e6:.0f} MB")
            apps.append(create_app([path]))
        print(f"{'':30}{'1 year':>12}{'10 years':>12}{'ratio':>8}")
        for view, url in VIEWS.items():
            report(view, *(partial(fetch, app, url) for app in apps))
        if chromium := shutil.which("chromium"):
            report_browser(apps, chromium)


if __name__ == "__main__":
    main()
