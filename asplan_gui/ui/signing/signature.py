"""Asking who makes a change, and why. With people on, it asks for their password too."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QRadioButton, QWidget

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.records.events import Role, Signature, SignatureNeededError
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.people import are_people_on, sign
from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import REFUSES_LABELS, Text
from asplan_gui.ui.signing.working_dialog import WorkingDialog, password_edit


class SignatureDialog(WorkingDialog):
    """With `choices`, it also asks for one of them. An act that keeps no reason asks for none."""

    def __init__(
        self,
        parent: QWidget,
        logbook: Logbook,
        what: str,
        choices: Sequence[str] = (),
        note: str = "",
        needed: Role = Role.SUPERVISOR,
        *,
        asks_reason: bool = True,
    ) -> None:
        title = tr("Name and reason") if asks_reason else tr("Name and password")
        super().__init__(parent, title, tr("Sign"))
        self.setProperty(REFUSES_LABELS, True)
        self._logbook, self._needed, self._has_people = logbook, needed, are_people_on(logbook)
        self.person, self.password, self.reason = QLineEdit(), password_edit(), QLineEdit()
        self.choices = [QRadioButton(choice) for choice in choices]
        self._is_outdated = False
        self.form.addRow(Text(what, "heading"))
        for choice in self.choices:
            self.form.addRow(choice)
            # A click leaves the cursor where a badge may be scanned.
            choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            choice.toggled.connect(self._check)
        self.add_questions()
        if asks_reason:
            usual = tr("The record keeps what was there before, with this name and reason.")
            self.form.addRow(Text(note or usual))
        else:
            self.reason.setText(what)
        signer = tr("&Engineer") if needed is Role.ENGINEER else tr("&Supervisor")
        rows = [
            (
                signer
                if self._has_people and (asks_reason or needed is Role.ENGINEER)
                else tr("&Name"),
                self.person,
            ),
            *[(tr("&Password"), self.password)] * self._has_people,
            *[(tr("&Reason"), self.reason)] * asks_reason,
        ]
        self.person.setPlaceholderText(tr("name or badge") * self._has_people)
        for label, edit in rows:
            self.form.addRow(label, edit)
            edit.textChanged.connect(self._check)
        for (_, edit), (_, following) in pairwise(rows):
            edit.returnPressed.connect(following.setFocus)
        self.person.setFocus()
        self._check()

    def outdate(self) -> None:
        """What was to be signed has changed. The dialog stays to catch any password."""
        if not (self._has_people and self.isVisible()):
            self.reject()
            return
        self._is_outdated = True
        self.worker.cancel()
        self.message.setText(tr("The lot has changed meanwhile. Cancel, and look at it first."))
        self._check()

    def add_questions(self) -> None:
        """A subclass may ask for more, between the choices and the signature."""

    @property
    def chosen(self) -> int | None:
        """The number of the choice, from 0."""
        return next((at for at, each in enumerate(self.choices) if each.isChecked()), None)

    def ask(self) -> Signature | None:
        """None for Cancel."""
        return self.outcome if self.run() else None

    def job(self) -> Callable[[], object]:
        signature, password = self._typed(), self.password.text()
        if password and password in signature.reason:
            raise InputError(tr("The reason contains the password. Take it out."))
        if not self._has_people:
            # The records may be out of reach just now, and still check the signature themselves.
            return lambda: signature
        return partial(sign, self._logbook, signature, self._needed, lambda: password)

    def refuse(self, error: ASPlanError) -> None:
        super().refuse(error)
        if getattr(error, "field", "") == "password":
            self.password.clear()
            self.password.setFocus()

    def _typed(self) -> Signature:
        return Signature(self.person.text().strip(), self.reason.text().strip())

    def _check(self) -> None:
        is_whole = False
        with suppress(SignatureNeededError):
            is_whole = bool(self._typed() and (self.password.text() or not self._has_people))
        self.ok.setEnabled(
            is_whole and not (self._is_outdated or (self.choices and self.chosen is None))
        )


def engineers_signature(parent: QWidget, logbook: Logbook, what: str) -> Signature | None:
    """Ask for an engineer's name and password, with people on. None for Cancel."""
    return SignatureDialog(parent, logbook, what, needed=Role.ENGINEER, asks_reason=False).ask()
