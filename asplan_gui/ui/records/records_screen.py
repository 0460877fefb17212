"""Past lots: a searchable list, the chosen lot in full and its part's trend, or the scorecard."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QWidget,
)

from asplan_gui.core.errors import ASPlanError
from asplan_gui.files.tables import Cell
from asplan_gui.records.events import Status
from asplan_gui.records.listing import PAGE, Filter, Listing, Subject
from asplan_gui.records.record import Record
from asplan_gui.services.records import supervising
from asplan_gui.services.records.exporting import export_rows
from asplan_gui.services.records.history import history_summary
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.scorecard_text import subject_name
from asplan_gui.services.records.supervising import Page, TrendPoint
from asplan_gui.text.language import tr
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.fields import Picker
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import BUTTON_HEIGHT, ReportView, Text, button, give_menu, stacked
from asplan_gui.ui.records import backups
from asplan_gui.ui.records.filter_bar import FilterBar
from asplan_gui.ui.records.lot_list import LotList
from asplan_gui.ui.records.process_view import ProcessView
from asplan_gui.ui.records.trend_view import TrendView
from asplan_gui.ui.reports.report_button import ReportButton
from asplan_gui.ui.signing.disposition import DispositionDialog
from asplan_gui.ui.signing.signature import SignatureDialog

if TYPE_CHECKING:
    from asplan_gui.ui.records.scorecard_view import ScorecardView

_Rows = Callable[[Logbook, Filter], Iterable[list[Cell]]]


def _look_up(logbook: Logbook, lot: Listing) -> tuple[Record, str]:
    from asplan_gui.ui.reports.lot_report import lot_html

    record = logbook.load(lot.id)
    assert record is not None, "records are never removed"
    return record, lot_html(record, logbook)


def _pool(logbook: Logbook, wanted: Filter, subject: Subject, characteristic: str) -> object:
    from asplan_gui.services.records.process_history import process_of

    return process_of(logbook, wanted, subject, characteristic)


class RecordsScreen(QWidget):
    """Only one page is ever in memory, and only the tab on show is worked out."""

    open_requested = Signal(str)
    signed = Signal()

    def __init__(self, logbook: Logbook) -> None:
        super().__init__()
        self._logbook, self._skip = logbook, 0
        self.lots: list[Listing] = []
        self.record: Record | None = None
        self._page: Page | None = None
        self._html = self._trended = ""

        self.filters, self.table, self.status = FilterBar(), LotList(), Text()
        self.previous_button = button(tr("Pre&vious"), partial(self._turn, -PAGE))
        self.next_button = button(tr("&Next"), partial(self._turn, PAGE))
        self.export_button = self._export_button()
        self.detail, self.trend = ReportView(), TrendView()
        self.detail.setAccessibleName(tr("The chosen lot"))
        self.views, self._stack, self.tabs = QTabBar(), QStackedWidget(), QTabWidget()
        self.views.setAccessibleName(tr("Lots or suppliers"))
        self.views.setDrawBase(False)
        self.views.setUsesScrollButtons(False)
        for name in (tr("&Lots"), tr("S&uppliers")):
            self.views.addTab(name)
        self.tabs.addTab(self.detail, tr("This lot"))
        self.tabs.addTab(self.trend, tr("Trend"))
        self.process, self.characteristic = ProcessView(), Picker(tr("The characteristic on show"))
        self.tabs.addTab(self.process, tr("Shape and σ"))
        for at in (1, 2):
            self.tabs.setTabToolTip(at, tr("Over the latest lots of this lot's part"))
        self.characteristic.hide()
        self.disposition_button = button(tr("&Disposition…"), self._dispose)
        self.settle_button = button(tr("&Settle…"), self._settle)
        self.open_button = button(tr("&Open in Inspect"), self._open)
        self.open_button.setToolTip(tr("To carry on with it, correct it or void it"))
        self.report_button = ReportButton(lambda: self.record, logbook)
        self._lay_out()

        self.finder, self.reader, self.trender, self.pooler = (Worker(self) for _ in range(4))
        for worker, show in (
            (self.finder, self._show_page),
            (self.reader, self._show_detail),
            (self.trender, self._show_trend),
            (self.pooler, self.process.show_process),
        ):
            worker.finished.connect(show)
            worker.refused.connect(self._show_failure)
        self.filters.changed.connect(self._first_page)
        self.filters.changed.connect(self._add_up)
        self.views.currentChanged.connect(self._follow_view)
        self.table.sorted.connect(self._first_page)
        self.table.row_chosen.connect(self._read_chosen)
        self.table.activated.connect(self._open)
        self.tabs.currentChanged.connect(self._fill_tab)
        self.characteristic.changed.connect(self._fill_tab)
        self._show_detail(None)

    @cached_property
    def scorecard(self) -> "ScorecardView":
        from asplan_gui.ui.records.scorecard_view import ScorecardView

        self._stack.addWidget(view := ScorecardView(self._logbook))
        return view

    def refresh(self) -> None:
        """Read the records again, keeping the place in them."""
        wanted = replace(self.table.in_order(self.filters.filter), skip=self._skip)
        self.finder.submit(partial(supervising.page_of, self._logbook, wanted))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.filters.search.setFocus()
        self._page = None
        self.refresh()
        self._fill_tab()
        self._add_up()

    def _follow_view(self, view: int) -> None:
        # A share of rejected lots among the rejected ones would say nothing.
        self.filters.status.setEnabled(view == 0)
        self._add_up()
        self._stack.setCurrentIndex(view)

    def _add_up(self) -> None:
        if self.views.currentIndex():
            self.scorecard.add_up(self.filters.filter)

    def _export_button(self) -> QPushButton:
        made = QPushButton(tr("E&xport"))
        made.setMinimumHeight(BUTTON_HEIGHT)
        menu = QMenu(made)
        exports: list[tuple[str, str, _Rows]] = [
            (tr("Matching lots as {kind}…"), tr("Lots"), partial(export_rows, each_reading=False)),
            (
                tr("Their readings as {kind}…"),
                tr("Readings"),
                partial(export_rows, each_reading=True),
            ),
        ]
        for label, name, rows in exports:
            for suffix in ("xlsx", "csv"):
                export = partial(self._export, name, rows, suffix)
                menu.addAction(label.format(kind=suffix.upper()), export)
        give_menu(made, menu)
        return made

    def _export(self, name: str, rows: _Rows, suffix: str) -> None:
        backups.export(self, name, rows(self._logbook, self.filters.filter), suffix)

    def _lay_out(self) -> None:
        left, right = QHBoxLayout(), QHBoxLayout()
        left.addWidget(self.status, 1)
        for each in (self.previous_button, self.next_button, self.export_button):
            left.addWidget(each)
        right.addStretch()
        for each in self._of_a_lot:
            right.addWidget(each)
        self._stack.addWidget(lots := QWidget())
        grid = QGridLayout(lots)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.table, 0, 0)
        grid.addLayout(left, 1, 0)
        grid.addWidget(stacked(QWidget(), self.tabs, self.characteristic), 0, 1)
        grid.addLayout(right, 1, 1)
        grid.setColumnStretch(0, 4)
        grid.setColumnStretch(1, 3)
        whole = QGridLayout(self)
        whole.addWidget(self.views, 0, 0)
        whole.addWidget(self.filters, 0, 1)
        whole.addWidget(self._stack, 1, 0, 1, 2)
        whole.setColumnStretch(1, 1)

    @property
    def _of_a_lot(self) -> list[QPushButton]:
        return [self.settle_button, self.disposition_button, self.open_button, self.report_button]

    def _first_page(self) -> None:
        self._skip, self._page = 0, None
        self.refresh()
        self._fill_tab()

    def _turn(self, lots: int) -> None:
        if not self.finder.is_busy:
            self._skip = max(self._skip + lots, 0)
            self.refresh()

    def _open(self) -> None:
        if (row := self.table.chosen) is not None:
            self.open_requested.emit(self.lots[row].id)

    def _settle(self) -> None:
        if (record := self.record) is None:
            return
        what = tr(
            "Two stations recorded lot {lot} differently. Which version is to be kept?"
        ).format(lot=record.details.lot)
        histories = [history_summary(each) for each in record.histories]
        dialog = SignatureDialog(self, self._logbook, what, histories)
        if (signature := dialog.ask()) and dialog.chosen is not None:
            self._store(
                partial(supervising.settle, self._logbook, record, dialog.chosen, signature)
            )

    def _dispose(self) -> None:
        if (record := self.record) is None:
            return
        dialog = DispositionDialog(self, self._logbook, record)
        if signature := dialog.ask():
            act = partial(supervising.dispose, self._logbook, record, dialog.disposal, signature)
            self._store(act)

    def _store(self, act: Callable[[], None]) -> None:
        try:
            act()
        except ASPlanError as error:
            dialogs.tell(self, str(error))
        self.signed.emit()

    def _show_page(self, page: Page) -> None:
        # A sync that changes nothing here must not move the list under its reader.
        if page == self._page:
            self._read_chosen()
            return
        kept, scrolled = self.record and self.record.id, self.table.verticalScrollBar().value()
        self._page, self.lots = page, page.lots
        self.filters.offer(page)
        self.table.show_page(page)
        self.previous_button.setEnabled(self._skip > 0)
        self.next_button.setEnabled(page.has_more)
        self.export_button.setEnabled(bool(page.lots))
        text = tr("Lots {first} to {last}")
        if not page.lots:
            none_yet = tr("No lots yet. Inspect records each one.")
            text = tr("No lot matches.") if page.subjects else none_yet
        set_role(self.status, "muted")
        self.status.setText(text.format(first=self._skip + 1, last=self._skip + len(page.lots)))
        row = next((at for at, lot in enumerate(self.lots) if lot.id == kept), None)
        self.table.verticalScrollBar().setValue(0 if row is None else scrolled)
        self.table.selectRow(row or 0)
        if not page.lots:
            self._read_chosen()

    def _read_chosen(self) -> None:
        self.reader.cancel()
        for each in (self.report_button, self.settle_button, self.disposition_button):
            each.setEnabled(False)
        if (row := self.table.chosen) is None:
            self._show_detail(None)
        else:
            self.reader.submit(partial(_look_up, self._logbook, self.lots[row]))

    def _show_detail(self, detail: tuple[Record, str] | None) -> None:
        self.record, html = detail or (None, "")
        if html != self._html:
            self._html = html
            self.detail.setHtml(html)
        self.settle_button.setVisible(bool(self.record and self.record.status.is_unsettled))
        self.disposition_button.setVisible(
            bool(self.record and self.record.status is Status.REJECT)
        )
        for each in self._of_a_lot:
            each.setEnabled(detail is not None)
        if self.tabs.currentWidget() in (self.trend, self.process):
            self._fill_tab()

    def _fill_tab(self) -> None:
        shown, wanted = self.tabs.currentWidget(), self.filters.filter
        part = self.record.part if self.record and shown in (self.trend, self.process) else None
        for worker in (self.trender, self.pooler):
            worker.cancel()
        self.characteristic.setVisible(part is not None and part.has_several)
        if part is None:
            self.trend.show_lots("", [])
            self.process.say("")
            return
        self.characteristic.offer({name: name for name in part.names}, self.characteristic.value)
        self._trended = subject_name((part.name, self.characteristic.value))
        which = self._logbook, wanted, part.subject, self.characteristic.value
        if shown is self.trend:
            self.trender.submit(partial(supervising.trend_of, *which))
        else:
            self.process.say(tr("Adding up…"))
            self.pooler.submit(partial(_pool, *which))

    def _show_trend(self, points: list[TrendPoint]) -> None:
        self.trend.show_lots(self._trended, points)

    def _show_failure(self, error: ASPlanError) -> None:
        self._page = None
        self._show_detail(None)
        set_role(self.status, "error")
        self.status.setText(str(error))
