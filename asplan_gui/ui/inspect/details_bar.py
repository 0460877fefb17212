"""Which lot this is, and who inspects it."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from asplan_gui.records.details import LATER_FIELDS, Details, detail_names
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, FieldRow
from asplan_gui.ui.common.keys import ending_of
from asplan_gui.ui.common.widgets import REFUSES_LABELS, OneLine, take_numbers

_KEYS = {"supplier": "Alt+S", "size": "Alt+Z", "note": "Alt+T"}


class DetailsBar(QWidget):
    """Leaving a changed field emits `edited`. Leaving a field by a key emits `ended`.

    The lot number and the inspector are only shown, since the entry box takes them.
    """

    edited = Signal(str, str)
    ended = Signal()

    def __init__(self) -> None:
        super().__init__()
        names = detail_names()
        self.shown = {key: OneLine("heading", 1.2) for key in ("lot", "inspector")}
        self.fields = {
            key: Field(name, _KEYS.get(key, ""), tr("optional"))
            for key, name in names.items()
            if key not in self.shown
        }
        self.setProperty(REFUSES_LABELS, True)
        take_numbers(self.fields["size"])
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for column, (key, label) in enumerate(self.shown.items()):
            grid.addWidget(QLabel(names[key]), 0, column, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(label, 1, column)
            grid.setColumnStretch(column, 1)
        usual = [field for key, field in self.fields.items() if key not in LATER_FIELDS]
        grid.addWidget(FieldRow(*usual), 0, 2, 2, 1)
        grid.setColumnStretch(2, 3)
        # Each of these is out of sight until some lot has it.
        self._later = {key: FieldRow(self.fields[key]) for key in LATER_FIELDS}
        for column, row in enumerate(self._later.values(), 3):
            grid.addWidget(row, 0, column, 2, 1)
            row.hide()
        for key, field in self.fields.items():
            field.edit.editingFinished.connect(partial(self.finish, key))
            field.edit.installEventFilter(self)
            QShortcut(QKeySequence(_KEYS.get(key, "")), self, partial(self.edit, key))

    @property
    def is_being_edited(self) -> bool:
        return any(field.edit.hasFocus() for field in self.fields.values())

    @property
    def is_half_typed(self) -> bool:
        return any(field.edit.isModified() for field in self.fields.values())

    def edit(self, key: str) -> None:
        """Put the cursor in a field, to type over it."""
        self.fields[key].edit.setFocus()
        self.fields[key].edit.selectAll()

    def finish(self, *keys: str) -> None:
        """Emit `edited` for each changed field among `keys`, or among all if none is given."""
        for key in keys or self.fields:
            if (edit := self.fields[key].edit).isModified():
                edit.setModified(False)
                self.edited.emit(key, edit.text())

    def write(self, details: Details, *, needs_size: bool) -> None:
        """Show the lot's details, leaving half-typed fields alone."""
        self.fields["size"].edit.setPlaceholderText("" if needs_size else tr("optional"))
        for key, label in self.shown.items():
            label.say(getattr(details, key) or "–")
        for key, field in self.fields.items():
            text = str(getattr(details, key) or "")
            if text and key in self._later:
                self._later[key].show()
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
