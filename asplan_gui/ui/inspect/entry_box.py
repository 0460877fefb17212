"""The one line that a keyboard, a scanner and a gauge all type into."""

from dataclasses import replace

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit

from asplan_gui.gauges.lines import holds_several
from asplan_gui.gauges.supplier_labels import ISO_START
from asplan_gui.services.inspection.keys import MACHINE_SECONDS, PAUSE_SECONDS, Line, is_within_line
from asplan_gui.ui.common.keys import ending_of, separator_of, text_of
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import enlarge


class EntryBox(QLineEdit):
    """It is empty again after every entry, so that nothing can join what comes next.

    While it `expects_gauge`, a Tab between the fields of a gauge's line ends no entry.
    """

    entered = Signal(object)
    several_pasted = Signal()
    undo_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        # The default length would silently cut off a long paste from the context menu.
        self.setMaxLength(2**31 - 1)
        self.setAcceptDrops(False)
        enlarge(self, 1.9)
        set_role(self, "entry")
        self.expects_gauge, self._last_key = False, 0.0
        self._paused_at, self._rest_by_machine, self._all_at_once = 0, False, False
        self.textChanged.connect(self._forget_pause)

    def take_text(self) -> str:
        """Empty the box, and return what it held."""
        text = self.text()
        self.clear()
        return text

    def is_mid_line(self, time: float) -> bool:
        """Whether a machine is still sending the text that the box holds."""
        return bool(self.text()) and time - self._last_key <= MACHINE_SECONDS

    def event(self, event: QEvent) -> bool:
        """Tab must be seen here, before it moves the focus."""
        if isinstance(event, QKeyEvent) and self._ends_label(event):
            event.accept()
            return True
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if (ends_line := ending_of(event)) is not None:
                if not ends_line and self.expects_gauge and is_within_line(self.text()):
                    self.insert("\t")
                    return True
                paused_at, at_once = self._paused_at, self.is_mid_line(event.timestamp() / 1000)
                by_machine = self._rest_by_machine and at_once and len(self.text()) > paused_at + 2
                line = Line(self.take_text(), ends_line, paused_at, by_machine)
                self.entered.emit(replace(line, is_by_machine=at_once and self._all_at_once))
                return True
            self._note_pause(event)
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = QKeySequence.StandardKey
        if event.matches(keys.Paste) and holds_several(QApplication.clipboard().text()):
            self.several_pasted.emit()
        elif event.matches(keys.Undo) and not self.text():
            if not event.isAutoRepeat():
                self.undo_requested.emit()
        elif separator := separator_of(event):
            self.insert(separator)
        elif event.key() == Qt.Key.Key_Escape:
            self.clear()
        else:
            super().keyPressEvent(event)

    def _ends_label(self, event: QKeyEvent) -> bool:
        """An ISO 15434 label ends with Ctrl+D, which must not ask for a disposition."""
        is_control = event.modifiers() == Qt.KeyboardModifier.ControlModifier
        return is_control and event.key() == Qt.Key.Key_D and ISO_START in self.text()

    def _note_pause(self, event: QKeyEvent) -> None:
        if text_of(event):
            now = event.timestamp() / 1000
            self._all_at_once = not self.text() or (self._all_at_once and self.is_mid_line(now))
            if self.text() and now - self._last_key > PAUSE_SECONDS:
                self._paused_at, self._rest_by_machine = len(self.text()), True
            elif not self.is_mid_line(now):
                self._rest_by_machine = False
            self._last_key = now

    def _forget_pause(self, text: str) -> None:
        self._paused_at = self._paused_at if len(text) > self._paused_at else 0
