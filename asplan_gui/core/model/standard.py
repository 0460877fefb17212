"""A sampling standard as a plan names it, and the rows of its table."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.specification import check_text

MIL_STD_414, MIL_STD_105E = "MIL-STD-414", "MIL-STD-105E"
# MIL-STD-105E counts defects at any AQL above this.
MOST_PERCENT_DEFECTIVE = Decimal("0.1")


class Severity(StrEnum):
    """How strictly lots are inspected. The values are stored."""

    NORMAL = "normal"
    TIGHTENED = "tightened"
    REDUCED = "reduced"
    DISCONTINUED = "discontinued"


# Those for which a table has plans.
TABLED_SEVERITIES = (Severity.NORMAL, Severity.TIGHTENED, Severity.REDUCED)


@dataclass(frozen=True)
class TableRow:
    """The plan for a range of lot sizes: `ac` and `re` by attributes, or else `k`, `m` or both.

    Without a `lot_max` the range has no end. `m` is a fraction. In a double or a multiple plan by
    attributes, `n`, `ac` and `re` are the last sample's, and `earlier` has those of the others.
    """

    lot_min: int
    lot_max: int | None
    severity: Severity
    n: int
    k: Decimal | None = None
    m: Decimal | None = None
    ac: int | None = None
    re: int | None = None
    code_letter: str = ""
    earlier: tuple[tuple[int, int | None, int | None], ...] = ()

    def __post_init__(self) -> None:
        if not 1 <= self.lot_min <= (self.lot_max or self.lot_min) or self.lot_max == 0:
            raise RefusalError(Fault.LOT_RANGE_REVERSED, "lot_min")
        if (self.ac is None) == (
            self.k is None and self.m is None
        ) or self.severity not in TABLED_SEVERITIES:
            raise RefusalError(Fault.ROW_NEEDS_ONE_RULE)

    @property
    def total(self) -> int:
        """The items in all its samples."""
        return self.n + sum(n for n, _, _ in self.earlier)

    def covers(self, lot_size: int) -> bool:
        """Whether a lot of this size gets this plan."""
        return self.lot_min <= lot_size <= (self.lot_max or lot_size)


@dataclass(frozen=True)
class Standard:
    """A table, a column of it, and the lot and the severity that a plan was looked up for.

    A plant's own table travels with the plan, as its `rows`. The last two fields say what was
    found: the letter, and the table's first sample, which may be more than the lot has.
    """

    name: str
    level: str
    aql: Decimal | None
    lot_size: int
    severity: Severity = Severity.NORMAL
    is_own: bool = False
    rows: tuple[TableRow, ...] = ()
    code_letter: str = ""
    tabled_n: int = 0

    def __post_init__(self) -> None:
        for name in ("name", "level", "code_letter"):
            check_text(getattr(self, name), name)
        if self.severity not in TABLED_SEVERITIES:
            raise RefusalError(
                Fault.SEVERITY_NOT_TABLED, "severity", name=self.name, severity=self.severity
            )

    @property
    def inspects_all(self) -> bool:
        """Whether the sample is the whole lot."""
        return self.tabled_n >= self.lot_size

    @property
    def is_of_defects(self) -> bool:
        """Whether its AQL can only be in defects per hundred units."""
        return self.name == MIL_STD_105E and (self.aql or 0) > MOST_PERCENT_DEFECTIVE

    @property
    def scheme(self) -> tuple[str, str, Decimal | None]:
        """The name, level and AQL, as a contract gives them. They are the same for every lot."""
        return self.name, self.level, self.aql
