"""The left-hand column: the entry box, what came of the last entry, and the readings."""

from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from asplan_gui.records.events import Status
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.labels import wanted_next
from asplan_gui.services.inspection.marks import FAIL, PASS
from asplan_gui.text.language import tr
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import BUTTON_HEIGHT, OneLine, Text, give_menu
from asplan_gui.ui.inspect.controls import Controls
from asplan_gui.ui.inspect.entry_box import EntryBox
from asplan_gui.ui.inspect.key_button import KeyButton
from asplan_gui.ui.inspect.readings_table import ReadingsTable
from asplan_gui.ui.inspect.sample_menu import SampleMenu
from asplan_gui.ui.reports.report_button import ReportButton

_NEWS_LINES = 3


class EntryPanel(QWidget):
    """The news has its own room, so that it never moves or squeezes anything."""

    def __init__(self, controls: Controls) -> None:
        super().__init__()
        bench = controls.bench
        self.count, self.box, self.table = OneLine("heading", 1.3), EntryBox(), ReadingsTable()
        self.message = Text()
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setFixedHeight(_NEWS_LINES * self.fontMetrics().lineSpacing() + 2)
        self.paste_button = KeyButton(tr("Paste"), controls.paste)
        self.import_button = KeyButton(
            tr("Import…"), controls.choose_files, "Alt+I", shows_key=False
        )
        self.undo_button = KeyButton(tr("Undo"), controls.undo)
        self.report_button = ReportButton(lambda: bench.record, bench.station.logbook)
        self.change_button = QPushButton(tr("&Change"))
        self.change_button.setMinimumHeight(BUTTON_HEIGHT)
        give_menu(self.change_button, menu := QMenu(self.change_button))
        self._correct = correct = menu.addAction(
            tr("&Correct the reading"),
            lambda: controls.correct(self.table.item_at(self.table.chosen)),
        )
        correct.setShortcut(QKeySequence("F2"))
        self.addAction(correct)
        self._of_records = [
            menu.addAction(tr("&Judge by another plan…"), controls.judge_by_another_plan),
            menu.addAction(tr("&Void this lot…"), controls.void),
        ]
        self.sample_menu = SampleMenu(controls, menu)
        self.marks = QWidget()
        self.pass_button = KeyButton(tr("Pass"), partial(controls.mark, PASS), "F11")
        self.fail_button = KeyButton(tr("Fail"), partial(controls.mark, FAIL), "F12")
        pair = QHBoxLayout(self.marks)
        pair.setContentsMargins(0, 0, 0, 0)
        pair.addWidget(self.pass_button)
        pair.addWidget(self.fail_button)
        self.next_button = KeyButton(
            tr("Next lot"), lambda: controls.do(bench.lots.next_lot), "Ctrl+L", shows_key=False
        )

        buttons = QGridLayout()
        rows = (
            (self.paste_button, self.import_button, self.undo_button),
            (self.report_button, self.change_button, self.next_button),
        )
        for row, three in enumerate(rows):
            for place, each in enumerate(three):
                each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                each.setSizePolicy(self.next_button.sizePolicy())
                buttons.addWidget(each, row, place)
                buttons.setColumnStretch(place, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.count, self.box, self.marks, self.message, self.table):
            column.addWidget(widget)
        column.addLayout(buttons)

        self.box.entered.connect(controls.enter)
        self.box.several_pasted.connect(controls.paste)
        self.box.undo_requested.connect(controls.undo)
        self.box.escaped.connect(lambda: controls.do(bench.answers.stop_replacing))
        self.table.doubleClicked.connect(
            lambda index: controls.correct(self.table.item_at(index.row()))
        )
        QShortcut(QKeySequence("PgUp"), self, lambda: self.table.step(-1))
        QShortcut(QKeySequence("PgDown"), self, lambda: self.table.step(1))

    def show_bench(self, bench: Bench) -> None:
        """Draw the bench as it stands."""
        record, news = bench.record, bench.news
        heading, hint = wanted_next(bench)
        self.count.say(heading)
        self.box.setPlaceholderText(hint)
        self.box.setAccessibleName(hint)
        self.message.setText(news.text)
        self.message.setToolTip(f"<p>{escape(news.text)}</p>" if news.text else "")
        set_role(self.message, "error" if news.needs_a_look else "muted")
        self.table.show_record(record)
        begun = bench.station.has_begun
        changeable = record is not None and record.status is not Status.VOID
        for each in (self.paste_button, self.import_button):
            each.setEnabled(record is not None)
        for button in (self.report_button, self.next_button):
            button.setEnabled(begun)
        self.undo_button.setEnabled(bool(changeable and record and record.has_readings))
        self.change_button.setEnabled(changeable)
        self._correct.setEnabled(begun)
        checks = record.part.checks if record else ()
        self.marks.setVisible(any(check.specification.is_counted for check in checks))
        self.marks.setEnabled(
            bool(
                record
                and record.plan.specification.is_counted
                and (record.check.wants_more or bench.answers.replacing)
            )
        )
        for action in self._of_records:
            action.setEnabled(begun and not bench.station.is_practice)
