"""The verdict on the lot at the bench, its warnings and its plots."""

from PySide6.QtWidgets import QGridLayout, QTabBar, QVBoxLayout, QWidget

from asplan_gui.core.inspection.lot import Lot
from asplan_gui.records.record import Record, Status
from asplan_gui.text.language import tr
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.lot import (
    index_figure,
    probability_figure,
    readings_figure,
    region_figure,
)
from asplan_gui.ui.common.widgets import Card, Message
from asplan_gui.ui.inspect.verdict_panel import VerdictPanel


class LotView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._lot: Lot | None = None
        self.verdict, self.warnings = VerdictPanel(), Message("warning")
        self.readings_plot, self.region_plot, self.scale = Chart(), Chart(), Chart(bare=True)
        self.scale.setFixedHeight(100)
        self.tabs = QTabBar()
        self.tabs.addTab(tr("Readings"))
        self.tabs.addTab(tr("Probability plot"))
        self.tabs.currentChanged.connect(self._draw_readings)
        self.readings_plot.put_in_place_of_title(self.tabs)

        self._plots = Card()
        plots = QGridLayout(self._plots)
        plots.setContentsMargins(4, 6, 4, 2)
        plots.setSpacing(0)
        plots.addWidget(self.readings_plot, 0, 0)
        plots.addWidget(self.region_plot, 0, 1)
        plots.addWidget(self.scale, 1, 0, 1, 2)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.verdict)
        column.addWidget(self.warnings)
        column.addWidget(self._plots, 1)
        column.addStretch()

    def show_nothing(self, why: str) -> None:
        self._lot = None
        self._plots.hide()
        self.warnings.say("")
        self.verdict.show_message(tr("No plan to inspect with"), why)

    def show_record(self, record: Record, warnings: list[str]) -> None:
        lot = record.lot
        if record.status is Status.VOID:
            self.verdict.show_message(tr("VOID"), record.events[-1].reason)
        else:
            self.verdict.show_lot(lot)
        self.warnings.say("\n".join(f"⚠ {warning}" for warning in warnings))
        if lot == self._lot:
            return
        self._lot, two_limits = lot, lot.plan.specification.has_two_limits
        self._plots.show()
        self.region_plot.setVisible(two_limits)
        self.scale.setVisible(not two_limits)
        self.tabs.setTabEnabled(1, lot.decision is not None)
        self._draw_readings()
        if two_limits:
            self.region_plot.show_figure(region_figure(lot))
        else:
            self.scale.show_figure(index_figure(lot))

    def _draw_readings(self) -> None:
        if (lot := self._lot) is not None:
            sorted_view = self.tabs.currentIndex() == 1 and lot.decision is not None
            self.readings_plot.show_figure(
                (probability_figure if sorted_view else readings_figure)(lot)
            )
