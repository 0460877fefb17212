"""The lot's grid, where any entry can be repaired."""

from functools import partial

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QTableView

from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.grid import ON_ANY_ENTRY
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.services.inspection.wording import action_name
from asplan_gui.text.language import tr
from asplan_gui.ui.inspect.bench_keys import KEYS
from asplan_gui.ui.inspect.controls import Controls
from asplan_gui.ui.inspect.sheet_table import SheetTable


class RepairGrid(SheetTable):
    """A repair's key acts on the selected entry, or else on the queried one."""

    def __init__(self, controls: Controls) -> None:
        super().__init__(tr("Readings"))
        self._controls = controls
        self.setToolTip(tr("Click an entry to repair it, or choose it with Page Up"))
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.repairs = {action: self._action(action) for action in ON_ANY_ENTRY}
        self.menu = QMenu(self)
        self.menu.addActions(self.actions())
        self.clicked.connect(self._offer_repairs)
        self.horizontalHeader().setSectionsClickable(True)
        self.horizontalHeader().sectionClicked.connect(self._turn_to)
        for key, step in (("PgUp", -1), ("PgDown", 1)):
            QShortcut(QKeySequence(key), self, partial(self._step, step))
            QShortcut(QKeySequence(f"Ctrl+{key}"), self, partial(self._turn_by, step))

    @property
    def chosen(self) -> Cell | None:
        return next(map(self.cells.cell_at, self.selectedIndexes()), None)

    def show_bench(self, bench: Bench) -> None:
        """Draw the lot on show."""
        lot = bench.lot
        turn = bench.turn if lot.is_ready else None
        self.show_sheet(lot.sheet, lot.query.cells if lot.query else (), turn, lot)

    def _action(self, repair: Action) -> QAction:
        action = QAction(action_name(repair), self)
        # F2 changes a cell in other programs too.
        keys = [KEYS[repair], *(["F2"] if repair is Action.AGAIN else [])]
        action.setShortcuts(list(map(QKeySequence, keys)))
        action.setAutoRepeat(False)
        action.setShortcutVisibleInContextMenu(True)
        action.triggered.connect(lambda: self._controls.repair(repair, self.chosen))
        self.addAction(action)
        return action

    def _offer_repairs(self, index: QModelIndex) -> None:
        if self.cells.cell_at(index) is not None:
            self.menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))

    def _step(self, step: int) -> None:
        """Move the selection through the entries in arrival order, starting from the last."""
        cells, chosen = self.cells.sheet.cells, self.chosen
        at = cells.index(chosen) + step if chosen else len(cells) - 1
        if 0 <= at < len(cells):
            for number, row in enumerate(self.cells.rows):
                if row.cells.get(column := cells[at].column or 0) is cells[at]:
                    self.setCurrentIndex(self.cells.index(number, column))

    def _turn_to(self, column: int) -> None:
        if self.cells.has_several:
            self._controls.do(Bench.turn_to, column)

    def _turn_by(self, step: int) -> None:
        if record := self._controls.bench.record:
            self._turn_to((record.at + step) % len(record.characteristics))
