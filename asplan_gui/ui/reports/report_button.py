"""The button that saves or prints a lot's report."""

from collections.abc import Callable

from PySide6.QtWidgets import QMenu, QPushButton

from asplan_gui.records.events import Status
from asplan_gui.records.record import Record
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import BUTTON_HEIGHT, give_menu


class ReportButton(QPushButton):
    def __init__(self, record: Callable[[], Record | None], logbook: Logbook) -> None:
        super().__init__(tr("Re&port"))
        self._record, self._logbook = record, logbook
        self.setMinimumHeight(BUTTON_HEIGHT)
        menu = QMenu(self)
        menu.addAction(tr("&Save as PDF…"), lambda: self.deliver(on_paper=False))
        menu.addAction(tr("&Print…"), lambda: self.deliver(on_paper=True))
        self._tag_actions = [
            menu.addAction(
                tr("Save the &hold tag as PDF…"), lambda: self.deliver(on_paper=False, tag=True)
            ),
            menu.addAction(
                tr("Save the hold tag as a 100 × 150 mm &label…"),
                lambda: self.deliver(on_paper=False, tag=True, on_label=True),
            ),
            menu.addAction(
                tr("Print the hold &tag…"), lambda: self.deliver(on_paper=True, tag=True)
            ),
        ]
        menu.aboutToShow.connect(self._offer_tag)
        give_menu(self, menu)

    def deliver(self, *, on_paper: bool, tag: bool = False, on_label: bool = False) -> None:
        """The report or, for a rejected lot, its hold tag."""
        from asplan_gui.ui.reports.hold_tag import hold_tag
        from asplan_gui.ui.reports.lot_report import lot_report
        from asplan_gui.ui.reports.output import deliver
        from asplan_gui.ui.reports.pages import Paper

        if (record := self._record()) is not None:
            document = (hold_tag if tag else lot_report)(record, self._logbook)
            deliver(self, document, on_paper=on_paper, paper=Paper.LABEL if on_label else None)

    def _offer_tag(self) -> None:
        record = self._record()
        for action in self._tag_actions:
            action.setVisible(
                bool(record and record.status is Status.REJECT and not record.is_practice)
            )
