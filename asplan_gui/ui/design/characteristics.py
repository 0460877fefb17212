"""A part's characteristics in the form: their grid, and the ways to add to it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial
from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QMenu,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.core.analysis.whole_lot import WholeLot, whole_lot
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import split_unit
from asplan_gui.core.model.part import Part, renamed
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import DEFAULT_ALPHA
from asplan_gui.core.model.tolerance import drawn_text
from asplan_gui.services.design.classes import visual_inspection
from asplan_gui.services.design.parts import planned_like, unused_name, with_alpha_shared
from asplan_gui.services.design.zero_bounds import zero_question_about
from asplan_gui.text.figures import proportion
from asplan_gui.text.language import local, tr
from asplan_gui.text.parts import class_name, limits_text, whole_lot_in_brief, whole_lot_text
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.fields import Field, FieldRow, ProportionField
from asplan_gui.ui.common.modal import run
from asplan_gui.ui.common.widgets import OneLine, Text, link, stacked, take_numbers
from asplan_gui.ui.design.part_editor import PartEditor

NAME, LIMITS, UNIT, AQL, CLASS = range(5)
if TYPE_CHECKING:
    from asplan_gui.files.characteristic_list import Listed

_MOST_LINES = 5


class Characteristics(QWidget):
    """The grid appears with a second characteristic. Editing a cell edits the form's field."""

    def __init__(self, parts: PartEditor) -> None:
        super().__init__()
        self._parts, self._form = parts, parts.editor.form
        self._added_up: Part | None = None
        self._shown_at = 0
        self.grid, self.risks = _grid(), OneLine("muted")
        self.add_button, self.arrange_button = link(tr("+ Add characteristic")), link(tr("Arrange"))
        self.adding = _give_actions(
            self.add_button,
            {
                tr("&New"): partial(self._add, copy=False),
                tr("&Copy of this one"): partial(self._add, copy=True),
                tr("&Visual inspection: critical, major, minor"): self._add_visual,
                tr("&Paste from a spreadsheet"): self._paste,
                tr("From a &Q-DAS or QIF file…"): self._from_file,
            },
        )
        self.arranging = _give_actions(
            self.arrange_button,
            {
                tr("Move &up"): partial(self._move, -1),
                tr("Move &down"): partial(self._move, 1),
                tr("&Remove"): self._remove,
                tr("&Share the producer's risk…"): self._share,
                tr("Undo the last change to the &list"): parts.undo,
            },
        )
        row = QHBoxLayout(buttons := QWidget())
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.add_button)
        row.addStretch()
        row.addWidget(self.arrange_button)
        stacked(self, self.grid, self.risks, buttons)
        self.worker = Worker(self)
        self.worker.finished.connect(self._show_risks)
        # Queued, since turning may have to wait for a design, or be refused.
        self.grid.currentCellChanged.connect(self._turn, Qt.ConnectionType.QueuedConnection)
        self.grid.itemChanged.connect(self._edit)
        parts.finishing.connect(self._finish_cell)
        parts.changed.connect(self._follow)
        parts.editor.changed.connect(self._follow)

    @property
    def _fields(self) -> list[Field]:
        """The form's field for each column."""
        given = self._form.specification
        return [given.characteristic, given.drawn, given.unit, self._form.requirement.aql]

    def _follow(self) -> None:
        parts = self._parts
        has_several = len(parts.characteristics) > 1
        for widget in (self.grid, self.risks):
            widget.setVisible(has_several)
        self.arrange_button.setVisible(has_several or parts.can_undo)
        *of_several, undo = self.arranging
        for action in of_several:
            action.setEnabled(has_several)
        undo.setEnabled(parts.can_undo)
        if has_several:
            self._fill()
            self._add_up()

    def _fill(self) -> None:
        grid, parts = self.grid, self._parts
        rows = list(map(_cells, parts.characteristics))
        plan = parts.editor.plan or parts.characteristics[parts.at]
        rows[parts.at] = [
            (_typed(field), True) if field.isVisibleTo(self._form) else (text, False)
            for field, (text, _) in zip(self._fields, _cells(plan), strict=True)
        ]
        classes = [each.specification.defect_class for each in parts.characteristics]
        classes[parts.at] = plan.specification.defect_class
        for cells, each in zip(rows, classes, strict=True):
            cells.append((class_name(each) if each else "", False))
        with QSignalBlocker(grid):
            grid.setColumnHidden(CLASS, not any(classes))
            grid.setColumnHidden(UNIT, any(classes))
            grid.setRowCount(len(rows))
            for row, cells in enumerate(rows):
                for column, (text, is_editable) in enumerate(cells):
                    _put(grid, row, column, text, is_editable=is_editable)
            # A row that has just been clicked stays chosen until `_turn` has dealt with it.
            if parts.at != self._shown_at or grid.currentRow() < 0:
                self._shown_at = parts.at
                grid.setCurrentCell(parts.at, max(grid.currentColumn(), 0))
        heading = grid.horizontalHeader().sizeHint().height()
        lines = min(len(rows), _MOST_LINES)
        grid.setFixedHeight(
            heading + lines * grid.verticalHeader().defaultSectionSize() + 2 * grid.frameWidth()
        )

    def _add_up(self) -> None:
        part = None
        with suppress(InputError):
            part = self._parts.part()
        if part is not None and part != self._added_up:
            self.worker.submit(partial(whole_lot, part))
        elif part is None:
            self.worker.cancel()
            self.risks.say("")
        self._added_up = part

    def _show_risks(self, risks: WholeLot) -> None:
        self.risks.say(whole_lot_in_brief(risks))
        self.risks.setToolTip(f"<p>{escape(whole_lot_text(risks))}</p>")

    def _turn(self) -> None:
        if (row := self.grid.currentRow()) >= 0:
            self._parts.turn_to(row)
        with QSignalBlocker(self.grid):
            self.grid.setCurrentCell(self._parts.at, max(self.grid.currentColumn(), 0))

    def _finish_cell(self) -> None:
        if (edit := self.grid.indexWidget(self.grid.currentIndex())) is not None:
            self.grid.commitData(edit)
            self.grid.closeEditor(edit, QAbstractItemDelegate.EndEditHint.NoHint)

    def _edit(self, item: QTableWidgetItem) -> None:
        text, column = item.text().strip(), item.column()
        if self._parts.turn_to(item.row()):
            self._fields[column].set_text(text.removesuffix("%") if column == AQL else text)
            self._fields[column].edit.editingFinished.emit()
        self._follow()

    def _begin_with_name(self) -> None:
        name = self._form.specification.characteristic.edit
        name.setFocus()
        name.selectAll()

    def _add(self, *, copy: bool) -> None:
        at = self._parts.at
        if (part := self._parts.settled()) is None:
            return
        pattern = part.characteristics[at]
        name = unused_name(part.names[at] if copy else tr("New characteristic"), part.names)
        # A copy with the machine's name would take the original's readings.
        given = replace(pattern.specification, machine_name="", is_visual=False)
        pattern = replace(pattern, specification=given if copy else given.blank)
        place = at + 1 if copy else len(part.characteristics)
        characteristics = [
            *part.characteristics[:place],
            renamed(pattern, characteristic=name),
            *part.characteristics[place:],
        ]
        if self._parts.change(part, characteristics, place, redesign=not copy):
            self._begin_with_name()

    def _add_visual(self) -> None:
        if (part := self._parts.settled()) is None:
            return
        plans = part.characteristics
        make = partial(visual_inspection, plans, plans[self._parts.at])
        if (done := wait_for(self, tr("Designing…"), make)) and done.result:
            self._parts.change(part, [*plans, *done.result], len(plans))

    def _move(self, step: int) -> None:
        at = self._parts.at
        if (part := self._parts.settled()) is not None and 0 <= at + step < len(
            part.characteristics
        ):
            characteristics = list(part.characteristics)
            characteristics.insert(at + step, characteristics.pop(at))
            self._parts.change(part, characteristics, at + step)

    def _remove(self) -> None:
        parts, at = self._parts, self._parts.at
        # A characteristic that cannot be finished can still be removed.
        unfinished = parts.editor.plan is None
        if (
            part := Part(tuple(parts.characteristics), parts.header_for(()))
            if unfinished
            else parts.settled()
        ) is not None:
            characteristics = [*part.characteristics[:at], *part.characteristics[at + 1 :]]
            parts.change(part, characteristics, min(at, len(characteristics) - 1))

    def _paste(self) -> None:
        from asplan_gui.files.characteristic_list import Listed, pasted_characteristics

        text = QApplication.clipboard().text()
        self._take(lambda: Listed("", pasted_characteristics(text)))

    def _from_file(self) -> None:
        from asplan_gui.files.characteristic_list import characteristics_in_file

        kinds = "Q-DAS, QIF (*.dfq *.dfd *.qif *.DFQ *.DFD *.QIF)"
        if path := dialogs.file_to_open(self, tr("Take characteristics from"), None, kinds):
            self._take(partial(characteristics_in_file, path))

    def _take(self, read: Callable[[], "Listed"]) -> None:
        at = self._parts.at
        if (part := self._parts.settled()) is None:
            return
        patterns = [part.characteristics[at], *part.characteristics]
        if (found := wait_for(self, tr("Reading…"), read)) is None:
            return
        listed, given = found.result, found.result.characteristics
        if question := zero_question_about(listed):
            if (answer := dialogs.ask(self, question.text, question.answers)) is None:
                return
            given = question.answered(answer)
        if not (done := wait_for(self, tr("Designing…"), partial(planned_like, patterns, given))):
            return
        plans = done.result
        text = tr(
            "Characteristics found: {count}. Each has a plan like the one in the form."
        ).format(count=len(plans))
        answer = dialogs.ask(
            self,
            "\n\n".join([text, *listed.left_out]),
            {"add": tr("&Add them"), "replace": tr("&Replace the part's characteristics")},
        )
        if answer == "add":
            self._parts.change(part, [*part.characteristics, *plans], len(part.characteristics))
        elif answer == "replace":
            self._parts.change(part, plans, 0, name=listed.part)

    def _share(self) -> None:
        if (part := self._parts.settled()) is None or (alpha := _ask_for_alpha(self)) is None:
            return
        if done := wait_for(self, tr("Designing…"), partial(with_alpha_shared, part, alpha)):
            self._parts.change(part, done.result.characteristics, self._parts.at)


