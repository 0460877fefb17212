"""The one reader of measurements. A number is a reading only if all around it is accounted for."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import check_number
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.units import converted
from asplan_gui.files.measurements import drawing, naming, totals
from asplan_gui.files.measurements.cells import proven_marks, values_of
from asplan_gui.files.measurements.closing_rows import closing_rows
from asplan_gui.files.measurements.file_queries import FileQuery, Weight, rows_text, texts_of
from asplan_gui.files.measurements.file_units import numbers_of
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError, Role, column_letter
from asplan_gui.files.measurements.labels import Labels
from asplan_gui.files.measurements.layout import Table, check_separators, is_dashes, table_of
from asplan_gui.files.measurements.selection import Selection, select
from asplan_gui.files.measurements.sources import Source, sheet_of
from asplan_gui.files.measurements.vocabulary import names_part, role_of
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import sentences, tr, trn

_ROWS_SAMPLED = 500


@dataclass(frozen=True)
class Examination:
    """`found` are the table's candidate cells, and `kept` those left once rows are dropped.

    `raised` are the queries about `found`, and `open` the unanswered queries about `kept`.
    `figures` are the nominal and limits in the rows above the readings. `notes` say what was left
    out without a query.
    """

    table: Table
    found: Selection
    kept: Selection
    raised: list[FileQuery]
    open: list[FileQuery]
    figures: drawing.Figures
    notes: list[str]


@dataclass(frozen=True)
class Extract:
    """`origin` says in words where the readings were found, so that a misreading would show.

    `lots` are the lot numbers that the file gives them.
    """

    readings: list[Reading]
    origin: str
    warnings: list[str]
    queries: list[FileQuery]
    lots: frozenset[str] = frozenset()


@contextmanager
def _uncollected() -> Iterator[None]:
    """Pause garbage collection, which would take a fifth of the time. Rows hold no cycles."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_uncollected()
def read(source: Source, choice: Choice, specification: Specification) -> Extract:
    """Read without asking the user. A query too serious for a warning is raised as an error."""
    sheet = sheet_of(source, choice, naming.names_sought(choice, specification))
    examined = examine(table_of(sheet, choice), choice, specification)
    least = Weight.BARS if choice.names_rows else Weight.STOPS
    if stops := texts_of(query for query in examined.open if query.weight >= least):
        raise ChoiceNeededError(stops[0], "dropped")
    return extract(examined, choice, specification)


def examine(table: Table, choice: Choice, specification: Specification) -> Examination:
    """Find the readings' cells, and collect a query for everything that is unexplained."""
    if not table.numeric:
        raise InputError(_why_no_numbers(table))
    check_separators(table)
    selection, figures = select(table, choice, specification), drawing.Figures()
    name, notes = naming.name_sought(table, choice, specification), list(table.sheet.notes)
    if selection.column is not None and not choice.names_rows:
        count, figures = drawing.rows_of_drawing(
            [row for row, _ in selection.places[:9]], selection.column, specification
        )
        places = selection.places[count:]
        end = len(places) - closing_rows(table, [row for row, _ in places], selection.column)
        if closing := [row.number for row, _ in places[end:]]:
            text = trn(
                "Row {rows} was left out, since it only sums up the readings above it.",
                "Rows {rows} were left out: these {count} only sum up the readings above them.",
                "count",
            )
            notes.append(text.format(rows=rows_text(closing), count=len(closing)))
        selection = replace(selection, places=places[:end])

    remarks = [at for at, role in table.sheet.roles.items() if role is Role.REMARK]
    notes += filter(None, (row.cell(at) for row, _ in selection.places[:1] for at in remarks))

    def queries(chosen: Selection) -> list[FileQuery]:
        if not (places := chosen.places):
            raise InputError(tr("No readings are left."))
        numbers = {row.number for row, _ in places} if chosen.queries else set()
        asked = [q for q in chosen.queries if not q.rows or q.rows & numbers]
        asked += totals.of_hidden_cells(table, places)
        rows, columns = chosen.rows, list(dict.fromkeys(column for _, column in places))
        if chosen.column is not None or len(rows) > 1:
            asked += Labels(table, rows, columns, [choice.part, *name], specification).queries(
                choice.characteristics
            )
        asked += naming.of_details(table, rows, name[0], choice.part)
        asked += totals.of_totals(table, places, chosen.column is not None)
        asked += totals.of_leading_limits(places, specification)
        if not (choice.names_rows or choice.first_row):
            asked += totals.of_rows_above(table, places)
        return asked

    raised = queries(selection)
    unwanted = (query.rows for query in raised if choice.answers.get(query.key) is False)
    dropped = choice.dropped.union(*unwanted)
    kept = replace(selection, places=[p for p in selection.places if p[0].number not in dropped])
    left = queries(kept) if dropped else raised
    unanswered = [q for q in left if q.weight is Weight.BARS or not choice.answers.get(q.key)]
    return Examination(table, selection, kept, raised, unanswered, figures, notes)


