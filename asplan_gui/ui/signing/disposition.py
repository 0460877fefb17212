"""Asking what is done with a rejected lot."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from asplan_gui.core.model.numbers import parse_lot_size
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.record import Record
from asplan_gui.services.records.history import disposal_text, disposition_name, quantity_names
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, FieldRow
from asplan_gui.ui.common.widgets import take_numbers
from asplan_gui.ui.signing.signature import SignatureDialog


class DispositionDialog(SignatureDialog):
    """Once `ask` has given a signature, `disposal` is what it was for."""

    disposal: Disposal

    def __init__(self, parent: QWidget, logbook: Logbook, record: Record) -> None:
        self._size, self._earlier = record.details.size, record.disposal
        what = tr("What is done with lot {lot}?").format(lot=record.details.lot)
        names, note = map(disposition_name, Disposition), tr("The lot's verdict stays as it is.")
        if self._earlier is not None:
            note = tr("This replaces its disposition: {old}.").format(
                old=disposal_text(self._earlier)
            )
        super().__init__(parent, logbook, what, list(names), note)
        self.setWindowTitle(tr("Disposition"))

    def add_questions(self) -> None:
        optional = tr("optional")
        self.counts = {key: Field(name, "", optional) for key, name in quantity_names().items()}
        self.counts["quantity"].set_text(str(self._size or ""))
        self.number = Field(tr("Nonconformance no."), "", optional)
        self.number.set_text(self._earlier.nonconformance if self._earlier else "")
        self.form.addRow(row := FieldRow(*self.counts.values(), self.number, widths=(2, 2, 2, 3)))
        take_numbers(row)
        for choice in self.choices:
            choice.toggled.connect(self._offer_quantities)
        self._offer_quantities()

    def job(self) -> Callable[[], object]:
        given = {key: each.text for key, each in self.counts.items() if each.isEnabled()}
        counts = {key: parse_lot_size(text) for key, text in given.items() if text}
        disposition = list(Disposition)[self.chosen or 0]
        self.disposal = Disposal(disposition, **counts, nonconformance=self.number.text)
        self.disposal.check_fits(self._size)
        return super().job()

    def _offer_quantities(self) -> None:
        wanted = () if self.chosen is None else list(Disposition)[self.chosen].quantities
        for key, field in self.counts.items():
            for each in (field, field.label):
                each.setEnabled(key in wanted)
