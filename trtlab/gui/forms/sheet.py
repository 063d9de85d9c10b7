"""Forms side by side in columns, which scroll if the window is low."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QScrollArea

from trtlab.gui.forms.document import Document
from trtlab.gui.forms.fields import Form, Section
from trtlab.gui.kit.widgets import column, row, scrolling


def sheet(document: Document[Any], *columns: Sequence[Section]) -> QScrollArea:
    stacks = (column(*(Form(document, section) for section in each), None) for each in columns)
    return scrolling(row(*((stack, 1) for stack in stacks)))
