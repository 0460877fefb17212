"""A preview of a file or a paste, with the choice of its sheet, column and rows."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QColor, QPaintEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QTableView,
    QWidget,
)

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.lot import Lot
from asplan_gui.core.model.numbers import parse_count, plain
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError, Sheet, column_letter
from asplan_gui.files.measurements.layout import table_of
from asplan_gui.files.measurements.reader import Extract, Source, extract, sheet_of
from asplan_gui.text.language import tr
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import theme
from asplan_gui.ui.common.fields import Field
from asplan_gui.ui.common.rows_table import ROOT, Index
from asplan_gui.ui.common.widgets import Message, fit_to_screen, take_numbers

_MOST_COLUMNS = 200


@dataclass(frozen=True)
class Preview:
    sheet_names: list[str]
    sheet: Sheet
    columns: dict[int, str]
    found: Extract | None = None
    problem: str = ""


def preview_of(source: Source, choice: Choice, lot: Lot) -> Preview:
    """What the choice takes from the source, or why the lot cannot have it."""
    names = [] if isinstance(source, str) else [sheet.name for sheet in source if sheet.rows]
    # Should the sheet itself be in question, the user still needs something to look at.
    preview = Preview(names, Sheet("", []), {})
    try:
        sheet = sheet_of(source, choice)
        table = table_of(sheet, choice)
        labels = {column: table.label(column) for column in table.numeric[:_MOST_COLUMNS]}
        preview = Preview(names, sheet, labels)
        found = extract(sheet, table, choice, lot.plan.specification)
        preview = replace(preview, found=found)
        lot.check_room_for(len(found.readings))
    except InputError as error:
        if isinstance(source, str) and not preview.sheet.rows:
            with suppress(InputError):
                preview = replace(preview, sheet=sheet_of(source, Choice(decimal_mark=",")))
        advice = tr("Choose above.") if isinstance(error, ChoiceNeededError) else ""
        return replace(preview, problem=f"{error} {advice}".strip())
    return preview


class PreviewModel(QAbstractTableModel):
    def __init__(self, parent: QWidget, preview: Preview) -> None:
        super().__init__(parent)
        self._rows = preview.sheet.rows
        self._width = max((len(row.cells) for row in self._rows[:500]), default=0)
        self._taken = preview.found.cells if preview.found else frozenset()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else min(self._width, _MOST_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        across = orientation == Qt.Orientation.Horizontal
        return column_letter(section) if across else str(self._rows[section].number)

    def data(self, index: Index, role: int = 0) -> Any:
        roles, row = Qt.ItemDataRole, self._rows[index.row()]
        if role == roles.DisplayRole:
            return row.cell(index.column())[:100]
        if (
            role in (roles.BackgroundRole, roles.ForegroundRole)
            and (row.number, index.column()) in self._taken
        ):
            colours = theme.colours()
            return QColor(colours.accent if role == roles.BackgroundRole else colours.base)
        return None


class ImportDialog(QDialog):
    """`found` holds the readings on show, while the lot can take them."""

    def __init__(self, parent: QWidget, load: Callable[[], Source], lot: Lot) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Import readings"))
        fit_to_screen(self, 780, 520)
        self._load, self._lot = cache(load), lot
        self.found: Extract | None = None
        self._begun = False

        self.sheet, self.column, self.mark = QComboBox(), QComboBox(), QComboBox()
        marks = {tr("Automatic"): None, tr("Point: 1,234.5"): ".", tr("Comma: 1.234,5"): ","}
        for name, mark in marks.items():
            self.mark.addItem(name, mark)
        self.first_row = Field(tr("&From row"), placeholder=tr("first"))
        self.last_row = Field(tr("&To row"), placeholder=tr("last"))
        for field in (self.first_row, self.last_row):
            take_numbers(field)
        self.view = QTableView()
        self.view.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.view.setTabKeyNavigation(False)
        self.outcome = Message()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.take = buttons.addButton(tr("Take these readings"), buttons.ButtonRole.AcceptRole)
        self.take.setDefault(True)
        self.take.setEnabled(False)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        grid = QGridLayout(self)
        boxes = {
            tr("&Sheet"): self.sheet,
            tr("C&olumn"): self.column,
            tr("&Decimal mark"): self.mark,
        }
        for at, (name, box) in enumerate(boxes.items()):
            label = QLabel(name)
            label.setBuddy(box)
            grid.addWidget(label, 0, at)
            grid.addWidget(box, 1, at)
            grid.setColumnStretch(at, 3 if box is self.column else 2)
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.currentIndexChanged.connect(self._update)
        for at, field in enumerate((self.first_row, self.last_row), 3):
            grid.addWidget(field.label, 0, at)
            grid.addWidget(field, 1, at)
            grid.setColumnStretch(at, 1)
            field.changed.connect(self._update)
        for at, widget in enumerate((self.view, self.outcome, buttons), 2):
            grid.addWidget(widget, at, 0, 1, 5)
        self.view.clicked.connect(self._choose_clicked_column)

        self.worker = Worker(self)
        self.worker.finished.connect(self._show)
        self.worker.refused.connect(lambda error: self.outcome.say(str(error), "error"))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        # Reading begins once the dialog is on screen, so that the two do not hold each other up.
        if not self._begun:
            self._begun = True
            QTimer.singleShot(0, self, self._update)

    def done(self, result: int) -> None:
        self.worker.shut_down()
        super().done(result)

    def _choose_clicked_column(self, index: QModelIndex) -> None:
        if (at := self.column.findData(index.column())) >= 0:
            self.column.setCurrentIndex(at)

    def _update(self) -> None:
        self.found = None
        self.take.setEnabled(False)
        try:
            first, last = (
                parse_count(f.text) if f.text else None for f in (self.first_row, self.last_row)
            )
        except InputError as error:
            self.worker.cancel()
            self.outcome.say(str(error), "error")
            return
        picked = self.column.currentData()
        column, block = (None, picked) if picked in ("rows", "columns") else (picked, None)
        choice = Choice(
            self.sheet.currentData(), column, block, first, last, self.mark.currentData()
        )
        self.outcome.say(tr("Reading…"), "muted")
        load, lot = self._load, self._lot
        self.worker.submit(lambda: preview_of(load(), choice, lot))

    def _show(self, preview: Preview) -> None:
        blocks = {"rows": tr("All, row by row"), "columns": tr("All, column by column")}
        several = len(preview.columns) > 1
        _refill(self.sheet, {name: name for name in preview.sheet_names})
        _refill(self.column, {**preview.columns, **(blocks if several else {})})
        self.sheet.setEnabled(len(preview.sheet_names) > 1)
        old = self.view.model()
        self.view.setModel(PreviewModel(self, preview))
        if old is not None:
            old.deleteLater()
        if preview.problem or preview.found is None:
            self.outcome.say(preview.problem, "error")
            return
        self.found = found = preview.found
        first = "; ".join(plain(reading.value) for reading in found.readings[:3])
        begins = tr("They begin: {values}").format(values=first)
        self.outcome.say(" ".join([*found.warnings, found.origin, begins]), "good")
        self.take.setEnabled(True)


def _refill(box: QComboBox, options: dict[Any, str]) -> None:
    """A choice that is no longer on offer stays, so that the box shows what was asked for."""
    chosen, label = box.currentData(), box.currentText()
    with QSignalBlocker(box):
        box.clear()
        box.addItem(tr("Automatic"), None)
        for value, name in ({} if chosen is None or chosen in options else {chosen: label}).items():
            box.addItem(name, value)
        for value, name in options.items():
            box.addItem(name, value)
        box.setCurrentIndex(max(box.findData(chosen), 0) if chosen is not None else 0)
