"""The one reader of measurements, for the window and the command line."""

import re
from dataclasses import dataclass
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.disk import read_bytes
from asplan_gui.files.measurements.ambiguities import (
    check_guessed_column,
    check_table,
    only_rows_of,
)
from asplan_gui.files.measurements.cells import (
    UNIT,
    Placed,
    is_number,
    proven_marks,
    same_unit,
    values_of,
    without_units,
)
from asplan_gui.files.measurements.formats.delimited import sheet_of_text
from asplan_gui.files.measurements.formats.workbooks import is_workbook, sheets_of_workbook
from asplan_gui.files.measurements.grid import (
    MAX_FILE_BYTES,
    Choice,
    ChoiceNeededError,
    Row,
    Sheet,
    column_letter,
    too_much,
)
from asplan_gui.files.measurements.layout import Table, is_dashes, table_of
from asplan_gui.files.text import decode
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

# Text, which a decimal mark can still split differently, or a workbook's sheets.
Source = str | list[Sheet]
_COUNTER_HEADING = re.compile(r"#|n[or]?\.?|id|index|item|number|piece|row", re.IGNORECASE)


@dataclass(frozen=True)
class Extract:
    """`origin` says in words where the readings were found, so that a misreading would show."""

    readings: list[Reading]
    cells: frozenset[tuple[int, int]]
    origin: str
    warnings: list[str]


def open_source(path: Path) -> Source:
    """A file's text or sheets. Its content says which, whatever its name."""
    data = read_bytes(path, MAX_FILE_BYTES)
    if is_workbook(data):
        return sheets_of_workbook(data, path.name)
    try:
        text = decode(data)
    except UnicodeDecodeError:
        # Digits are the same in every Windows code page; only a heading could come out wrong.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text or text.lstrip().startswith(("%PDF", "<?xml", "<html", "<!")):
        message = tr("{name} is not a table of readings. Use CSV, TSV, TXT, XLSX, XLS or ODS.")
        raise InputError(message.format(name=path.name))
    return text


def holds_several(text: str) -> bool:
    """Whether text is a row or a column of values, and not one value."""
    return re.search(r"[\r\n\t;]", text.strip()) is not None


def sheet_of(source: Source, choice: Choice) -> Sheet:
    """The chosen sheet, or the only one with numbers."""
    if isinstance(source, str):
        if len(source) > MAX_FILE_BYTES:
            raise too_much()
        return sheet_of_text(source, choice.decimal_mark)
    if choice.sheet is None:
        sheets = [s for s in source if any(is_number(cell) for row in s.rows for cell in row.cells)]
        if len(sheets) <= 1:
            return sheets[0] if sheets else Sheet("", [])
        message = tr("More than one sheet has numbers: {names}.")
    else:
        for sheet in sorted(source, key=lambda sheet: sheet.name != choice.sheet):
            if sheet.name.casefold() == choice.sheet.casefold():
                return sheet
        sheets, message = source, tr("There is no sheet {name}. There are: {names}.")
    names = ", ".join(quoted(sheet.name) for sheet in sheets[:20])
    raise ChoiceNeededError(message.format(name=quoted(choice.sheet or ""), names=names), "sheet")


def read(source: Source, choice: Choice, specification: Specification) -> Extract:
    """The readings of a source, or a question about it."""
    sheet = sheet_of(source, choice)
    return extract(sheet, table_of(sheet, choice), choice, specification)


def extract(sheet: Sheet, table: Table, choice: Choice, specification: Specification) -> Extract:
    """As `read`, for a table that has been found already."""
    if not table.numeric:
        found = tr(" It begins with {text}.") if sheet.rows else ""
        first = quoted(" ".join(sheet.rows[0].cells)) if sheet.rows else ""
        raise InputError(tr("No numbers were found.") + found.format(text=first))
    if not (choice.first_row and choice.last_row):
        table = only_rows_of(specification.characteristic, table)
    check_table(sheet, table, choice)

    if choice.block or (choice.column is None and _is_one_row(table)):
        places = _block(table, by_rows=choice.block != "columns")
        where = tr("all columns")
    else:
        column = _column(table, choice.column, specification.characteristic)
        if choice.column is None:
            only_counts = _counts_rows(table, column) and len(table.data[0].cells) > 1
            check_guessed_column(sheet, table, column, only_counts)
        places = [(row, column) for row in table.data]
        where = tr("column {label}").format(label=table.label(column))
        _check_units(table, column, specification.unit, sheet.delimiter)
    wide = any(len(row.cells) > 1 for row in table.data)
    cells = [_placed(row, column, wide) for row, column in places]

    elsewhere = proven_marks([cell for row in table.data[:500] for cell in row.cells])
    # Semicolons are what spreadsheets use where the comma is the decimal mark.
    if sheet.delimiter == ";" and not elsewhere and any("," in cell for _, cell in cells):
        elsewhere = {","}
    values, note = values_of(
        without_units(cells, specification.unit),
        choice.decimal_mark,
        elsewhere,
        specification.limits,
    )
    readings = [Reading(str(cell), value) for (_, cell), value in zip(cells, values, strict=True)]
    origin = tr("{count} readings from {where}, rows {first} to {last}.").format(
        count=len(readings), where=where, first=table.data[0].number, last=table.data[-1].number
    )
    used = frozenset((row.number, column) for row, column in places)
    warnings = [note] if note else []
    if table.above and is_dashes(table.above[-1]) and len(table.above[-1].cells) == 1:
        text = tr("The dash in row {row} was taken for a unit, and not for a missing reading.")
        warnings.append(text.format(row=table.above[-1].number))
    return Extract(readings, used, origin, warnings)


