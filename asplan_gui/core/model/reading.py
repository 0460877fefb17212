"""One measurement of one item."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class Reading:
    typed: str
    value: Decimal
