"""The tables that come with ASPlan, and a plant's own. docs/standards.md describes both."""

import csv
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, TypeVar

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import (
    parse_count,
    parse_lot_size,
    parse_number,
    parse_proportion,
)
from asplan_gui.core.model.plan import check_size
from asplan_gui.core.model.standard import (
    MIL_STD_105E,
    MIL_STD_414,
    TABLED_SEVERITIES,
    Severity,
    Standard,
    TableRow,
)
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage
from asplan_gui.core.schemes.tables import Column, Table
from asplan_gui.system.locations import resource
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

T = TypeVar("T")
_USUAL_LEVELS = {MIL_STD_414: "IV", MIL_STD_105E: "II"}
BUILT_IN = tuple(_USUAL_LEVELS)
_NEEDED = ("lot_min", "lot_max", "n")
_OPTIONAL = ("severity", "k", "m", "ac", "re", "level", "aql", "code_letter")
_OTHER_HEADINGS = {
    "m_percent": "m",
    "m_%": "m",
    "aql_percent": "aql",
    "letter": "code_letter",
    "c": "ac",
}


@cache
def built_in(name: str) -> Table:
    """One of `BUILT_IN`."""

    def lines(kind: str) -> list[dict[str, str]]:
        text = resource(f"standards/{name.lower()}-{kind}.csv").read_text("utf-8")
        return list(csv.DictReader(text.splitlines()))

    plans = {(line.pop("severity"), line.pop("letter")): line for line in lines("plans")}
    columns: defaultdict[Column, list[TableRow]] = defaultdict(list)
    for line in lines("letters"):
        low, high = int(line.pop("lot_min")), int(line.pop("lot_max") or 0) or None
        for (level, letter), severity in product(line.items(), TABLED_SEVERITIES):
            for aql, cell in plans[severity, letter].items():
                if not cell:
                    continue
                n, one, other = cell.split()
                rule: dict[str, Any] = (
                    {"k": Decimal(one), "m": Decimal(other).scaleb(-2)}
                    if name == MIL_STD_414
                    else {"ac": int(one), "re": int(other)}
                )
                row = TableRow(low, high, severity, int(n), code_letter=letter, **rule)
                columns[level, Decimal(aql).scaleb(-2)].append(row)
    return Table(name, {key: tuple(rows) for key, rows in columns.items()}, _USUAL_LEVELS[name])


def table_named(text: str) -> Table:
    """A built-in standard by its name, or else a plant's own by its file."""
    key = text.upper().replace(" ", "-")
    if key in BUILT_IN:
        return built_in(key)
    if not Path(text).is_file():
        message = tr(
            "{name} is neither {names}, nor a table's file. ANSI/ASQ Z1.9 and ISO 3951 differ from "
            "MIL-STD-414: type the rows that you need from your copy into a table of your own."
        )
        raise InputError(
            message.format(name=quoted(text), names=" nor ".join(BUILT_IN)), "standard"
        )
    return own_table(Path(text))


def table_of_standard(standard: Standard) -> Table:
    """The table that a plan follows. For a plant's own, only the column that the plan carries."""
    if not standard.is_own:
        if standard.name not in BUILT_IN:
            raise InputError(
                tr("This ASPlan does not know {name}.").format(name=quoted(standard.name))
            )
        return built_in(standard.name)
    return Table(standard.name, {(standard.level, standard.aql): standard.rows}, is_own=True)


def own_table(path: Path) -> Table:
    """Read a plant's own table, which is named after its file."""
    # Late, since the bench opens sooner without the readers of files.
    from asplan_gui.files.measurements.grid import Choice
    from asplan_gui.files.measurements.sources import open_source, sheet_of

    rows = sheet_of(open_source(path), Choice()).rows
    # A title may stand above the headings.
    rows = rows[
        next((at for at, row in enumerate(rows) if "n" in map(str.casefold, row.cells)), 0) :
    ]
    words = (
        "_".join(cell.casefold().replace("(", " ").replace(")", " ").split())
        for cell in (rows[0].cells if rows else ())
    )
    headings = [_OTHER_HEADINGS.get(word, word) for word in words]
    unknown = [
        each for each in headings if each not in (*_NEEDED, *_OPTIONAL) or headings.count(each) > 1
    ]
    if unknown or not set(_NEEDED) <= set(headings) or not rows[1:]:
        message = tr(
            "{name} needs a line of headings and then its rows. The headings are {needed}, and any "
            "of {optional}, once each. It has: {found}."
        )
        names = {
            "needed": _NEEDED,
            "optional": _OPTIONAL,
            "found": [quoted(each) for each in headings[:12]],
        }
        raise InputError(
            message.format(name=path.name, **{key: ", ".join(each) for key, each in names.items()}),
            "standard",
        )
    columns: defaultdict[Column, list[TableRow]] = defaultdict(list)
    for row in rows[1:]:
        try:
            if len(row.cells) > len(headings):
                raise InputError(tr("It has more cells than there are headings."))
            column, found = _own_row(
                {name: row.cell(at).strip() for at, name in enumerate(headings)}
            )
            if columns and (found.ac is None) != (next(iter(columns.values()))[0].ac is None):
                raise InputError(tr("One table cannot both count and measure."))
        except InputError as error:
            message = tr("{name}, row {row}: {cause}").format(
                name=path.name, row=row.number, cause=error
            )
            raise InputError(message, "standard") from error
        columns[column].append(found)
    return Table(path.stem, {key: tuple(each) for key, each in columns.items()}, is_own=True)


def _own_row(cells: dict[str, str]) -> tuple[Column, TableRow]:
    def cell(name: str, parse: Callable[[str], T]) -> T | None:
        try:
            return parse(cells[name]) if cells.get(name) else None
        except InputError as error:
            raise InputError(f"{name}: {error}") from error

    def percent(text: str) -> Decimal:
        if not 0 < (value := parse_proportion(text, bare_unit="%")) < 1:
            raise InputError(tr("Give a percentage above 0 and below 100."))
        return value

    severity = cells.get("severity", "").casefold() or Severity.NORMAL
    if severity not in TABLED_SEVERITIES:
        raise InputError(tr("The severity must be normal, tightened or reduced."))
    # A program that writes a column with blanks in it may write 500 as 500.0.
    cells = cells | {
        name: cells[name].removesuffix(".0") for name in (*_NEEDED, "ac", "re") if name in cells
    }
    n, ac, re = (cell(name, parse_count) for name in ("n", "ac", "re"))
    check_size(n or 0, 1 if ac is not None else 2)
    if ac is not None:
        AttributesPlan((AttributesStage(n or 0, ac, ac + 1 if re is None else re),))
    low, high = cell("lot_min", parse_lot_size), cell("lot_max", parse_lot_size)
    rule = cell("k", parse_number), cell("m", percent), ac, re
    row = TableRow(low or 0, high, Severity(severity), n or 0, *rule, cells.get("code_letter", ""))
    return (cells.get("level", ""), cell("aql", percent)), row
