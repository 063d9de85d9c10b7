"""Ten simulated days at 1 Hz on 8 channels, through the real drivers: memory and time a scan.

Takes about a quarter of an hour.
"""

import sys
import tempfile
import time
from pathlib import Path

import psutil

from tests.control.bench import Trial
from trtlab.control.engine import Engine

DAY_S = 86_400


def main(days: int) -> None:
    def procedure(engine: Engine) -> None:
        engine.hold_power(16.8)
        for day in range(1, days + 1):
            started = time.process_time()
            engine.scan_until(day * DAY_S)
            scan_ms = (time.process_time() - started) / DAY_S * 1000
            memory_mb = psutil.Process().memory_info().rss / 1e6
            print(f"day {day:2}: {memory_mb:6.1f} MB, {scan_ms:.3f} ms of CPU a scan", flush=True)

    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(Path(folder, "run.trt"), steps=((days * DAY_S, 40),), eighth_channel=True)
        print(trial.run(procedure).message, f"File: {trial.path.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10)
