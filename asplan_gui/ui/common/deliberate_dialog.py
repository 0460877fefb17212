"""A dialog that nothing a scanner or a gauge sends can confirm."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from asplan_gui.ui.common import modal

_KEY = "F10"


class DeliberateDialog(QDialog):
    """Its `ok` button takes a click or F10, and never Enter or the focus. Fill in its `form`."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(460)
        self.form, buttons = QFormLayout(), QDialogButtonBox()
        # As the accepting button, Qt would make it the default and give it Enter.
        self.ok = buttons.addButton(f"{verb}  ({_KEY})", QDialogButtonBox.ButtonRole.ActionRole)
        for each in (self.ok, buttons.addButton(QDialogButtonBox.StandardButton.Cancel)):
            each.setAutoDefault(False)
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.ok.clicked.connect(self.accept)
        buttons.rejected.connect(self.reject)
        QShortcut(QKeySequence(_KEY), self, self.ok.click)
        self.column = column = QVBoxLayout(self)
        column.addLayout(self.form)
        column.addWidget(buttons)

    def run(self) -> bool:
        """Whether it was confirmed."""
        is_confirmed = modal.run(self)
        self.deleteLater()
        return is_confirmed
