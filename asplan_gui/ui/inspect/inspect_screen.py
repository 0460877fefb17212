"""The inspector's station: which lot, its readings and its verdict."""

from functools import partial

from PySide6.QtCore import QSettings
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QHBoxLayout, QMenu, QPushButton, QWidget

from asplan_gui.core.errors import ASPlanError
from asplan_gui.core.inspection.lot import trailing_reading
from asplan_gui.core.model.plan import Plan
from asplan_gui.files.errors import StorageError
from asplan_gui.records.listing import Listing
from asplan_gui.records.record import Record, Status
from asplan_gui.services.history import local_time, status_name
from asplan_gui.services.judging import lot_warnings
from asplan_gui.services.logbook import Logbook
from asplan_gui.text.language import tr
from asplan_gui.text.plans import instruction, plan_title, subject_line
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.fields import Field
from asplan_gui.ui.common.widgets import Prompt, Text, button, side_width
from asplan_gui.ui.inspect.details_bar import DetailsBar
from asplan_gui.ui.inspect.entry_panel import EntryPanel
from asplan_gui.ui.inspect.lot_view import LotView
from asplan_gui.ui.inspect.station import Station
from asplan_gui.ui.reports.report_button import ReportButton


class InspectScreen(QWidget):
    def __init__(self, logbook: Logbook, settings: QSettings) -> None:
        super().__init__()
        self.station = Station(self, logbook, settings)
        self._why_no_plan = ""
        self._saving_details = False

        self.subject, self.plan_line = Text(role="heading", scale=1.4), Text(role="muted")
        self.open_lots = QPushButton()
        self.open_lots.setMenu(QMenu(self.open_lots))
        self.open_lots.menu().aboutToShow.connect(self._list_open_lots)
        self.details = DetailsBar()
        self.other_plan = Prompt({tr("Judge these readings by it…"): self._copy_lot}, wide=True)
        self.entry, self.view = EntryPanel(self.station), LotView()
        self.report_button = ReportButton(lambda: self.station.record, logbook)
        self.void_button = button(tr("Void…"), self._void)
        self.next_button = button(tr("Next lot"), self.next_lot, "Ctrl+L")
        self._lay_out()

        self.worker = Worker(self)
        self.worker.finished.connect(self._take_warnings)
        self.station.changed.connect(self._show)
        self.details.edited.connect(self.save_details)
        self.details.entered.connect(self._enter_detail)
        self.entry.about_to_change.connect(self.save_details)
        self._show()

    def offer_plan(self, plan: Plan | None, why_none: str) -> None:
        self._why_no_plan = why_none
        had_lot = self.station.record is not None
        self.station.offer(plan)
        if self.station.record is None:
            self.view.show_nothing(why_none)
        elif not had_lot:
            self.focus_next_input()

    def open_lot(self, lot_id: str) -> None:
        self.save_details()
        try:
            self.station.open(lot_id)
        except ASPlanError as error:
            dialogs.tell(self, str(error))
        self.entry.table.scrollToBottom()
        self.entry.box.setFocus()

    def next_lot(self) -> None:
        self.save_details()
        record = self.station.record
        if record and record.status is not Status.VOID and (missing := self.details.first_missing):
            self.entry.complain(tr("Give this lot its number and its inspector first."))
            missing.setFocus()
            return
        self.station.next_lot()
        self.focus_next_input()

    def focus_next_input(self) -> None:
        missing = (
            None if self.station.has_begun and not self._in_details else self.details.first_missing
        )
        (missing or self.entry.box).setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show()
        self.focus_next_input()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A gauge types wherever the focus is. What no other widget wants is a reading."""
        typed = event.text().strip()
        if typed and typed in "0123456789+-.," and not self.entry.box.hasFocus():
            self.entry.box.setFocus()
            QApplication.sendEvent(self.entry.box, event)
        else:
            super().keyPressEvent(event)

    @property
    def _in_details(self) -> bool:
        return self.details.isAncestorOf(self.focusWidget())

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.subject, 1)
        top.addWidget(self.open_lots)
        buttons = QHBoxLayout()
        for each in (self.report_button, self.void_button, self.next_button):
            buttons.addWidget(each)
        self.entry.setFixedWidth(side_width(self))
        grid = QGridLayout(self)
        grid.addLayout(top, 0, 0, 1, 2)
        for row, widget in enumerate((self.plan_line, self.details, self.other_plan), 1):
            grid.addWidget(widget, row, 0, 1, 2)
        grid.addWidget(self.entry, 4, 0)
        grid.addLayout(buttons, 5, 0)
        grid.addWidget(self.view, 4, 1, 2, 1)
        grid.setRowStretch(4, 1)
        grid.setColumnStretch(1, 1)

    def save_details(self) -> None:
        station, details = self.station, self.details.read()
        # Asking for a signature takes the focus, which ends the editing a second time.
        if details is None or details == station.details or self._saving_details:
            return
        if details.inspector != station.details.inspector:
            station.remember_inspector(details.inspector)
        if (record := station.record) is None or not station.has_begun:
            station.draft(details)
            return
        self._saving_details, focus = True, self.focusWidget()
        try:
            if not self.entry.change(
                tr("Change this lot's details"), partial(record.with_details, details)
            ):
                self.details.write(station.details, record.id, force=True)
        finally:
            self._saving_details = False
            if focus is not None:
                focus.setFocus()

    def _enter_detail(self, field: Field) -> None:
        """A gauge ends its value with Enter too, wherever the focus happens to be."""
        record = self.station.record
        stray = record and trailing_reading(record.plan.specification, field.text)
        if not stray:
            self.focus_next_input()
            return
        field.set_text(field.text.removesuffix(stray.typed))
        field.edit.end(False)
        self.save_details()
        self.entry.hold(stray)
        text = tr(
            "{value} looks like a reading, so it waits below. "
            "If it belongs above, type it there and leave with Tab."
        )
        self.entry.complain(text.format(value=stray.typed))

    def _void(self) -> None:
        if (record := self.station.record) is not None:
            self.entry.change(tr("Void this lot"), record.voided)

    def _copy_lot(self) -> None:
        record, plan = self.station.record, self.station.offered
        if record is not None and plan is not None:
            what = tr("Void this record, and judge its readings by the other plan")
            self.entry.change(what, partial(record.judged_again, plan))

    def _list_open_lots(self) -> None:
        menu = self.open_lots.menu()
        menu.clear()
        for lot in self._open_lots():
            parts = (
                lot.lot or tr("(no number)"),
                lot.part,
                status_name(lot.status),
                local_time(lot.time),
            )
            name = " · ".join(part[:40] for part in parts if part).replace("&", "&&")
            menu.addAction(name, partial(self.open_lot, lot.id))

    def _open_lots(self) -> list[Listing]:
        record = self.station.record
        try:
            lots = self.station.logbook.open_lots()
        except StorageError:
            # The window's own notice, or the next reading, says what is wrong.
            return []
        return [lot for lot in lots if record is None or lot.id != record.id]

    def _take_warnings(self, warnings: list[str]) -> None:
        if (record := self.station.record) is not None:
            if record.entries and not record.details.is_complete:
                warnings.append(tr("This lot still needs its number and its inspector."))
            self.view.show_record(record, warnings)

    def _show(self) -> None:
        station, record = self.station, self.station.record
        begun = station.has_begun
        self.details.write(station.details, record.id if record and begun else None)
        self.details.setEnabled(record is None or record.status is not Status.VOID)
        for each in (self.report_button, self.next_button):
            each.setEnabled(begun)
        self.void_button.setEnabled(begun and self.details.isEnabled())
        if not self.isVisible():
            return
        others = len(self._open_lots())
        self.open_lots.setText(tr("Other &open lots ({count})").format(count=others))
        self.open_lots.setEnabled(others > 0)
        self._show_other_plan(record)
        self.subject.setText(subject_line(record.plan.specification) if record else "")
        self.plan_line.setText(" ".join(instruction(record.plan)) if record else "")
        if record is None:
            self.view.show_nothing(self._why_no_plan)
            return
        self.view.show_record(record, [])
        self.worker.submit(partial(lot_warnings, record, station.logbook))

    def _show_other_plan(self, record: Record | None) -> None:
        plan, text = self.station.offered, ""
        if record is not None and plan is not None and plan != record.plan and record.entries:
            text = tr("The next lot will use another plan: {subject}; {title}.").format(
                subject=subject_line(plan.specification), title=plan_title(plan)
            )
        self.other_plan.say(text)
