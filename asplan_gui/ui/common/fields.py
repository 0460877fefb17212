"""Text fields that parse what is typed, and explain a mistake beside it.

They are not spin boxes, which drop a decimal comma, round, and change under the mouse wheel.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import TypeVar

from PySide6.QtCore import QLocale, QSignalBlocker, Signal
from PySide6.QtGui import QFocusEvent, QMouseEvent
from PySide6.QtWidgets import (
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import (
    ambiguous_mark,
    parse_number,
    parse_proportion,
    proportion,
    split_unit,
)
from asplan_gui.text.language import tr
from asplan_gui.ui.common.theme import set_role
from asplan_gui.ui.common.widgets import Message

T = TypeVar("T")


class LinesEdit(QPlainTextEdit):
    """Several lines, with as much of `QLineEdit`'s manner as a form needs."""

    editingFinished = Signal()

    def text(self) -> str:
        """All the lines."""
        return self.toPlainText()

    def setText(self, text: str) -> None:
        """Replace all the lines."""
        self.setPlainText(text)

    def isModified(self) -> bool:
        """Whether the user has changed the text."""
        return self.document().isModified()

    def setModified(self, modified: bool) -> None:
        """Say whether the user has changed the text."""
        self.document().setModified(modified)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.editingFinished.emit()


class _ValueEdit(QLineEdit):
    """Typing replaces a value that ASPlan put here, as a newcomer expects of the example's."""

    _is_untouched = True

    def setText(self, text: str | None) -> None:
        super().setText(text)
        self._is_untouched = True

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if self._is_untouched and not self.isModified():
            self.selectAll()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A second click places the cursor."""
        super().mouseReleaseEvent(event)
        if self._is_untouched and not (self.isModified() or self.hasSelectedText()):
            self.selectAll()
        self._is_untouched = False


class Field(QWidget):
    """A line of text with its label and its message, which `FieldRow` lays out."""

    changed = Signal()

    def __init__(
        self, label: str, tooltip: str = "", placeholder: str = "", lines: int = 1
    ) -> None:
        super().__init__()
        self.edit: QLineEdit | LinesEdit = _ValueEdit()
        self.edit.setTextMargins(1, 1, 1, 1)
        if lines > 1:
            self.edit = LinesEdit()
            self.edit.setTabChangesFocus(True)
            self.edit.setFixedHeight((lines + 1) * self.fontMetrics().lineSpacing())
        else:
            # The outline of a wrong field would otherwise change its height.
            self.edit.setFixedHeight(self.edit.sizeHint().height())
        self.edit.setPlaceholderText(placeholder)
        self.edit.setAccessibleName(label)
        self.edit.setToolTip(tooltip)
        self.edit.textChanged.connect(self.changed)
        self.label = QLabel(label)
        self.label.setToolTip(tooltip)
        self.label.setBuddy(self.edit)
        self.message = Message()
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 0, 0, 0)
        self.row.setSpacing(4)
        self.row.addWidget(self.edit)

    @property
    def text(self) -> str:
        return self.edit.text().strip()

    def set_text(self, text: str) -> None:
        """Set the text, scrolled to its beginning."""
        self.edit.setText(text)
        if isinstance(self.edit, QLineEdit):
            self.edit.setCursorPosition(0)

    def set_number(self, text: str) -> None:
        """Show a number with the user's decimal mark, or 74.030 could be read as thousands."""
        self.set_text(text.replace(".", ",") if QLocale().decimalPoint() == "," else text)

    def show_error(self, text: str) -> None:
        """An empty text clears the error."""
        self.message.say(text, "error")
        set_role(self.edit, "wrong" if text else "")

    @property
    def has_error(self) -> bool:
        return bool(self.edit.property("role") == "wrong")

    def read(self, parse: Callable[[str], T]) -> T | None:
        """The value, or None with the reason on show."""
        try:
            return parse(self.text)
        except InputError as error:
            self.show_error(str(error))
            return None

    def number(self) -> Decimal | None:
        """The field's value, with a note if its separator could be misread."""
        value = self.read(parse_number)
        self.note_ambiguous_numbers()
        return value

    def note_ambiguous_numbers(self) -> None:
        """Say how a number such as 1,250 was read, if its mark separates thousands here."""
        mark = QLocale().groupSeparator()
        for figure in () if self.has_error else re.findall("[0-9.,]+", self.text):
            if ambiguous_mark(figure) == mark:
                note = tr("Read as a decimal number. For {whole}, leave the separator out.")
                self.message.say(note.format(whole=figure.replace(mark, "")), "muted")


class ProportionField(Field):
    """A percentage, unless the text brings its own unit, as in 500 ppm."""

    def __init__(self, label: str, tooltip: str) -> None:
        super().__init__(label, tooltip)
        self._unit = QLabel("%")
        self.row.addWidget(self._unit)
        self.changed.connect(self._show_unit)

    def proportion(self) -> Decimal | None:
        """As a fraction. A bare number is in percent."""
        return self.read(lambda text: parse_proportion(text, bare_unit="%"))

    def set_proportion(self, value: Decimal | None) -> None:
        """From a fraction. None empties the field."""
        self.set_number("" if value is None else proportion(value).removesuffix("%"))

    def _show_unit(self) -> None:
        self._unit.setVisible(not split_unit(self.text)[1])


class Picker(QWidget):
    """A choice among some texts, which `FieldRow` lays out like a field."""

    changed = Signal()

    def __init__(self, label: str) -> None:
        super().__init__()
        self.box, self.label, self.message = QComboBox(), QLabel(label), Message()
        self.box.setAccessibleName(label)
        self.box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.box.currentIndexChanged.connect(self.changed)
        self.label.setBuddy(self.box)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.box)

    @property
    def value(self) -> str:
        """The key of the chosen text."""
        return str(self.box.currentData() or "")

    def offer(self, texts: Mapping[str, str], *wanted: str) -> None:
        """Choose the first of the `wanted` keys that is on offer, and announce no change."""
        with QSignalBlocker(self.box):
            self.box.clear()
            for key, text in texts.items():
                self.box.addItem(text, key)
            self.box.setCurrentIndex(
                next((list(texts).index(each) for each in wanted if each in texts), 0)
            )

    def show_error(self, text: str) -> None:
        """An empty text clears the error."""
        self.message.say(text, "error")

    def choose(self, key: str) -> None:
        """Select the text with this key, emitting `changed` as a user's choice would."""
        self.box.setCurrentIndex(max(self.box.findData(str(key)), 0))


class FieldRow(QWidget):
    """Fields side by side, with their labels above and their messages below."""

    def __init__(self, *fields: Field | Picker, widths: Sequence[int] = ()) -> None:
        """`widths` are the fields' shares of the row, which are otherwise equal."""
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(10)
        for column, field in enumerate(fields):
            grid.addWidget(field.label, 0, column)
            grid.addWidget(field, 1, column)
            grid.addWidget(field.message, 2 + column, 0, 1, len(fields))
            grid.setColumnStretch(column, widths[column] if widths else 1)
