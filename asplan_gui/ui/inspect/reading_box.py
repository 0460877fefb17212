"""The box that a keyboard or a gauge types into."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit

from asplan_gui.files.measurements.grid import MAX_FILE_BYTES
from asplan_gui.files.measurements.reader import holds_several
from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import enlarge


class ReadingBox(QLineEdit):
    several_pasted = Signal()
    undo_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Next reading"))
        self.setPlaceholderText(tr("Reading, then Enter"))
        # The default length would silently cut off a long paste from the context menu.
        self.setMaxLength(MAX_FILE_BYTES)
        self.setAcceptDrops(False)
        enlarge(self, 1.9)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = QKeySequence.StandardKey
        if event.matches(keys.Paste) and holds_several(QApplication.clipboard().text()):
            self.several_pasted.emit()
        elif event.matches(keys.Undo) and not self.text():
            self.undo_requested.emit()
        else:
            super().keyPressEvent(event)
