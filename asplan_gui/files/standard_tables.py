"""The tables that come with ASPlan, and a plant's own. docs/standards.md describes both."""

import csv
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial
from itertools import product, starmap
from pathlib import Path
from typing import Any, TypeVar

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import (
    parse_bound,
    parse_count,
    parse_lot_size,
    parse_number,
    parse_proportion,
)
from asplan_gui.core.model.plan import check_size
from asplan_gui.core.model.standard import (
    MIL_STD_105E,
    MIL_STD_414,
    MOST_PERCENT_DEFECTIVE,
    TABLED_SEVERITIES,
    Severity,
    Standard,
    TableRow,
)
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage
from asplan_gui.core.plans.defects.plan import DefectsPlan
from asplan_gui.core.schemes.tables import Column, Table
from asplan_gui.system.locations import resource
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

T = TypeVar("T")
_USUAL_LEVELS = {MIL_STD_414: "IV", MIL_STD_105E: "II"}
BUILT_IN = tuple(_USUAL_LEVELS)
_NEEDED = ("lot_min", "lot_max", "n")
_OPTIONAL = ("severity", "k", "m", "ac", "re", "level", "aql", "code_letter", "stage")
_SHARED = ("lot_min", "lot_max", "severity", "level", "aql")
_MOST_DEFECTS = 100
_OTHER_HEADINGS = {
    "m_percent": "m",
    "m_%": "m",
    "aql_percent": "aql",
    "letter": "code_letter",
    "c": "ac",
    "sample": "stage",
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
    lines = [{name: row.cell(at).strip() for at, name in enumerate(headings)} for row in rows[1:]]
    stages: list[dict[str, str]] = []
    for row, cells, following in zip(rows[1:], lines, [*lines[1:], {}], strict=True):
        try:
            if len(row.cells) > len(headings):
                raise InputError(tr("It has more cells than there are headings."))
            stages.append(cells)
            if _stage_number(cells) != str(len(stages)):
                raise InputError(tr("Number each plan's stages 1, 2, 3 and so on, a row each."))
            if _stage_number(following) != "1":
                continue
            (column, found), stages = _own_row(stages), []
            if columns and (found.ac is None) != (next(iter(columns.values()))[0].ac is None):
                raise InputError(tr("One table cannot both count and measure."))
        except InputError as error:
            message = tr("{name}, row {row}: {cause}").format(
                name=path.name, row=row.number, cause=error
            )
            raise InputError(message, "standard") from error
        columns[column].append(found)
    return Table(path.stem, {key: tuple(each) for key, each in columns.items()}, is_own=True)


def _stage_number(cells: dict[str, str]) -> str:
    return cells.get("stage", "").removesuffix(".0") or "1"


def _own_row(stages: list[dict[str, str]]) -> tuple[Column, TableRow]:
    """One plan, from the row of each of its stages. The first says which lots it is for."""
    cells = stages[0]
    if any(
        each.get(name) not in ("", None, cells.get(name)) for each in stages for name in _SHARED
    ):
        raise InputError(tr("The stages of one plan must be for the same lots."))
    severity = cells.get("severity", "").casefold() or Severity.NORMAL
    if severity not in TABLED_SEVERITIES:
        raise InputError(tr("The severity must be normal, tightened or reduced."))
    *earlier, (n, ac, re) = map(_counts, stages)
    if not all(each.get("ac") and each.get("re") for each in stages[:-1]):
        raise InputError(tr("Every stage but the last needs its ac and re. Write # for none."))
    if earlier and severity != Severity.REDUCED and ac is not None and (re or 0) > ac + 1:
        raise InputError(tr("The last stage's re must be its ac + 1. Is a stage missing?"))
    is_counted = ac is not None or bool(earlier)
    aql = _cell(cells, "aql", partial(_percent, most=_MOST_DEFECTS if is_counted else 1))
    check_size(n, 1 if is_counted else 2)
    if is_counted:
        last = AttributesStage(n, ac, ac + 1 if re is None and ac is not None else re)
        kind = DefectsPlan if (aql or 0) > MOST_PERCENT_DEFECTIVE else AttributesPlan
        kind((*starmap(AttributesStage, earlier), last))
    low, high = (_cell(cells, name, parse_lot_size) for name in ("lot_min", "lot_max"))
    rule = _cell(cells, "k", parse_number), _cell(cells, "m", _percent), ac, re
    letter = cells.get("code_letter", "")
    row = TableRow(low or 0, high, Severity(severity), n, *rule, letter, tuple(earlier))
    return (cells.get("level", ""), aql), row


def _counts(cells: dict[str, str]) -> tuple[int, int | None, int | None]:
    n = _cell(cells, "n", parse_count)
    return n or 0, _cell(cells, "ac", parse_bound), _cell(cells, "re", parse_bound)


def _cell(cells: dict[str, str], name: str, parse: Callable[[str], T]) -> T | None:
    # A program that writes a column with blanks in it may write 500 as 500.0.
    text = cells.get(name, "").removesuffix(".0" if name in (*_NEEDED, "ac", "re") else "")
    try:
        return parse(text) if text else None
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _percent(text: str, most: int = 1) -> Decimal:
    if not 0 < (value := parse_proportion(text, bare_unit="%")) < most:
        raise InputError(tr("Give a percentage above 0 and below {most}.").format(most=100 * most))
    return value
