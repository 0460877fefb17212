"""XLSX, XLS and ODS into sheets of cells.

python-calamine would read all three, but it reports an error cell such as #DIV/0! as empty, and
a reading would then go missing without a word.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import narrowed
from asplan_gui.files.measurements.grid import MAX_UNPACKED_BYTES, Budget, Sheet, StoredNumber
from asplan_gui.text.language import tr

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_NO_VALUE = "#UNCALCULATED"
_COLUMN_STATISTIC = re.compile(
    r"(AVERAGE|SUM|STDEV|MIN|MAX|MEDIAN|COUNT)[.A-Z]*\([\[.$]*([A-Z]+)\$?[0-9]+:[.$]*\2\$?[0-9]"
)

Numbered = Iterator[tuple[int, list[str]]]


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as an XLSX, XLS or ODS file does."""
    return data.startswith((_ZIP, _COMPOUND))


def sheets_of_workbook(data: bytes, name: str) -> list[Sheet]:
    """Every sheet. `name` is the file's, for messages."""
    try:
        if data.startswith(_COMPOUND):
            return _xls(data)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than a member declares.
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                message = tr("{name} is too large: the limit is {most} MB once unpacked.")
                raise InputError(message.format(name=name, most=MAX_UNPACKED_BYTES // 10**6))
            return _ods(archive) if "content.xml" in archive.namelist() else _xlsx(data)
    except InputError:
        raise
    except Exception as error:
        # The libraries raise every kind of error on a damaged file.
        message = tr("{name} cannot be read: it is damaged, has a password, or is no workbook.")
        raise InputError(message.format(name=name)) from error


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Spreadsheets show and keep 15 digits. The rest is the noise of binary fractions.
        return StoredNumber(f"{value:.15g}")
    return "" if value is None else narrowed(str(value).strip())


def _xlsx(data: bytes) -> list[Sheet]:
    import openpyxl

    budget = Budget()
    with warnings.catch_warnings(action="ignore"):
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
            for results in (True, False)
        )
        return [
            Sheet(sheet.title, budget.rows(_xlsx_rows(sheet, formulas[sheet.title])))
            for sheet in values.worksheets
        ]


def _xlsx_rows(values: Any, formulas: Any) -> Numbered:
    """A formula that was saved without its result would otherwise pass for an empty cell."""
    for sheet in (values, formulas):
        # Some programs declare a smaller range than they fill.
        sheet.reset_dimensions()
    rows = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    for number, (cells, sources) in enumerate(rows, 1):
        yield number, [_xlsx_cell(*pair) for pair in zip(cells, sources, strict=True)]


def _xlsx_cell(cell: Any, source: object) -> str:
    if cell.value is None and cell.data_type == "n" and source:
        return _NO_VALUE
    return _statistic(source) or _text(cell.value)


def _statistic(formula: object) -> str:
    """A name in place of a statistic of the column above, which must not pass for a reading."""
    match = _COLUMN_STATISTIC.search(formula) if isinstance(formula, str) else None
    return f"={match[1].upper()}(…)" if match and "=" in str(formula)[:4] else ""


def _xls(data: bytes) -> list[Sheet]:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return _text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    def rows(sheet: Any) -> Numbered:
        return ((at + 1, [text(cell) for cell in sheet.row(at)]) for at in range(sheet.nrows))

    book = xlrd.open_workbook(file_contents=data, ragged_rows=True, logfile=io.StringIO())
    budget = Budget()
    return [Sheet(sheet.name, budget.rows(rows(sheet))) for sheet in book.sheets()]


def _ods(archive: zipfile.ZipFile) -> list[Sheet]:
    sheets, rows, number, budget = [], [], 1, Budget()
    with archive.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                cells = _ods_cells(element, budget)
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                copies = range(repeats if cells else 1)
                rows += budget.rows((number + at, cells.copy()) for at in copies)
                number += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets.append(Sheet(element.get(f"{_TABLE}name", ""), rows))
                rows, number = [], 1
    return sheets


def _ods_cells(row: Element, budget: Budget) -> list[str]:
    cells: list[str] = []
    # A row ends in thousands of repeated empty cells, which must not be spelled out.
    gap = 0
    for cell in row:
        text = " ".join("".join(part.itertext()) for part in cell.findall(_PARAGRAPH)).strip()
        kind = cell.get(f"{_OFFICE}value-type")
        # An error can be stored as the number 0, with only its text to show for it.
        if kind in ("float", "percentage", "currency") and not text.startswith(("#", "Err:")):
            text = _text(float(cell.attrib[f"{_OFFICE}value"]))
        elif kind is None and not text and f"{_TABLE}formula" in cell.attrib and not len(cell):
            text = _NO_VALUE
        text = _statistic(cell.get(f"{_TABLE}formula")) or text
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if text:
            if gap + repeats > 1:
                budget.spend(gap + repeats - 1)
            cells += [""] * gap + [text] * repeats
        gap = 0 if text else gap + repeats
    return cells
