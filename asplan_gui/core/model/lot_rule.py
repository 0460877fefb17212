"""The rules that give each lot a sample by its size, in which no item may fail."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import (
    check_number,
    parse_count,
    parse_proportion,
    proportion_in_percent,
    split_unit,
)


class RuleKind(StrEnum):
    """The values are the names in plan files."""

    # The smallest sample that keeps the consumer's risk, which the plan has as a claim.
    RISK = "risk"
    EVERY_ITEM = "all"
    FIXED = "fixed"
    SHARE = "share"


@dataclass(frozen=True)
class LotRule:
    """`figure` is the fixed number of items, or their share of the lot."""

    kind: RuleKind
    figure: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        figure = check_number(self.figure, "n")
        is_sound = {
            RuleKind.FIXED: figure >= 1 and figure == int(figure),
            RuleKind.SHARE: 0 < figure <= 1,
        }.get(self.kind, figure == 0)
        if not is_sound:
            raise RefusalError(Fault.LOT_RULE, "n")

    @property
    def text(self) -> str:
        """The rule as "risk", "all", "20" or "10%"."""
        if self.kind is RuleKind.SHARE:
            return proportion_in_percent(self.figure)
        return str(int(self.figure)) if self.kind is RuleKind.FIXED else self.kind.value


def parse_lot_rule(text: str) -> LotRule:
    """One of the plain rules, as "all", "20" or "10%"."""
    if text.strip().lower() == RuleKind.EVERY_ITEM:
        return LotRule(RuleKind.EVERY_ITEM)
    if split_unit(text)[1]:
        return LotRule(RuleKind.SHARE, parse_proportion(text))
    return LotRule(RuleKind.FIXED, Decimal(parse_count(text)))
