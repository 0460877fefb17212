"""What is done with a rejected lot: the disposition, its quantities and its paperwork."""

from dataclasses import dataclass
from enum import StrEnum

import msgspec

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.specification import check_text
from asplan_gui.text.language import tr


class Disposition(StrEnum):
    """What was done with a rejected lot. The values are stored."""

    RETURNED = "returned"
    SORTED = "sorted"
    REWORKED = "reworked"
    SCRAPPED = "scrapped"
    USED_AS_IS = "used_as_is"

    @property
    def quantities(self) -> tuple[str, ...]:
        """The fields of `Disposal` that it has. Sorting and reworking divide a lot in two."""
        divides = self in (Disposition.SORTED, Disposition.REWORKED)
        return ("good", "scrapped") if divides else ("quantity",)


@dataclass(frozen=True)
class Disposal:
    """A disposition with any numbers of items, and any number of a nonconformance report."""

    disposition: Disposition
    quantity: int | None = None
    good: int | None = None
    scrapped: int | None = None
    nonconformance: str = ""

    def __post_init__(self) -> None:
        check_text(self.nonconformance, "nonconformance")
        for name in self.counts.keys() - self.disposition.quantities:
            text = tr(
                "A sorted or reworked lot has a number of good items and a number scrapped. "
                "Any other has one quantity."
            )
            raise InputError(text, name)

    @classmethod
    def from_event(cls, typed: str, data: str) -> "Disposal":
        """An earlier release's event has no `data`."""
        return msgspec.convert(msgspec.json.decode(data or "{}") | {"disposition": typed}, cls)

    @property
    def counts(self) -> dict[str, int]:
        """The quantities that were given."""
        counts = {"quantity": self.quantity, "good": self.good, "scrapped": self.scrapped}
        return {name: count for name, count in counts.items() if count is not None}

    @property
    def data(self) -> str:
        """The JSON that the event stores, or "" if there is only the disposition."""
        number = {"nonconformance": self.nonconformance} if self.nonconformance else {}
        return msgspec.json.encode(self.counts | number).decode() if self.counts or number else ""

    def check_fits(self, lot_size: int | None) -> None:
        """Refuse more items than the lot has."""
        if lot_size is not None and (total := sum(self.counts.values())) > lot_size:
            text = tr("The quantities come to {total}, but the lot's size is {size}.")
            raise InputError(text.format(total=total, size=lot_size), next(iter(self.counts)))
