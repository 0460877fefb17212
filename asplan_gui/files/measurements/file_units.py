"""Finding the unit of a file's readings, and comparing it with the plan's."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.units import Likeness, is_common_unit, likeness
from asplan_gui.files.measurements.cells import Namer, is_plain, rough_value, split_measure
from asplan_gui.files.measurements.file_queries import FileQuery, rows_text
from asplan_gui.files.measurements.grid import (
    ChoiceNeededError,
    Percentage,
    Role,
    Row,
    StoredNumber,
)
from asplan_gui.files.measurements.layout import Table
from asplan_gui.files.measurements.selection import Selection
from asplan_gui.files.measurements.vocabulary import key_of, role_of
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_IN_BRACKETS = re.compile(r"[(\[]\s*(?:in\s+)?([^()\[\]]{1,20}?)\s*[)\]]")
_AT_THE_END = re.compile(r"(?:^|(?<=[\s,/_:]))(?=([^\s,_:]{1,12})$)")
_MOST_COLUMNS = 200


@dataclass(frozen=True)
class Numbers:
    """The cells without their units. `units` has one for each that is to be converted, or ""."""

    cells: list[str]
    units: list[str]
    queries: list[FileQuery] = field(default_factory=list)


def numbers_of(
    table: Table, selection: Selection, place: Namer, specification: Specification, convert: bool
) -> Numbers:
    """Split off the units. Another unit than the plan's raises, unless it is to be converted."""
    cells = [row.cell(column) for row, column in selection.places]
    own = [""] * len(cells)
    for at, cell in enumerate(cells):
        if not is_plain(cell):
            cells[at], own[at] = split_measure(cell)
    first, column = selection.places[0]
    if not specification.unit and isinstance(first.cell(column), Percentage):
        return _of_percentages(cells, specification)
    beside = unit_columns(table, [row for row, _ in selection.places[:200]], column)
    for at, (row, _) in enumerate(selection.places if beside else ()):
        own[at] = own[at] or row.cell(beside[0])

    above, queries = _foreign_unit_above(table, selection, specification, convert)
    foreign, wanted = {"": above}, specification.unit
    for unit in filter(None, dict.fromkeys(own)):
        # With no unit in the plan, they must at least agree with each other, and be units.
        wanted, at = wanted or (unit if _is_unit(unit) else ""), own.index(unit)
        like = likeness(unit, wanted) if wanted else Likeness.UNKNOWN
        if like is not Likeness.SAME or above:
            text = tr("{place}: {text} is not a number.")
            text = tr("{place}: {text} is not in {unit}.") if wanted else text
            shown = quoted(f"{cells[at]} {unit}")
            text = text.format(place=place(at), text=shown, unit=above or wanted)
            agrees = not above or likeness(unit, above) is Likeness.SAME
            _check(like if specification.unit and agrees else Likeness.OTHER, convert, text)
        foreign[unit] = "" if like is Likeness.SAME else unit
    if not above and "" in own and any(foreign.values()):
        message = tr("{place} has no unit, among readings that are not in {unit}.")
        raise InputError(message.format(place=place(own.index("")), unit=wanted))
    if "" in own and 2 * own.count("") <= len(own):
        bare = frozenset(
            row.number for (row, _), unit in zip(selection.places, own, strict=True) if not unit
        )
        text = tr("Rows {rows} lack the unit that the others have, as an unsteady weight does.")
        queries.append(FileQuery(text.format(rows=rows_text(bare)), rows=bare))
    return Numbers(cells, [foreign[unit] for unit in own], queries)


def _is_unit(word: str) -> bool:
    return is_common_unit(word) or (len(word) > 1 and likeness(word, "") is not Likeness.UNKNOWN)


def _foreign_unit_above(
    table: Table, selection: Selection, specification: Specification, convert: bool
) -> tuple[str, list[FileQuery]]:
    """The heading's unit if the readings are converted from it, and queries on unknown units."""
    queries, wanted, foreign = [], specification.unit, ""
    for unit, heading in _units_above(table, selection, specification.characteristic):
        like = likeness(unit, wanted) if wanted else Likeness.SAME
        names = {"heading": quoted(heading), "unit": wanted}
        if like is Likeness.UNKNOWN:
            text = tr("{heading} may name a unit, and the plan is in {unit}.")
            queries.append(FileQuery(text.format(**names), f"unit:{unit}"))
        elif like is not Likeness.SAME:
            text = tr("The column is headed {heading}, but the plan is in {unit}.")
            # Two units over one column leave nothing to convert from.
            agrees = not foreign or likeness(unit, foreign) is Likeness.SAME
            _check(like if agrees else Likeness.OTHER, convert, text.format(**names))
            foreign = unit
    return foreign, queries


