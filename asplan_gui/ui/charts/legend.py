"""A legend under the plot, where it hides no curve. It wraps to the width that it is given."""

from typing import Any

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from asplan_gui.ui.charts.figure import Bars, Line, Points, Rule
from asplan_gui.ui.charts.items import pen_of, tint
from asplan_gui.ui.common.theme import Colours

_SWATCH, _GAP = 26.0, 14.0


class Legend(pg.GraphicsWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.entries: list[tuple[Line | Points | Bars | Rule, QRectF]] = []
        self._colours: Colours | None = None

    def arrange(
        self, marks: list[Line | Points | Bars | Rule], colours: Colours, width: float
    ) -> None:
        """Lay the entries out in rows no wider than `width`."""
        metrics, x, y = QFontMetricsF(self.font()), 0.0, 7.0
        row = metrics.height() + 2
        self.entries, self._colours = [], colours
        for mark in marks:
            needed = min(_SWATCH + metrics.horizontalAdvance(mark.name) + 2, width)
            if x and x + needed > width:
                x, y = 0.0, y + row
            self.entries.append((mark, QRectF(x, y, needed, row)))
            x += needed + _GAP
        self.setFixedHeight(y + row if marks else 0)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        if (colours := self._colours) is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        for mark, box in self.entries:
            middle, half = QPointF(box.left() + 10, box.center().y()), QPointF(10, 0)
            if isinstance(mark, Points):
                painter.save()
                painter.translate(middle)
                brush = pg.mkBrush(colours.ink(mark.ink))
                drawSymbol(painter, mark.symbol, 10, pg.mkPen(None), brush)
                painter.restore()
            else:
                painter.setPen(pen_of(mark, colours))
                if isinstance(mark, Bars) or (
                    isinstance(mark, Line)
                    and (mark.filled or (mark.upper is not None and not mark.dashed))
                ):
                    painter.setBrush(tint(mark.ink, colours))
                    painter.drawRect(QRectF(box.left() + 1, middle.y() - 4, 18, 8))
                else:
                    painter.drawLine(middle - half, middle + half)
            painter.setPen(pg.mkPen(colours.text))
            room = box.adjusted(_SWATCH, 0, 0, 0)
            name = QFontMetricsF(self.font()).elidedText(
                mark.name, Qt.TextElideMode.ElideRight, room.width()
            )
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, name)
