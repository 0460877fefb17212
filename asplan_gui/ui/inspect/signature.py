"""Asking who makes a change to a judged lot, and why."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from asplan_gui.records.record import Record, Signature, SignatureNeededError
from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import Text

# Several records are stored together, and the first is the one to show.
Changed = Record | tuple[Record, ...]
Change = Callable[[Signature | None], Changed]


class SignatureDialog(QDialog):
    def __init__(self, parent: QWidget, what: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Name and reason"))
        self.setMinimumWidth(460)
        self.signature: Signature | None = None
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
        self.signature = None
        with suppress(SignatureNeededError):
            self.signature = Signature(self.person.text().strip(), self.reason.text().strip())
        self.ok.setEnabled(self.signature is not None)


def signed_if_needed(parent: QWidget, what: str, change: Change) -> Changed | None:
    """The changed record, or None if it needs a signature and the user declines."""
    try:
        return change(None)
    except SignatureNeededError:
        dialog = SignatureDialog(parent, what)
        signature = dialog.signature if dialog.exec() else None
        dialog.deleteLater()
        return change(signature) if signature else None
