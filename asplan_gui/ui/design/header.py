"""The form's fields for the part as a whole."""

import re
from dataclasses import replace

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import FIRST_REVISION, Header
from asplan_gui.core.model.receiving import DefectCode, Receiving, SkipLot
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, FieldRow
from asplan_gui.ui.common.widgets import OneLine
from asplan_gui.ui.design.sections import Section


class HeaderSection(Section):
    """The part's name and its plan's revision, and under More options how its lots are received."""

    def __init__(self) -> None:
        super().__init__()
        self.part = Field(tr("Part"))
        self.revision = Field(
            tr("Revision"),
            tr("The revision is shown at the bench, and in every record"),
            FIRST_REVISION,
        )
        self.skip_lot = Field(
            tr("Skip-lot: accepted lots, and the share then inspected"),
            tr(
                "10:1/4 inspects a quarter of a supplier's lots once ten in a row are accepted. "
                "10:1/2,1/4 inspects half, and after ten more a quarter."
            ),
            tr("off, or such as 10:1/4"),
        )
        self.defect_codes = Field(
            tr("Defect codes"),
            tr("A line for each: a code that can be scanned, and then its meaning"),
            tr("optional, such as SCR scratch"),
            lines=2,
        )
        self.label_numbers = Field(
            tr("Numbers on suppliers' labels"),
            tr("The GTIN or the supplier's part number, with commas between several"),
            tr("if they differ from the part's name"),
        )
        rarer = {
            name: getattr(self, name) for name in ("skip_lot", "defect_codes", "label_numbers")
        }
        self.approval = OneLine("muted")
        self.approval.hide()
        self.lay_out(
            {"part": self.part, "revision": self.revision, **rarer},
            FieldRow(self.part, self.revision, widths=(3, 1)),
            self.approval,
            more=[FieldRow(each) for each in rarer.values()],
        )

    @property
    def typed_skip_lot(self) -> SkipLot | None:
        """None if the field is blank, or wrong."""
        return self.skip_lot.read(SkipLot.parse) if self.skip_lot.text else None

    def read(self, before: Header | None = None) -> Header | None:
        """The header of a plan that has changed since `before`, or None after a mistake."""
        lines = filter(str.strip, self.defect_codes.text.splitlines())
        numbers = filter(None, map(str.strip, re.split("[,\uff0c\u3001]", self.label_numbers.text)))
        try:
            skip_lot = SkipLot.parse(self.skip_lot.text) if self.skip_lot.text else None
            receiving = Receiving(skip_lot, tuple(map(DefectCode.parse, lines)), tuple(numbers))
            header = (before or Header()).edited(self.part.text, self.revision.text)
        except InputError as error:
            self.blame(error)
            return None
        return replace(header, receiving=receiving)

    def write(self, header: Header) -> None:
        receiving = header.receiving
        self.part.set_text(header.name)
        self.revision.set_text(header.revision)
        self.skip_lot.set_text(str(receiving.skip_lot or ""))
        self.defect_codes.set_text("\n".join(map(str, receiving.defect_codes)))
        self.label_numbers.set_text(", ".join(receiving.label_numbers))
