"""The inspector's screen. It draws the bench, and holds none of its rules."""

from functools import partial

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.records.events import Status
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import opening, record_acts
from asplan_gui.services.inspection.banner import banner, bench_warnings, plan_line
from asplan_gui.services.inspection.bench import Bench, Sound
from asplan_gui.services.inspection.entries import QueryCause
from asplan_gui.services.inspection.grid import preview_of
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.inspection.wording import repair_name
from asplan_gui.services.records.lot_warnings import lot_warnings, warning_inputs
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
    stacked,
)
from asplan_gui.ui.inspect.button_row import ButtonRow
from asplan_gui.ui.inspect.controls import Controls
from asplan_gui.ui.inspect.details_bar import DetailsBar
from asplan_gui.ui.inspect.entry_panel import EntryPanel
from asplan_gui.ui.inspect.key_button import KeyButton
from asplan_gui.ui.inspect.lot_view import LotView
from asplan_gui.ui.inspect.repair_grid import RepairGrid
from asplan_gui.ui.inspect.sheet_table import SheetTable
from asplan_gui.ui.inspect.sounds import Sounds
from asplan_gui.ui.inspect.verdict_panel import VerdictPanel

_MOST_WARNING_LINES = 6


class InspectScreen(QWidget):
    """`changed` follows every action, and `entered` only those that were entries."""

    changed = Signal()
    entered = Signal()

    def __init__(self, bench: Bench, settings: QSettings, view: LotView) -> None:
        super().__init__()
        self.bench, self.controls = bench, Controls(self, bench)
        self.sounds = Sounds(settings, bench.logbook.path.parent)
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
        self.verdict, self.view, self.grid = VerdictPanel(), view, RepairGrid(self.controls)
        self.buttons = ButtonRow(self.controls, self.grid.actions())
        self.preview_title, self.preview = OneLine("heading"), SheetTable(tr("After the repair"))
        self._beside = QStackedWidget()
        self._beside.addWidget(view)
        self._beside.addWidget(stacked(QWidget(), self.preview_title, self.preview))
        self.warnings = Text(role="warning")
        self._warning_area = scroller(self.warnings)
        self._lay_out()

        self.worker = Worker(self)
        self.worker.finished.connect(self._take_warnings)
        self.worker.refused.connect(lambda error: self._take_warnings([str(error)]))
        controls = self.controls
        controls.leaving.connect(self.put_typing_by)
        controls.acted.connect(self._follow_act)
        self.buttons.further_details.triggered.connect(self.details.edit_further)
        self.details.edited.connect(controls.set_detail)
        self.details.ended.connect(self.show_bench)
        self.details.ended.connect(self.entry.box.setFocus)
        self.verdict.answered.connect(controls.answer)
        self.show_bench()

    def put_typing_by(self) -> None:
        """Commit half-typed details, and enter half-typed entry text as an unfinished entry.

        The text must not join what is typed after a change of part, lot or query.
        """
        self.details.finish()
        if text := self.entry.box.take_text():
            self.controls.enter(Line(text), QueryCause.UNFINISHED)

    def show_bench(self) -> None:
        """Draw everything from the bench's state."""
        bench, lot, record = self.bench, self.bench.lot, self.bench.record
        has_several = bool(record and record.part.has_several)
        self.practice.setVisible(lot.is_practice)
        self.subject.say(part_line(record.part) if record else tr("No part chosen"))
        self.plan_line.say(plan_line(lot))
        needs_size = bool(record and record.part.needs_lot_size)
        self.details.write(lot.sheet.details, bench.station.register, needs_size=needs_size)
        self.details.setEnabled(record is not None and record.status is not Status.VOID)
        self.verdict.show_banner(banner(bench))
        for each in (self.entry, self.grid, self.buttons):
            each.show_bench(bench)
        self.grid.setMaximumWidth(self.maximumWidth() if has_several else self.entry.width())
        shown = (record.lot, record.part.name) if record else (None, "")
        self.view.show_lot(*shown, of_characteristic=has_several)
        self._show_preview()
        # Only an entry that bears on another lot can change how many are open.
        if (last := bench.lots.tape.last) is None or {last.before, *last.lots} != {lot.id}:
            self._count_open_lots()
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
        self.entry.setFixedWidth(side_width(self))
        upper, lower = QHBoxLayout(), QHBoxLayout()
        upper.addWidget(self.entry)
        upper.addWidget(self.verdict, 1, Qt.AlignmentFlag.AlignTop)
        self.grid.setMinimumWidth(self.entry.width())
        lower.addWidget(self.grid, 3)
        lower.addWidget(self._beside, 2)
        column = QVBoxLayout(self)
        column.setSpacing(5)
        column.addLayout(top)
        column.addWidget(self.plan_line)
        column.addWidget(self.details)
        column.addSpacing(4)
        column.addLayout(upper)
        column.addWidget(self._warning_area)
        column.addLayout(lower, 1)
        column.addWidget(self.buttons)

    def _show_preview(self) -> None:
        """In place of the plot: the grid as the query's first answer would leave it."""
        sheet, query = preview_of(self.bench.lot), self.bench.lot.query
        self._beside.setCurrentIndex(sheet is not None)
        if sheet is not None and query is not None:
            title = tr("The lot after “{repair}”").format(repair=repair_name(query.repairs[0]))
            self.preview_title.say(title)
            self.preview.show_sheet(sheet, sheet.gaps, None)

    def _follow_act(self, was_entry: bool) -> None:
        self.show_bench()
        if not (self.details.is_half_typed if was_entry else self.details.is_being_edited):
            self.entry.box.setFocus()
        if was_entry or self.bench.sound is not Sound.TAKEN:
            self.sounds.play(self.bench.sound)
        if was_entry:
            self.entered.emit()

    def _follow_record(self, record: Record | None) -> None:
        """Recompute the warnings only if their inputs changed, or the next reading would wait."""
        before, self._warned_of = self._warned_of, warning_inputs(record)
        if record is not None and self._warned_of == before:
            return
        if record is None or self._warned_of[0] != before[0]:
            self._warnings = []
        self.worker.cancel()
        # In turn, so that the worker does not slow the painting of the verdict.
        in_turn(self, self._find_warnings)

    def _find_warnings(self) -> None:
        if (record := self.bench.record) is not None:
            self.worker.submit(partial(lot_warnings, record, self.bench.logbook))

    def _take_warnings(self, warnings: list[str]) -> None:
        self._warnings = warnings
        self._show_warnings()

    def _show_warnings(self) -> None:
        lines = [*bench_warnings(self.bench), *self._warnings]
        self.warnings.setText("\n".join(f"⚠ {line}" for line in lines))
        wanted = self.warnings.heightForWidth(self.buttons.width())
        most = _MOST_WARNING_LINES * self.fontMetrics().lineSpacing()
        self._warning_area.setFixedHeight(max(min(wanted, most), 0))
        self._warning_area.setVisible(bool(lines))

    def _count_open_lots(self) -> None:
        count = len(record_acts.open_lots(self.bench))
        self.open_lots.setText(tr("&Open lots ({count})").format(count=count))
        self.open_lots.setEnabled(count > 0)

    def _list_open_lots(self) -> None:
        menu = self.open_lots.menu()
        menu.clear()
        for lot_id, name in record_acts.open_lots(self.bench):
            opened = partial(self.controls.do, opening.open_lot, lot_id)
            menu.addAction(name.replace("&", "&&"), opened)
