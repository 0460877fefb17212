"""From a figure's marks to pyqtgraph's items."""

import math
from typing import Any, cast

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.text.language import local
from asplan_gui.ui.charts.figure import Axis, Bars, Figure, Line, Mark, Points, Rule
from asplan_gui.ui.common.theme import Colours

_MOST_SYMBOLS, _BAR_WIDTH = 600, 0.7
Ticks = list[tuple[float, str]]


def position(axis: Axis, values: ArrayLike) -> Floats:
    """Where values lie along an axis. Zero lies far off a logarithmic one."""
    if not axis.logarithmic:
        return floats(values)
    return floats(np.log10(np.maximum(floats(values), axis.low / 10)))


def pen_of(mark: Line | Bars | Rule, colours: Colours) -> QPen:
    """The pen that draws a line, and its swatch in the legend."""
    if isinstance(mark, Bars):
        return cast(QPen, pg.mkPen(colours.ink(mark.ink), width=colours.stroke))
    thin = isinstance(mark, Rule) or mark.upper is not None or mark.filled
    style = Qt.PenStyle.DashLine if mark.dashed else Qt.PenStyle.SolidLine
    width = colours.stroke * (1.6 if thin else 2.5)
    pen: QPen = pg.mkPen(colours.ink(mark.ink), width=width, style=style)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap if mark.dashed else Qt.PenCapStyle.SquareCap)
    return pen


def tint(ink: str, colours: Colours) -> QColor:
    """A pale, opaque fill, so that overlapping areas do not mix."""
    own, paper = QColor(colours.ink(ink)), QColor(colours.base)
    parts = ((own.red(), paper.red()), (own.green(), paper.green()), (own.blue(), paper.blue()))
    red, green, blue = (round(0.25 * over + 0.75 * under) for over, under in parts)
    return QColor(red, green, blue)


def items_of(mark: Mark, figure: Figure, colours: Colours) -> list[Any]:
    """The items that draw one mark."""
    ink = colours.ink(mark.ink)
    if isinstance(mark, Rule):
        at = float(position(figure.x, mark.at)) if mark.vertical else mark.at
        return [pg.InfiniteLine(at, angle=90 * mark.vertical, pen=pen_of(mark, colours))]
    if isinstance(mark, Bars):
        low = np.zeros(len(mark.at)) if mark.low is None else mark.low
        # A range is thin, so that it is not taken for the figure itself.
        width = _BAR_WIDTH if mark.low is None else _BAR_WIDTH / 5
        shape = {"x": mark.at, "width": width, "y0": low, "y1": mark.high}
        if mark.is_across:
            shape = {"y": mark.at, "height": width, "x0": low, "x1": mark.high}
        look = {"brush": tint(mark.ink, colours), "pen": pen_of(mark, colours)}
        return [pg.BarGraphItem(**shape, **look)] if len(mark.at) else []
    x = position(figure.x, mark.x)
    if isinstance(mark, Points) and len(x) > _MOST_SYMBOLS:
        # Qt paints zero-length lines in one call, whereas symbols are painted one by one.
        pen = pg.mkPen(ink, width=colours.stroke * mark.size * 0.75)
        ends = np.column_stack([x, x + (figure.x.high - figure.x.low) * 1e-4]).ravel()
        dots = pg.PlotCurveItem(ends, np.repeat(mark.y, 2), connect="pairs", pen=pen)
        dots.setSegmentedLineMode("on")
        return [dots]
    if isinstance(mark, Points):
        style = {"symbol": mark.symbol, "size": mark.size, "brush": ink, "pen": None}
        return [pg.ScatterPlotItem(x, mark.y, antialias=True, **style)] if len(x) else []
    if isinstance(mark, Line):
        fill = {"fillLevel": 0, "brush": tint(mark.ink, colours)} if mark.filled else {}
        edges = [
            pg.PlotCurveItem(x, y, pen=pen_of(mark, colours), antialias=True, **fill)
            for y in (mark.y, mark.upper)
            if y is not None
        ]
        for edge in () if mark.dashed else edges:
            # Qt strokes a long, thick, smoothed path ten times slower than its segments.
            edge.setSegmentedLineMode("on")
        return [_band(x, mark, colours), *edges] if edges[1:] and not mark.dashed else edges
    rightwards = x < position(figure.x, [figure.x.low, figure.x.high]).mean()
    anchor = ((-0.12 if rightwards else 1.12) if mark.beside else 0.5, 0.5)
    text = pg.TextItem(mark.text, color=ink, anchor=anchor)
    text.setPos(float(x), mark.y)
    return [text]


def _band(x: Floats, mark: Line, colours: Colours) -> Any:
    assert mark.upper is not None
    outline = pg.arrayToQPath(np.append(x, x[::-1]), np.append(mark.y, mark.upper[::-1]))
    band = QGraphicsPathItem(outline)
    band.setPen(Qt.PenStyle.NoPen)
    band.setBrush(tint(mark.ink, colours))
    # Under every line, or one plan's band would hide the curves of the others.
    band.setZValue(-1)
    return band


def ticks_of(axis: Axis, most: int) -> Ticks | None:
    """Labelled ticks, where pyqtgraph's own choice would mislead or overprint."""
    if axis.ticks is not None:
        return list(axis.ticks)
    if axis.whole:
        values = _round_steps(axis, most, least_step=1)
    elif not axis.logarithmic:
        return None
    else:
        decades = range(math.floor(math.log10(axis.low)), math.floor(math.log10(axis.high)) + 1)
        values = [m * 10.0**power for power in decades for m in (1, 2, 5)]
        values = [value for value in values if axis.low <= value <= axis.high]
        if len(values) > most:
            decades = decades[1:]
            values = [10.0**power for power in decades[:: math.ceil(len(decades) / most)]]
        elif len(values) < 3:
            values = _round_steps(axis, most // 2 + 1, least_step=0)
    return [(float(position(axis, value)), local(f"{value:.10g}")) for value in values]


def _round_steps(axis: Axis, most: int, least_step: float) -> list[float]:
    wanted = max((axis.high - axis.low) / most, least_step)
    power = 10.0 ** math.floor(math.log10(wanted))
    step = next(m * power for m in (1, 2, 5, 10) if m * power >= wanted)
    return [i * step for i in range(math.ceil(axis.low / step), math.floor(axis.high / step) + 1)]
