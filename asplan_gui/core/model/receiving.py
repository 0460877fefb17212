"""What a plan says about receiving the part as a whole. All of it is optional."""

import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.specification import check_text

MOST_CLEARANCE, LEAST_SHARE = 100, Fraction(1, 20)
_SHARE = r"[0-9]{1,3}/[1-9][0-9]{0,2}|[0-9]{0,3}\.?[0-9]{1,4}%?"
_CODE = re.compile(r"[^\W\d_][\w.-]{0,19}")
# The bench takes these for a pass or a fail.
_NO_CODES = ("p", "f", "ok", "nok", "pass", "fail", "critical", "major", "minor")


@dataclass(frozen=True)
class SkipLot:
    """After `clearance` accepted lots in a row, only the first of the `shares` is inspected.

    After as many more, the second is, if there is one.
    """

    clearance: int
    shares: tuple[Fraction, ...]

    def __post_init__(self) -> None:
        falls = all(more > less for more, less in pairwise((Fraction(1), *self.shares)))
        is_sound = falls and len(self.shares) in (1, 2) and self.shares[-1] >= LEAST_SHARE
        if not (is_sound and 1 <= self.clearance <= MOST_CLEARANCE):
            raise _not_skip_lot()

    @classmethod
    def parse(cls, text: str) -> "SkipLot":
        """From 10:1/4, or 10:1/2,1/4 for two levels. A share may also be written 25% or 0.25."""
        found = re.fullmatch(
            rf"([0-9]{{1,4}}):({_SHARE})(?:[,;]({_SHARE}))?", "".join(text.split())
        )
        if found is None:
            raise _not_skip_lot()
        texts = filter(None, found.groups()[1:])
        shares = (Fraction(each.rstrip("%")) / (100 if "%" in each else 1) for each in texts)
        return cls(int(found[1]), tuple(shares))

    def __str__(self) -> str:
        return f"{self.clearance}:{','.join(map(str, self.shares))}"

    def share_after(self, accepted: int) -> Fraction:
        """The share of lots to inspect, once so many in a row have been accepted."""
        return (Fraction(1), *self.shares)[min(accepted // self.clearance, len(self.shares))]


def _not_skip_lot() -> RefusalError:
    return RefusalError(Fault.SKIP_LOT, "skip_lot", most=MOST_CLEARANCE, least=str(LEAST_SHARE))


@dataclass(frozen=True)
class DefectCode:
    """A short code that can be scanned, and what it stands for."""

    code: str
    meaning: str = ""

    def __post_init__(self) -> None:
        check_text(self.meaning, "defect_codes")
        if not _CODE.fullmatch(self.code) or self.code.casefold() in _NO_CODES:
            raise RefusalError(Fault.DEFECT_CODE, "defect_codes", text=self.code)

    @classmethod
    def parse(cls, text: str) -> "DefectCode":
        """The code is the first word."""
        return cls(*text.strip().split(maxsplit=1) or [""])

    def __str__(self) -> str:
        return f"{self.code} {self.meaning}".strip()


@dataclass(frozen=True)
class Receiving:
    """`label_numbers` are what suppliers' labels call the part, where that is not its name."""

    skip_lot: SkipLot | None = None
    defect_codes: tuple[DefectCode, ...] = ()
    label_numbers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for number in self.label_numbers:
            check_text(number, "label_numbers")
        for each in self.defect_codes:
            if self.code_named(each.code) is not each:
                raise RefusalError(Fault.DEFECT_CODE_TWICE, "defect_codes", text=each.code)

    def code_named(self, text: str) -> DefectCode | None:
        """The defect code that the text is, whatever its case."""
        return next((x for x in self.defect_codes if x.code.casefold() == text.casefold()), None)
