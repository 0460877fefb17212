"""Which of a table's cells hold the plan's characteristic."""

import re
from dataclasses import dataclass, field, replace
from statistics import median

from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.units import is_common_unit
from asplan_gui.files.measurements.cells import rough_value
from asplan_gui.files.measurements.features import MOST_NAMED, of_one_feature
from asplan_gui.files.measurements.file_queries import FileQuery, rows_text
from asplan_gui.files.measurements.grid import (
    Choice,
    ChoiceNeededError,
    Range,
    Role,
    Row,
    column_letter,
)
from asplan_gui.files.measurements.layout import Table
from asplan_gui.files.measurements.naming import (
    OwnRows,
    about_name,
    name_sought,
    of_heading,
    own_rows,
    words_of,
)
from asplan_gui.files.measurements.vocabulary import NO_READINGS, role_of
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import sentences, tr

Place = tuple[Row, int]
_FRACTION = re.compile(r"[0-9]+[^-/:.]*")
# A limit this many times the values' size is of another quantity.
_LIKE_SIZE = 20
_OF_RUNS = (Role.LOT, Role.CONTEXT, Role.ITEM)
_EXPLAINED = (
    *NO_READINGS,
    Role.DEVIATION,
    Role.ITEM,
    Role.LOT,
    Role.GROUP,
    Role.CONTEXT,
    Role.FEATURE,
)


@dataclass(frozen=True)
class Selection:
    """The cells to be read, in order. They are all in `column`, unless that is None."""

    places: list[Place]
    column: int | None
    where: str
    queries: list[FileQuery] = field(default_factory=list)

    @property
    def rows(self) -> list[Row]:
        """Each row once."""
        rows = [row for row, _ in self.places]
        return rows if self.column is not None else list({id(row): row for row in rows}.values())


def select(table: Table, choice: Choice, specification: Specification) -> Selection:
    """The readings' cells. Raises `ChoiceNeededError` if nothing shows which are meant."""
    if choice.cells is not None:
        return _of_range(table, choice.cells, by_rows=choice.block != "columns")
    name, *feature = name_sought(table, choice, specification)
    is_vouched_for = choice.names_rows and not choice.characteristic
    own = OwnRows(table) if is_vouched_for else own_rows(table, name)
    if feature or not choice.names_rows:
        rows, queries = of_one_feature(
            table, own.column, own.table.data, [name, *feature], choice.dropped
        )
        own = replace(own, table=replace(own.table, data=rows), queries=[*own.queries, *queries])
    found = _of_columns(own, choice, name, specification)
    places = _without_empty_end(found.places) if choice.characteristics else found.places
    return replace(found, places=places, queries=[*own.queries, *found.queries])


def _of_columns(own: OwnRows, choice: Choice, name: str, specification: Specification) -> Selection:
    table = own.table
    if choice.block:
        return Selection(_block(table, by_rows=choice.block == "rows"), None, tr("all columns"))
    if choice.column is not None:
        return _of_column(table, _chosen_column(table, choice.column))
    if not table.named(name):
        if (samples := table.samples_across) and (own.is_named or len(table.data) == 1):
            return _of_samples_across(table, samples)
        if table.is_one_row:
            return _of_one_row(table, name)
    if table.sheet.layout.unpaired:
        return _of_unpaired(table, table.sheet.layout.unpaired, name)
    column = _likely_column(table, name)
    _check_guessed_column(table, column, name, specification)
    _check_not_split(table, column, choice.characteristics)
    queries = [] if own.is_named else of_heading(table, column, name)
    return replace(_of_column(table, column), queries=[*queries, *_of_second_block(table)])


