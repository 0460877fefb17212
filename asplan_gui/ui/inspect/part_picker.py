"""Picking a part by typing or scanning its name."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.files.bench_file import PlanListing
from asplan_gui.services.inspection import catalogue
from asplan_gui.text.language import tr
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.common.dialogs import plan_kinds
from asplan_gui.ui.common.rows_table import RowsTable
from asplan_gui.ui.common.widgets import Text, enlarge, fit_to_screen

_MOST_SHOWN = 200


class PartPicker(QDialog):
    """Enter takes the only match, or the one that was chosen with the arrow keys."""

    def __init__(self, parent: QWidget, parts: Sequence[PlanListing], text: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Choose a part"))
        fit_to_screen(self, 720, 440)
        self._parts, self._shown = parts, list(parts)
        self.path: Path | None = None
        self.search, self.table, self.hint = (
            QLineEdit(text),
            RowsTable(tr("Parts")),
            Text(role="muted"),
        )
        self.search.setPlaceholderText(tr("Type or scan the part's name"))
        self.search.setAccessibleName(tr("Part"))
        enlarge(self.search, 1.4)
        self.search.installEventFilter(self)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.take = buttons.addButton(tr("Inspect this part"), buttons.ButtonRole.AcceptRole)
        other = buttons.addButton(tr("&Other plan file…"), buttons.ButtonRole.ActionRole)
        other.clicked.connect(self._browse)
        buttons.accepted.connect(self._take)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (self.search, self.table, self.hint, buttons):
            column.addWidget(widget)
        # Only once it is in the dialog, or Qt makes Cancel the default.
        self.take.setDefault(True)
        self.search.textChanged.connect(self._filter)
        self.table.doubleClicked.connect(self._take)
        self.table.row_chosen.connect(lambda: self.take.setEnabled(self.table.chosen is not None))
        self.search.setFocus()
        self._filter()

    def ask(self) -> Path | None:
        """The plan file, or None for Cancel."""
        path = self.path if modal.run(self) else None
        self.deleteLater()
        return path

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        arrows = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if step := arrows.get(Qt.Key(event.key())):
            row = 0 if self.table.chosen is None else self.table.chosen + step
            self.table.selectRow(min(max(row, 0), len(self._shown) - 1))
        return bool(step)

    def _filter(self) -> None:
        self._shown = catalogue.matching(self._parts, self.search.text())[:_MOST_SHOWN]
        headings = [tr("Part"), tr("Characteristic"), tr("Revision"), tr("File")]
        rows = [[e.part, e.characteristic, e.revision, Path(e.path).name] for e in self._shown]
        self.table.show_rows(headings, rows, widest=30)
        self.take.setEnabled(False)
        if len(rows) == 1:
            self.table.selectRow(0)
        hint = tr("Choose one with the arrow keys, then Enter.") if len(rows) > 1 else ""
        empty = tr("No such part is among the recent plans or in the plans folder.")
        self.hint.setText(hint if rows else empty)

    def _take(self) -> None:
        if (row := self.table.chosen) is not None:
            self.path = Path(self._shown[row].path)
            self.accept()

    def _browse(self) -> None:
        self.path = dialogs.file_to_open(self, tr("Open plan"), None, plan_kinds())
        if self.path is not None:
            self.accept()
