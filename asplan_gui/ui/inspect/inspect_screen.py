"""The inspector's screen. It draws the bench, and holds none of its rules."""

from functools import partial

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.files.bench_file import Why
from asplan_gui.records.events import Details, Status
from asplan_gui.records.record import Record
from asplan_gui.services.doubts import lot_warnings, warning_inputs
from asplan_gui.services.history import local_time, status_name
from asplan_gui.services.inspection import display
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.labels import bench_warnings, plan_line
from asplan_gui.text.language import tr
from asplan_gui.text.plans import part_line
from asplan_gui.ui.background.turns import in_turn
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.widgets import (
    BUTTON_HEIGHT,
    OneLine,
    Text,
    give_menu,
    scroller,
    side_width,
)
from asplan_gui.ui.inspect.checks_list import ChecksList
from asplan_gui.ui.inspect.controls import Controls
from asplan_gui.ui.inspect.details_bar import DetailsBar
from asplan_gui.ui.inspect.entry_panel import EntryPanel
from asplan_gui.ui.inspect.key_button import KeyButton
from asplan_gui.ui.inspect.lot_view import LotView
from asplan_gui.ui.inspect.sounds import Sounds
from asplan_gui.ui.inspect.verdict_panel import VerdictPanel
from asplan_gui.ui.inspect.waiting_panel import WaitingPanel

_MOST_WARNING_LINES = 6


