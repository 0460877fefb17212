"""The menu's entries for how a sample is taken: its order, its items and its severity."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu

from asplan_gui.core.model.standard import Severity
from asplan_gui.services.inspection import record_acts
from asplan_gui.text.language import tr
from asplan_gui.ui.inspect.controls import Controls


class SampleMenu(QObject):
    """Menu entries that do not apply to the part at the bench are hidden."""

    def __init__(self, controls: Controls, menu: QMenu) -> None:
        super().__init__(menu)
        self._controls = controls
        menu.addSeparator()
        self.draw = menu.addAction(
            tr("&Draw the items to pull"), partial(controls.do, record_acts.draw)
        )
        self.habits = {
            "asks_serials": menu.addAction(tr("Ask for &serial numbers")),
            "by_check": menu.addAction(tr("Ta&ke one characteristic at a time, not one item")),
            "drops_zeros": menu.addAction(tr("The gauge leaves out trailing &zeros")),
        }
        for name, action in self.habits.items():
            action.setCheckable(True)
            action.triggered.connect(partial(self._set_habit, name))
        names = {
            Severity.REDUCED: tr("Approve &reduced inspection…"),
            Severity.NORMAL: tr("Return to n&ormal inspection…"),
            Severity.TIGHTENED: tr("Go to &tightened inspection…"),
        }
        self.orders = {
            key: menu.addAction(name, partial(controls.order, key)) for key, name in names.items()
        }
        menu.aboutToShow.connect(self.follow)

    def follow(self) -> None:
        """Offer what the lot on show allows."""
        bench = self._controls.bench
        record, allowed = bench.record, record_acts.orders(bench)
        self.draw.setEnabled(record is not None and not (record.drawn or record.has_readings))
        self.habits["by_check"].setVisible(record is not None and record.part.has_several)
        for name, action in self.habits.items():
            action.setChecked(getattr(bench.station.memory, name))
        for severity, action in self.orders.items():
            action.setVisible(severity in allowed)

    def _set_habit(self, name: str) -> None:
        habit = {name: self.habits[name].isChecked()}
        self._controls.do(lambda bench: bench.station.remember(**habit))
