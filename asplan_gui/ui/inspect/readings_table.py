"""The readings in hand, where one can be corrected in place."""

from decimal import Decimal
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from asplan_gui.core.language import tr
from asplan_gui.core.lot import Lot
from asplan_gui.core.numbers import plain
from asplan_gui.ui.widgets import enlarge

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_NUMBER, _READING, _NOTE = range(3)


class ReadingsModel(QAbstractTableModel):
    correction_typed = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self._lot: Lot | None = None

    def show_lot(self, lot: Lot | None) -> None:
        self.beginResetModel()
        self._lot = lot
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self._lot.readings) if self._lot and not parent.isValid() else 0

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 3

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return (tr("No."), tr("Reading"), tr("Note"))[section]
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == _READING else flags

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if self._lot is None or role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return None
        row, reading = index.row(), self._lot.readings[index.row()]
        return (str(row + 1), plain(reading), _note(self._lot, row, reading))[index.column()]

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        if value != self.data(index):
            self.correction_typed.emit(index.row(), value)
        return True


def _note(lot: Lot, row: int, reading: Decimal) -> str:
    if row >= lot.needed:
        return tr("not used")
    if not lot.plan.specification.contains(reading):
        return tr("outside limit")
    return tr("2nd sample") if row >= lot.plan.stages[0].n else ""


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
        # Typing must not start an edit, or a gauge would overwrite the selected reading.
        self.setEditTriggers(
            QTableView.EditTrigger.DoubleClicked | QTableView.EditTrigger.EditKeyPressed
        )
        self.verticalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setSectionResizeMode(_NUMBER, QHeaderView.ResizeMode.Fixed)
        self.setColumnWidth(_NUMBER, self.fontMetrics().horizontalAdvance("0000000"))

    def correct(self, row: int) -> None:
        index = self.readings.index(row, _READING)
        self.setCurrentIndex(index)
        self.edit(index)
