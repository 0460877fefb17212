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


def count_reading(count: int, items: int, *, of_defects: bool = False) -> Reading:
    """A reading that stands for `count` nonconforming items, or defects, among `items`."""
    if count > items and not of_defects:
        raise RefusalError(Fault.COUNT_ABOVE_N, "nonconforming", count=count, n=items)
    return Reading(str(count), Decimal(count), items=items)


def marks_of(value: Decimal, items: int) -> list[Decimal]:
    """A value for each item. A count does not say which items failed, so its 1s come first.

    Defects that outnumber the items are spread evenly over them.
    """
    if items == 1:
        return [value]
    each, rest = divmod(int(value), items)
    return [Decimal(each + 1)] * rest + [Decimal(each)] * (items - rest)
