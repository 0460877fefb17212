"""One measurement of one item."""

from dataclasses import dataclass
from decimal import Decimal

from asplan_gui.core.errors import Fault, RefusalError


@dataclass(frozen=True, slots=True)
class Reading:
    """A value in the plan's unit, and the text that it came as, which may be in another.

    A pass-or-fail characteristic's value is the number of nonconforming ones among so many `items`.
    `serial` is the item's own number, if it has one.
    """

    typed: str
    value: Decimal
    is_converted: bool = False
    items: int = 1
    serial: str = ""


def count_reading(typed: str, count: int, items: int) -> Reading:
    """A reading that stands for `count` nonconforming items among `items`."""
    if count > items:
        raise RefusalError(Fault.COUNT_ABOVE_N, "nonconforming", count=count, n=items)
    return Reading(typed, Decimal(count), items=items)


def marks_of(value: Decimal, items: int) -> list[Decimal]:
    """A value for each item. A count does not say which items failed, so its 1s come first."""
    return (
        [value] if items == 1 else [Decimal(1)] * int(value) + [Decimal(0)] * (items - int(value))
    )
