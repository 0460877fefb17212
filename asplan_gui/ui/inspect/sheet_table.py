"""A lot's entries as a table of items and characteristics."""

from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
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
_LEAST_DIGITS = 13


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

    def cell_at(self, index: Index) -> Cell | None:
        """The entry in this place, if there is one."""
        row = self.rows[index.row()] if index.isValid() else grid.Row(0)
        return row.cells.get(index.column() if self.has_several and row.item is not None else 0)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else max(len(self.sheet.columns), 2)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == _ALIGNMENT:
            return Qt.AlignmentFlag.AlignCenter
        if role not in (_TEXT, _INK):
            return None
        if orientation == Qt.Orientation.Vertical:
            text, ink = grid.row_name(self.rows[section], self.sheet), "muted"
        elif not self.has_several:
            text, ink = (tr("Reading"), tr("Note"))[section], "text"
        else:
            text, ink = grid.heading_of(self.sheet, section, self.lot)
        return text if role == _TEXT else QColor(theme.colours().ink(ink))

    def data(self, index: Index, role: int = 0) -> Any:
        if (place := (index.row(), index.column())) not in self.worded:
            self.worded[place] = {_ALIGNMENT: Qt.AlignmentFlag.AlignCenter, **self._word(index)}
        return self.worded[place].get(role)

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
            worded | {_GROUND: QColor(colours.caution_fill)} if is_marked or cell.doubt else worded
        )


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
        digit = self.fontMetrics().horizontalAdvance("0")
        self.verticalHeader().setMinimumWidth(4 * digit)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setResizeContentsPrecision(20)
        self._in_view = QModelIndex()

    def show_sheet(
        self, sheet: Sheet, marked: Collection[Cell], turn: int | None, lot: BenchLot | None = None
    ) -> None:
        """Keep in view the first of the `marked` cells, or else the place of the next result."""
        model = self.cells
        model.beginResetModel()
        model.due = None if turn is None or sheet.gaps else (sheet.columns[turn].size, turn)
        model.sheet, model.lot, model.worded = sheet, lot, {}
        model.rows = grid.rows_of(sheet, model.due[0] if model.due else None)
        model.marked = {cell.result.id for cell in marked}
        model.endResetModel()
        self.clearSpans()
        for at, row in enumerate(model.rows if model.has_several else ()):
            if row.item is None:
                self.setSpan(at, 0, 1, model.columnCount())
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
        self.scrollTo(self._in_view)
