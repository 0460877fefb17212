"""Takes a lot's readings and shows its verdict."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core import wording
from asplan_gui.core.errors import InputError
from asplan_gui.core.language import tr
from asplan_gui.core.lot import Lot
from asplan_gui.core.numbers import parse_number
from asplan_gui.core.plan import Plan
from asplan_gui.files.readings import AmbiguousCommaError, holds_several, parse_readings
from asplan_gui.ui import dialogs
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.lot import index_figure, readings_figure, region_figure
from asplan_gui.ui.inspect.reading_box import ReadingBox
from asplan_gui.ui.inspect.readings_table import ReadingsTable
from asplan_gui.ui.inspect.verdict_panel import VerdictPanel
from asplan_gui.ui.widgets import Card, Message, Text, button, set_role


class InspectPlace(QWidget):
    """A lot keeps the plan that it was started with, whatever happens in Design."""

    def __init__(self) -> None:
        super().__init__()
        self.lot: Lot | None = None
        self._history: list[Lot] = []
        self._offered: Plan | None = None
        self._offered_warnings: list[str] = []
        self._plan_warnings: list[str] = []
        self._why_no_plan = ""

        self.subject = Text(role="heading", scale=1.4)
        self.plan_line = Text(role="muted")
        self.other_plan = Message("warning")
        self.adopt_button = button(tr("Use that plan for these readings"), self._adopt_plan)
        self.count = Text(role="heading", scale=1.3)
        self.box = ReadingBox()
        self.message = Message()
        self.table = ReadingsTable()
        self.paste_button = button(tr("Paste"), self.paste)
        self.undo_button = button(tr("Undo"), self.undo)
        self.next_button = button(tr("Next lot"), self.next_lot, "Ctrl+L")
        self.verdict = VerdictPanel()
        self.warnings = Message("warning")
        self.readings_plot, self.scale = Chart(), Chart(bare=True)
        self.scale.setFixedHeight(104)
        self.region_plot = Chart()
        self._lay_out()

        self.box.returnPressed.connect(self._take_typed)
        self.box.several_pasted.connect(self.paste)
        self.box.undo_requested.connect(self.undo)
        # Queued, so that the editor has closed before the table is refilled.
        self.table.readings.correction_typed.connect(
            self._correct, Qt.ConnectionType.QueuedConnection
        )

    def offer_plan(self, plan: Plan | None, warnings: list[str], why_none: str) -> None:
        """The plan for the next lot, and for this one if it has no readings yet."""
        self._offered, self._offered_warnings, self._why_no_plan = plan, warnings, why_none
        if self.lot is None or not self.lot.readings:
            self._start_lot()
        else:
            self._show_other_plan()

    def may_discard_lot(self) -> bool:
        if self.lot is None or not self.lot.readings or self.lot.is_decided:
            return True
        question = tr("This lot has no final verdict yet. Discard its readings ({count})?")
        answers = {"discard": tr("Discard the readings")}
        return bool(dialogs.ask(self, question.format(count=len(self.lot.readings)), answers))

    def next_lot(self) -> None:
        if self.may_discard_lot():
            finished = self.lot
            self._start_lot()
            # One slip of the hand must not lose a lot's readings.
            self._history = [finished] if finished and finished.readings else []
            self._show()
        self.box.setFocus()

    def paste(self) -> None:
        self._take_several(QApplication.clipboard().text())
        self.box.setFocus()

    def undo(self) -> None:
        if self._history:
            self.lot = self._history.pop()
            self._show()
        self.box.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.box.setFocus()

    def _lay_out(self) -> None:
        other = QHBoxLayout()
        other.addWidget(self.other_plan, 1)
        other.addWidget(self.adopt_button)
        buttons = QHBoxLayout()
        for each in (self.paste_button, self.undo_button, self.next_button):
            buttons.addWidget(each)
        self._entry = QWidget()
        self._entry.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 46)
        entry = QVBoxLayout(self._entry)
        entry.setContentsMargins(0, 0, 8, 0)
        for widget in (self.count, self.box, self.message, self.table):
            entry.addWidget(widget)
        entry.addLayout(buttons)

        self._plots = Card()
        plots = QGridLayout(self._plots)
        plots.addWidget(self.readings_plot, 0, 0)
        plots.addWidget(self.region_plot, 0, 1)
        plots.addWidget(self.scale, 1, 0, 1, 2)
        answer = QVBoxLayout()
        answer.addWidget(self.verdict)
        answer.addWidget(self.warnings)
        answer.addWidget(self._plots, 1)
        answer.addStretch()

        grid = QGridLayout(self)
        grid.addWidget(self.subject, 0, 0, 1, 2)
        grid.addWidget(self.plan_line, 1, 0, 1, 2)
        grid.addLayout(other, 2, 0, 1, 2)
        grid.addWidget(self._entry, 3, 0)
        grid.addLayout(answer, 3, 1)
        grid.setRowStretch(3, 1)

    def _start_lot(self) -> None:
        self.lot = Lot(self._offered) if self._offered else None
        self._plan_warnings, self._history = self._offered_warnings, []
        self._show()

    def _adopt_plan(self) -> None:
        if self.lot and self._offered:
            self._plan_warnings, self._history = self._offered_warnings, []
            self.lot = replace(self.lot, plan=self._offered)
            self._show()
        self.box.setFocus()

    def _take_typed(self) -> None:
        text = self.box.text()
        if not text.strip():
            return
        if self._take_several(text) if holds_several(text) else self._take_one(text):
            self.box.clear()
        else:
            # Selected, so that a gauge's next value replaces it and is not joined to it.
            self.box.selectAll()

    def _take_one(self, text: str) -> bool:
        try:
            self._add([parse_number(text)])
        except InputError as error:
            return self._refuse(error)
        return True

    def _take_several(self, text: str, decimal_comma: bool = False) -> bool:
        try:
            readings = parse_readings(
                text, decimal_comma=decimal_comma or QLocale().decimalPoint() == ","
            )
            if not readings.values:
                raise InputError(tr("There are no readings on the clipboard."))
            self._add(readings.values)
        except AmbiguousCommaError as error:
            if dialogs.ask(self, str(error), {"decimal": tr("The comma is a decimal mark")}):
                return self._take_several(text, decimal_comma=True)
            return self._refuse(error)
        except InputError as error:
            return self._refuse(error)
        if readings.heading is not None:
            self.message.say(readings.heading_note, "muted")
        return True

    def _add(self, values: Sequence[Decimal]) -> None:
        if self.lot is not None:
            self._change(self.lot.with_added(values))
            self.table.scrollToBottom()

    def _correct(self, row: int, text: str) -> None:
        try:
            if self.lot is not None:
                self._change(self.lot.with_corrected(row, parse_number(text)))
                self.table.scrollTo(self.table.readings.index(row, 0))
        except InputError as error:
            kept = tr("Reading {number} is unchanged.").format(number=row + 1)
            self.message.say(f"{error} {kept}", "error")
        self.box.setFocus()

    def _refuse(self, error: InputError) -> bool:
        self.message.say(f"{error} {tr('Nothing was added.')}", "error")
        set_role(self.box, "error")
        QApplication.beep()
        return False

    def _change(self, lot: Lot) -> None:
        if self.lot is not None:
            self._history = [*self._history[-199:], self.lot]
        self.lot = lot
        self._show()

    def _show(self) -> None:
        lot = self.lot
        self.message.say("")
        set_role(self.box, "")
        self._show_other_plan()
        self.table.readings.show_lot(lot)
        two_limits = lot is not None and lot.plan.specification.has_two_limits
        self.region_plot.setVisible(two_limits)
        self.scale.setVisible(not two_limits)
        self._plots.setVisible(lot is not None)
        self._entry.setEnabled(lot is not None)
        self.undo_button.setEnabled(bool(self._history))
        if lot is None:
            for label in (self.subject, self.plan_line, self.count):
                label.clear()
            self.warnings.say("")
            self.verdict.show_message(tr("No plan to inspect with"), self._why_no_plan)
            return
        self.subject.setText(wording.subject(lot.plan.specification))
        self.plan_line.setText(" ".join(wording.instruction(lot.plan)))
        self.readings_plot.show_figure(readings_figure(lot))
        if two_limits:
            self.region_plot.show_figure(region_figure(lot))
        else:
            self.scale.show_figure(index_figure(lot))
        self.count.setText(_count(lot))
        self.verdict.show_lot(lot)
        self.warnings.say("\n".join(lot.warnings + self._plan_warnings))
        self.next_button.setEnabled(bool(lot.readings))
        if self.isVisible():
            self.box.setFocus()

    def _show_other_plan(self) -> None:
        offered = self._offered if self.lot and self._offered != self.lot.plan else None
        self.adopt_button.setVisible(offered is not None)
        text = tr("The next lot will use another plan: {subject}; {title}.")
        self.other_plan.say(
            text.format(
                subject=wording.subject(offered.specification), title=wording.plan_title(offered)
            )
            if offered
            else ""
        )


def _count(lot: Lot) -> str:
    text = tr("{taken} of {needed} readings")
    return text.format(taken=min(len(lot.readings), lot.needed), needed=lot.needed)
