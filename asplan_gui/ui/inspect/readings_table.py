"""The readings in hand, where one can be corrected in place."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from asplan_gui.core.model.numbers import plain
from asplan_gui.records.record import Kind, Record
from asplan_gui.text.language import tr
from asplan_gui.ui.common import theme
from asplan_gui.ui.common.rows_table import ROOT, Index
from asplan_gui.ui.common.widgets import enlarge

_NUMBER, _READING, _NOTE = range(3)


class ReadingsModel(QAbstractTableModel):
    correction_typed = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self._record: Record | None = None
        self._queried: dict[int, str] = {}

    def show_record(self, record: Record | None) -> None:
        if record is not self._record:
            self.beginResetModel()
            self._record, self._queried = record, record.queries if record else {}
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._record.entries) if self._record and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 3

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return (tr("No."), tr("Reading"), tr("Note"))[section]
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == _READING else flags

    def data(self, index: Index, role: int = 0) -> Any:
        roles, row = Qt.ItemDataRole, index.row()
        if role == roles.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if self._record is None or role not in (
            roles.DisplayRole,
            roles.EditRole,
            roles.ForegroundRole,
        ):
            return None
        note, ink = self._note(self._record, row)
        if role == roles.ForegroundRole:
            return QColor(theme.colours().ink(ink))
        return (str(row + 1), plain(self._record.lot.readings[row]), note)[index.column()]

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        if value != self.data(index):
            self.correction_typed.emit(index.row(), value)
        return True

    def _note(self, record: Record, row: int) -> tuple[str, str]:
        lot = record.lot
        if row >= lot.needed:
            return tr("not used"), "muted"
        if row in self._queried:
            return tr("? check this"), "caution"
        if not lot.plan.specification.contains(lot.readings[row]):
            return tr("✗ outside limit"), "bad"
        if record.entries[row].kind is Kind.CORRECTION:
            return tr("corrected"), "text"
        return tr("2nd sample") if row >= lot.plan.stages[0].n else "", "text"


class ReadingsTable(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.readings = ReadingsModel()
        self.readings.setParent(self)
        self.setModel(self.readings)
        self.setAccessibleName(tr("Readings"))
        self.setToolTip(tr("Double-click a reading, or press F2, to correct it"))
        enlarge(self, 1.1)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.doubleClicked.connect(lambda index: self.correct(index.row()))
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setSectionResizeMode(_NUMBER, QHeaderView.ResizeMode.Fixed)
        self.setColumnWidth(_NUMBER, self.fontMetrics().horizontalAdvance("0000000"))

    def correct(self, row: int | None = None) -> None:
        """Without a row: the selected reading, or else the last."""
        if row is None:
            selected = self.selectedIndexes()
            row = selected[0].row() if selected else self.readings.rowCount() - 1
        if row >= 0:
            index = self.readings.index(row, _READING)
            self.setCurrentIndex(index)
            self.edit(index)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A message above takes room from the table, and must not hide the latest reading."""
        bar = self.verticalScrollBar()
        at_end = bar.value() == bar.maximum()
        super().resizeEvent(event)
        if at_end:
            self.scrollToBottom()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # A gauge's digits are no search of the table: they go up, and on to the reading box.
        if event.text().isprintable() and event.text().strip():
            event.ignore()
        else:
            super().keyPressEvent(event)