class InspectScreen(QWidget):
    """`changed` follows every act, and `entered` those that a key from the bench caused."""

    changed = Signal()
    entered = Signal()

    def __init__(self, bench: Bench, settings: QSettings, view: LotView) -> None:
        super().__init__()
        self.bench, self.controls = bench, Controls(self, bench)
        self.sounds = Sounds(settings, bench.station.logbook.path.parent)
        self._warned_of: tuple[object, object] = (None, None)
        self._warnings: list[str] = []

        self.practice = Text(tr("PRACTICE: nothing is recorded"), "practice")
        self.practice.setWordWrap(False)
        self.subject, self.plan_line = OneLine("heading", 1.4), OneLine("muted")
        self.part_button = KeyButton(tr("Other part…"), self.controls.choose_part, "F3")
        self.open_lots = QPushButton()
        give_menu(self.open_lots, QMenu(self.open_lots))
        self.open_lots.menu().aboutToShow.connect(self._list_open_lots)
        self.details, self.entry = DetailsBar(), EntryPanel(self.controls)
        self.verdict, self.view, self.waiting = VerdictPanel(), view, WaitingPanel()
        self.checks = ChecksList()
        self.warnings = Text(role="warning")
        self._warning_area = scroller(self.warnings)
        self._lay_out()

        self.worker = Worker(self)
        self.worker.finished.connect(self._take_warnings)
        self.worker.refused.connect(lambda error: self._take_warnings([str(error)]))
        controls = self.controls
        controls.leaving.connect(self.put_typing_by)
        controls.acted.connect(self._follow_act)
        controls.renumber_requested.connect(partial(self.details.edit, "lot"))
        self.details.edited.connect(controls.set_detail)
        self.details.ended.connect(self.show_bench)
        self.details.ended.connect(self.entry.box.setFocus)
        self.checks.chosen.connect(lambda at: controls.do(partial(bench.choose_check, at)))
        self.verdict.answered.connect(controls.answer)
        self.waiting.take_requested.connect(
            lambda ids: controls.do(partial(bench.waitlist.take, ids))
        )
        self.waiting.discard_requested.connect(
            lambda ids: controls.do(partial(bench.waitlist.discard, ids))
        )
        self.waiting.name_requested.connect(controls.use_as_name)
        self.show_bench()

    def put_typing_by(self) -> None:
        """Half-typed text must not join what comes after a change of part, lot or question."""
        self.details.finish()
        self.bench.keep([self.entry.box.take_text()], Why.UNFINISHED)

    def show_bench(self) -> None:
        """Draw everything from the bench's state."""
        bench, record = self.bench, self.bench.record
        self.practice.setVisible(bench.station.is_practice)
        self.subject.say(part_line(record.part) if record else tr("No part chosen"))
        self.plan_line.say(plan_line(record) if record else "")
        self.checks.show_record(record)
        self.details.write(
            record.details if record else Details(),
            needs_size=bool(record and record.part.follows_standard),
        )
        self.details.setEnabled(record is not None and record.status is not Status.VOID)
        self.entry.show_bench(bench)
        self.verdict.show_banner(display.banner(bench))
        self.waiting.show_entries(bench.waiting, record)
        self.view.show_lot(
            record.lot if record else None, of_check=bool(record and record.part.has_several)
        )
        self._follow_record(record)
        self._show_warnings()
        self.changed.emit()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._count_open_lots()
        self.entry.box.setFocus()

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.practice)
        top.addWidget(self.subject, 1)
        for each in (self.part_button, self.open_lots):
            each.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
            each.setFixedSize(self.fontMetrics().horizontalAdvance("0") * 20, BUTTON_HEIGHT)
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            top.addWidget(each)
        right = QVBoxLayout()
        right.addWidget(self.verdict)
        right.addWidget(self._warning_area)
        middle = QHBoxLayout()
        middle.addWidget(self.checks)
        middle.addWidget(self.view, 1)
        right.addLayout(middle, 1)
        right.addWidget(self.waiting)
        # They would inherit none from a grid whose two spacings differ.
        for layout in (top, right, middle):
            layout.setSpacing(6)
        self.entry.setFixedWidth(side_width(self))
        grid = QGridLayout(self)
        grid.setVerticalSpacing(4)
        grid.addLayout(top, 0, 0, 1, 2)
        grid.addWidget(self.plan_line, 1, 0, 1, 2)
        grid.addWidget(self.details, 2, 0, 1, 2)
        grid.setRowMinimumHeight(3, 4)
        grid.addWidget(self.entry, 4, 0)
        grid.addLayout(right, 4, 1)
        grid.setRowStretch(4, 1)
        grid.setColumnStretch(1, 1)

    def _follow_act(self, was_entry: bool) -> None:
        self.show_bench()
        if not self.details.is_being_edited:
            self.entry.box.setFocus()
        look = self.bench.needs_a_look
        if was_entry or look:
            self.sounds.play(look)
        if was_entry:
            self.entered.emit()

    def _follow_record(self, record: Record | None) -> None:
        """Most readings change no warning, and to look again would hold up the next."""
        before, self._warned_of = self._warned_of, warning_inputs(record)
        if record is not None and self._warned_of == before:
            return
        if record is None or self._warned_of[0] != before[0]:
            self._warnings = []
            self._count_open_lots()
        self.worker.cancel()
        # In turn, so that the worker does not slow the painting of the verdict.
        in_turn(self, self._find_warnings)

    def _find_warnings(self) -> None:
        if (record := self.bench.record) is not None:
            self.worker.submit(partial(lot_warnings, record, self.bench.station.logbook))

    def _take_warnings(self, warnings: list[str]) -> None:
        self._warnings = warnings
        self._show_warnings()

    def _show_warnings(self) -> None:
        lines = [*bench_warnings(self.bench), *self._warnings]
        self.warnings.setText("\n".join(f"⚠ {line}" for line in lines))
        wanted = self.warnings.heightForWidth(self.verdict.width())
        most = _MOST_WARNING_LINES * self.fontMetrics().lineSpacing()
        self._warning_area.setFixedHeight(max(min(wanted, most), 0))
        self._warning_area.setVisible(bool(lines))

    def _count_open_lots(self) -> None:
        count = len(self.bench.lots.parked())
        self.open_lots.setText(tr("&Open lots ({count})").format(count=count))
        self.open_lots.setEnabled(count > 0)

    def _list_open_lots(self) -> None:
        menu = self.open_lots.menu()
        menu.clear()
        for lot in self.bench.lots.parked():
            parts = (
                lot.lot or tr("(no number)"),
                lot.part,
                status_name(lot.status),
                local_time(lot.time),
            )
            name = " · ".join(part[:40] for part in parts if part).replace("&", "&&")
            menu.addAction(
                name, partial(self.controls.do, partial(self.bench.lots.open_lot, lot.id))
            )