def _check_units(table: Table, column: int, unit: str, delimiter: str) -> None:
    """Units that stand apart from their numbers: in a heading, or after a space."""
    for heading in table.headings(column) if UNIT.fullmatch(unit) else ():
        named = re.fullmatch(rf"(?:.*[(\[])?({UNIT.pattern})[)\]]?", heading)
        # A heading of one letter is more likely a symbol than a unit.
        if named and len(heading) > 1 and not same_unit(named[1], unit):
            message = tr("The column is headed {heading}, but the plan is in {unit}.")
            raise InputError(message.format(heading=quoted(heading), unit=unit))
    if delimiter == " " and UNIT.fullmatch(table.data[0].cell(column + 1)):
        without_units(
            [
                (_placed(r, column, False)[0], r.cell(column) + r.cell(column + 1))
                for r in table.data
            ],
            unit,
        )


def _placed(row: Row, column: int, wide: bool) -> Placed:
    place = tr("Row {row}, column {column}") if wide else tr("Row {row}")
    return place.format(row=row.number, column=column_letter(column)), row.cell(column)


def _is_one_row(table: Table) -> bool:
    headed = any(len(row.cells) > 1 for row in table.above[-1:])
    return len(table.data) == 1 and len(table.numeric) > 1 and not headed


def _block(table: Table, *, by_rows: bool) -> list[tuple[Row, int]]:
    """Every cell from the first numeric column on. Only the block's end may be ragged."""
    rows, first = table.data, table.numeric[0]
    if len(rows) == 1:
        # In a row, all that follows its label is meant as a reading.
        label = next(at for at, cell in enumerate(rows[0].cells) if cell)
        first = label if _is_value(rows[0].cells[label]) else label + 1
        return [(rows[0], column) for column in range(first, len(rows[0].cells))]
    columns = list(range(first, table.numeric[-1] + 1))
    columns = [column for column in columns if not _counts_rows(table, column)] or columns
    places = [(row, column) for row in rows for column in columns]
    if not by_rows:
        places.sort(key=lambda place: place[1])
    while places and not places[-1][0].cell(places[-1][1]):
        places.pop()
    return places


def _is_value(cell: str) -> bool:
    return not cell[0].isalpha() or cell.lower() in ("n/a", "na", "nan", "inf")


def _counts_rows(table: Table, column: int) -> bool:
    if len(table.data) < 3:
        return False
    named = any(map(_COUNTER_HEADING.fullmatch, table.headings(column)))
    first = table.data[0].cell(column)
    if not (first.isascii() and first.isdigit() and len(first) < 12):
        return False
    if not (named or (column == 0 and first in "01")):
        return False
    return all(row.cell(column) == str(at) for at, row in enumerate(table.data, int(first)))


def _column(table: Table, wanted: str | int | None, characteristic: str) -> int:
    if isinstance(wanted, int):
        return wanted
    width = max(len(row.cells) for row in [*table.above[-2:], *table.data])
    if wanted is not None:
        found = _named(table, wanted, range(width))
        found = found or [
            c for c in range(width) if wanted.upper() in (column_letter(c), str(c + 1))
        ]
        message = tr("More than one column is called {name}: {columns}.")
        if not found:
            message = tr("There is no column {name}. These hold numbers: {columns}.")
    else:
        found = [column for column in table.numeric if not _counts_rows(table, column)]
        # The plan's own column counts even if it is blank or spoilt, which is then reported.
        found = _named(table, characteristic, range(width)) or found or table.numeric
        message = tr("More than one column holds numbers: {columns}.")
    if len(found) == 1:
        return found[0]
    columns = ", ".join(quoted(table.label(column)) for column in (found or table.numeric)[:20])
    raise ChoiceNeededError(message.format(name=quoted(wanted or ""), columns=columns), "column")


def _named(table: Table, name: str, columns: range | list[int]) -> list[int]:
    """The columns with this heading, or failing that with this heading and a unit in brackets."""

    def matching(pattern: str) -> list[int]:
        def fits(heading: str) -> bool:
            return bool(re.fullmatch(pattern, " ".join(heading.casefold().split())))

        return [column for column in columns if any(map(fits, table.headings(column)))]

    name = re.escape(" ".join(name.casefold().split()))
    return (matching(name) or matching(rf"{name} ?[(\[].*[)\]]")) if name else []
