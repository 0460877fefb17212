"""A plot in the theme's colours, which shows what it is given and cannot be panned away."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QImage, QPen
from PySide6.QtWidgets import QVBoxLayout, QWidget

from asplan_gui.ui import theme


def pen(colour: str, width: float = 2.0, *, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    made: QPen = pg.mkPen(colour, width=width, style=style)
    return made


def count_pixels(widget: QWidget, colour: str) -> int:
    """How much of a colour the widget really paints. Some Qt releases draw no curves at all."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    return int(
        np.count_nonzero(np.frombuffer(image.constBits(), np.uint32) == QColor(colour).rgb())
    )


class Plot(QWidget):
    """Subclasses make their items once and update them in `draw`."""

    _colours: theme.Colours | None = None

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.view = pg.PlotWidget(enableMenu=False)
        self.view.setAntialiasing(True)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.setMinimumSize(160, 90)
        self.item = self.view.getPlotItem()
        self.item.setMouseEnabled(x=False, y=False)
        self.item.hideButtons()
        self.item.setContentsMargins(4, 8, 14, 4)
        for side in ("left", "bottom"):
            axis = self.item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(self.view, 1)

    def draw(self, colours: theme.Colours) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if (colours := self._due_colours) != self._colours:
            self._colours = colours
            self.view.setBackground(colours.base)
            for side in ("left", "bottom"):
                self.item.getAxis(side).setPen(colours.muted)
                self.item.getAxis(side).setTextPen(colours.text)
        self.draw(colours)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._colours not in (None, self._due_colours):
            self.refresh()

    @property
    def _due_colours(self) -> theme.Colours:
        return theme.colours() if self.isEnabled() else theme.colours().greyed()