def _why_no_numbers(table: Table) -> str:
    rows = table.sheet.rows
    if not rows:
        return tr("It is empty, so there are no readings to take.")
    if table.is_typed:
        return tr("It has no measured values.")
    first = quoted(" ".join(rows[0].cells[:20]))
    if len(rows) == 1:
        return tr("It has only the headings {text}, and no readings below them.").format(text=first)
    return sentences(tr("No numbers were found."), tr("It begins with {text}.").format(text=first))


def extract(examined: Examination, choice: Choice, specification: Specification) -> Extract:
    """The kept cells as readings in the plan's unit, with the queries that are still open."""
    table, selection, places = examined.table, examined.kept, examined.kept.places
    if barred := texts_of(query for query in examined.open if query.weight is Weight.BARS):
        raise ChoiceNeededError(barred[0], "dropped")

    def place(at: int) -> str:
        has_columns = table.width > 1 and not table.sheet.roles
        text = tr("Row {row}, column {column}") if has_columns else tr("Row {row}")
        return text.format(row=places[at][0].number, column=column_letter(places[at][1]))

    numbers = numbers_of(table, selection, place, specification, choice.convert)
    marks, limits = (
        _marks_used(table, numbers.cells),
        [] if choice.convert else specification.limits,
    )
    values, note = values_of(numbers.cells, place, choice.decimal_mark, marks, limits)
    progress.checkpoint()
    readings = [
        _converted(cell, value, unit, specification)
        if unit
        else Reading(str(row.cell(column)), value)
        for (row, column), cell, value, unit in zip(
            places, numbers.cells, values, numbers.units, strict=True
        )
    ]
    readings = _with_serials(readings, table, selection)
    warnings = [*examined.notes, *filter(None, [note])]
    if table.above and is_dashes(table.above[-1]) and len(table.above[-1].cells) == 1:
        text = tr("The dash in row {row} was taken for a unit, and not for a missing reading.")
        warnings.append(text.format(row=table.above[-1].number))
    first, unit = places[0][0], numbers.units[0]
    of_limits = drawing.of_limits(table, first, examined.figures, specification, unit)
    asked = [q for q in (*numbers.queries, *of_limits) if not choice.answers.get(q.key)]
    origin, lots = _origin(selection, numbers.units), _lots(table, selection)
    return Extract(readings, origin, warnings, [*examined.open, *asked], lots)


def _with_serials(readings: list[Reading], table: Table, selection: Selection) -> list[Reading]:
    """A column that names the items, and does not merely count them, gives their serial numbers."""
    columns = (column for column in range(min(table.width, 200)) if table.role(column) is Role.ITEM)
    for column in columns if selection.column is not None else ():
        serials = [row.cell(column) for row, _ in selection.places]
        only_counts = all(
            each == str(at) for at, each in enumerate(serials, 1)
        ) or table.counts_rows(column)
        given = list(filter(None, serials)) if table.sheet.roles else serials
        are_serials = all(given) and len(set(given)) == len(given) and not only_counts
        if column != selection.column and are_serials:
            return [
                replace(each, serial=serial[:200])
                for each, serial in zip(readings, serials, strict=True)
            ]
    above = [
        x for label, x in table.details if role_of(label) is Role.ITEM and not names_part(label)
    ]
    return [replace(readings[0], serial=above[0][:200])] if above and not readings[1:] else readings


def _marks_used(table: Table, cells: list[str]) -> set[str]:
    """The decimal marks that the table as a whole shows."""
    marks = proven_marks([cell for row in table.data[:_ROWS_SAMPLED] for cell in row.cells[:50]])
    # Semicolons are what spreadsheets use where the comma is the decimal mark, and no gauge
    # separates thousands.
    if not marks and (
        table.sheet.delimiter == ";" or (table.is_typed and not table.sheet.delimiter)
    ):
        return {","} if any("," in cell for cell in cells) else set()
    return marks


def _converted(cell: str, value: Decimal, unit: str, specification: Specification) -> Reading:
    value = check_number(converted(value, unit, specification.unit))
    return Reading(f"{cell} {unit}", value, is_converted=True)


def _origin(selection: Selection, units: list[str]) -> str:
    rows = [row.number for row, _ in selection.places]
    origin = trn(
        "{count} reading from {where}, row {first}.",
        "{count} readings from {where}, rows {first} to {last}.",
        "count",
    ).format(count=len(rows), where=selection.where, first=min(rows), last=max(rows))
    if foreign := ", ".join(map(quoted, filter(None, dict.fromkeys(units)))):
        origin += " " + tr("Converted from {units}.").format(units=foreign)
    return origin


def _lots(table: Table, selection: Selection) -> frozenset[str]:
    columns = [column for column in range(min(table.width, 200)) if table.role(column) is Role.LOT]
    cells = (row.cell(column) for column in columns[:1] for row, _ in selection.places)
    above = (value for label, value in table.details if role_of(label) is Role.LOT)
    return frozenset(filter(None, cells)) or frozenset(above)
