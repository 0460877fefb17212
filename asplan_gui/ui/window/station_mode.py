"""Station mode: Design stays out of sight until the engineer's password is given."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.passwords import hashed, is_password
from asplan_gui.services.records.people import are_people_on
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.common.widgets import Text, take_numbers
from asplan_gui.ui.signing.signature import engineers_signature

_KEY = "station_password"
# In place of a hash, where the station was locked with people on.
_ANY_ENGINEER = "people"


class StationMode(QObject):
    """Once it is on, the station is locked at every start.

    With people on, any engineer can unlock it, and it needs no password of its own.
    """

    changed = Signal()

    def __init__(
        self,
        parent: QWidget,
        settings: QSettings,
        logbook: Logbook,
        settle_design: Callable[[], bool],
    ) -> None:
        """`settle_design` saves or drops Design's changes, or quitting would offer to save them."""
        super().__init__(parent)
        self._parent, self._settings, self._logbook = parent, settings, logbook
        self._settle_design, self.is_locked = settle_design, self.is_on

    @property
    def is_on(self) -> bool:
        return bool(self._settings.value(_KEY))

    def lock(self) -> None:
        """Lock the station. The first time, this asks for a new password."""
        if not self._settle_design():
            return
        if not self.is_on and are_people_on(self._logbook):
            self._keep(_ANY_ENGINEER)
        elif not self.is_on:
            about = tr("Station mode hides Design until this password is given.")
            typed = self._ask(about, tr("New &password"), tr("Once &more"))
            if typed and typed[0] != typed[1]:
                dialogs.tell(
                    self._parent, tr("The two passwords differ. Station mode is still off.")
                )
            elif typed and (
                done := wait_for(self._parent, tr("Locking…"), lambda: hashed(typed[0]))
            ):
                self._keep(done.result)
        self.is_locked = self.is_on
        self.changed.emit()

    def unlock(self) -> None:
        """Ask for the password, and unlock until the next lock or the end of the program."""
        if self.permits():
            self.is_locked = False
            self.changed.emit()

    def permits(self) -> bool:
        """Whether an engineer's act may go ahead. A locked station asks for the password."""
        if not self.is_locked:
            return True
        kept = str(self._settings.value(_KEY))
        try:
            has_people = self._logbook.register().has_people
        except StorageError as error:
            if kept == _ANY_ENGINEER:
                dialogs.tell(self._parent, str(error))
                return False
            has_people = False
        if kept == _ANY_ENGINEER and not has_people:
            # People were turned off, and nobody is left who could unlock it.
            self._keep("")
            return True
        if has_people and (kept == _ANY_ENGINEER or (way := self._ask_which()) == "person"):
            what = tr("Unlock this station")
            return engineers_signature(self._parent, self._logbook, what) is not None
        if has_people and way is None:
            return False
        typed = self._ask(tr("Give the station's password."), tr("&Password"))
        if not typed:
            return False
        done = wait_for(self._parent, tr("Checking…"), lambda: is_password(typed[0], kept))
        if done and not done.result:
            dialogs.tell(self._parent, tr("That is not the password."))
        return bool(done and done.result)

    def turn_off(self) -> None:
        """Forget the password. The station must be unlocked."""
        if not self.is_locked:
            self._keep("")
            self.changed.emit()

    def _ask_which(self) -> str | None:
        ways = {"person": tr("With my own password"), "station": tr("With the station's password")}
        return dialogs.ask(self._parent, tr("How do you want to unlock this station?"), ways)

    def _keep(self, text: str) -> None:
        self._settings.setValue(_KEY, text)
        self._settings.sync()

    def _ask(self, about: str, *labels: str) -> list[str]:
        dialog = QDialog(self._parent)
        dialog.setWindowTitle(tr("Station mode"))
        dialog.setMinimumWidth(420)
        take_numbers(dialog)
        form, edits = QFormLayout(dialog), [QLineEdit() for _ in labels]
        form.addRow(Text(about))
        for label, edit in zip(labels, edits, strict=True):
            edit.setEchoMode(QLineEdit.EchoMode.Password)
            form.addRow(label, edit)
        standard = QDialogButtonBox.StandardButton
        form.addRow(buttons := QDialogButtonBox(standard.Ok | standard.Cancel))

        def accept_or_go_on() -> None:
            # Stay open while a field is blank, or the password would show at the bench.
            blank = next((edit for edit in edits if not edit.text()), None)
            (blank.setFocus if blank else dialog.accept)()

        buttons.accepted.connect(accept_or_go_on)
        buttons.rejected.connect(dialog.reject)
        typed = [edit.text() for edit in edits] if modal.run(dialog) else []
        dialog.deleteLater()
        return typed
