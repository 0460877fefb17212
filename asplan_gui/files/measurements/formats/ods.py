"""OpenDocument spreadsheets."""

import zipfile
from pathlib import Path

from asplan_gui.core.model.numbers import narrowed
from asplan_gui.files.measurements.cells import is_number, split_measure
from asplan_gui.files.measurements.formats.archives import (
    is_open_document,
    opened_zip,
)
from asplan_gui.files.measurements.formats.workbook_cells import (
    UNCALCULATED,
    SheetBuilder,
    by_local_name,
    check_counts,
    local,
    number_cell,
    parse_xml,
    total_of_column,
)
from asplan_gui.files.measurements.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Budget,
    Sheet,
    column_letter,
)
from asplan_gui.files.measurements.registry import (
    FileFormat,
    register,
)

CONTENT = "content.xml"
_STRIKE = "text-line-through-style"
_CELLS = ("table-cell", "covered-table-cell")


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.texts: list[str] = []
        self._budget = Budget()
        self._builder = SheetBuilder("", self._budget)
        self._row = self._column = self._columns_described = 0
        self._cells: list[str] = []
        self._of_row: dict[str, str] = {}
        self._of_cell: dict[str, str] = {}
        self._paragraphs: list[str] = []
        self._merges: list[tuple[int, int, int, int]] = []
        self._style, self._hidden_styles, self._in_note = "", set[str](), False
        self._struck_styles: set[str] = set()

    def start(self, name: str, prefixed: dict[str, str]) -> None:
        tag, attributes = local(name), by_local_name(prefixed)
        if tag in _CELLS:
            self._of_cell, self._paragraphs = attributes, []
        elif tag == "p":
            self.texts.clear()
        elif tag == "s":
            self.texts.append(" ")
        elif tag == "table-row":
            self._of_row, self._cells, self._column = attributes, [], 0
        elif tag == "table-column":
            first = self._columns_described
            self._columns_described += _count(attributes, "number-columns-repeated")
            if attributes.get("visibility", "visible") != "visible":
                self._builder.hidden_columns.update(
                    range(first, min(self._columns_described, MAX_COLUMNS))
                )
        elif tag == "table":
            hidden = attributes.get("style-name") in self._hidden_styles
            self._builder = SheetBuilder(attributes.get("name", ""), self._budget, hidden)
            self._row, self._columns_described, self._merges = 1, 0, []
        elif tag == "style":
            self._style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            self._hidden_styles.add(self._style)
        elif tag == "text-properties" and attributes.get(_STRIKE, "none") != "none":
            self._struck_styles.add(self._style)
        elif tag == "annotation":
            self._in_note = True
            self._builder.remarked.add((self._row, self._column))

    def end(self, name: str) -> None:
        tag = local(name)
        if tag == "p" and not self._in_note:
            self._paragraphs.append("".join(self.texts))
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table-row":
            self._end_row()
        elif tag == "annotation":
            self._in_note = False
        elif tag == "table":
            for merge in self._merges:
                self._builder.cover(*merge)
            self.sheets.append(self._builder.sheet())

    def _end_cell(self) -> None:
        about, row, column = self._of_cell, self._row, self._column
        repeats = _count(about, "number-columns-repeated")
        self._column += repeats
        down, across = (_count(about, f"number-{each}-spanned") for each in ("rows", "columns"))
        if down * across > 1:
            self._merges.append((row, column, row + down - 1, column + across - 1))
        if about.get("style-name") in self._struck_styles:
            self._builder.remarked.add((row, column))
        if "formula" in about:
            self._builder.formulas.add((row, column))
        # A row ends in thousands of repeated empty cells, which must not be spelled out.
        if text := self._text(about, column):
            if self._column - len(self._cells) > 1 or not column % 1024:
                self._budget.spend(0, width=self._column)
            self._cells += [""] * (column - len(self._cells)) + [text] * repeats

    def _end_row(self) -> None:
        repeats = _count(self._of_row, "number-rows-repeated")
        if self._cells:
            self._budget.spend(len(self._cells) * repeats, repeats)
            for row in range(self._row, self._row + repeats):
                self._builder.put_row(row, self._cells)
                if self._of_row.get("visibility", "visible") != "visible":
                    self._builder.hidden_rows.add(row)
        self._row += repeats

    def _text(self, about: dict[str, str], column: int) -> str:
        shown, kind = " ".join(self._paragraphs).strip(), about.get("value-type")
        if total := total_of_column(
            about.get("formula", ""), column_letter(column) if "formula" in about else ""
        ):
            return total
        # An error can be stored as the number 0, with only its text to show for it.
        if kind in ("float", "percentage", "currency") and not shown.startswith(("#", "Err:")):
            unit = split_measure(shown)[1] if is_number(shown) else ""
            return number_cell(
                float(about["value"]), "%" if kind == "percentage" else unit and f" {unit}"
            )
        if kind in ("date", "time"):
            return about.get(f"{kind}-value", "#DATE")
        if kind is None and "formula" in about and not self._paragraphs:
            return UNCALCULATED
        return narrowed(shown)


def sheets_of_ods(archive: zipfile.ZipFile) -> list[Sheet]:
    """Raises almost any error if the workbook is damaged."""
    check_counts(archive, [CONTENT], {"table-cell": MAX_CELLS, "table-row": MAX_ROWS})
    reader = _Reader()
    parse_xml(archive, CONTENT, reader.start, reader.end, reader.texts.append)
    return reader.sheets


def _count(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)


def _read(path: Path, data: bytes) -> list[Sheet]:
    with opened_zip(path, data) as archive:
        return sheets_of_ods(archive)


register(FileFormat(("ods",), lambda _, data: is_open_document(data), _read))
