"""From a table, a level, an AQL and a lot size to a plan."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import proportion_in_percent
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import (
    MIL_STD_105E,
    MOST_PERCENT_DEFECTIVE,
    TABLED_SEVERITIES,
    Severity,
    Standard,
    TableRow,
)
from asplan_gui.core.plans.family import family_of

Rows = tuple[TableRow, ...]
# A level and an AQL. A table of one column needs neither.
Column = tuple[str, Decimal | None]


@dataclass(frozen=True, eq=False)
class Table:
    """A standard or a scheme. Arrows are already followed."""

    name: str
    columns: Mapping[Column, Rows]
    usual_level: str = ""
    is_own: bool = False

    def __post_init__(self) -> None:
        for rows in self.columns.values() if self.is_own else ():
            _check_ranges(self.name, rows)

    @property
    def levels(self) -> list[str]:
        return list(dict.fromkeys(level for level, _ in self.columns))

    @property
    def aqls(self) -> list[Decimal]:
        return sorted({aql for _, aql in self.columns if aql is not None})

    def aqls_for(self, given: Specification) -> list[Decimal]:
        """Those that suit the characteristic. MIL-STD-105E's highest are for defects alone."""
        takes_all = given.counts_defects or self.name != MIL_STD_105E
        return [aql for aql in self.aqls if takes_all or aql <= MOST_PERCENT_DEFECTIVE]

    @property
    def by_attributes(self) -> bool:
        return next(iter(self.columns.values()))[0].ac is not None

    def standard(
        self, level: str | None, aql: Decimal | None, lot_size: int, severity: Severity
    ) -> Standard:
        """Select a column. The level or AQL may be None where the table has one, or a default."""
        levels, aqls = self.levels, self.aqls
        level = (level or self.usual_level or "".join(levels[: len(levels) == 1])).strip()
        found = next((each for each in levels if _level_key(each) == _level_key(level)), None)
        if found is None:
            shown = ", ".join(levels) or "–"
            raise RefusalError(
                Fault.LEVEL_NOT_TABLED, "level", name=self.name, level=level, levels=shown
            )
        aql = aqls[0] if aql is None and len(aqls) == 1 else aql
        if (column := (found, aql if aqls else None)) not in self.columns:
            shown = ", ".join(
                proportion_in_percent(each) for each in aqls if (found, each) in self.columns
            )
            raise RefusalError(Fault.AQL_NOT_TABLED, "aql", name=self.name, aqls=shown)
        return Standard(
            self.name, found, aql, lot_size, severity, self.is_own, self.columns[column]
        )


def tabled_plan(standard: Standard, specification: Specification) -> Plan:
    """The plan for the standard's lot size and severity, among its `rows`."""
    row = _row_for(standard)
    n = min(row.total, standard.lot_size)
    kept = standard.rows if standard.is_own else ()
    first = row.earlier[0][0] if row.earlier else row.n
    found = replace(standard, rows=kept, code_letter=row.code_letter, tabled_n=first)
    origin = Origin(Method.STANDARD, standard=found)
    return family_of(specification).from_row(row, n, specification, origin)


def severities_of(rows: Rows) -> set[Severity]:
    """The severities that the rows have plans for."""
    return {row.severity for row in rows}


def _row_for(standard: Standard) -> TableRow:
    name, size = standard.name, standard.lot_size
    if not (rows := [row for row in standard.rows if row.severity is standard.severity]):
        raise RefusalError(
            Fault.SEVERITY_NOT_TABLED, "severity", name=name, severity=standard.severity
        )
    if (row := next((each for each in rows if each.covers(size)), None)) is None:
        low, high = (
            min(each.lot_min for each in rows),
            max(rows, key=lambda each: each.lot_min).lot_max,
        )
        sizes = f"{low:,} – {high:,}" if high else f"≥ {low:,}"
        raise RefusalError(Fault.LOT_NOT_TABLED, "lot_size", name=name, size=size, sizes=sizes)
    return row


def _check_ranges(name: str, rows: Rows) -> None:
    """Every severity must cover the same lots, once each, or a switch would leave a lot no plan."""
    if Severity.NORMAL not in severities_of(rows):
        raise RefusalError(Fault.SEVERITY_NOT_TABLED, name=name, severity=Severity.NORMAL)
    endless = 10**9
    least, most = min(row.lot_min for row in rows), max(row.lot_max or endless for row in rows)
    for severity in (each for each in TABLED_SEVERITIES if each in severities_of(rows)):
        ranges = sorted(
            (row.lot_min, row.lot_max or endless) for row in rows if row.severity is severity
        )
        for (_, end), (start, _) in pairwise([(0, least - 1), *ranges, (most + 1, 0)]):
            if start != end + 1:
                fault, low = (
                    (Fault.TABLE_GAP, end + 1) if start > end else (Fault.TABLE_OVERLAP, start)
                )
                raise RefusalError(fault, name=name, severity=severity, low=low, high=start - 1)


def _level_key(level: str) -> str:
    return level.upper().replace("-", "").replace(" ", "")