def _of_unpaired(table: Table, headings: Row, name: str) -> Selection:
    """Only a lone column of numbers is taken, and only if the headings could be a mere title."""
    cause = tr("The headings of row {row} cannot be paired with the values in just one way.")
    cause = cause.format(row=headings.number)
    found = [column for column in table.numeric if not table.counts_rows(column)]
    if len(found) == 1 and name and not about_name(headings.cells[0], name, "heading"):
        return _of_column(table, found[0])
    is_named = bool(name) and words_of(name) <= words_of(headings.cells[0])
    message = sentences(cause, tr("These columns hold numbers: {columns}."))
    column = _only(table, [] if is_named else found, message)
    return replace(_of_column(table, column), queries=[FileQuery(cause, "unpaired")])


def _of_samples_across(table: Table, samples: list[int]) -> Selection:
    places = _without_empty_end([(row, column) for row in table.data for column in samples])
    text = tr("Column {label} holds a number too, which is left out.")
    first = abs(rough_value(table.data[0].cell(samples[0])) or 0)

    def is_like_readings(column: int) -> bool:
        values = (rough_value(row.cell(column)) for row in table.data[:100])
        return any(x is not None and first / _LIKE_SIZE <= abs(x) for x in values)

    queries = [
        FileQuery(text.format(label=quoted(table.label(column))), f"beside:{column}")
        for column in sorted(set(table.numeric) - set(samples))
        if column > 0 and table.role(column) not in _EXPLAINED and is_like_readings(column)
    ]
    again = [row.number for row in table.data]
    if len(again) > 1 and not any(table.role(at) in _OF_RUNS for at in range(samples[0])):
        text = tr("Rows {rows} have the same name. Are their values of different items?")
        queries.append(FileQuery(text.format(rows=rows_text(again)), "same name"))
    return Selection(places, None, tr("the numbered columns"), queries)


def _of_second_block(table: Table) -> list[FileQuery]:
    """A long list is often set in two halves, side by side, each with its item numbers."""
    items = [
        table.heading(at) for at in range(min(table.width, 200)) if table.role(at) is Role.ITEM
    ]
    if len(set(items)) == len(items):
        return []
    return [
        FileQuery(tr("The table seems to go on in more columns, which are left out."), "halves")
    ]


def _of_column(table: Table, column: int) -> Selection:
    where = tr("column {label}").format(label=table.label(column))
    return Selection([(row, column) for row in table.data], column, where)


def _of_range(table: Table, cells: Range, *, by_rows: bool) -> Selection:
    columns = range(cells.left, min(cells.right + 1, table.width))
    places = [(row, column) for row in table.data for column in columns]
    places = _without_empty_end(places if by_rows else sorted(places, key=lambda place: place[1]))
    where = tr("columns {left} to {right}").format(
        left=column_letter(cells.left), right=column_letter(cells.right)
    )
    return (
        replace(_of_column(table, cells.left), places=places)
        if len(columns) == 1
        else Selection(places, None, where)
    )


def _of_one_row(table: Table, name: str) -> Selection:
    places, row = _block(table, by_rows=True), table.data[0]
    label = next(cell for cell in row.cells if cell)
    queries = about_name(label, name, "label") if label is not row.cell(places[0][1]) else []
    return Selection(places, None, tr("all columns"), queries)


def _block(table: Table, *, by_rows: bool) -> list[Place]:
    """Every cell from the first numeric column on. Only the block's end may be ragged."""
    rows, first = table.data, table.numeric[0]
    if len(rows) == 1:
        # In a row, all that follows its label is meant as a reading.
        label = next(at for at, cell in enumerate(rows[0].cells) if cell)
        first = label if _is_value(rows[0].cells[label]) else min(label + 1, first)
        first += is_common_unit(rows[0].cell(first)) and len(rows[0].cell(first)) > 1
        return [(rows[0], column) for column in range(first, len(rows[0].cells))]
    columns = list(range(first, table.numeric[-1] + 1))
    columns = [column for column in columns if not table.counts_rows(column)] or columns
    places = [(row, column) for row in rows for column in columns]
    return _without_empty_end(places if by_rows else sorted(places, key=lambda place: place[1]))


