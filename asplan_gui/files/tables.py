"""Tables out to CSV and XLSX. Text stays text: a spreadsheet must never run it as a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import BinaryIO

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.system.disk import replacing
from asplan_gui.text.language import tr

Cell = str | int | float | Decimal | None
Rows = Iterable[Sequence[Cell]]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def check_table_name(path: Path) -> None:
    """Refuse a name that says neither CSV nor XLSX."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(tr("End the file's name with .csv or .xlsx."))


def save_table(rows: Rows, path: Path) -> None:
    """The first row holds the headings. Rows are written as they come, in flat memory."""
    check_table_name(path)
    with replacing(path) as file:
        (_write_csv if path.suffix.lower() == ".csv" else _write_workbook)(rows, file)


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


def _write_workbook(rows: Rows, file: BinaryIO) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(
        file, {"constant_memory": True, "nan_inf_to_errors": True}
    ) as workbook:
        sheet, bold = workbook.add_worksheet(), workbook.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for number, row in enumerate(rows):
            progress.checkpoint()
            if number == 0:
                sheet.set_column(0, len(row) - 1, 16)
            for column, cell in enumerate(row):
                if cell is None:
                    continue
                write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                # It reports a row or a text that is too long only by this status.
                if write(number, column, cell, bold if number == 0 else None) != 0:
                    raise InputError(tr("The table is too large for a workbook. Save it as CSV."))