def _grid() -> QTableWidget:
    grid = QTableWidget(0, 5)
    grid.setAccessibleName(tr("Characteristics"))
    grid.setHorizontalHeaderLabels(
        [tr("Characteristic"), tr("Limits"), tr("Unit"), "AQL", tr("Class")]
    )
    grid.setSelectionMode(grid.SelectionMode.SingleSelection)
    grid.setSelectionBehavior(grid.SelectionBehavior.SelectRows)
    grid.setTabKeyNavigation(False)
    grid.setWordWrap(False)
    grid.verticalHeader().hide()
    grid.verticalHeader().setDefaultSectionSize(grid.fontMetrics().height() + 7)
    header, digit = grid.horizontalHeader(), grid.fontMetrics().horizontalAdvance("0")
    header.setHighlightSections(False)
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    header.setSectionResizeMode(NAME, header.ResizeMode.Stretch)
    for column, digits in ((LIMITS, 15), (UNIT, 5), (AQL, 8), (CLASS, 7)):
        grid.setColumnWidth(column, digits * digit)
    return grid


def _cells(plan: Plan) -> list[tuple[str, bool]]:
    """Each column's text for a plan, and whether it can be edited."""
    given, standard = plan.specification, plan.origin.standard
    aql = plan.requirement.aql if plan.requirement else standard and standard.aql
    is_measured = not given.by_attributes
    return [
        (given.characteristic, True),
        (
            local(drawn_text(given.lsl, given.usl)) if is_measured else limits_text(plan),
            is_measured,
        ),
        (given.unit, is_measured),
        (proportion(aql) if aql else "–", plan.requirement is not None),
    ]