def _without_empty_end(places: list[Place]) -> list[Place]:
    while places and not places[-1][0].cell(places[-1][1]):
        places.pop()
    return places


def _is_value(cell: str) -> bool:
    return not cell[0].isalpha() or cell.lower() in ("n/a", "na", "nan", "inf")


def _chosen_column(table: Table, wanted: str | int) -> int:
    if isinstance(wanted, int):
        return wanted
    found = table.named(wanted)
    if not found and table.sheet.roles and table.sheet.rows[0].number == 0:
        # The file has no columns of its own for a letter to mean.
        found = [column for column, role in table.sheet.roles.items() if role is Role.VALUE]
    found = found or [
        c for c in range(table.width) if wanted.upper() in (column_letter(c), str(c + 1))
    ]
    message = (
        tr("More than one column is called {name}: {columns}.")
        if found
        else tr("There is no column {name}. These hold numbers: {columns}.")
    )
    return _only(
        table,
        found,
        message.replace("{name}", quoted(wanted).replace("{", "{{").replace("}", "}}")),
    )


def _likely_column(table: Table, name: str) -> int:
    shown = [column for column in table.numeric if column not in table.sheet.layout.hidden_columns]
    found = [column for column in shown or table.numeric if not table.counts_rows(column)]
    valued = [column for column in range(table.width) if table.role(column) is Role.VALUE]
    unexplained = [column for column in found if table.role(column) not in _EXPLAINED]
    # Beside a nominal and its tolerances, the column that is headed as the measurement is it.
    if len(valued) == 1 and (table.sheet.roles or unexplained == valued):
        found = valued
    # The plan's own column counts even if it is blank or spoilt, which is then reported.
    found = table.named(name) or found or table.numeric
    return _only(table, found, tr("More than one column holds numbers: {columns}."))


def _only(table: Table, found: list[int], message: str) -> int:
    if len(found) == 1:
        return found[0]
    columns = ", ".join(
        quoted(table.label(column)) for column in (found or table.numeric)[:MOST_NAMED]
    )
    raise ChoiceNeededError(message.format(columns=columns), "column")


def _check_guessed_column(
    table: Table, column: int, name: str, specification: Specification
) -> None:
    label, heading = quoted(table.label(column)), table.heading(column)
    roles = {role_of(heading), *map(role_of, words_of(heading) - words_of(name))}
    is_of_drawing = role_of(heading) in NO_READINGS or Role.NOMINAL in roles
    deviates = Role.DEVIATION in roles and not _lies_near_limits(table, column, specification)
    only_counts = table.counts_rows(column) and len(table.data[0].cells) > 1
    if only_counts or ((is_of_drawing or deviates) and column not in table.named(name)):
        message = tr("Column {label} holds the only plain numbers, but hardly the readings.")
        raise ChoiceNeededError(message.format(label=label), "column")


def _check_not_split(table: Table, column: int, characteristics: tuple[str, ...]) -> None:
    # Decimal commas in several named columns would have made the rows wider than the headings.
    if sum(bool(table.named(each)) for each in characteristics) > 1 and table.heading(
        table.width - 1
    ):
        return
    if table.sheet.delimiter == "," and all(
        row.cell(column).lstrip("+-").isdigit() and _FRACTION.fullmatch(row.cell(column + 1))
        for row in table.data
    ):
        message = tr("Column {label} may be only the part of each reading before a decimal comma.")
        raise ChoiceNeededError(message.format(label=quoted(table.label(column))), "column")


def _lies_near_limits(table: Table, column: int, specification: Specification) -> bool:
    """Deviations from a nominal are readings only for limits that are deviations too."""
    values = [
        value for row in table.data[:100] if (value := rough_value(row.cell(column))) is not None
    ]
    size = median(map(abs, values)) if values else 0
    limits = [float(limit) for limit in specification.limits]
    around_zero = len(limits) == 2 and limits[0] <= 0 <= limits[1]
    return not limits or around_zero or max(map(abs, limits)) < _LIKE_SIZE * size
