"""Which lot this is, and who inspects it."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut

from asplan_gui.records.events import Details
from asplan_gui.services.history import detail_names
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, FieldRow
from asplan_gui.ui.common.keys import ending_of
from asplan_gui.ui.common.widgets import take_numbers

_KEYS = {
    "lot": "Alt+L",
    "inspector": "Alt+N",
    "supplier": "Alt+S",
    "size": "Alt+Z",
    "note": "Alt+T",
}


class DetailsBar(FieldRow):
    """A field is `edited` when it is left, and `ended` too if a key left it."""

    edited = Signal(str, str)
    ended = Signal()

    def __init__(self) -> None:
        fields = {
            key: Field(name, _KEYS[key], "" if key in ("lot", "inspector") else tr("optional"))
            for key, name in detail_names().items()
        }
        super().__init__(*fields.values())
        self.fields = fields
        take_numbers(fields["size"])
        for key, field in fields.items():
            field.edit.editingFinished.connect(partial(self.finish, key))
            field.edit.installEventFilter(self)
            QShortcut(QKeySequence(_KEYS[key]), self, partial(self.edit, key))

    @property
    def is_being_edited(self) -> bool:
        return any(field.edit.hasFocus() for field in self.fields.values())

    def edit(self, key: str) -> None:
        """Put the cursor in a field, to type over it."""
        self.fields[key].edit.setFocus()
        self.fields[key].edit.selectAll()

    def finish(self, *keys: str) -> None:
        """Pass on what has been typed into these fields, or into any."""
        for key in keys or self.fields:
            if (edit := self.fields[key].edit).isModified():
                edit.setModified(False)
                self.edited.emit(key, edit.text())

    def write(self, details: Details, *, needs_size: bool) -> None:
        """What is half typed stays."""
        self.fields["size"].edit.setPlaceholderText("" if needs_size else tr("optional"))
        for key, field in self.fields.items():
            text = str(getattr(details, key) or "")
            if not field.edit.isModified() and field.edit.text() != text:
                field.set_text(text)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if escaped := event.key() == Qt.Key.Key_Escape:
            for field in self.fields.values():
                field.edit.setModified(False)
        if not escaped and ending_of(event) is None:
            return False
        self.finish()
        self.ended.emit()
        return True
