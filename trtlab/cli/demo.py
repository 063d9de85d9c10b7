"""`trtlab demo`."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from trtlab.cli.options import SeedOption


def demo(
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="For run.trt and report.html. By default, trtlab-demo."
        ),
    ] = None,
    seed: SeedOption = 0,
    field: Annotated[
        bool, typer.Option("--field", help="Test a 100 m borehole with a heater cable instead.")
    ] = False,
) -> None:
    """Run a slate-block test on the simulator, analyse it and write its report."""
    from trtlab.cli.analyze import analyze
    from trtlab.cli.follow import run_in_foreground
    from trtlab.files import require_new
    from trtlab.launch.examples import example_text, make_folder
    from trtlab.launch.response_test import job_from_text
    from trtlab.launch.settings import Simulator
    from trtlab.site.reading import parse
    from trtlab.site.site import Site

    folder = out or _free_folder()
    run, report = folder / "run.trt", folder / "report.html"
    make_folder(folder)
    require_new(run)
    require_new(report)
    text = example_text("field" if field else "slate", "site")
    run_in_foreground(job_from_text(text, "the example site", Simulator(seed)), run)
    analyze(run, report=report)
    site = parse(Site, text, "the example site")
    ground = "" if site.layers else f"ground {site.ground.conductivity_w_mk}, "
    grout = f"grout {site.grout.conductivity_w_mk} W/(m K)"
    print(f"The simulator's true conductivities: {ground}{grout}{', and' if site.layers else '.'}")
    for layer in site.layers:
        line = f"  {layer.top_m:g} to {layer.bottom_m:g} m: ground {layer.conductivity_w_mk}"
        if layer.grout_conductivity_w_mk:
            line += f", with poor grout of {layer.grout_conductivity_w_mk}"
        if layer.darcy_flux_m_s:
            line += f", with groundwater at {layer.darcy_flux_m_s:g} m/s"
        print(line)


def _free_folder() -> Path:
    names = (f"trtlab-demo-{number}" if number > 1 else "trtlab-demo" for number in count(1))
    return next(Path(name) for name in names if not Path(name).exists())
