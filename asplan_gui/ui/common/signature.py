"""Asking who makes a change to a judged lot, and why."""

from collections.abc import Sequence
from contextlib import suppress

from PySide6.QtWidgets import QLineEdit, QRadioButton, QWidget

from asplan_gui.records.events import Signature, SignatureNeededError
from asplan_gui.text.language import tr
from asplan_gui.ui.common.deliberate_dialog import DeliberateDialog
from asplan_gui.ui.common.widgets import REFUSES_LABELS, Text


class SignatureDialog(DeliberateDialog):
    """With `choices`, it also asks for one of them."""

    def __init__(
        self, parent: QWidget, what: str, choices: Sequence[str] = (), note: str = ""
    ) -> None:
        super().__init__(parent, tr("Name and reason"), tr("Sign"))
        self.setProperty(REFUSES_LABELS, True)
        self.signature: Signature | None = None
        self.person, self.reason = QLineEdit(), QLineEdit()
        self.choices = [QRadioButton(choice) for choice in choices]
        form = self.form
        form.addRow(Text(what, "heading"))
        for choice in self.choices:
            form.addRow(choice)
            choice.toggled.connect(self._check)
        form.addRow(
            Text(note or tr("The record keeps what was there before, with this name and reason."))
        )
        form.addRow(tr("&Name"), self.person)
        form.addRow(tr("&Reason"), self.reason)
        for edit in (self.person, self.reason):
            edit.textChanged.connect(self._check)
        self.person.returnPressed.connect(self.reason.setFocus)
        self._check()

    @property
    def chosen(self) -> int | None:
        """The number of the choice, from 0."""
        return next((at for at, each in enumerate(self.choices) if each.isChecked()), None)

    def ask(self) -> Signature | None:
        """None for Cancel."""
        return self.signature if self.run() else None

    def _check(self) -> None:
        self.signature = None
        with suppress(SignatureNeededError):
            self.signature = Signature(self.person.text().strip(), self.reason.text().strip())
        unchosen = bool(self.choices) and self.chosen is None
        self.ok.setEnabled(self.signature is not None and not unchosen)
