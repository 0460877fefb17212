"""Telling a station what its lot numbers, its badges and its suppliers' labels look like."""

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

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
        self.edits["separator"] = separator = QLineEdit(station.memory.separator, maxLength=8)
        separator.setPlaceholderText(tr("only if it sends something else than Ctrl+]"))
        self.form.addRow(tr("Between the &fields of a label, it sends"), separator)
        self.separate_codes = QCheckBox(
            tr("Suppliers' labels have separate &codes: P, 1T, Q, V, K")
        )
        self.separate_codes.setChecked(station.memory.reads_separate_codes)
        self.form.addRow(self.separate_codes)

    def ask(self) -> None:
        """Save the settings, unless the user cancels."""
        if self.run():
            texts = {name: each.text().strip() for name, each in self.edits.items()}
            self._station.remember(**texts, reads_separate_codes=self.separate_codes.isChecked())
