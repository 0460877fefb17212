"""The buttons at the foot of the Inspect screen, and the Change menu."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QWidget

from asplan_gui.core.model.receiving import DefectCode
from asplan_gui.records.events import Status
from asplan_gui.services.inspection import opening
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import BUTTON_HEIGHT, give_menu
from asplan_gui.ui.inspect.controls import Controls
from asplan_gui.ui.inspect.key_button import KeyButton
from asplan_gui.ui.inspect.sample_menu import SampleMenu
from asplan_gui.ui.reports.report_button import ReportButton


class ButtonRow(QWidget):
    """`repairs` are the grid's actions, which the Change menu offers too."""

    def __init__(self, controls: Controls, repairs: list[QAction]) -> None:
        super().__init__()
        bench = controls.bench
        self.paste = KeyButton(tr("Paste"), controls.paste, shown_key="Ctrl+V")
        self.import_files = KeyButton(tr("Import…"), controls.choose_files, "Alt+I")
        self.undo = KeyButton(tr("Undo"), controls.undo, shown_key="Ctrl+Z")
        self.report = ReportButton(lambda: bench.record, bench.logbook)
        self.change = QPushButton(tr("&Change"))
        self.change.setMinimumHeight(BUTTON_HEIGHT)
        self.next_lot = KeyButton(tr("Next lot"), partial(controls.do, opening.next_lot), "Ctrl+L")

        give_menu(self.change, menu := QMenu(self.change))
        menu.addActions(repairs)
        menu.addSeparator()
        for name, text, key in (
            ("lot", tr("Correct the &lot number…"), "Alt+L"),
            ("inspector", tr("Correct the i&nspector…"), "Alt+N"),
        ):
            action = menu.addAction(text, partial(controls.correct_detail, name))
            action.setShortcut(QKeySequence(key))
            self.change.addAction(action)
        self.further_details = menu.addAction(tr("Add a &purchase order or a gauge"))
        self._of_records = [
            menu.addAction(tr("&Judge by another plan…"), controls.judge_by_another_plan),
            menu.addAction(tr("&Void this lot…"), controls.void),
        ]
        self.codes, self._controls = menu.addMenu(tr("D&efect code")), controls
        self._codes_shown: tuple[DefectCode, ...] | None = None
        self.sample_menu = SampleMenu(controls, menu)

        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for each in (
            self.paste,
            self.import_files,
            self.undo,
            self.report,
            self.change,
            self.next_lot,
        ):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            each.setSizePolicy(self.undo.sizePolicy())
            row.addWidget(each, 1)

    def show_bench(self, bench: Bench) -> None:
        """Offer what the lot on show allows."""
        lot = bench.lot
        for each in (self.paste, self.import_files):
            each.setEnabled(lot.record is not None)
        self.report.setEnabled(lot.is_stored)
        self.next_lot.setEnabled(bool(lot.is_stored or lot.sheet.cells or lot.sheet.details.lot))
        self.change.setEnabled(lot.record is not None and lot.status is not Status.VOID)
        for action in self._of_records:
            action.setEnabled(lot.is_stored and not lot.is_practice)
        self._offer_codes(lot.saved.part.header.receiving.defect_codes if lot.saved else ())

    def _offer_codes(self, codes: tuple[DefectCode, ...]) -> None:
        """The first nine have a key each."""
        if codes == self._codes_shown:
            return
        self._codes_shown = codes
        for action in self.codes.actions():
            self.change.removeAction(action)
        self.codes.clear()
        self.codes.menuAction().setVisible(bool(codes))
        for number, each in enumerate(codes, 1):
            give = partial(self._controls.mark, each.code)
            action = self.codes.addAction(str(each).replace("&", "&&"), give)
            action.setShortcut(QKeySequence(f"Alt+{number}" * (number < 10)))
            action.setAutoRepeat(False)
            self.change.addAction(action)
