"""Telling a station what its lot numbers and badges look like, where they are digits alone."""

from PySide6.QtWidgets import QLineEdit, QWidget

from asplan_gui.services.inspection.station import Station
from asplan_gui.text.language import tr
from asplan_gui.ui.common.deliberate_dialog import DeliberateDialog
from asplan_gui.ui.common.widgets import Text, take_numbers


class LabelsDialog(DeliberateDialog):
    """Edits the label patterns, including those that the station learnt from a query's answer."""

    def __init__(self, parent: QWidget, station: Station) -> None:
        super().__init__(parent, tr("Lot numbers and badges"), tr("Save"))
        self._station = station
        take_numbers(self)
        names = {
            "lot_pattern": tr("&Lot numbers look like"),
            "badge_pattern": tr("&Badges look like"),
            "scanner_prefix": tr("The scanner begins each scan &with"),
        }
        self.edits = {name: QLineEdit(getattr(station.memory, name)) for name in names}
        advice = tr(
            "Fill this in only if ASPlan mistakes a label for a reading. # stands for a digit and "
            "* for any text, as in ### or B-*. Put a space between two patterns."
        )
        self.form.addRow(Text(advice))
        for name, label in names.items():
            self.form.addRow(label, self.edits[name])
        advice = tr(
            "If the scanner is set to send a prefix such as ~, no scan can be taken for a reading."
        )
        self.form.addRow(Text(advice, "muted"))

    def ask(self) -> None:
        """Save the settings, unless the user cancels."""
        if self.run():
            self._station.remember(**{name: e.text().strip() for name, e in self.edits.items()})
