"""What all workbooks share: a cell as it is shown, and a sheet built within limits."""

import re
import zipfile
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from xml.parsers import expat

from asplan_gui.core import progress
from asplan_gui.core.model.units import is_common_unit
from asplan_gui.files.measurements.grid import (
    Address,
    Budget,
    Layout,
    Percentage,
    Row,
    Sheet,
    StoredNumber,
    too_much,
)

UNCALCULATED = "#UNCALCULATED"
# How a row of XLSX ends if its last cell holds something. A formatted blank one ends otherwise.
FILLED_ROW = "</c></row>"
_CHUNK_BYTES = 65_536
_LITERALS = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|[_*].')
_OWN_COLUMN = re.compile(
    r"(AVERAGE|SUM|SUBTOTAL|AGGREGATE|STDEV|VAR|MIN|MAX|MEDIAN|COUNT)[.A-Z]*\((?:[0-9]+[,;])*"
    r"[\[.$]*([A-Z]+)\$?[0-9]+:[.$]*\2\$?[0-9]"
)
_LAST_DAY = 2_958_465


@lru_cache(maxsize=256)
def shown_as(number_format: str) -> str:
    """One of "date", "%", a unit that the format prints after the number, or nothing."""
    section = number_format.partition(";")[0]
    codes = _LITERALS.sub("", section).replace("General", "").replace("GENERAL", "")
    if re.search("[dmyhsDMYHS]", codes):
        return "date"
    if "%" in codes:
        return "%"
    literal = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)', section))).strip()
    return f" {literal}" if is_common_unit(literal) else ""


def number_cell(value: float, style: str = "", epoch: datetime = datetime(1899, 12, 30)) -> str:
    """A number as a cell, to the 15 digits that spreadsheets keep. The rest is binary noise."""
    text = f"{value:.15g}"
    if style == "date":
        return str(epoch + timedelta(value)) if 0 <= value < _LAST_DAY - 1500 else "#DATE"
    if style == "%":
        return Percentage(f"{Decimal(text).scaleb(2):f}%")
    return StoredNumber(text + style)


def total_of_column(formula: str, letters: str) -> str:
    """A label such as "=SUM(…)" if the formula summarises the cell's own column, or else ""."""
    totals = (match[1] for match in _OWN_COLUMN.finditer(formula[:2000]) if match[2] == letters)
    return next((f"={name}(…)" for name in totals), "")


class SheetBuilder:
    """Takes a sheet's cells, and refuses them as soon as they are too many."""

    def __init__(self, name: str, budget: Budget, is_hidden: bool = False) -> None:
        self._name, self._budget, self._is_hidden = name, budget, is_hidden
        self._rows: dict[int, list[str]] = {}
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.formulas: set[Address] = set()
        self.remarked: set[Address] = set()
        self._covered: set[Address] = set()

    def put(self, row: int, column: int, text: str) -> None:
        """An empty cell takes no room, however it is formatted."""
        if not text:
            return
        cells = self._rows.setdefault(row, [])
        if column != len(cells) or not column % 1024:
            self._budget.spend(max(column - len(cells), 0), not cells, column)
            cells += [""] * (column - len(cells))
        cells[column : column + 1] = [text]

    def put_row(self, row: int, cells: list[str]) -> None:
        """Add a whole row, which the caller has already counted against the budget."""
        self._rows[row] = cells

    def cover(self, top: int, left: int, bottom: int, right: int) -> None:
        """Merge a range. Only the part of it that holds cells matters."""
        for row in range(top, min(bottom, top + 1000) + 1):
            width = len(self._rows.get(row, ()))
            columns = range(left, min(right + 1, max(width, left + 1)))
            self._budget.spend(len(columns))
            self._covered |= {(row, column) for column in columns} - {(top, left)}

    def sheet(self) -> Sheet:
        """The finished sheet."""
        layout = Layout(
            frozenset(self.hidden_rows),
            frozenset(self.hidden_columns),
            frozenset(self._covered),
            frozenset(self.formulas),
            frozenset(self.remarked),
            self._is_hidden,
        )
        rows = [Row(number, self._rows[number]) for number in sorted(self._rows)]
        return Sheet(self._name, rows, layout=layout)


def check_counts(archive: zipfile.ZipFile, members: list[str], most: Mapping[str, int]) -> None:
    """Count tags in the raw bytes, which is a hundred times quicker than to parse them."""
    counts = dict.fromkeys(most, 0)
    for member in members:
        with archive.open(member) as file:
            while chunk := file.read(16 * _CHUNK_BYTES):
                progress.checkpoint()
                for tag in most:
                    counts[tag] += _count(tag.encode(), chunk)
                    if counts[tag] > most[tag]:
                        raise too_much()


def _count(tag: bytes, chunk: bytes) -> int:
    if tag == FILLED_ROW.encode():
        return chunk.count(tag)
    plain = sum(chunk.count(b"<" + tag + end) for end in (b" ", b">", b"/"))
    prefixed = sum(chunk.count(b":" + tag + end) for end in (b" ", b"/"))
    # With a prefix, a tag that has no attributes ends as a closing one does.
    return plain + max(prefixed, chunk.count(b":" + tag + b">") // 2)


def parse_xml(
    archive: zipfile.ZipFile,
    member: str,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object] | None = None,
    text: Callable[[str], object] | None = None,
) -> None:
    """Stream a member through the handlers. Names keep the prefixes that the file gives them."""

    def refuse(*_: object) -> None:
        raise ValueError("no workbook declares a document type, and entities can swell without end")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, refuse
    with archive.open(member) as file:
        while chunk := file.read(_CHUNK_BYTES):
            progress.checkpoint()
            parser.Parse(chunk)
    parser.Parse(b"", True)


@lru_cache(maxsize=512)
def local(name: str) -> str:
    """A tag or an attribute without its prefix. Strict Open XML differs only in its namespaces."""
    return name.rpartition(":")[2]


def by_local_name(attributes: dict[str, str]) -> dict[str, str]:
    """The attributes without their prefixes. Of two with the same name, the first wins."""
    return {local(name): value for name, value in reversed(attributes.items())}


def is_true(text: str | None) -> bool:
    """Whether an XML boolean is true."""
    return text in ("1", "true")
