"""Which lot this is, and who inspects it."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QWidget

from asplan_gui.records.details import FIRST_FIELDS, LATER_FIELDS, OWN, Details, detail_name
from asplan_gui.records.register import Gauge, OwnDetail, Register
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, FieldRow
from asplan_gui.ui.common.keys import ending_of
from asplan_gui.ui.common.widgets import REFUSES_LABELS, OneLine, take_numbers

_KEYS = {"supplier": "Alt+S", "size": "Alt+Z", "note": "Alt+T", "gauge": "Alt+G"}


class DetailsBar(QWidget):
    """Leaving a changed field emits `edited`. Leaving a field by a key emits `ended`.

    The lot number and the inspector are only shown, since the entry box takes them.
    """

    edited = Signal(str, str)
    ended = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.shown = {key: OneLine("heading", 1.2) for key in ("lot", "inspector")}
        self.fields: dict[str, Field] = {}
        self.setProperty(REFUSES_LABELS, True)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for column, (key, label) in enumerate(self.shown.items()):
            grid.addWidget(QLabel(detail_name(key)), 0, column, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(label, 1, column)
            grid.setColumnStretch(column, 1)
        usual = [self._field(key) for key in FIRST_FIELDS if key not in self.shown]
        take_numbers(self.fields["size"])
        grid.addWidget(FieldRow(*usual), 0, 2, 2, 1)
        grid.setColumnStretch(2, 3)
        self._further = QHBoxLayout()
        self._further.setSpacing(10)
        grid.addLayout(self._further, 2, 0, 1, 3)
        self._rows: dict[str, FieldRow] = {}

    def _field(self, key: str) -> Field:
        shortcut = _KEYS.get(key, "")
        self.fields[key] = field = Field(detail_name(key), shortcut, tr("optional"))
        field.label.setTextFormat(Qt.TextFormat.PlainText)
        field.label.setText(detail_name(key).replace("&", "&&"))
        field.edit.editingFinished.connect(partial(self.finish, key))
        field.edit.installEventFilter(self)
        QShortcut(QKeySequence(shortcut), self, partial(self.edit, key))
        return field

    def offer(self, *keys: str) -> None:
        """Bring further details into sight, in a second row."""
        for key in keys:
            if key not in self.fields:
                self._rows[key] = FieldRow(self._field(key))
                self._further.addWidget(self._rows[key], 1)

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

    def edit_further(self) -> None:
        """Bring the purchase order and the gauge into sight, and put the cursor in the first."""
        self.offer(*LATER_FIELDS)
        for key in LATER_FIELDS:
            self._rows[key].show()
        self.edit(LATER_FIELDS[0])

    def finish(self, *keys: str) -> None:
        """Emit `edited` for each changed field among `keys`, or among all if none is given."""
        for key in keys or list(self.fields):
            if (edit := self.fields[key].edit).isModified():
                edit.setModified(False)
                self.edited.emit(key, edit.text())

    def write(self, details: Details, register: Register, *, needs_size: bool) -> None:
        """Show the lot's details, leaving half-typed fields alone.

        A further detail is out of sight until some lot has it, or the register lists it.
        """
        self.fields["size"].edit.setPlaceholderText("" if needs_size else tr("optional"))
        for key, label in self.shown.items():
            label.say(str(details.value_of(key) or "–"))
        own = [OWN + name for name in (*(x.name for x in register.active(OwnDetail)), *details.own)]
        gauges = register.active(Gauge)
        self.offer(*filter(details.value_of, LATER_FIELDS), *["gauge"] * bool(gauges), *own)
        for key, row in self._rows.items():
            row.setVisible(key in own or key in LATER_FIELDS)
        for key, field in self.fields.items():
            text = str(details.value_of(key) or "")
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
