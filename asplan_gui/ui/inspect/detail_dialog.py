"""Correcting a lot's number or its inspector."""

from PySide6.QtWidgets import QLineEdit, QWidget

from asplan_gui.text.language import tr
from asplan_gui.ui.common.deliberate_dialog import DeliberateDialog


class DetailDialog(DeliberateDialog):
    """The right label may be scanned into it, but only a person can confirm that."""

    def __init__(self, parent: QWidget, name: str, text: str) -> None:
        super().__init__(parent, tr("Correct this lot's details"), tr("Change"))
        self.edit = QLineEdit(text)
        self.edit.selectAll()
        self.form.addRow(name, self.edit)

    def ask(self) -> str | None:
        """None for Cancel."""
        return self.edit.text() if self.run() else None
