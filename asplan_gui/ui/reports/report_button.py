"""The button that saves or prints a lot's report."""

from collections.abc import Callable

from PySide6.QtWidgets import QMenu, QPushButton

from asplan_gui.records.record import Record
from asplan_gui.services.logbook import Logbook
from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import BUTTON_HEIGHT


class ReportButton(QPushButton):
    def __init__(self, record: Callable[[], Record | None], logbook: Logbook) -> None:
        super().__init__(tr("R&eport"))
        self._record, self._logbook = record, logbook
        self.setMinimumHeight(BUTTON_HEIGHT)
        menu = QMenu(self)
        menu.addAction(tr("&Save as PDF…"), lambda: self.deliver(on_paper=False))
        menu.addAction(tr("&Print…"), lambda: self.deliver(on_paper=True))
        self.setMenu(menu)

    def deliver(self, *, on_paper: bool) -> None:
        from asplan_gui.ui.reports.lot_report import lot_report
        from asplan_gui.ui.reports.output import deliver

        if (record := self._record()) is not None:
            deliver(self, lot_report(record, self._logbook), on_paper=on_paper)
