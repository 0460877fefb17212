"""A read-only table of rows of text."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QHeaderView, QTableView

from asplan_gui.ui.common import theme

Index = QModelIndex | QPersistentModelIndex
# A cell's text, or its text and the name of its ink.
Shown = str | tuple[str, str]
ROOT = QModelIndex()


class RowsTable(QTableView):
    row_chosen = Signal()

    _headings: Sequence[str] = ()
    _shown: list[Sequence[Shown]]
    _lines = 0

    def __init__(self, name: str) -> None:
        self._shown = []
        super().__init__()
        # Qt's own model, so that painting never waits for the interpreter while a worker runs.
        self._model = QStandardItemModel(self)
        self._widest = 24
        self.setModel(self._model)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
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
    def chosen(self) -> int | None:
        selected = self.selectionModel().selectedRows()
        return selected[0].row() if selected else None

    def show_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[Shown]], widest: int = 24
    ) -> None:
        """`widest` is the most characters that a column is made wide for."""
        self._widest = widest
        self._shown = []
        self._model.clear()
        self._model.setHorizontalHeaderLabels(list(headings))
        self._headings = headings
        for row in rows:
            self._append(row)
        self._fit_columns()

    def show_lines(self, count: int) -> None:
        """Make the table just high enough for this many rows, and for any scroll bar under them."""
        self._lines, line = count, self.verticalHeader().defaultSectionSize()
        bar = self.horizontalScrollBar().sizeHint().height()
        room = self.width() - 2 * self.frameWidth() - bar * (len(self._shown) > count)
        fixed = self.horizontalHeader().sizeHint().height() + bar * (sum(self._widths) > room)
        self.setFixedHeight(fixed + count * line + 4)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._lines:
            self.show_lines(self._lines)

    def fit_width(self) -> None:
        """Make the table just wide enough for its columns."""
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(sum(self._widths) + 2 * self.frameWidth())

    def add_row(self, row: Sequence[Shown]) -> None:
        """Only the first few rows set the columns' widths."""
        self._append(row)
        if len(self._shown) <= 3:
            self._fit_columns()

    @property
    def rows(self) -> list[list[str]]:
        return [[c if isinstance(c, str) else c[0] for c in row] for row in self._shown]

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.EnabledChange):
            for row, cells in enumerate(self._shown):
                for column, cell in enumerate(cells):
                    self._ink(self._model.item(row, column), cell)

    def _append(self, row: Sequence[Shown]) -> None:
        items = [QStandardItem(cell if isinstance(cell, str) else cell[0]) for cell in row]
        for item, cell in zip(items, row, strict=True):
            self._ink(item, cell)
            if len(item.text()) > self._widest:
                item.setToolTip(f"<p>{escape(item.text())}</p>")
        self._shown.append(row)
        self._model.appendRow(items)

    @property
    def _widths(self) -> list[int]:
        metrics = self.fontMetrics()
        widest = metrics.horizontalAdvance("0") * self._widest
        columns = zip(self._headings, *self.rows[:50], strict=True)
        return [min(max(map(metrics.horizontalAdvance, cells)) + 12, widest) for cells in columns]

    def _fit_columns(self) -> None:
        for column, width in enumerate(self._widths):
            self.setColumnWidth(column, width)

    def _ink(self, item: QStandardItem | None, cell: Shown) -> None:
        if item is not None and not isinstance(cell, str):
            # A stale "Met" must not stay green.
            colours = theme.colours() if self.isEnabled() else theme.colours().greyed()
            item.setForeground(QColor(colours.ink(cell[1])))
