"""Past lots: a searchable list, and the chosen lot in full."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QTabWidget,
    QTextBrowser,
    QWidget,
)

from asplan_gui.core.errors import ASPlanError
from asplan_gui.records.events import Status
from asplan_gui.records.listing import PAGE, Filter, Listing, Subject
from asplan_gui.records.record import Record
from asplan_gui.services.history import local_time, status_name
from asplan_gui.services.logbook import Logbook
from asplan_gui.text.language import tr
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.rows_table import RowsTable, Shown
from asplan_gui.ui.common.widgets import BUTTON_HEIGHT, Text, button, set_role
from asplan_gui.ui.records import backups
from asplan_gui.ui.records.filter_bar import FilterBar, subject_name
from asplan_gui.ui.records.trend_view import TrendView
from asplan_gui.ui.reports.report_button import ReportButton

_INKS = {
    Status.ACCEPT: "good",
    Status.REJECT: "bad",
    Status.NEXT_SAMPLE: "caution",
    Status.HELD: "caution",
}


@dataclass(frozen=True)
class _Detail:
    record: Record
    html: str
    trend: list[Listing]


def _find(logbook: Logbook, wanted: Filter) -> tuple[list[Listing], list[Subject]]:
    return logbook.search(wanted, PAGE + 1), logbook.subjects()


def _look_up(logbook: Logbook, lot: Listing) -> _Detail:
    from asplan_gui.ui.reports.lot_report import lot_html

    record = logbook.load(lot.id)
    assert record is not None, "records are never removed"
    trend = logbook.decided((lot.part, lot.characteristic))
    return _Detail(record, lot_html(record, logbook), trend)


class RecordsScreen(QWidget):
    open_requested = Signal(str)

    def __init__(self, logbook: Logbook) -> None:
        super().__init__()
        self._logbook = logbook
        self.lots: list[Listing] = []
        self.record: Record | None = None
        # Where each page before this one ended. Only one page is ever in memory.
        self._page_ends: list[int] = []

        self.filters, self.table, self.status = FilterBar(), RowsTable(tr("Lots")), Text()
        self.newer_button = button(tr("&Newer"), self._turn_back)
        self.older_button = button(tr("O&lder"), self._turn_on)
        self.export_button = self._export_button()
        self.detail, self.trend = QTextBrowser(openLinks=False), TrendView()
        self.detail.setTabChangesFocus(True)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.detail, tr("This lot"))
        self.tabs.addTab(self.trend, tr("Trend for its part"))
        self.open_button = button(tr("&Open in Inspect"), self._open)
        self.open_button.setToolTip(tr("To carry on with it, correct it or void it"))
        self.report_button = ReportButton(lambda: self.record, logbook)
        self._lay_out()

        self.finder, self.reader = Worker(self), Worker(self)
        self.finder.finished.connect(self._show_page)
        self.reader.finished.connect(self._show_detail)
        for worker in (self.finder, self.reader):
            worker.refused.connect(self._show_failure)
        self.filters.changed.connect(self._first_page)
        self.table.row_chosen.connect(self._read_chosen)
        self.table.activated.connect(self._open)
        self._show_detail(None)

    def refresh(self) -> None:
        wanted = self.filters.filter
        wanted = replace(wanted, before=self._page_ends[-1]) if self._page_ends else wanted
        self.finder.submit(partial(_find, self._logbook, wanted))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.filters.search.setFocus()
        self.refresh()

    def _export_button(self) -> QPushButton:
        made = QPushButton(tr("E&xport"))
        made.setMinimumHeight(BUTTON_HEIGHT)
        menu = QMenu(made)
        for name, each_reading in (
            (tr("Matching lots as {kind}…"), False),
            (tr("Their readings as {kind}…"), True),
        ):
            for suffix in ("xlsx", "csv"):
                menu.addAction(
                    name.format(kind=suffix.upper()), partial(self._export, suffix, each_reading)
                )
        made.setMenu(menu)
        return made

    def _export(self, suffix: str, each_reading: bool) -> None:
        backups.export(self, self._logbook, self.filters.filter, suffix, each_reading)

    def _lay_out(self) -> None:
        left, right = QHBoxLayout(), QHBoxLayout()
        left.addWidget(self.status, 1)
        for each in (self.newer_button, self.older_button, self.export_button):
            left.addWidget(each)
        right.addStretch()
        right.addWidget(self.open_button)
        right.addWidget(self.report_button)
        grid = QGridLayout(self)
        grid.addWidget(self.filters, 0, 0, 1, 2)
        grid.addWidget(self.table, 1, 0)
        grid.addLayout(left, 2, 0)
        grid.addWidget(self.tabs, 1, 1)
        grid.addLayout(right, 2, 1)
        grid.setColumnStretch(0, 11)
        grid.setColumnStretch(1, 9)

    def _first_page(self) -> None:
        self._page_ends.clear()
        self.refresh()

    def _turn_on(self) -> None:
        if self.lots and self.lots[-1].began not in self._page_ends:
            self._page_ends.append(self.lots[-1].began)
            self.refresh()

    def _turn_back(self) -> None:
        del self._page_ends[-1:]
        self.refresh()

    def _open(self) -> None:
        if (row := self.table.chosen) is not None:
            self.open_requested.emit(self.lots[row].id)

    def _show_page(self, found: tuple[list[Listing], list[Subject]]) -> None:
        lots, subjects = found
        kept = self.record.id if self.record else None
        self.lots = lots[:PAGE]
        self.filters.offer_subjects(subjects)
        headings = [
            tr("Began"),
            tr("Lot number"),
            tr("Status"),
            tr("Part"),
            tr("Supplier"),
            tr("Inspector"),
        ]
        self.table.show_rows(headings, [_row(lot) for lot in self.lots], widest=20)
        self.newer_button.setEnabled(bool(self._page_ends))
        self.older_button.setEnabled(len(lots) > PAGE)
        self.export_button.setEnabled(bool(lots))
        first = PAGE * len(self._page_ends)
        text = tr("Lots {first} to {last}, newest first").format(
            first=first + 1, last=first + len(self.lots)
        )
        if not lots:
            text = (
                tr("No lot matches.") if subjects else tr("No lots yet. Inspect records each one.")
            )
        set_role(self.status, "muted")
        self.status.setText(text)
        self.table.selectRow(next((at for at, lot in enumerate(self.lots) if lot.id == kept), 0))
        if not lots:
            self._read_chosen()

    def _read_chosen(self) -> None:
        self.reader.cancel()
        self.report_button.setEnabled(False)
        if (row := self.table.chosen) is None:
            self._show_detail(None)
        else:
            self.reader.submit(partial(_look_up, self._logbook, self.lots[row]))

    def _show_detail(self, detail: _Detail | None) -> None:
        self.record = detail.record if detail else None
        self.detail.setHtml(detail.html if detail else "")
        given = self.record.plan.specification if self.record else None
        name = subject_name((given.part, given.characteristic)) if given else ""
        self.trend.show_lots(name, detail.trend if detail else [])
        for each in (self.open_button, self.report_button):
            each.setEnabled(detail is not None)

    def _show_failure(self, error: ASPlanError) -> None:
        self._show_detail(None)
        set_role(self.status, "error")
        self.status.setText(str(error))


def _row(lot: Listing) -> list[Shown]:
    status = status_name(lot.status), _INKS.get(lot.status, "muted")
    part = subject_name((lot.part, lot.characteristic))
    return [local_time(lot.time), lot.lot, status, part, lot.supplier, lot.inspector]
