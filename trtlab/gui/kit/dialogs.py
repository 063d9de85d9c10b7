"""The few questions that must be answered before anything else. Errors are banners instead."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from trtlab.errors import InputError
from trtlab.files import require_file

SETTINGS = "Site, rig and calibration files (*.toml);;All files (*)"
RECORDS = "Runs and logs (*.trt *.csv *.txt *.tsv *.dat *.log *.xlsx *.xls *.ods);;All files (*)"


def choose(parent: QWidget, question: str, *answers: str) -> str | None:
    """One of the answers, or None for Cancel, which is also what Enter and Escape give."""
    box = QMessageBox(parent)
    box.setWindowTitle("trtlab")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(question)
    buttons = {box.addButton(text, QMessageBox.ButtonRole.AcceptRole): text for text in answers}
    box.setDefaultButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return next((text for button, text in buttons.items() if button is box.clickedButton()), None)


def file_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return Path(name) if name else None


def file_to_write(parent: QWidget, title: str, proposed: Path, *suffixes: str) -> Path | None:
    """It may exist: the caller asks with `may_replace`, or refuses."""
    kinds = {f"{suffix[1:].upper()} (*{suffix})": suffix for suffix in suffixes}
    unasked = QFileDialog.Option.DontConfirmOverwrite
    name, kind = QFileDialog.getSaveFileName(
        parent, title, str(proposed), ";;".join(kinds), options=unasked
    )
    if not name:
        return None
    return Path(name if name.lower().endswith(suffixes) else name + kinds.get(kind, suffixes[0]))


def may_replace(parent: QWidget, path: Path, remark: str = "") -> bool:
    question = f"{path} exists. {remark}Replace it?"
    return not path.exists() or choose(parent, question, "Replace") is not None


def show_file(path: Path) -> None:
    """In the system's own viewer."""
    require_file(path)
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        raise InputError(f"{path}: no program here opens this kind of file. Open it yourself.")
