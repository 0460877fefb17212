"""A plan's OC and ASN curves, side by side."""

from PySide6.QtWidgets import QCheckBox, QGridLayout

from asplan_gui.core.language import tr
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.quality import QualityScale, plan_asn, plan_oc
from asplan_gui.ui.design.request import Result
from asplan_gui.ui.widgets import Card


class CurvePlots(Card):
    def __init__(self) -> None:
        super().__init__()
        self._result: Result | None = None
        self.oc, self.asn = Chart(), Chart()
        self.logarithmic = QCheckBox(tr("Logarithmic quality axis"))
        self.logarithmic.toggled.connect(self._draw)
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 6, 4, 6)
        grid.addWidget(self.oc, 0, 0)
        grid.addWidget(self.asn, 0, 1)
        grid.addWidget(self.logarithmic, 1, 0, 1, 2)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(1, 2)

    def show_result(self, result: Result) -> None:
        self._result = result
        self._draw()

    def _draw(self) -> None:
        if (result := self._result) is None:
            return
        scale = QualityScale.covering(result.curves.p, self.logarithmic.isChecked())
        self.oc.show_figure(plan_oc(result.summary, result.curves, scale))
        self.asn.show_figure(plan_asn(result.summary, result.curves, scale))
