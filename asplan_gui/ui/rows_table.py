"""A read-only table of rows of text."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from asplan_gui.ui import theme

Index = QModelIndex | QPersistentModelIndex
# A cell's text, or its text and the name of its ink.
Shown = str | tuple[str, str]
ROOT = QModelIndex()


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.rows: list[Sequence[Shown]] = []

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        return self.headings[section] if across and role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        cell = self.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return cell if isinstance(cell, str) else cell[0]
        if role == Qt.ItemDataRole.ForegroundRole and not isinstance(cell, str):
            return QColor(theme.colours().ink(cell[1]))
        return None


class RowsTable(QTableView):
    row_chosen = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self._rows, self._widest = _Rows(self), 24
        self.setModel(self._rows)
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.selectionModel().selectionChanged.connect(self.row_chosen)

    @property
    def rows(self) -> list[list[str]]:
        return [[c if isinstance(c, str) else c[0] for c in row] for row in self._rows.rows]

    @property
    def chosen(self) -> int | None:
        selected = self.selectionModel().selectedRows()
        return selected[0].row() if selected else None

    def show_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[Shown]], widest: int = 24
    ) -> None:
        """`widest` is the most characters that a column is made wide for."""
        self._widest = widest
        self._rows.beginResetModel()
        self._rows.headings, self._rows.rows = headings, list(rows)
        self._rows.endResetModel()
        self._fit_columns()

    def show_lines(self, count: int) -> None:
        heading = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(heading + count * self.verticalHeader().defaultSectionSize() + 4)

    def add_row(self, row: Sequence[Shown]) -> None:
        self._rows.beginInsertRows(ROOT, len(self._rows.rows), len(self._rows.rows))
        self._rows.rows.append(row)
        self._rows.endInsertRows()
        if len(self._rows.rows) <= 3:
            self._fit_columns()

    def _fit_columns(self) -> None:
        """Qt's own fitting asks the model for every role of every cell, which is slow in Python."""
        metrics = self.fontMetrics()
        widest = metrics.horizontalAdvance("0") * self._widest
        for column, cells in enumerate(zip(self._rows.headings, *self.rows[:50], strict=True)):
            lines = [line for cell in cells for line in cell.split("\n")]
            self.setColumnWidth(
                column, min(max(map(metrics.horizontalAdvance, lines)) + 16, widest)
            )
