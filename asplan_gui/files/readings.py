"""Readings out of a file or the clipboard: one column of numbers, or one row."""

import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from asplan_gui.core.errors import InputError, quoted
from asplan_gui.core.language import tr
from asplan_gui.core.numbers import ambiguous_mark, parse_number
from asplan_gui.files.disk import read_bytes
from asplan_gui.files.text import decode

MAX_BYTES = 5_000_000
_NOT_HEADINGS = {"nan", "na", "n/a", "inf", "infinity", "null", "none"}


class AmbiguousCommaError(InputError):
    """Nothing in the readings shows whether 1,234 is above a thousand or below two."""


@dataclass(frozen=True)
class Readings:
    values: list[Decimal]
    heading: str | None = None

    @property
    def heading_note(self) -> str:
        if self.heading is None:
            return ""
        return tr("The first line, {text}, was taken as a heading.").format(
            text=quoted(self.heading)
        )


def open_readings(path: Path, *, decimal_comma: bool = False) -> Readings:
    data = read_bytes(path, MAX_BYTES)
    try:
        text = decode(data)
    except UnicodeDecodeError:
        # Digits are the same in every Windows code page; only a heading could come out wrong.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        message = tr("{name} is not a text file. Save the readings as text, one to a line.")
        raise InputError(message.format(name=path.name))
    return parse_readings(text, decimal_comma=decimal_comma)


def parse_readings(text: str, *, decimal_comma: bool = False) -> Readings:
    """`decimal_comma` is the user's word that a comma is a decimal mark."""
    cells = _cells(text)
    heading = cells.pop(0)[1] if len(cells) > 1 and _is_heading(cells[0][1]) else None
    values = []
    for place, cell in cells:
        try:
            values.append(parse_number(cell))
        except InputError as error:
            raise InputError(f"{place}: {error}") from error
    _check_marks(cells, decimal_comma)
    return Readings(values, heading)


def holds_several(text: str) -> bool:
    return len(_cells(text)) > 1


def _cells(text: str) -> list[tuple[str, str]]:
    """Each value's place, in words, and its text."""
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1)]
    lines = [(number, line) for number, line in lines if line]
    if len(lines) == 1:
        row = re.split(r"[\t;]", lines[0][1])
        return [(tr("Value {at}").format(at=at), cell.strip()) for at, cell in enumerate(row, 1)]
    return [(tr("Line {at}").format(at=at), line.strip('"')) for at, line in lines]


def _is_heading(cell: str) -> bool:
    return cell[:2].isalpha() and cell.lower() not in _NOT_HEADINGS


def _check_marks(cells: list[tuple[str, str]], decimal_comma: bool) -> None:
    commas, points = ([(place, cell) for place, cell in cells if mark in cell] for mark in ",.")
    if commas and points:
        message = tr("{0} has {1} but {2} has {3}. Use one decimal mark throughout.")
        (first, comma), (second, point) = commas[0], points[0]
        raise InputError(message.format(first, quoted(comma), second.lower(), quoted(point)))
    if commas and not decimal_comma and all(ambiguous_mark(cell) for _, cell in commas):
        place, cell = commas[0]
        message = tr("{place}: {text} could mean {decimal} or {whole}.")
        raise AmbiguousCommaError(
            message.format(
                place=place,
                text=quoted(cell),
                decimal=cell.replace(",", "."),
                whole=cell.replace(",", ""),
            )
        )
