"""Simulated runs, at speeds that make each last about a minute."""

from trtlab.files import write_text
from trtlab.gui.runs.attached import Attached
from trtlab.gui.runs.watch import KINDS
from trtlab.launch.examples import example_text
from trtlab.launch.lab_outputs import Outputs

WATCHED_S = 75.0
_LASTS_H = {"test": 4.3, "calibrate": 3.5, "cure": 66.0, "meter": 1.5}


def simulator_options(duration_s: float) -> tuple[str, ...]:
    return "--sim", "--speed", f"{max(duration_s / WATCHED_S, 1):.0f}"


def start_trial(runs: Attached, kind: str) -> None:
    """One of the built-in examples, under a new name."""
    options = simulator_options(3600 * _LASTS_H[kind])
    title = f"simulated {KINDS[kind]}"
    if kind == "test":
        site = runs.preferences.free_name(title, ".toml")
        write_text(site, example_text("slate", "site"))
        run = site.with_suffix(".trt")
        runs.start(run, "run", site, "--out", run, *options)
    else:
        out = runs.preferences.free_name(title, ".toml" if kind == "calibrate" else ".trt")
        runs.start(Outputs.named(kind, out).run, kind, "--out", out, *options)