def _check(like: Likeness, convert: bool, message: str) -> None:
    if like is not Likeness.CONVERTIBLE:
        raise InputError(message)
    if not convert:
        raise ChoiceNeededError(message, "convert")


def unit_columns(table: Table, rows: Sequence[Row], column: int) -> list[int]:
    """The column that gives the unit of the readings in `column`, if one does."""
    columns = range(min(table.width, _MOST_COLUMNS))
    # In a wide table, each characteristic may have its own, just after it.
    if typed := [each for each in columns if table.role(each) is Role.UNIT]:
        return [next((each for each in typed if each > column), typed[-1])]
    vague = () if table.sheet.roles else (Role.UNKNOWN, Role.STATISTIC)
    for each in columns:
        is_of_another = each - 1 in table.numeric or len(rows[0].cell(each)) < 2
        is_free = table.role(each) in vague and each not in table.numeric
        if is_free and (each == column + 1 or not is_of_another) and _holds_units(rows[:200], each):
            return [each]
    return []


def _holds_units(rows: Sequence[Row], column: int) -> bool:
    cells = [row.cell(column) for row in rows]
    return 2 * sum(map(is_common_unit, cells)) > len(cells)


def _units_above(table: Table, selection: Selection, name: str) -> Iterator[tuple[str, str]]:
    """Each word that may be the unit of all the readings, with the text that it stands in."""
    row, column = selection.places[0]
    headings, key = table.headings(column), key_of(name)
    labels = [cell for cell in row.cells[:_MOST_COLUMNS] if key and key_of(cell).startswith(key)]
    for text in (each for each in (*headings, *labels) if key_of(each) != key):
        is_lower_heading = text in headings[1:]
        if bracketed := _IN_BRACKETS.findall(text[:200]):
            if bracketed[-1] not in "-–" and role_of(bracketed[-1]) is not Role.VALUE:
                yield bracketed[-1], text
        elif (unit := _unit_ending(text, is_lower_heading)) and unit.casefold() not in key.split():
            yield unit, text
        elif is_lower_heading and table.has_units_row and text not in "-–":
            yield text, text
    # Any unit among headings that could not be paired may be this column's.
    for text in table.sheet.layout.unpaired.cells if table.sheet.layout.unpaired else ():
        words = re.findall(r"[^\s,;|()\[\]]{2,12}", text[:2000])
        if len(units := set(filter(is_common_unit, words))) == 1:
            yield units.pop(), text
    yield from _units_in_details(table, column)


def _unit_ending(text: str, is_lower_heading: bool) -> str:
    # The longest first, since a slash may be inside the unit or before it.
    endings = (match[1] for match in _AT_THE_END.finditer(text[-30:]))
    unit = next(filter(is_common_unit, endings), "")
    # One letter is more likely a symbol, unless it is set off as a unit or is in a row of them.
    is_letter = len(unit) == 1 and unit.isalpha()
    is_set_off = is_lower_heading or re.search(r"([,/] ?|\bin ).$", text[-30:])
    return unit if is_set_off or not is_letter else ""


def _units_in_details(table: Table, column: int) -> Iterator[tuple[str, str]]:
    """From a line such as "Unit: inch", or a title such as "All values in mm"."""
    for above in table.above:
        label, _, value = re.sub("::|=", ":", ":".join(above.cells[:2])).partition(":")
        is_heading_row = above is table.above[-1] and len(above.cells) > 1
        if role_of(label) is Role.UNIT and value.strip() and not is_heading_row:
            if unit := above.cell(column) if len(above.cells) > 2 else value.strip():
                yield unit, f"{label} {unit}"
        elif len(above.cells) == 1 and above.cells[0] not in table.headings(column):
            titled = re.search(r"(?:\bin |[(\[])([^\s)\]]{1,12})[)\]]?$", above.cells[0][-30:])
            if titled and is_common_unit(titled[1]):
                yield titled[1], above.cells[0]


def _of_percentages(cells: list[str], specification: Specification) -> Numbers:
    """Read percent cells as 5 or as 0.05, whichever is nearer the unitless plan's limit."""
    shown = abs(rough_value(cells[len(cells) // 2]) or 0) or 1
    limit = max((abs(float(each)) for each in specification.limits), default=0) or shown
    as_shown = abs(math.log(shown / limit)) <= abs(math.log(shown / 100 / limit))
    if not as_shown:
        cells = [
            StoredNumber(f"{Decimal(c).scaleb(-2):f}") if isinstance(c, StoredNumber) else c
            for c in cells
        ]
    text = tr(
        "The cells are shown in percent, and the plan has no unit. The first is taken as {value}."
    )
    return Numbers(
        cells, [""] * len(cells), [FileQuery(text.format(value=cells[0]), f"percent:{as_shown}")]
    )
