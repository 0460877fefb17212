"""Excel 97 to 2003 workbooks, by xlrd."""

import io
import struct
from datetime import datetime
from pathlib import Path
from typing import Any

from asplan_gui.core import progress
from asplan_gui.core.model.numbers import narrowed
from asplan_gui.files.measurements.formats.archives import (
    damage_named,
)
from asplan_gui.files.measurements.formats.workbook_cells import (
    UNCALCULATED,
    SheetBuilder,
    number_cell,
    shown_as,
)
from asplan_gui.files.measurements.grid import Address, Budget, Sheet
from asplan_gui.files.measurements.registry import (
    FileFormat,
    register,
)

# The records that say where sheets and cells are.
_BEGINNING, _FORMULA, _MANY_NUMBERS = 0x0809, 0x0006, 0x00BD
_CELLS = (_FORMULA, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E)
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_WORKSHEET = 0x0010
_RECORDS_A_STEP = 4096
_CALCULATE_ON_LOAD = 0x0003


def sheets_of_xls(data: bytes) -> list[Sheet]:
    """Raises almost any error if the workbook is damaged."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        ragged_rows=True,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
    )
    epoch = datetime(1904, 1, 1) if book.datemode else datetime(1899, 12, 30)
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    styles = [shown_as((each and each.format_str) or "") for each in formats]
    struck = [book.font_list[style.font_index].struck_out for style in book.xf_list]

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            is_date = cell.ctype == xlrd.XL_CELL_DATE
            return number_cell(cell.value, "date" if is_date else styles[cell.xf_index], epoch)
        return (
            str(bool(cell.value))
            if cell.ctype == xlrd.XL_CELL_BOOLEAN
            else narrowed(cell.value.strip())
        )

    formulas = _formulas(book.mem[book.base : book.base + book.stream_len])
    budget, sheets = Budget(), []
    for at in range(book.nsheets):
        sheet = book.sheet_by_index(at)
        builder = SheetBuilder(sheet.name, budget, bool(sheet.visibility))
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                builder.put(row + 1, column, text(cell))
                if struck[cell.xf_index] or (row, column) in sheet.cell_note_map:
                    builder.remarked.add((row + 1, column))
        for address, never_calculated in (formulas[at] if at < len(formulas) else {}).items():
            builder.formulas.add(address)
            builder.put(*address, UNCALCULATED * never_calculated)
        builder.hidden_rows |= {row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden}
        builder.hidden_columns |= {
            column for column, about in sheet.colinfo_map.items() if about.hidden
        }
        for top, below, left, beyond in sheet.merged_cells:
            builder.cover(top + 1, left, below, beyond - 1)
        sheets.append(builder.sheet())
    return sheets


def _formulas(stream: bytes) -> list[dict[Address, bool]]:
    """For each sheet, its formulas and whether each lacks its result, neither of which xlrd tells.

    This also counts the cells, so that too many are refused before xlrd takes seconds over them.
    """
    sheets: list[dict[Address, bool]] = []
    budget, at, cells, records = Budget(), 0, 0, 0
    while at + 4 <= len(stream):
        code, size = struct.unpack_from("<HH", stream, at)
        cells += (size - 6) // 6 if code == _MANY_NUMBERS else code in _CELLS
        if code == _BEGINNING and struct.unpack_from("<H", stream, at + 6)[0] == _WORKSHEET:
            sheets.append({})
        elif code == _FORMULA and sheets:
            row, column, _, result, flags = struct.unpack_from("<HHH8sH", stream, at + 4)
            # Programs that cannot calculate save an empty text, or a zero to be worked out on load.
            empty = result == b"\x03\0\0\0\0\0\xff\xff"
            zero = result == bytes(8) and bool(flags & _CALCULATE_ON_LOAD)
            sheets[-1][row + 1, column] = empty or zero
        at, records = at + 4 + size, records + 1
        if not records % _RECORDS_A_STEP:
            budget.spend(cells)
            cells = 0
    budget.spend(cells)
    progress.checkpoint()
    return sheets


def _read(path: Path, data: bytes) -> list[Sheet]:
    with damage_named(path):
        return sheets_of_xls(data)


register(FileFormat(("xls",), lambda _, data: data.startswith(_COMPOUND_FILE), _read))
