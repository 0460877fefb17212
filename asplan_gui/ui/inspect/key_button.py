"""A button of the bench: it names its key, and never takes the focus from the entry box."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QPushButton, QSizePolicy

from asplan_gui.ui.common.widgets import BUTTON_HEIGHT


class KeyButton(QPushButton):
    """The key acts at once. Qt's own button shortcut acts 100 ms later, behind the next keys."""

    def __init__(
        self, label: str, clicked: Callable[[], object], key: str = "", *, shown_key: str = ""
    ) -> None:
        """A `shown_key` is only named on the label: another widget handles it."""
        super().__init__()
        self.setMinimumHeight(BUTTON_HEIGHT)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.clicked.connect(lambda: clicked())
        # A held key must not answer the next query too.
        QShortcut(QKeySequence(key), self, self.click).setAutoRepeat(False)
        self.set_label(label, key or shown_key)

    def set_label(self, label: str, key: str) -> None:
        """Show the label and its key. "&" is escaped, since the label may hold a user's text."""
        self.setAccessibleName(label)
        if "+" in key:
            # A German keyboard says Strg.
            key = QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)
        self.setText(f"{label}  ({key})".removesuffix("  ()").replace("&", "&&"))
