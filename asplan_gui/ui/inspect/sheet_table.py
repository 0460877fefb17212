"""A lot's entries as a table of items and characteristics."""

from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QSize, Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from asplan_gui.services.inspection import grid
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.lots import BenchLot
from asplan_gui.services.inspection.sheet import Sheet
from asplan_gui.text.language import tr
from asplan_gui.ui.common import theme
from asplan_gui.ui.common.rows_table import ROOT, Index
from asplan_gui.ui.common.widgets import enlarge

_ROLES = Qt.ItemDataRole
_TEXT, _INK, _GROUND = (
    _ROLES.DisplayRole.value,
    _ROLES.ForegroundRole.value,
    _ROLES.BackgroundRole.value,
)
_TIP, _ALIGNMENT = _ROLES.ToolTipRole.value, _ROLES.TextAlignmentRole.value
# The row or the column of the headings.
_HEADING, _VERTICAL = -1, Qt.Orientation.Vertical
_LEAST_DIGITS, _MOST_MEASURED, _PADDING = 13, 5, 14


class SheetModel(QAbstractTableModel):
    """A part with one characteristic has a second column, for each reading's note."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.sheet, self.rows = Sheet(""), list[grid.Row]()
        self.lot: BenchLot | None = None
        self.marked: Collection[str] = ()
        self.due: tuple[int, int] | None = None
        # Qt asks about each cell twenty times for one paint.
        self.worded: dict[tuple[int, int], dict[int, Any]] = {}

    @property
    def has_several(self) -> bool:
        return len(self.sheet.columns) > 1

    def show_sheet(
        self, sheet: Sheet, marked: Collection[Cell], turn: int | None, lot: BenchLot | None
    ) -> None:
        """Show the sheet. One more ordinary result redraws only two cells, which is far quicker."""
        due = None if turn is None or sheet.gaps else (sheet.columns[turn].size, turn)
        rows, was_due = grid.rows_of(sheet, due[0] if due else None), self.due
        is_plain = not (marked or self.marked or sheet.queried or sheet.serials or sheet.surplus)
        is_longer = lot is self.lot and sheet.cells[:-1] == self.sheet.cells != ()
        is_in_turn = is_longer and was_due == (sheet.cells[-1].item, sheet.cells[-1].column)
        if due and was_due and is_plain and is_in_turn and len(rows) >= len(self.rows):
            self._grow(sheet, rows, due)
            for item, column in {was_due, due}:
                self._redraw(item, column)
        else:
            self.beginResetModel()
            self.sheet, self.rows, self.lot, self.due, self.worded = sheet, rows, lot, due, {}
            self.marked = {cell.result.id for cell in marked}
            self.endResetModel()

    def _grow(self, sheet: Sheet, rows: list[grid.Row], due: tuple[int, int]) -> None:
        if gains_rows := len(rows) > len(self.rows):
            self.beginInsertRows(ROOT, len(self.rows), len(rows) - 1)
        self.sheet, self.rows, self.due = sheet, rows, due
        if gains_rows:
            self.endInsertRows()

    def _redraw(self, item: int, column: int) -> None:
        row = grid.row_number(self.rows, item)
        for each in [column] if self.has_several else (0, 1):
            self.worded.pop((row, each), None)
            self.dataChanged.emit(self.index(row, each), self.index(row, each))
        self.worded.pop((row, _HEADING), None)
        if self.has_several:
            self.worded.pop((_HEADING, column), None)
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, column, column)

    def cell_at(self, index: Index) -> Cell | None:
        """The entry in this place, if there is one."""
        row = self.rows[index.row()] if index.isValid() else grid.Row(0)
        return row.cells.get(index.column() if self.has_several and row.item is not None else 0)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else max(len(self.sheet.columns), 2)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        place = (section, _HEADING) if orientation is _VERTICAL else (_HEADING, section)
        return (self.worded.get(place) or self._keep(place, self._heading(*place))).get(role)

    def data(self, index: Index, role: int = 0) -> Any:
        place = index.row(), index.column()
        return (self.worded.get(place) or self._keep(place, self._word(index))).get(role)

    def _keep(self, place: tuple[int, int], roles: dict[int, Any]) -> dict[int, Any]:
        self.worded[place] = {_ALIGNMENT: Qt.AlignmentFlag.AlignCenter, **roles}
        return self.worded[place]

    def _heading(self, row: int, column: int) -> dict[int, Any]:
        if column == _HEADING:
            text, ink = grid.row_name(self.rows[row], self.sheet), "muted"
        elif self.has_several:
            text, ink = grid.heading_of(self.sheet, column, self.lot)
        else:
            text, ink = (tr("Reading"), tr("Note"))[column], "text"
        return {_TEXT: text, _INK: QColor(theme.colours().ink(ink))}

    def _word(self, index: Index) -> dict[int, Any]:
        colours, row = theme.colours(), self.rows[index.row()]
        if (cell := self.cell_at(index)) is None:
            is_due = self.due == (row.item, index.column())
            return {_TEXT: tr("next"), _INK: QColor(colours.accent)} if is_due else {}
        text, is_marked = grid.cell_text(cell, self.sheet), cell.result.id in self.marked
        sign, note, ink = grid.cell_note(cell, self.sheet, is_marked)
        if not self.has_several:
            text = f"{sign} {note}" if index.column() else text
        else:
            text = f"{text}  {sign} {note if row.item is None else ''}"
        worded = {_TEXT: text.strip(), _INK: QColor(colours.ink(ink)), _TIP: note or None}
        return (
            worded | {_GROUND: QColor(colours.caution_fill)} if is_marked or cell.cause else worded
        )


class _Header(QHeaderView):
    """A header of known size. Qt would otherwise measure hundreds of headings at every reading."""

    def sizeHint(self) -> QSize:
        return self.minimumSize()


class SheetTable(QTableView):
    """It takes no focus, so that the keys stay with the entry box."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.cells = SheetModel(self)
        self.setModel(self.cells)
        self.setAccessibleName(name)
        enlarge(self, 1.1)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setVerticalHeader(_Header(Qt.Orientation.Vertical))
        self.setHorizontalHeader(_Header(Qt.Orientation.Horizontal))
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._in_view, self._has_spans = QModelIndex(), False

    def show_sheet(
        self, sheet: Sheet, marked: Collection[Cell], turn: int | None, lot: BenchLot | None = None
    ) -> None:
        """Keep in view the first of the `marked` cells, or else the place of the next result."""
        model = self.cells
        self.clearSelection()
        model.show_sheet(sheet, marked, turn, lot)
        loose = [at for at, row in enumerate(model.rows) if row.item is None and model.has_several]
        if loose or self._has_spans:
            self.clearSpans()
        self._has_spans = bool(loose)
        for at in loose:
            self.setSpan(at, 0, 1, model.columnCount())
        lines = 2 if model.has_several else 1
        self.horizontalHeader().setMinimumHeight(lines * self.fontMetrics().lineSpacing() + 6)
        names = (grid.row_name(row, sheet) for row in model.rows[-1:] + model.rows[:_MOST_MEASURED])
        width = max(map(self.fontMetrics().horizontalAdvance, ["000", *names]))
        self.verticalHeader().setMinimumWidth(width + _PADDING)
        self._in_view = model.index(*grid.place_in_view(model.rows, model.marked, model.due))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        least = self.fontMetrics().horizontalAdvance("0") * _LEAST_DIGITS
        width = max(self.viewport().width() // self.cells.columnCount(), least)
        if width != self.horizontalHeader().defaultSectionSize():
            self.horizontalHeader().setDefaultSectionSize(width)
        # Qt would lengthen the scroll bar only later, and so stop short of a new last row.
        self.updateGeometries()
        self.scrollTo(self._in_view)
