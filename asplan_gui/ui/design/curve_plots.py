"""The OC and ASN curves, each with the requirement's two points and a read-out."""

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout

from asplan_gui.core.language import tr
from asplan_gui.core.numbers import proportion
from asplan_gui.core.oc.quadrature import Floats
from asplan_gui.ui import theme
from asplan_gui.ui.design.request import Result
from asplan_gui.ui.plots import Plot, pen
from asplan_gui.ui.widgets import Card, Text

_PPM_BELOW = 0.005


class QualityPlot(Plot):
    """A curve over lot quality."""

    def __init__(self, name: str, y_title: str, label_anchors: list[tuple[float, float]]) -> None:
        super().__init__(name)
        self.result: Result | None = None
        self._logarithmic = False
        self.item.setLabel("left", y_title)
        self.item.showGrid(x=True, y=True, alpha=0.15)
        self.curve = self.item.plot(antialias=True)
        self.points = pg.ScatterPlotItem(size=13, antialias=True)
        self._labels = [pg.TextItem(anchor=anchor) for anchor in label_anchors]
        self._cursor = pg.ScatterPlotItem(size=8, antialias=True)
        for item in (self.points, *self._labels, self._cursor):
            self.item.addItem(item, ignoreBounds=True)
        self.read_out = Text(" ", "muted")
        self.read_out.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.read_out.setWordWrap(False)
        self.column.insertWidget(0, Text(name, "heading"))
        self.column.addWidget(self.read_out)
        self.view.scene().sigMouseMoved.connect(self._follow_pointer)

    def heights(self, result: Result) -> Floats:
        raise NotImplementedError

    def height_text(self, height: float) -> str:
        raise NotImplementedError

    def show_result(self, result: Result | None, logarithmic: bool) -> None:
        self.result, self._logarithmic = result, logarithmic
        self.refresh()

    def draw(self, colours: theme.Colours) -> None:
        self._clear_read_out()
        if self.result is None:
            return
        p, heights = self._visible(self.result)
        x = self._position(p)
        title = tr("Nonconforming in the lot ({unit})")
        self.item.setLabel("bottom", title.format(unit=self._unit[0]))
        self.item.getAxis("bottom").setLogMode(self._logarithmic)
        self.curve.setData(x, heights, pen=pen(colours.accent, 2.5))
        self.item.setXRange(x[0], x[-1], padding=0.01)

    def mark_requirement(self, heights: ArrayLike, colours: theme.Colours) -> None:
        wanted = self.result.summary.plan.requirement if self.result else None
        for item in (self.points, *self._labels):
            item.setVisible(wanted is not None)
        if wanted is None:
            return
        x, y = self._position([float(wanted.aql), float(wanted.rql)]), np.asarray(heights)
        inks = [colours.good, colours.bad]
        self.points.setData(x, y, symbol=["o", "s"], brush=inks, pen=colours.base)
        names = (f"AQL {proportion(wanted.aql)}", f"RQL {proportion(wanted.rql)}")
        for index, label in enumerate(self._labels):
            label.setText(names[index], color=inks[index])
            label.setPos(x[index], y[index])

    def leaveEvent(self, event: QEvent) -> None:
        self._clear_read_out()
        super().leaveEvent(event)

    @property
    def _unit(self) -> tuple[str, float]:
        small = self.result is not None and self.result.curves.p[-1] < _PPM_BELOW
        return ("ppm", 1e6) if small else ("%", 100.0)

    def _visible(self, result: Result) -> tuple[Floats, Floats]:
        p = result.curves.p
        shown = p > 0 if self._logarithmic else slice(None)
        return p[shown], self.heights(result)[shown]

    def _position(self, p: ArrayLike) -> Floats:
        scaled = np.asarray(p, dtype=np.float64) * self._unit[1]
        return np.log10(scaled) if self._logarithmic else scaled

    def _clear_read_out(self) -> None:
        self._cursor.hide()
        self.read_out.setText(" ")

    def _follow_pointer(self, position: QPointF) -> None:
        if self.result is None or not self.isEnabled():
            return
        # The nearest computed point, so that the read-out is exact and not interpolated.
        p, heights = self._visible(self.result)
        x = self._position(p)
        at = int(np.abs(x - self.item.vb.mapSceneToView(position).x()).argmin())
        self._cursor.setData([x[at]], [heights[at]], brush=theme.colours().text, pen=None)
        self._cursor.show()
        unit, factor = self._unit
        text = tr("At {p:.4g} {unit}: {height}")
        self.read_out.setText(
            text.format(p=p[at] * factor, unit=unit, height=self.height_text(heights[at]))
        )


