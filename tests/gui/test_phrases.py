"""The window's wording of cures must keep step with the messages of the other layers."""

import ast
import re
from pathlib import Path

import trtlab
from trtlab.gui.kit.phrases import PHRASES, for_window

PACKAGE = Path(trtlab.__file__).parent
SHOWN = (
    "analysis/checks/*.py",
    "analysis/fit/*.py",
    "analysis/lab/*.py",
    "analysis/prepare/*.py",
    "analysis/slope/*.py",
    "analysis/forecast/advice.py",
    "analysis/methods.py",
    "analysis/pipeline.py",
    "control/*.py",
    "daq/*.py",
    "daq/logs/*.py",
    "drivers/*.py",
    "launch/lab_*.py",
    "site/*.py",
)


def texts(*patterns):
    """Every string but the docstrings."""
    for path in (path for pattern in patterns for path in PACKAGE.glob(pattern)):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        notes = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in notes:
                yield node.value


def test_no_option_reaches_the_window():
    shown = (text for text in map(for_window, texts(*SHOWN)) if "In a terminal" not in text)
    assert [text for text in shown if re.search(r"--[a-z]", text)] == []


def test_every_phrase_is_still_said():
    said = "\n".join(texts(*SHOWN, "launch/lab.py", "daq/runfile/*.py"))
    assert [phrase for phrase in PHRASES if phrase not in said] == []
