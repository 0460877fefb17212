"""The readings in hand."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from asplan_gui.records.record import Record
from asplan_gui.services.inspection.labels import item_text, reading_note, reading_text
from asplan_gui.text.language import tr
from asplan_gui.ui.common import theme
from asplan_gui.ui.common.rows_table import ROOT, Index
from asplan_gui.ui.common.widgets import enlarge

_TEXT, _INK = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ForegroundRole.value
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole.value


class ReadingsModel(QAbstractTableModel):
    """A row for each reading: its number, its value and any note."""

    def __init__(self) -> None:
        super().__init__()
        self._record: Record | None = None
        # Qt asks about each row twenty times for one paint.
        self._worded: dict[int, tuple[str, str, str, str]] = {}

    def show_record(self, record: Record | None) -> bool:
        """Whether it is another record than the one on show."""
        if differs := record is not self._record:
            self.beginResetModel()
            self._record, self._worded = record, {}
            self.endResetModel()
        return differs

    def item_at(self, row: int) -> int:
        """The index of the row's first item, or −1 if there is no such row."""
        rows = self._record.check.rows if self._record else []
        return rows[row].position or 0 if 0 <= row < len(rows) else -1

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._record.check.rows) if self._record and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 3

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return (tr("No."), tr("Reading"), tr("Note"))[section]
        return None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == _ALIGNMENT:
            return Qt.AlignmentFlag.AlignCenter
        if role not in (_TEXT, _INK) or (record := self._record) is None:
            return None
        if (row := index.row()) not in self._worded:
            entry = record.check.rows[row]
            note, ink = reading_note(record, entry.position or 0)
            self._worded[row] = item_text(record, entry), reading_text(record, entry), note, ink
        *texts, ink = self._worded[row]
        return QColor(theme.colours().ink(ink)) if role == _INK else texts[index.column()]


class ReadingsTable(QTableView):
    """It takes no focus, so that the keys stay with the entry box."""

    def __init__(self) -> None:
        super().__init__()
        self.readings = ReadingsModel()
        self.readings.setParent(self)
        self.setModel(self.readings)
        self.setAccessibleName(tr("Readings"))
        self.setToolTip(
            tr("Double-click a reading to correct it, or choose it with Page Up and press F2")
        )
        enlarge(self, 1.1)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        self.setColumnWidth(0, self.fontMetrics().horizontalAdvance("00000000"))

    @property
    def chosen(self) -> int:
        """The selected row, or else the last."""
        selected = self.selectedIndexes()
        return selected[0].row() if selected else self.readings.rowCount() - 1

    def item_at(self, row: int) -> int:
        """A count takes one row for many items."""
        return self.readings.item_at(row)

    def step(self, rows: int) -> None:
        """Move the selection. The first step selects the last reading."""
        row = self.chosen + (rows if self.selectedIndexes() else 0)
        self.selectRow(min(max(row, 0), self.readings.rowCount() - 1))

    def show_record(self, record: Record | None) -> None:
        """Keep the latest reading in view."""
        if self.readings.show_record(record):
            self.scrollToBottom()

    def resizeEvent(self, event: QResizeEvent) -> None:
        bar = self.verticalScrollBar()
        at_end = bar.value() == bar.maximum()
        super().resizeEvent(event)
        if at_end:
            self.scrollToBottom()
