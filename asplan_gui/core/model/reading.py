"""One measurement of one item."""

from dataclasses import dataclass
from decimal import Decimal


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
