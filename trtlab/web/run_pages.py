"""The monitoring pages: all boreholes, one borehole, its history and its CSV file."""

import math
from collections.abc import Sequence
from contextlib import ExitStack

from flask import Blueprint, Response, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.utils import secure_filename

from trtlab.analysis.monitoring.summary import monitoring_of
from trtlab.daq.runfile.export import csv_chunks
from trtlab.daq.runfile.reader import RunFile
from trtlab.errors import InputError
from trtlab.web.history import history, zero_utc_s
from trtlab.web.served import ServedRun, look_at


def run_routes(runs: Sequence[ServedRun]) -> Blueprint:
    routes = Blueprint("runs", __name__)
    by_number = {served.number: served for served in runs}

    def find(number: int) -> ServedRun:
        return by_number.get(number) or abort(404, "No run of this number is being served.")

    @routes.get("/")
    def fleet() -> ResponseReturnValue:
        if not runs:
            return redirect(url_for("sizing.form"))
        if len(runs) == 1:
            return one(1)
        return render_template("fleet.html", runs=[(run, look_at(run)) for run in runs])

    @routes.get("/runs/<int:number>")
    def one(number: int) -> ResponseReturnValue:
        served = find(number)
        now = look_at(served)
        service = [] if isinstance(now, str) else _in_service(served)
        return render_template("run.html", served=served, now=now, service=service)

    @routes.get("/runs/<int:number>/history.json")
    def span(number: int) -> Response:
        with RunFile(find(number).path) as run:
            return jsonify(history(run, *_span_s(run), request.args.get("channel")))

    @routes.get("/runs/<int:number>/export.csv")
    def export(number: int) -> Response:
        served = find(number)
        with ExitStack() as opened:
            run = opened.enter_context(RunFile(served.path))
            chunks = csv_chunks(run, *_span_s(run), everything=True)
            response = Response(chunks, mimetype="text/csv")
            response.call_on_close(opened.pop_all().close)
        name = secure_filename(served.label.removesuffix(".trt")) or "run"
        mark = "-simulated" if run.simulated else ""
        response.headers["Content-Disposition"] = f'attachment; filename="{name}{mark}.csv"'
        return response

    @routes.errorhandler(InputError)
    def unreadable(error: InputError) -> ResponseReturnValue:
        return Response(str(error), 503, mimetype="text/plain")

    return routes


def _in_service(served: ServedRun) -> list[tuple[str, str]]:
    try:
        with RunFile(served.path) as run:
            monitoring = monitoring_of(run)
    except InputError:  # Damage among the old scans must not hide the present ones.
        return [("History", "The file is damaged. Restore it from a copy.")]
    return monitoring.facts() if monitoring else []


def _span_s(run: RunFile) -> tuple[float, float]:
    """On the run's own time axis. `last_s` counts back from the last scan, not from now."""
    if (last_s := _number("last_s")) is not None:
        times_s = run.scans(after=max(run.count() - 1, 0), limit=1).time_s
        return float(times_s.max(initial=0.0)) - last_s, math.inf
    from_s, to_s, zero_s = _number("from_utc_s"), _number("to_utc_s"), zero_utc_s(run)
    if from_s is not None and to_s is not None and to_s < from_s:
        abort(400, "The span ends before it starts.")
    return 0.0 if from_s is None else from_s - zero_s, math.inf if to_s is None else to_s - zero_s


def _number(name: str) -> float | None:
    if name not in request.args:
        return None
    number = request.args.get(name, math.nan, float)
    return number if 0 <= number < math.inf else abort(400, f"{name} must be a number of seconds.")
