"""One measurement of one item."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class Reading:
    """A value in the plan's unit, and the text that it came as, which may be in another."""

    typed: str
    value: Decimal
    is_converted: bool = False
