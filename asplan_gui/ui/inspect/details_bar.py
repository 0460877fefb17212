"""Which lot this is, and who inspects it."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.records.record import Details
from asplan_gui.services.history import detail_names
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, FieldRow


class DetailsBar(FieldRow):
    edited = Signal()
    entered = Signal(object)

    def __init__(self) -> None:
        fields = {
            key: Field(name, placeholder="" if key in ("lot", "inspector") else tr("optional"))
            for key, name in detail_names().items()
        }
        super().__init__(*fields.values())
        self.fields = fields
        self._shown: object = None
        for field in fields.values():
            field.edit.editingFinished.connect(self.edited)
            field.edit.returnPressed.connect(partial(self.entered.emit, field))

    @property
    def first_missing(self) -> QLineEdit | None:
        needed = (self.fields[key] for key in ("lot", "inspector"))
        return next((field.edit for field in needed if not field.text), None)

    def read(self) -> Details | None:
        for field in self.fields.values():
            field.show_error("")
        texts = {key: field.text for key, field in self.fields.items()}
        try:
            size = texts.pop("size")
            return Details(size=parse_count(size, "size") if size else None, **texts)
        except InputError as error:
            self.fields[error.field or "lot"].show_error(str(error))
            return None

    def write(self, details: Details, owner: object, *, force: bool = False) -> None:
        """What is half typed stays, unless the details or the lot that owns them have changed."""
        if force or self._shown != (details, owner):
            self._shown = details, owner
            for key, field in self.fields.items():
                field.set_text(str(getattr(details, key) or ""))
                field.show_error("")
