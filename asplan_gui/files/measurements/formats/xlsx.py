"""XLSX, transitional or strict.

openpyxl reads no strict workbook, loads every shared string before any limit can act, and needs a
second pass for formulas. python-calamine gives an error cell as empty. So this reads the XML.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from asplan_gui.core.model.numbers import narrowed
from asplan_gui.files.measurements.formats.archives import (
    ZIP,
    is_open_document,
    opened_zip,
)
from asplan_gui.files.measurements.formats.workbook_cells import (
    FILLED_ROW,
    UNCALCULATED,
    SheetBuilder,
    by_local_name,
    check_counts,
    is_true,
    local,
    number_cell,
    parse_xml,
    shown_as,
    total_of_column,
)
from asplan_gui.files.measurements.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Address,
    Budget,
    Sheet,
    column_index,
    column_letter,
)
from asplan_gui.files.measurements.registry import (
    FileFormat,
    register,
)

Element = tuple[str, dict[str, str]]
_DATES = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))
_BUILT_IN = {"9": "%", "10": "%"} | {str(number): "date" for number in _DATES}
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})")
_MOST_SHEET_ROWS = 1_048_576
_column_of = lru_cache(maxsize=1024)(column_index)


class _Book:
    """The parts of a workbook that its sheets share: strings, styles and the date epoch."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        main = _targets(archive, "")["officeDocument"][0][1]
        parts, elements = _targets(archive, main), _elements(archive, main)
        settings = {
            name: value
            for tag, each in elements
            if tag.endswith("Pr")
            for name, value in each.items()
        }
        self.epoch = (
            datetime(1904, 1, 1) if is_true(settings.get("date1904")) else datetime(1899, 12, 30)
        )
        # A program that cannot calculate saves a zero for each formula, and asks for this.
        self.has_placeholders = is_true(settings.get("fullCalcOnLoad"))
        paths = dict(parts.get("worksheet", []))
        self.sheets = [
            (each, paths[each["id"]])
            for tag, each in elements
            if tag == "sheet" and each["id"] in paths
        ]
        shared = [path for _, path in parts.get("sharedStrings", [])]
        check_counts(archive, shared, {"si": MAX_CELLS})
        most = {"c": MAX_CELLS, "row": _MOST_SHEET_ROWS, FILLED_ROW: MAX_ROWS}
        check_counts(archive, [path for _, path in self.sheets], most)
        self.strings = _shared_strings(archive, shared[0]) if shared else []
        styles = parts.get("styles")
        self.styles, self.struck = _styles(archive, styles[0][1]) if styles else ([], set[str]())


class _SheetReader:
    def __init__(self, book: _Book, builder: SheetBuilder) -> None:
        self._book, self._builder = book, builder
        self._row, self._column = 0, -1
        self._cell: dict[str, str] = {}
        self._value: str | None = None
        self._formula: str | None = None
        self.texts: list[str] = []
        self._in_phonetics = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = local(name)
        if tag == "c":
            self._cell, self._value, self._formula = attributes, None, None
            address = attributes.get("r")
            self._column = (
                _column_of(address.rstrip("0123456789")[:5]) if address else self._column + 1
            )
        elif tag in ("v", "f", "t"):
            self.texts.clear()
        elif tag == "row":
            self._row, self._column = int(attributes.get("r") or self._row + 1), -1
            if is_true(attributes.get("hidden")):
                self._builder.hidden_rows.add(self._row)
        elif tag == "rPh":
            self._in_phonetics = True
        elif tag == "col" and is_true(attributes.get("hidden")):
            first, last = int(attributes["min"]), min(int(attributes["max"]), MAX_COLUMNS)
            self._builder.hidden_columns.update(range(max(first, 1) - 1, last))
        elif tag == "mergeCell" and (merged := _RANGE.fullmatch(attributes["ref"])):
            self._builder.cover(
                int(merged[2]), column_index(merged[1]), int(merged[4]), column_index(merged[3])
            )

    def end(self, name: str) -> None:
        tag = local(name)
        if tag == "v":
            self._value = "".join(self.texts)
        elif tag == "c":
            if self._column < 0:
                raise ValueError("a cell has no column")
            self._builder.put(self._row, self._column, self._text())
        elif tag == "t" and not self._in_phonetics:
            self._value = (self._value or "") + "".join(self.texts)
        elif tag == "f":
            self._formula = "".join(self.texts)
        elif tag == "rPh":
            self._in_phonetics = False

    def _text(self) -> str:
        book, value, kind = self._book, self._value, self._cell.get("t", "n")
        if self._formula is not None:
            self._builder.formulas.add((self._row, self._column))
            if total := total_of_column(self._formula, column_letter(self._column)):
                return total
            if kind == "n" and (not value or (book.has_placeholders and float(value) == 0)):
                return UNCALCULATED
        if not value:
            return ""
        if self._cell.get("s") in book.struck:
            self._builder.remarked.add((self._row, self._column))
        if kind == "n":
            style = int(self._cell.get("s", 0))
            return number_cell(
                float(value), book.styles[style] if style < len(book.styles) else "", book.epoch
            )
        if kind == "b":
            return str(is_true(value))
        return book.strings[int(value)] if kind == "s" else narrowed(value.strip())


