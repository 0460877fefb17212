"""A pyqtgraph view that draws one figure, and cannot be panned away from it."""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QResizeEvent

from asplan_gui.text.language import local
from asplan_gui.ui.charts.figure import Bars, Figure, Note
from asplan_gui.ui.charts.items import items_of, position, ticks_of
from asplan_gui.ui.charts.legend import Legend
from asplan_gui.ui.common.theme import Colours

_PIXELS_A_TICK = 60


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, *ticks: object) -> list[str]:
        return [local(text) for text in super().tickStrings(*ticks)]


class Canvas(pg.PlotWidget):  # type: ignore[misc]
    figure: Figure | None = None
    colours: Colours | None = None

    def __init__(self) -> None:
        super().__init__(
            enableMenu=False, axisItems={side: _Axis(side) for side in ("left", "bottom")}
        )
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(1, 1)
        plot = self.plotItem
        plot.setMouseEnabled(x=False, y=False)
        plot.hideButtons()
        plot.disableAutoRange()
        plot.layout.setContentsMargins(4, 8, 14, 2)
        for side in ("left", "bottom"):
            axis = plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            # The grid belongs behind the curves.
            axis.setZValue(-1000)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
        self.legend = Legend()
        plot.layout.addItem(self.legend, 4, 0, 1, 2)
        self._items: list[Any] = []
        self._framed: object = None

    def draw(self, figure: Figure | None, colours: Colours) -> None:
        """Replace all that is drawn. None leaves the plot empty."""
        self.figure, self.colours = figure, colours
        view = self.plotItem.vb
        for item in self._items:
            view.removeItem(item)
        self._items = []
        self._frame(figure, colours)
        if figure is not None:
            self._items = [
                item for mark in figure.marks for item in items_of(mark, figure, colours)
            ]
            for depth, item in enumerate(self._items):
                view.addItem(item, ignoreBounds=True)
                item.setZValue(depth)
            self._fit_to_width()

    def values_at(self, place: QPointF) -> tuple[float, float]:
        """The figure's x and y under a place in the view."""
        point = self.plotItem.vb.mapSceneToView(self.mapToScene(place.toPoint()))
        logarithmic = self.figure is not None and self.figure.x.logarithmic
        return 10 ** min(point.x(), 300) if logarithmic else point.x(), point.y()

    def place_of(self, x: float, y: float) -> QPointF:
        """Where a point of the data lies in the widget."""
        assert self.figure is not None
        point = QPointF(float(position(self.figure.x, x)), y)
        return QPointF(self.mapFromScene(self.plotItem.vb.mapViewToScene(point)))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit_to_width()

    def _frame(self, figure: Figure | None, colours: Colours) -> None:
        """Set up the axes, but only if they have changed, since that is slow."""
        plot, frame = self.plotItem, (figure and (figure.x, figure.y), colours)
        if frame == self._framed:
            return
        self._framed = frame
        self.setBackground(colours.base)
        plot.setVisible(figure is not None)
        if figure is None:
            return
        plot.showAxis("left", figure.y is not None)
        for side, axis in (("bottom", figure.x), ("left", figure.y)):
            drawn = plot.getAxis(side)
            drawn.setPen(colours.muted, width=colours.stroke)
            drawn.setTextPen(colours.text)
            drawn.setGrid(36 if figure.y else False)
            if axis is not None:
                drawn.setLabel(html.escape(axis.title))
        whole = ticks_of(figure.y, 6) if figure.y and figure.y.whole else None
        plot.getAxis("left").setTicks(None if whole is None else [whole])
        plot.setXRange(*position(figure.x, [figure.x.low, figure.x.high]), padding=0.015)
        plot.setYRange(*((figure.y.low, figure.y.high) if figure.y else (0, 1)), padding=0)

    def _fit_to_width(self) -> None:
        if self.figure is None or self.colours is None:
            return
        ticks = ticks_of(self.figure.x, max(self.width() // _PIXELS_A_TICK - 1, 3))
        self.plotItem.getAxis("bottom").setTicks(None if ticks is None else [ticks])
        named = [m for m in self.figure.marks if not isinstance(m, Note) and m.name]
        if len(named) == 1 and isinstance(named[0], Bars):
            named = []
        self.legend.arrange(named, self.colours, self.width() - 20)
