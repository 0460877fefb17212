"""The Characteristics tab: a part's characteristics, and the producer's risk for the whole lot."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QVBoxLayout, QWidget

from asplan_gui.core.analysis.whole_lot import WholeLot, can_take_share, whole_lot
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part, renamed
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import DEFAULT_ALPHA
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.characteristic_list import pasted_characteristics, qdas_characteristics
from asplan_gui.services.design.parts import planned_like, unused_name, with_alpha_shared
from asplan_gui.text.language import local, tr
from asplan_gui.text.parts import brief_plan, limits_text, whole_lot_text
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.fields import ProportionField
from asplan_gui.ui.common.rows_table import RowsTable
from asplan_gui.ui.common.widgets import Card, Text, button
from asplan_gui.ui.design.part_editor import PartEditor
from asplan_gui.ui.design.work_status import WorkStatus


class CharacteristicsTab(QWidget):
    edit_requested = Signal()

    def __init__(self, parts: PartEditor) -> None:
        super().__init__()
        self._parts = parts
        self._shown: Part | None = None
        self.table, self.status, self.risks = (
            RowsTable(tr("Characteristics")),
            WorkStatus(tr("Adding up the risks…")),
            Text(),
        )
        self.alpha = ProportionField(
            tr("Producer's risk for the whole lot"), tr("The most that a good lot may be rejected")
        )
        self.alpha.set_proportion(DEFAULT_ALPHA)
        self.alpha.setFixedWidth(90)
        self.share_button = button(tr("&Share it among the characteristics"), self._share)
        self.undo_button = button(tr("Undo"), parts.undo)
        self.remove_button = button(tr("&Remove"), self._remove)
        self.buttons = {
            "edit": button(tr("&Open"), self._edit),
            "add": button(tr("&New"), partial(self._add, copy=False)),
            "copy": button(tr("&Copy"), partial(self._add, copy=True)),
            "up": button(tr("&Up"), partial(self._move, -1)),
            "down": button(tr("&Down"), partial(self._move, 1)),
            "paste": button(tr("&Paste from a spreadsheet"), self._paste),
            "qdas": button(tr("From a &Q-DAS file…"), self._from_qdas),
        }
        self.buttons["paste"].setToolTip(
            tr("Rows of name, lower limit, upper limit, unit and instruction")
        )
        self._lay_out()
        self.worker = Worker(self)
        self.worker.progressed.connect(self.status.advance)
        self.worker.finished.connect(self._show_risks)
        self.table.activated.connect(self._edit)
        parts.editor.changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()

    def _lay_out(self) -> None:
        buttons, sharing, card = QHBoxLayout(), QHBoxLayout(), Card()
        *of_one, paste, qdas = self.buttons.values()
        for each in (*of_one, self.remove_button, self.undo_button):
            buttons.addWidget(each)
        buttons.addStretch()
        buttons.addWidget(paste)
        buttons.addWidget(qdas)
        for widget in (self.alpha.label, self.alpha, self.share_button):
            sharing.addWidget(widget)
        sharing.addWidget(self.alpha.message, 1)
        sharing.addStretch()
        inside = QVBoxLayout(card)
        inside.addWidget(self.risks)
        inside.addLayout(sharing)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(buttons)
        column.addWidget(self.table, 1)
        column.addWidget(card)

    def _follow(self) -> None:
        if not self.isVisible():
            return
        parts = self._parts
        self.undo_button.setEnabled(parts.can_undo)
        self.remove_button.setEnabled(len(parts.characteristics) > 1)
        try:
            part = parts.part()
        except InputError as error:
            self._shown = None
            self.worker.cancel()
            self.status.end("" if parts.editor.worker.is_busy else str(error))
            self._list(parts.characteristics, None)
            return
        if part != self._shown:
            self._shown = part
            self._list(part.characteristics, None)
            self.status.begin()
            self.worker.submit(partial(whole_lot, part))
        self.share_button.setEnabled(
            part.has_several and any(map(can_take_share, part.characteristics))
        )

    def _show_risks(self, risks: WholeLot) -> None:
        self.status.end()
        if self._shown is not None:
            self._list(self._shown.characteristics, risks, self.table.chosen)

    def _list(
        self, characteristics: Sequence[Plan], risks: WholeLot | None, chosen: int | None = None
    ) -> None:
        shares = (
            [local(f"{risk:.2%}") if risk is not None else "–" for risk in risks.risks]
            if risks
            else ["…"] * len(characteristics)
        )
        rows = [
            [
                str(number),
                each.specification.characteristic,
                limits_text(each),
                brief_plan(each),
                share,
                each.specification.instruction,
            ]
            for number, (each, share) in enumerate(zip(characteristics, shares, strict=True), 1)
        ]
        if self._shown is None and rows:
            # The listed plan of the characteristic being edited is stale, so show only its name.
            name, at = self._parts.editor.form.specification.characteristic.text, self._parts.at
            rows[at] = [str(at + 1), name, "…", "…", "…", ""]
        headings = [
            tr("No."),
            tr("Characteristic"),
            tr("Limits"),
            tr("Plan"),
            tr("Rejects at its AQL"),
            tr("Instruction"),
        ]
        self.table.show_rows(headings, rows, widest=40)
        self.table.selectRow(self._parts.at if chosen is None else chosen)
        self.risks.setText(whole_lot_text(risks) if risks else "")

    @property
    def _row(self) -> int:
        return self._parts.at if self.table.chosen is None else self.table.chosen

    def _edit(self) -> None:
        if self._parts.turn_to(self._row):
            self.edit_requested.emit()

    def _add(self, *, copy: bool) -> None:
        at = self._row
        if (part := self._parts.settled()) is None:
            return
        pattern = part.characteristics[at]
        name = unused_name(part.names[at] if copy else tr("New characteristic"), part.names)
        if not copy:
            pattern = replace(
                pattern,
                specification=Specification(by_attributes=pattern.specification.by_attributes),
            )
        place = at + 1 if copy else len(part.characteristics)
        characteristics = [
            *part.characteristics[:place],
            renamed(pattern, characteristic=name),
            *part.characteristics[place:],
        ]
        if self._parts.change(part, characteristics, place, redesign=not copy):
            self.edit_requested.emit()

    def _move(self, step: int) -> None:
        at = self._row
        if (part := self._parts.settled()) is not None and 0 <= at + step < len(
            part.characteristics
        ):
            characteristics = list(part.characteristics)
            characteristics.insert(at + step, characteristics.pop(at))
            self._parts.change(part, characteristics, at + step)

    def _remove(self) -> None:
        at, parts = self._row, self._parts
        # A characteristic that cannot be finished can still be removed.
        unfinished = at == parts.at and parts.editor.plan is None
        if (
            part := Part(tuple(parts.characteristics), parts.header)
            if unfinished
            else parts.settled()
        ) is not None:
            characteristics = [*part.characteristics[:at], *part.characteristics[at + 1 :]]
            parts.change(part, characteristics, min(at, len(characteristics) - 1))

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        self._take(lambda: ("", pasted_characteristics(text)))

    def _from_qdas(self) -> None:
        if path := dialogs.file_to_open(
            self, tr("Take characteristics from"), None, "Q-DAS (*.dfq *.dfd *.DFQ *.DFD)"
        ):
            self._take(partial(qdas_characteristics, path))

    def _take(self, read: Callable[[], tuple[str, list[Specification]]]) -> None:
        at = self._row
        if (part := self._parts.settled()) is None:
            return
        patterns = [part.characteristics[at], *part.characteristics]

        def designed() -> tuple[str, list[Plan]]:
            name, specifications = read()
            return name, planned_like(patterns, specifications)

        if (done := wait_for(self, tr("Designing…"), designed)) is None:
            return
        name, plans = done.result
        text = tr(
            "Characteristics found: {count}. Each has a plan like the selected one's."
        ).format(count=len(plans))
        answer = dialogs.ask(
            self,
            text,
            {"add": tr("&Add them"), "replace": tr("&Replace the part's characteristics")},
        )
        if answer == "add":
            self._parts.change(part, [*part.characteristics, *plans], len(part.characteristics))
        elif answer == "replace":
            self._parts.change(part, plans, 0, name=name)

    def _share(self) -> None:
        self.alpha.show_error("")
        if (alpha := self.alpha.proportion()) is None or (part := self._parts.settled()) is None:
            return
        if done := wait_for(self, tr("Designing…"), partial(with_alpha_shared, part, alpha)):
            self._parts.change(part, done.result.characteristics, self._parts.at)
