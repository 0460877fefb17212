"""Tables out to CSV and XLSX. Text stays text: a spreadsheet must never run it as a formula."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, BinaryIO

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.system.disk import replacing
from asplan_gui.text.language import tr

# A `datetime` is on this computer's clock, since a spreadsheet knows no time zones.
Cell = str | int | float | Decimal | date | None
Rows = Iterable[Sequence[Cell]]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Room for a date and time, and for a heading beside its filter's button.
_COLUMN_WIDTH = 20


def check_table_name(path: Path) -> None:
    """Refuse a name that says neither CSV nor XLSX."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(tr("End the file's name with .csv or .xlsx."))


def save_table(rows: Rows, path: Path) -> None:
    """The first row holds the headings. Rows are written as they come, in flat memory."""
    save_tables({"": rows}, path)


def save_tables(sheets: Mapping[str, Rows], path: Path) -> None:
    """As `save_table`, with a named sheet for each table. A CSV file takes the first alone."""
    check_table_name(path)
    with replacing(path) as file:
        if path.suffix.lower() == ".csv":
            _write_csv(next(iter(sheets.values())), file)
        else:
            _write_workbook(sheets, file)


def _write_csv(rows: Rows, file: BinaryIO) -> None:
    # Without the byte-order mark, Excel reads the file in the local code page.
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    writer = csv.writer(text)
    for row in rows:
        progress.checkpoint()
        writer.writerow([f"'{cell}" if _looks_like_formula(cell) else cell for cell in row])
    text.detach()


def _looks_like_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)


def _write_workbook(sheets: Mapping[str, Rows], file: BinaryIO) -> None:
    import xlsxwriter

    settings = {"constant_memory": True, "nan_inf_to_errors": True}
    with xlsxwriter.Workbook(file, settings) as workbook:
        # As text, a lot number such as 007 or 1-2 survives being edited too.
        shown = {str: "@", date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss"}
        forms = {kind: workbook.add_format({"num_format": code}) for kind, code in shown.items()}
        bold = workbook.add_format({"bold": True})
        for name, rows in sheets.items():
            _write_sheet(workbook.add_worksheet(name or None), rows, forms, bold)


def _write_sheet(sheet: Any, rows: Rows, forms: Mapping[type, object], bold: object) -> None:
    sheet.freeze_panes(1, 0)
    number = last_column = 0
    for number, row in enumerate(rows):
        progress.checkpoint()
        if number == 0:
            last_column = len(row) - 1
            sheet.set_column(0, last_column, _COLUMN_WIDTH)
        for column, cell in enumerate(row):
            if cell is None:
                continue
            write, form = sheet.write_number, None
            if isinstance(cell, str):
                write, form = sheet.write_string, forms[str]
            elif isinstance(cell, date):
                write, form = sheet.write_datetime, forms[type(cell)]
            # It reports a row or a text that is too long only by this status.
            if write(number, column, cell, bold if number == 0 else form) != 0:
                raise InputError(tr("The table is too large for a workbook. Save it as CSV."))
    sheet.autofilter(0, 0, number, last_column)
