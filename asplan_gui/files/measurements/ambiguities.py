"""Signs that a table which parses is still not a plain list of readings."""

import re
from dataclasses import replace

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError, Sheet, column_letter
from asplan_gui.files.measurements.layout import Table, is_summary, names_no_reading
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_FEATURE_HEADING = re.compile(r"feature|characteristic|dimension|parameter|merkmal", re.IGNORECASE)
_FRACTION = re.compile(r"[0-9]+[^-/:.]*")


def check_table(sheet: Sheet, table: Table, choice: Choice) -> None:
    """Refuse, or ask about, rows that may not be readings."""
    if sheet.delimiter == ",":
        _check_commas(table)
    for row in table.data if sheet.delimiter == " " else ():
        if {"+", "-", "−"} & set(row.cells):
            message = tr("Row {row} has a dash or a sign on its own, which may belong to a number.")
            raise InputError(message.format(row=row.number))
    summaries = [row for row in table.data if is_summary(row)]
    if 0 < len(summaries) < len(table.data) and not (choice.first_row and choice.last_row):
        row = summaries[0]
        message = tr("Row {row}, {text}, looks like a summary or a limit, and not a reading.")
        text = quoted(" ".join(filter(None, row.cells)))
        raise ChoiceNeededError(message.format(row=row.number, text=text), "last_row")


def check_guessed_column(sheet: Sheet, table: Table, column: int, counts_rows: bool) -> None:
    """For a column that the user did not choose."""
    label = quoted(table.label(column))
    if counts_rows or any(map(names_no_reading, table.headings(column))):
        message = tr("Column {label} holds the only plain numbers, but hardly the readings.")
        raise ChoiceNeededError(message.format(label=label), "column")
    if sheet.delimiter == "," and all(
        row.cell(column).lstrip("+-").isdigit() and _FRACTION.fullmatch(row.cell(column + 1))
        for row in table.data
    ):
        message = tr("Column {label} may be only the part of each reading before a decimal comma.")
        raise ChoiceNeededError(message.format(label=label), "column")


def only_rows_of(characteristic: str, table: Table) -> Table:
    """A measuring machine lists feature after feature. Only the plan's own are readings."""
    wanted = characteristic.casefold()
    for column in range(min(max(len(row.cells) for row in table.data), 50)):
        names = {row.cell(column).casefold() for row in table.data}
        if len(names) < 2 or column in table.numeric:
            continue
        if wanted and wanted in names:
            return replace(
                table, data=[r for r in table.data if r.cell(column).casefold() == wanted]
            )
        if any(map(_FEATURE_HEADING.fullmatch, table.headings(column))):
            message = tr(
                "Column {column} names several features, and none is the plan's characteristic."
            )
            raise ChoiceNeededError(message.format(column=column_letter(column)), "last_row")
    return table


def _check_commas(table: Table) -> None:
    """An unquoted decimal comma in a comma-separated file splits a reading in two."""
    headed = table.above and len(table.above[-1].cells) > 1
    widest = max(len(row.cells) for row in table.above[-2:]) if headed else None
    for row in table.data:
        padded = any(
            cell[:1] == "0" and cell[1:2].isdigit() and is_number(cell) for cell in row.cells[1:]
        )
        if (len(row.cells) > widest) if widest else (padded and "." not in "".join(row.cells)):
            message = tr(
                "Row {row} seems to use the comma both between columns and inside numbers. "
                "Save the file with semicolons or tabs between the columns."
            )
            raise InputError(message.format(row=row.number))
