"""Make the README's picture from a simulated test. It needs a display, or xvfb-run."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PIL import Image
from PySide6.QtWidgets import QApplication

from trtlab.gui.app import open_window
from trtlab.gui.live.charts import AGAINST_LN
from trtlab.gui.preferences import Preferences

PICTURE = Path(__file__).parent / "images" / "desktop.png"
TAKEN_AT_S = 3 * 3600


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 300
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit("The simulated run did not get there in five minutes.")
        QApplication.processEvents()
        time.sleep(0.02)


def main() -> None:
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = open_window(Preferences(Path(folder, "desktop.ini"), Path(folder, "trtlab")))
        runs = window.runs
        window.use_theme(dark=False)
        window.resize(1366, 768)
        window.live.charts.view.setCurrentText(AGAINST_LN)
        window.start.trial.click()
        try:
            wait_until(lambda: runs.current and runs.current.status.time_s > TAKEN_AT_S)
            application.processEvents()
            PICTURE.parent.mkdir(exist_ok=True)
            image = Image.fromqpixmap(window.grab()).convert("RGB")
            # With a palette the file is a third of the size.
            image.quantize(method=Image.Quantize.FASTOCTREE).save(PICTURE, optimize=True)
        finally:
            for watch in runs.watches.values():
                runs.stop(watch)
            wait_until(lambda: not runs.launches)
            runs.close()


if __name__ == "__main__":
    main()
