"""The checks of a part that has several, and how each stands."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QHeaderView, QTableView

from asplan_gui.records.record import Record
from asplan_gui.services.inspection.labels import check_row
from asplan_gui.text.language import tr
from asplan_gui.ui.common import theme
from asplan_gui.ui.common.rows_table import ROOT, Index
from asplan_gui.ui.common.widgets import enlarge


class ChecksModel(QAbstractTableModel):
    """A row for each check: a sign, its name and how far it is. Only rows in sight are worded."""

    record: Record | None = None

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.record.checks) if self.record and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 3

    def data(self, index: Index, role: int = 0) -> Any:
        roles, row = Qt.ItemDataRole, index.row()
        if self.record is None or role not in (roles.DisplayRole, roles.ForegroundRole):
            return None
        sign, progress, ink = check_row(self.record, row)
        if role == roles.ForegroundRole:
            return QColor(theme.colours().ink(ink))
        return (sign, self.record.part.names[row], progress)[index.column()]


class ChecksList(QTableView):
    """It takes no focus, so that the keys stay with the entry box."""

    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.checks = ChecksModel(self)
        self.setModel(self.checks)
        self.setAccessibleName(tr("Checks"))
        self.setToolTip(tr("Click a check, or step to it with Ctrl+PgUp and Ctrl+PgDn"))
        enlarge(self, 1.1)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.horizontalHeader().hide()
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 31)
        self.clicked.connect(lambda index: self.chosen.emit(index.row()))
        QShortcut(QKeySequence("Ctrl+PgUp"), self, lambda: self._step(-1))
        QShortcut(QKeySequence("Ctrl+PgDown"), self, lambda: self._step(1))
        self.hide()

    def show_record(self, record: Record | None) -> None:
        """A part with one check has no list."""
        record, before = record if record and record.part.has_several else None, self.checks.record
        self.setVisible(record is not None)
        if (
            record
            and before
            and (record.id, record.part, record.details) == (before.id, before.part, before.details)
        ):
            self.checks.record = record
            for row, (now, then) in enumerate(zip(record.checks, before.checks, strict=True)):
                if now is not then:
                    self.checks.dataChanged.emit(
                        self.checks.index(row, 0), self.checks.index(row, 2)
                    )
        elif record or before:
            self._fill(record)
        if record:
            self.selectRow(record.at)

    def _fill(self, record: Record | None) -> None:
        self.checks.beginResetModel()
        self.checks.record = record
        self.checks.endResetModel()
        digit, header = self.fontMetrics().horizontalAdvance("0"), self.horizontalHeader()
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(0, 3 * digit)
        self.setColumnWidth(2, 11 * digit)

    def _step(self, rows: int) -> None:
        if record := self.checks.record:
            self.chosen.emit((record.at + rows) % len(record.checks))
