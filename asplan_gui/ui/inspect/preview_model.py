"""A file's cells, marked as taken, dropped or queried."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor, QFont

from asplan_gui.files.measurements.grid import column_letter
from asplan_gui.services.inspection.importing import Preview
from asplan_gui.text.language import tr
from asplan_gui.ui.common import theme
from asplan_gui.ui.common.rows_table import ROOT, Index

_MOST_COLUMNS, _ROWS_MEASURED = 2000, 500


class PreviewModel(QAbstractTableModel):
    """The row headings say in words what the colours do."""

    def __init__(self, parent: QObject, preview: Preview) -> None:
        super().__init__(parent)
        self._preview, self._width = preview, 0
        self.show_preview(preview)

    def show_preview(self, preview: Preview) -> None:
        """Show a new preview of the same rows, keeping the selection and the scroll position."""
        self.layoutAboutToBeChanged.emit()
        self._preview, rows = preview, preview.sheet.rows
        self._width = min(
            max((len(row.cells) for row in rows[:_ROWS_MEASURED]), default=0), _MOST_COLUMNS
        )
        self.layoutChanged.emit()
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, max(len(rows) - 1, 0))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._preview.sheet.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return column_letter(section)
        number, marks = self._preview.sheet.rows[section].number, self._preview.marks
        word = tr("dropped") if number in marks.dropped else "?" * (number in marks.in_question)
        return f"{number or ''} {word}".strip()

    def data(self, index: Index, role: int = 0) -> Any:
        roles, row, marks = (
            Qt.ItemDataRole,
            self._preview.sheet.rows[index.row()],
            self._preview.marks,
        )
        if role == roles.DisplayRole:
            return str(row.cell(index.column())[:100])
        colours, taken = theme.colours(), (id(row), index.column()) in marks.taken
        dropped = row.number in marks.dropped and not taken
        if role == roles.BackgroundRole and (taken or row.number in marks.in_question):
            return QColor(colours.good if taken else colours.caution_fill)
        if role == roles.ForegroundRole and (taken or dropped):
            return QColor(colours.base if taken else colours.muted)
        if role == roles.FontRole and dropped:
            font = QFont()
            font.setStrikeOut(True)
            return font
        return None