def sheets_of_xlsx(archive: zipfile.ZipFile) -> list[Sheet]:
    """Raises almost any error if the workbook is damaged."""
    book, budget, sheets = _Book(archive), Budget(), []
    for about, path in book.sheets:
        builder = SheetBuilder(about["name"], budget, about.get("state", "visible") != "visible")
        reader = _SheetReader(book, builder)
        parse_xml(archive, path, reader.start, reader.end, reader.texts.append)
        builder.remarked.update(_commented(archive, path))
        sheets.append(builder.sheet())
    return sheets


def _elements(archive: zipfile.ZipFile, member: str) -> list[Element]:
    """Every element of a part that is small in any real workbook."""
    found: list[Element] = []
    budget = Budget()

    def start(name: str, attributes: dict[str, str]) -> None:
        budget.spend(0, rows=1)
        found.append((local(name), by_local_name(attributes)))

    parse_xml(archive, member, start)
    return found


def _targets(archive: zipfile.ZipFile, part: str) -> dict[str, list[tuple[str, str]]]:
    """For each kind of part that this one refers to: their ids and their paths."""
    folder = posixpath.dirname(part)
    targets: dict[str, list[tuple[str, str]]] = {}
    for tag, link in _elements(archive, _links_of(part)):
        if tag == "Relationship":
            path = posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/")
            targets.setdefault(link["Type"].rpartition("/")[2], []).append((link["Id"], path))
    return targets


def _styles(archive: zipfile.ZipFile, member: str) -> tuple[list[str], set[str]]:
    """How each cell style shows a number, and the indices of those that strike it out."""
    formats, within, fonts = dict(_BUILT_IN), "", 0
    styles: list[str] = []
    struck_fonts, struck = set(), set()
    for tag, attributes in _elements(archive, member):
        if tag == "numFmt" and within == "numFmts":
            formats[attributes["numFmtId"]] = shown_as(attributes["formatCode"])
        elif tag == "font":
            fonts += 1
        elif tag == "strike" and within == "fonts" and is_true(attributes.get("val", "1")):
            struck_fonts.add(str(fonts - 1))
        elif tag == "xf" and within == "cellXfs":
            if attributes.get("fontId") in struck_fonts:
                struck.add(str(len(styles)))
            styles.append(formats.get(attributes.get("numFmtId", ""), ""))
        elif tag in ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs"):
            within = tag
    return styles, struck


def _commented(archive: zipfile.ZipFile, sheet: str) -> Iterator[Address]:
    if _links_of(sheet) not in archive.namelist():
        return
    for _, path in _targets(archive, sheet).get("comments", []):
        for tag, attributes in _elements(archive, path):
            if tag == "comment" and (
                cell := re.match("([A-Z]{1,3})([0-9]{1,7})", attributes["ref"])
            ):
                yield int(cell[2]), column_index(cell[1])


def _links_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _shared_strings(archive: zipfile.ZipFile, member: str) -> list[str]:
    strings: list[str] = []
    texts: list[str] = []
    runs: list[str] = []

    def end(name: str) -> None:
        tag = local(name)
        if tag == "t":
            runs.append("".join(texts))
        elif tag == "rPh":
            # How to pronounce the text, which is not shown.
            del runs[-1:]
        elif tag == "si":
            strings.append(narrowed("".join(runs).strip()))
            runs.clear()

    parse_xml(archive, member, lambda *_: texts.clear(), end, texts.append)
    return strings


def _recognises(_: Path, data: bytes) -> bool:
    return data.startswith(ZIP) and not is_open_document(data)


def _read(path: Path, data: bytes) -> list[Sheet]:
    with opened_zip(path, data) as archive:
        return sheets_of_xlsx(archive)


register(FileFormat(("xlsx", "xlsm"), _recognises, _read))
