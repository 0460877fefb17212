"""One measurement of one item."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class Reading:
    """A value, and the text that it came as."""

    typed: str
    value: Decimal
