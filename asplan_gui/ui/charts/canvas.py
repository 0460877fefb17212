"""A pyqtgraph view that draws one figure, and cannot be panned away from it."""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGraphicsGridLayout, QSizePolicy

from asplan_gui.text.language import local
from asplan_gui.ui.charts.figure import Bars, Figure, Note
from asplan_gui.ui.charts.items import items_of, position, ticks_of
from asplan_gui.ui.charts.legend import Legend
from asplan_gui.ui.common.theme import Colours

_PIXELS_A_TICK = 60


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, *ticks: object) -> list[str]:
        return [local(text) for text in super().tickStrings(*ticks)]


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """Not a PlotWidget, whose unused menus and axes take most of the time to make one."""

    figure: Figure | None = None
    colours: Colours | None = None

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(1, 1)
        self._plot, self.legend = pg.GraphicsWidget(), Legend()
        self._view = pg.ViewBox(self._plot, enableMouse=False, enableMenu=False)
        self._view.disableAutoRange()
        self.axes = {side: _Axis(side) for side in ("bottom", "left")}
        for axis in self.axes.values():
            axis.linkToView(self._view)
            axis.enableAutoSIPrefix(False)
            # The grid belongs behind the curves.
            axis.setZValue(-1000)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
        self.grid = grid = QGraphicsGridLayout(self._plot)
        grid.setContentsMargins(4, 8, 14, 2)
        grid.setSpacing(0)
        grid.addItem(self._view, 0, 1)
        grid.addItem(self.axes["bottom"], 1, 1)
        grid.addItem(self.axes["left"], 0, 0)
        grid.addItem(self.legend, 2, 0, 1, 2)
        grid.setRowStretchFactor(0, 100)
        grid.setColumnStretchFactor(1, 100)
        self.setCentralItem(self._plot)
        self._items: list[Any] = []
        self._framed: object = None

    def draw(self, figure: Figure | None, colours: Colours) -> None:
        """Replace all that is drawn. None leaves the plot empty."""
        self.figure, self.colours = figure, colours
        for item in self._items:
            self._view.removeItem(item)
        self._items = []
        self._frame(figure, colours)
        if figure is not None:
            self._items = [
                item for mark in figure.marks for item in items_of(mark, figure, colours)
            ]
            for depth, item in enumerate(self._items):
                self._view.addItem(item, ignoreBounds=True)
                item.setZValue(depth)
            self._fit_to_width()

    def values_at(self, place: QPointF) -> tuple[float, float]:
        """The figure's x and y under a place in the view."""
        point = self._view.mapSceneToView(self.mapToScene(place.toPoint()))
        logarithmic = self.figure is not None and self.figure.x.logarithmic
        return 10 ** min(point.x(), 300) if logarithmic else point.x(), point.y()

    def place_of(self, x: float, y: float) -> QPointF:
        """Where a point of the data lies in the widget."""
        assert self.figure is not None
        point = QPointF(float(position(self.figure.x, x)), y)
        return QPointF(self.mapFromScene(self._view.mapViewToScene(point)))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit_to_width()

    def _frame(self, figure: Figure | None, colours: Colours) -> None:
        """Set up the axes, but only if they have changed, since that is slow."""
        frame = figure and (figure.x, figure.y), colours
        if frame == self._framed:
            return
        self._framed = frame
        self.setBackground(colours.base)
        self._plot.setVisible(figure is not None)
        if figure is None:
            return
        if figure.y is None:
            self.axes["left"].hide()
        else:
            self.axes["left"].show()
        for side, axis in (("bottom", figure.x), ("left", figure.y)):
            drawn = self.axes[side]
            drawn.setPen(colours.muted, width=colours.stroke)
            drawn.setTextPen(colours.text)
            drawn.setGrid(36 if figure.y else False)
            if axis is not None:
                drawn.setLabel(html.escape(axis.title))
        whole = ticks_of(figure.y, 6) if figure.y and figure.y.whole else None
        self.axes["left"].setTicks(None if whole is None else [whole])
        self._view.setXRange(*position(figure.x, [figure.x.low, figure.x.high]), padding=0.015)
        self._view.setYRange(*((figure.y.low, figure.y.high) if figure.y else (0, 1)), padding=0)

    def _fit_to_width(self) -> None:
        if self.figure is None or self.colours is None:
            return
        ticks = ticks_of(self.figure.x, max(self.width() // _PIXELS_A_TICK - 1, 3))
        self.axes["bottom"].setTicks(None if ticks is None else [ticks])
        named = [m for m in self.figure.marks if not isinstance(m, Note) and m.name]
        if len(named) == 1 and isinstance(named[0], Bars):
            named = []
        self.legend.arrange(named, self.colours, self.width() - 20)
