"""A plot in the house style. Its own texts are fixed, since pyqtgraph takes them as HTML."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPen

from trtlab.gui.kit import theme

LN_T = "ln(t / 1 s) from heater-on"


class Plot(pg.PlotWidget):
    def __init__(self, bottom: str, left: str, *, zooms: bool = False) -> None:
        super().__init__(enableMenu=False)
        self._inked: list[tuple[Any, Qt.PenStyle]] = []
        self._titles = {"bottom": bottom, "left": left}
        self.setMinimumSize(120, 70)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName(f"Plot of {left}")
        self.setMouseEnabled(x=zooms, y=False)
        self.hideButtons()
        self.showGrid(x=True, y=True, alpha=0.13)
        self.getPlotItem().layout.setContentsMargins(0, 6, 8, 0)
        font = QFont()
        font.setPixelSize(11)
        for side in self._titles:
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setStyle(tickFont=font, maxTickLevel=1, maxTextLevel=1)
        self.getAxis("left").setWidth(56)
        self.restyle()

    def name_axis(self, side: str, title: str) -> None:
        if title != self._titles[side]:
            self._titles[side] = title
            self.restyle()

    def restyle(self) -> None:
        self.setBackground(theme.colour("card"))
        muted = theme.colour("muted")
        for side, title in self._titles.items():
            axis = self.getAxis(side)
            axis.setPen(muted)
            axis.setTextPen(muted)
            axis.setLabel(title, **{"color": muted.name(), "font-size": "12px"})
        for curve, style in self._inked:
            curve.setPen(_pen(theme.colour("ink"), 1.2, style))

    def curve(self, colour: QColor | None, *, dashed: bool = False) -> Any:
        """Without a colour it is drawn in the theme's ink."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        pen = _pen(colour or theme.colour("ink"), 1.6 if colour else 1.2, style)
        curve = pg.PlotCurveItem(pen=pen, antialias=True, connect="finite")
        # Qt strokes a wide, smooth path a hundred times more slowly than its segments.
        curve.setSegmentedLineMode("off" if dashed else "on")
        self.addItem(curve)
        if colour is None:
            self._inked.append((curve, style))
        return curve

    def dots(self, x: Any, y: Any, colours: QColor | list[QColor]) -> Any:
        dots = pg.ScatterPlotItem(np.array(x), np.array(y), size=8, pen=None, brush=colours)
        self.addItem(dots)
        return dots

    def wipe(self) -> None:
        self.getPlotItem().clear()
        self._inked.clear()


def _pen(colour: QColor, width: float, style: Qt.PenStyle) -> QPen:
    return pg.mkPen(colour, width=width, style=style)
