"""Asking who makes a change to a judged lot, and why."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from asplan_gui.core.language import tr
from asplan_gui.records.record import Record, Signature, SignatureNeededError
from asplan_gui.ui.widgets import Text

Change = Callable[[Signature | None], Record]


class SignatureDialog(QDialog):
    def __init__(self, parent: QWidget, what: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Name and reason"))
        self.setMinimumWidth(460)
        self.person, self.reason = QLineEdit(), QLineEdit()
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok = buttons.button(standard.Ok)
        form = QFormLayout(self)
        form.addRow(Text(what, "heading"))
        form.addRow(Text(tr("The record keeps what was there before, with this name and reason.")))
        form.addRow(tr("&Name"), self.person)
        form.addRow(tr("&Reason"), self.reason)
        form.addRow(buttons)
        for edit in (self.person, self.reason):
            edit.textChanged.connect(self._check)
        self.person.returnPressed.connect(self.reason.setFocus)
        self._check()

    def _check(self) -> None:
        self.ok.setEnabled(bool(self.person.text().strip() and self.reason.text().strip()))


def signed_if_needed(parent: QWidget, what: str, change: Change) -> Record | None:
    """The changed record, or None if it needs a signature and the user declines."""
    try:
        return change(None)
    except SignatureNeededError:
        dialog = SignatureDialog(parent, what)
        agreed = dialog.exec()
        person, reason = dialog.person.text().strip(), dialog.reason.text().strip()
        dialog.deleteLater()
        return change(Signature(person, reason)) if agreed else None