def _typed(field: Field) -> str:
    is_bare = isinstance(field, ProportionField) and field.text and not split_unit(field.text)[1]
    return f"{field.text}%" if is_bare else field.text


def _put(grid: QTableWidget, row: int, column: int, text: str, *, is_editable: bool) -> None:
    """Change a cell only where it differs, since any change ends what is being typed into it."""
    if (item := grid.item(row, column)) is None:
        grid.setItem(row, column, item := QTableWidgetItem())
    if item.text() != text:
        item.setText(text)
    if bool(item.flags() & Qt.ItemFlag.ItemIsEditable) != is_editable:
        item.setFlags(item.flags() ^ Qt.ItemFlag.ItemIsEditable)


def _give_actions(owner: QToolButton, acts: Mapping[str, Callable[[], object]]) -> list[QAction]:
    menu = QMenu(owner)
    owner.setMenu(menu)
    owner.setPopupMode(owner.ToolButtonPopupMode.InstantPopup)
    for text, act in acts.items():
        menu.addAction(text).triggered.connect(lambda _=False, act=act: act())
    return menu.actions()


def _ask_for_alpha(parent: QWidget) -> Decimal | None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(tr("Share the producer's risk"))
    take_numbers(dialog)
    alpha = ProportionField(tr("Producer's risk for the whole lot"), "")
    alpha.set_proportion(DEFAULT_ALPHA)
    about = Text(
        tr(
            "Each characteristic is designed anew for an equal share of this risk. Good lots are "
            "then rejected less often, and the samples are larger."
        )
    )
    buttons = QDialogButtonBox()
    buttons.addButton(tr("Cancel"), buttons.ButtonRole.RejectRole)
    share = buttons.addButton(tr("Share"), buttons.ButtonRole.AcceptRole)
    buttons.accepted.connect(lambda: None if alpha.proportion() is None else dialog.accept())
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    for widget in (about, FieldRow(alpha), buttons):
        column.addWidget(widget)
    share.setDefault(True)
    chosen = alpha.proportion() if run(dialog) else None
    dialog.deleteLater()
    return chosen
