"""Sections of the plan form. Each reads its value or marks what is wrong."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.ui.common.fields import Field
from asplan_gui.ui.common.widgets import stacked


class Section(QWidget):
    changed = Signal()

    def lay_out(self, fields: dict[str, Field], *rows: QWidget) -> None:
        """`fields` are keyed by the names that the core's errors use."""
        self.fields = fields
        for field in fields.values():
            field.changed.connect(self.changed)
        stacked(self, *rows)

    @property
    def has_error(self) -> bool:
        return any(field.has_error for field in self.fields.values())

    def clear_errors(self) -> None:
        for field in self.fields.values():
            field.show_error("")

    def blame(self, error: InputError) -> bool:
        """Show the error beside its field, if that is in this section."""
        if field := self.fields.get(error.field or ""):
            field.show_error(str(error))
        return field is not None