class OcPlot(QualityPlot):
    def __init__(self) -> None:
        super().__init__(
            tr("Chance of acceptance (OC curve)"), tr("Lots accepted (%)"), [(-0.08, 0.9)] * 2
        )
        self.item.setYRange(-2, 106, padding=0)

    def heights(self, result: Result) -> Floats:
        return 100 * result.curves.pa

    def height_text(self, height: float) -> str:
        return tr("{pa:.2f}% of lots accepted").format(pa=height)

    def draw(self, colours: theme.Colours) -> None:
        super().draw(colours)
        wanted = self.result.summary.plan.requirement if self.result else None
        heights = [float(100 - 100 * wanted.alpha), float(100 * wanted.beta)] if wanted else []
        self.mark_requirement(heights, colours)


class AsnPlot(QualityPlot):
    def __init__(self) -> None:
        super().__init__(
            tr("Items measured (ASN curve)"), tr("Average items a lot"), [(0, -0.2), (-0.08, 0.9)]
        )
        self._single = pg.InfiniteLine(angle=0, label="", labelOpts={"position": 0.75})
        self._single.label.anchors = [(0.5, 1), (0.5, 1)]
        self._single.hide()
        self.item.addItem(self._single, ignoreBounds=True)

    def heights(self, result: Result) -> Floats:
        return result.curves.asn

    def height_text(self, height: float) -> str:
        return tr("{asn:.1f} items on average").format(asn=height)

    def draw(self, colours: theme.Colours) -> None:
        super().draw(colours)
        if self.result is None:
            return
        summary, curves = self.result.summary, self.result.curves
        wanted = summary.plan.requirement
        marked = [float(wanted.aql), float(wanted.rql)] if wanted else []
        self.mark_requirement(np.interp(marked, curves.p, curves.asn), colours)
        single_n = summary.single_n if len(summary.plan.stages) > 1 else None
        self._single.setVisible(single_n is not None)
        if single_n is not None:
            self._single.setPos(single_n)
            self._single.setPen(pen(colours.muted, 1.5, dashed=True))
            self._single.label.setFormat(tr("Single plan: {n}").format(n=single_n))
            self._single.label.setColor(colours.muted)
        self.item.setYRange(0, 1.15 * max(summary.max_asn, single_n or 0), padding=0)


class CurvePlots(Card):
    def __init__(self) -> None:
        super().__init__()
        self.oc, self.asn = OcPlot(), AsnPlot()
        self.logarithmic = QCheckBox(tr("Logarithmic quality axis"))
        self.logarithmic.toggled.connect(self._rescale)
        grid = QGridLayout(self)
        grid.setContentsMargins(14, 10, 14, 6)
        grid.addWidget(self.oc, 0, 0)
        grid.addWidget(self.asn, 0, 1)
        grid.addWidget(self.logarithmic, 1, 0, 1, 2)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(1, 2)
        self.show_result(None)

    def show_result(self, result: Result | None) -> None:
        for plot in (self.oc, self.asn):
            plot.show_result(result, self.logarithmic.isChecked())

    def _rescale(self) -> None:
        self.show_result(self.oc.result)
