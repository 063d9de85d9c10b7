"""How long logs take to import, how that grows, and how soon too large a file is refused."""

import re
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from trtlab.daq.logs import read_log
from trtlab.daq.logs.reading import LIMIT_MB
from trtlab.daq.logs.sheets import LIMIT_UNPACKED_MB
from trtlab.errors import InputError
from trtlab.site.reading import validate
from trtlab.site.site import Site

SENSORS = [f"TK{number}" for number in range(1, 6)]
PLACES = [{"name": name, "radius_m": 0.05, "depth_m": 50} for name in SENSORS]
SITE = validate(Site, {"borehole": {"length_m": 100, "radius_m": 0.07}, "sensors": PLACES}, "site")
FORMS = {
    "seconds": "{s},{inlet:.3f},{outlet:.3f},{power:.1f}\n",
    "ISO dates": "{date},{inlet:.3f},{outlet:.3f},{power:.1f}\n",
    "nine columns": "{s},{inlet:.3f},{outlet:.3f},{power:.1f}" + 5 * ",{outlet:.3f}" + "\n",
    "European": "{day}/{month}/2024 {clock};{inlet:.3f};{outlet:.3f};{power:.1f}\n",
}


def write_log(path: Path, form: str, rows: int) -> None:
    seconds = np.arange(rows)
    dates = (np.datetime64("2024-05-01T00:00:00") + seconds).astype(str).tolist()
    noise = np.random.default_rng(0).normal(size=rows)
    inlet, power = (15 + np.log1p(seconds) + noise / 50).tolist(), (5000 + 20 * noise).tolist()
    text = "".join(
        form.format(
            s=s, date=d, day=d[8:10], month=d[5:7], clock=d[11:], inlet=t, outlet=t - 4, power=p
        )
        for s, (d, t, p) in enumerate(zip(dates, inlet, power, strict=True))
    )
    names = ["Time (s)", "Inlet (C)", "Outlet (C)", "Power (W)", *SENSORS]
    header = ",".join(names[: len(re.findall("[,;]", form)) + 1]) + "\n"
    if ";" in form:
        header, text = header.replace(",", ";"), text.replace(".", ",")
    path.write_text(header + text, encoding="utf-8")


def refusal_ms(path: Path) -> float:
    start = time.perf_counter()
    with suppress(InputError):
        read_log(path, SITE)
    return 1000 * (time.perf_counter() - start)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log"
        for name, form in FORMS.items():
            cpu_s = []
            for rows in (250_000, 1_000_000):
                write_log(path, form, rows)
                start = time.process_time()
                assert len(read_log(path, SITE).time_s) == rows
                cpu_s.append(time.process_time() - start)
            growth = cpu_s[1] / cpu_s[0]
            print(
                f"{name}: a million rows in {cpu_s[1]:.2f} s of CPU, {growth:.1f} times a quarter"
            )
        with path.open("wb") as file:
            file.truncate((LIMIT_MB + 1) * 10**6)
        print(f"a file of {LIMIT_MB + 1} MB: refused in {refusal_ms(path):.1f} ms")
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("xl/worksheets/sheet1.xml", bytes((LIMIT_UNPACKED_MB + 1) * 10**6))
        print(
            f"an xlsx of {LIMIT_UNPACKED_MB + 1} MB unpacked: refused in {refusal_ms(path):.1f} ms"
        )


if __name__ == "__main__":
    main()
