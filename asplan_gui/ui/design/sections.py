"""What the sections of the plan form share. Each reads its value or marks what is wrong."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from asplan_gui.core.errors import InputError
from asplan_gui.ui.common.fields import Field
from asplan_gui.ui.common.widgets import stacked


class Section(QWidget):
    """`more` holds the section's rarer fields, which the form keeps under More options."""

    changed = Signal()

    def lay_out(
        self, fields: dict[str, Field], *rows: QWidget, more: Sequence[QWidget] = ()
    ) -> None:
        """`fields` are keyed by the names that the core's errors use."""
        self.fields = fields
        for field in fields.values():
            field.changed.connect(self.changed)
        stacked(self, *rows)
        self.more = stacked(QWidget(), *more) if more else None

    def set_in_use(self, is_in_use: bool) -> None:
        """Show or hide the whole section."""
        for widget in filter(None, (self, self.more)):
            widget.setVisible(is_in_use)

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
