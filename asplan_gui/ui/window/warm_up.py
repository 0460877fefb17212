"""Loads and builds, in idle moments, what a first visit to a screen would wait for."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from itertools import chain

from PySide6.QtCore import QObject, QTimer

from asplan_gui.core.model.units import load_units
from asplan_gui.ui.background.qt_types import make_qt_types
from asplan_gui.ui.background.turns import are_turns_due
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import modal

# These load the slow libraries and the screens. The other modules load too fast to be noticed.
_MODULES = (
    "ui.reports.lot_report",
    "ui.inspect.importer",
    "core.plans.variables.assumptions",
    "ui.inspect.inspect_screen",
    "ui.records.records_screen",
    "ui.records.scorecard_view",
    "ui.design.design_screen",
    "ui.design.compare_tab",
    "ui.design.tables_tab",
    "ui.design.what_if_tab",
)
_STEP_MS = 30


class WarmUp(QObject):
    """One step at a time: imports on a worker, and then the `building` on the UI thread."""

    def __init__(self, window: QObject, building: Iterator[object]) -> None:
        super().__init__(window)
        self._window, self._worker = window, Worker(self)
        self._steps = chain(
            map(self._load, _MODULES), building, map(self._worker.submit, [load_units])
        )
        self.timer = QTimer(self, interval=_STEP_MS)
        self.timer.timeout.connect(self._step)
        self.timer.start()

    def _load(self, module: str) -> None:
        self._worker.submit(partial(import_module, f"asplan_gui.{module}"))

    def _step(self) -> None:
        workers = self._window.findChildren(Worker)
        if any(each.is_busy for each in workers) or are_turns_due() or modal.open_dialog():
            return
        if make_qt_types() and next(self._steps, self) is self:
            self.timer.stop()
