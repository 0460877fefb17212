"""The readings against the limit, and Q on its decision scale."""

import html

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from asplan_gui.core import wording
from asplan_gui.core.language import tr
from asplan_gui.core.lot import Lot
from asplan_gui.core.numbers import plain
from asplan_gui.ui import theme
from asplan_gui.ui.plots import Plot, pen


class LotPlot(Plot):
    lot: Lot | None = None

    def show_lot(self, lot: Lot | None) -> None:
        self.lot = lot
        self.refresh()


class ReadingsPlot(LotPlot):
    def __init__(self) -> None:
        super().__init__(tr("The readings against the limit"))
        self.item.setLabel("bottom", tr("Reading number"))
        self.inside = pg.ScatterPlotItem(symbol="o", pen=None, antialias=True)
        self.outside = pg.ScatterPlotItem(symbol="x", size=13, pen=None, antialias=True)
        self._limits = [pg.InfiniteLine(angle=0) for _ in range(2)]
        self._labels = [pg.TextItem(anchor=(0, 0)), pg.TextItem(anchor=(0, 1))]
        self._divider = pg.InfiniteLine(angle=90)
        for item in (*self._limits, *self._labels, self._divider, self.inside, self.outside):
            self.item.addItem(item, ignoreBounds=True)

    def draw(self, colours: theme.Colours) -> None:
        if (lot := self.lot) is None:
            return
        specification = lot.plan.specification
        title = specification.characteristic or tr("Reading")
        title += f" ({specification.unit})" if specification.unit else ""
        self.item.setLabel("left", html.escape(title))

        values = np.array(lot.readings, dtype=float)
        numbers = np.arange(1, len(values) + 1)
        conforms = np.array([specification.contains(x) for x in lot.readings], dtype=bool)
        size = 9 if lot.needed <= 200 else 4
        self.inside.setData(numbers[conforms], values[conforms], size=size, brush=colours.accent)
        self.outside.setData(numbers[~conforms], values[~conforms], size=13, brush=colours.bad)

        limits = (specification.lsl, specification.usl)
        names = (tr("Lower limit {value}"), tr("Upper limit {value}"))
        for line, label, limit, name in zip(self._limits, self._labels, limits, names, strict=True):
            line.setVisible(limit is not None)
            label.setVisible(limit is not None)
            if limit is not None:
                line.setPos(float(limit))
                line.setPen(pen(colours.bad))
                label.setText(name.format(value=plain(limit)), color=colours.bad)
                label.setPos(0.5, float(limit))

        first, last = lot.plan.stages[0].n, max(lot.needed, len(values))
        self._divider.setVisible(last > first)
        self._divider.setPos(first + 0.5)
        self._divider.setPen(pen(colours.muted, 1, dashed=True))
        self.item.setXRange(0.5, last + 0.5, padding=0.005)
        shown = [*values, *(float(limit) for limit in limits if limit is not None)]
        room = 0.15 * (max(shown) - min(shown)) or 0.001 * abs(shown[0]) or 1.0
        self.item.setYRange(min(shown) - room, max(shown) + room, padding=0)


class IndexScale(LotPlot):
    """Blank until a sample is complete: a running Q would invite stopping early."""

    def __init__(self) -> None:
        super().__init__(tr("The quality index on its decision scale"))
        self.setFixedHeight(104)
        self.item.hideAxis("left")
        self.item.setYRange(0, 2.1, padding=0)
        self._zones = pg.BarGraphItem(x0=[0], x1=[1], y0=0, height=1, pen=pg.mkPen(None))
        self._names = [pg.TextItem(anchor=(0.5, 0.5)) for _ in range(3)]
        self.marker = pg.ScatterPlotItem(symbol="t", size=18, pen=None, antialias=True)
        self._value = pg.TextItem()
        for item in (self._zones, *self._names, self.marker, self._value):
            self.item.addItem(item, ignoreBounds=True)

    def draw(self, colours: theme.Colours) -> None:
        if (lot := self.lot) is None:
            return
        decision = lot.decision
        stage = lot.plan.stages[decision.stage if decision else 0]
        reject, accept = float(stage.k_reject), float(stage.k_accept)
        room = max(1.3 * (accept - reject), 0.5 if accept == reject else 0.01)
        edges = np.array([reject - room, reject, accept, accept + room])
        fills = [QColor(colour) for colour in (colours.bad, colours.caution, colours.good)]
        for fill in fills:
            fill.setAlpha(70)
        self._zones.setOpts(x0=edges[:-1], x1=edges[1:], brushes=fills)
        names = (tr("Reject"), tr("Second sample") if accept > reject else "", tr("Accept"))
        for index, label in enumerate(self._names):
            label.setText(names[index], color=colours.text)
            label.setPos(edges[index : index + 2].mean(), 0.5)
        ticks = [(float(k), plain(k)) for k in {stage.k_reject, stage.k_accept}]
        self.item.getAxis("bottom").setTicks([ticks])
        self.item.setXRange(edges[0], edges[-1], padding=0.01)

        self.marker.setVisible(decision is not None)
        self._value.setVisible(decision is not None)
        if decision is not None:
            at = float(np.clip(float(decision.q), edges[0], edges[-1]))
            self.marker.setData([at], [1.3], brush=colours.text)
            self._value.setText(f"Q = {wording.index_text(lot.plan, decision)}", color=colours.text)
            self._value.setAnchor((1.12 if at > edges.mean() else -0.12, 0.5))
            self._value.setPos(at, 1.4)
