"""A dialog whose answer takes a moment to check or store, and may be refused."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from asplan_gui.core.errors import ASPlanError
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common.deliberate_dialog import DeliberateDialog
from asplan_gui.ui.common.widgets import KEEPS_KEYS, Text, take_numbers


def password_edit() -> QLineEdit:
    """A field that hides its text. Digits in it are not taken for a stray reading."""
    edit = QLineEdit()
    edit.setEchoMode(QLineEdit.EchoMode.Password)
    take_numbers(edit)
    return edit


class WorkingDialog(DeliberateDialog):
    """It closes only once its `job` has run on a worker. A refusal leaves all that was typed."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent, title, verb)
        self.setProperty(KEEPS_KEYS, True)
        self.outcome: Any = None
        self.message, self.worker = Text(role="error"), Worker(self)
        # Its room is kept, so that no button moves.
        self.message.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.column.insertWidget(1, self.message)
        self.worker.finished.connect(self._close_with)
        self.worker.refused.connect(self.refuse)
        self.worker.crashed.connect(self.reject)

    def job(self) -> Callable[[], object]:
        """The work for what is typed now. It must touch no widget."""
        raise NotImplementedError

    def accept(self) -> None:
        if not self.worker.is_busy:
            self.message.clear()
            try:
                self.worker.submit(self.job())
            except ASPlanError as error:
                self.refuse(error)

    def reject(self) -> None:
        if self.isVisible():
            self.worker.abandon()
        super().reject()

    def refuse(self, error: ASPlanError) -> None:
        """Say why the dialog stays open."""
        self.message.setText(str(error))

    def _close_with(self, outcome: object) -> None:
        self.outcome = outcome
        self.worker.shut_down()
        super().accept()
