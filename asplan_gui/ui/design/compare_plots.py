"""The compared plans' OC curves, beside their ASN curves or the difference of two curves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QTabBar,
    QWidget,
)

from asplan_gui.core.model.origin import Method
from asplan_gui.services.design.comparing import Compared
from asplan_gui.text.language import tr
from asplan_gui.text.plans import characteristic_line
from asplan_gui.text.words import words_of
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.comparison import curve_name, difference_figure, oc_lines
from asplan_gui.ui.charts.figure import Line, Mark
from asplan_gui.ui.charts.quality import QualityScale
from asplan_gui.ui.common.theme import LIGHT
from asplan_gui.ui.common.widgets import Card

DIFFERENCE = 1


@dataclass(frozen=True)
class Lettered:
    """A compared plan, with the number that gives it its letter and its colour."""

    compared: Compared
    number: int
    description: str

    def in_own_look(self, line: Line) -> Line:
        """The line in this plan's colour, and dashed once the colours have all been used."""
        return replace(line, ink=str(self.number), dashed=self.number >= len(LIGHT.series))


class ComparePlots(Card):
    def __init__(self) -> None:
        super().__init__()
        self._plans: dict[str, Lettered] = {}
        self._chosen = ""
        self.oc, self.side, self.tabs = Chart(), Chart(), QTabBar()
        self.tabs.addTab("ASN")
        self.tabs.addTab(tr("Difference"))
        self.side.put_in_place_of_title(self.tabs)
        self.logarithmic, self.split = QCheckBox(tr("Logarithmic")), QCheckBox()
        self.approximate, self.minuend, self.subtrahend = QComboBox(), QComboBox(), QComboBox()
        names = (tr("Approximate curve"), tr("First curve"), tr("Second curve"))
        for box, name in zip((self.approximate, self.minuend, self.subtrahend), names, strict=True):
            box.setAccessibleName(name)
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(22)
            box.currentIndexChanged.connect(self._draw)
        for signal in (self.logarithmic.toggled, self.split.toggled, self.tabs.currentChanged):
            signal.connect(self._draw)

        self._pair = QWidget()
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 6, 8, 6)
        grid.addWidget(self.oc, 0, 0)
        grid.addWidget(self.side, 0, 1)
        grid.addWidget(_row(QWidget(), self.logarithmic, self.split, self.approximate), 1, 0)
        grid.addWidget(_row(self._pair, self.minuend, QLabel(tr("minus")), self.subtrahend), 1, 1)
        grid.setColumnStretch(0, 4)
        grid.setColumnStretch(1, 3)

    def show_plans(self, plans: dict[str, Lettered], chosen: str) -> None:
        """The split and the approximate curve are those of the `chosen` plan."""
        self._plans, self._chosen = plans, chosen
        plan = plans[chosen].compared if chosen in plans else None
        self.split.setText(tr("Split {name} by sample").format(name=chosen))
        self.split.setEnabled(plan is not None and plan.splits_by_sample)
        curves = {
            tr("Lay {curve} over {name}").format(curve=curve_name(method), name=chosen): method
            for method in (plan.approximate if plan else ())
        }
        self._approximations: list[Method | None] = [None, *curves.values()]
        _refill(self.approximate, [tr("No approximate curve"), *curves], 0)
        self.approximate.setEnabled(bool(curves))
        self._draw()

    def _draw(self) -> None:
        self._pair.setVisible(self.tabs.currentIndex() == DIFFERENCE and bool(self._plans))
        if not self._plans:
            self.oc.show_figure(None)
            self.side.show_figure(None)
            return
        plans = [entry.compared for entry in self._plans.values()]
        widest = max(plans, key=lambda plan: len(plan.curves.p))
        scale = QualityScale.covering(
            widest.summary.plan, widest.curves.p, self.logarithmic.isChecked()
        )
        overlay = self._approximations[self.approximate.currentIndex()]
        lines: list[Line] = []
        asn: list[Mark] = []
        subjects = dict.fromkeys(
            characteristic_line(plan.summary.plan.specification) for plan in plans
        )
        self.oc.about = self.side.about = "; ".join(filter(None, subjects))
        for letter, entry in self._plans.items():
            plan, chosen = entry.compared, letter == self._chosen
            name = f"{letter}: {entry.description}"
            split = chosen and self.split.isChecked()
            whole, *parts = oc_lines(scale, name, plan, split, overlay if chosen else None)
            lines += [entry.in_own_look(whole), *parts]
            asn.append(entry.in_own_look(Line(name, whole.x, plan.curves.asn)))
        shown = self._plans[self._chosen].compared if self._chosen in self._plans else plans[0]
        points = scale.required_points(shown.summary.plan.requirement)
        self.oc.show_figure(scale.oc_figure([*lines, *points]))

        _refill(self.minuend, [line.name for line in lines], 0)
        _refill(self.subtrahend, [line.name for line in lines], min(1, len(lines) - 1))
        if self.tabs.currentIndex() == DIFFERENCE:
            first, second = (lines[box.currentIndex()] for box in (self.minuend, self.subtrahend))
            side = difference_figure(scale, first, second)
        else:
            names = words_of(shown.summary.plan).plot_names
            side = scale.asn_figure(asn, max(p.summary.max_asn for p in plans), names)
        self.side.show_figure(side)


def _row(holder: QWidget, *widgets: QWidget) -> QWidget:
    row = QHBoxLayout(holder)
    row.setContentsMargins(6, 0, 0, 0)
    for widget in widgets:
        row.addWidget(widget)
    row.addStretch()
    return holder


def _refill(box: QComboBox, names: Sequence[str], otherwise: int) -> None:
    """Replace the items. Keep the selection if it is still listed and was not the only option."""
    kept = box.currentText() if box.count() > 1 else None
    with QSignalBlocker(box):
        box.clear()
        box.addItems(names)
        box.setCurrentIndex(names.index(kept) if kept in names else otherwise)
