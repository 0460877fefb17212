"""What every source of readings is brought to: sheets of cells, and the user's choices."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.text.language import tr

MAX_FILE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 200_000
MAX_CELLS = 2_000_000

Block = Literal["rows", "columns"]


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its point is certainly a decimal one."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """Rows that are wholly empty are left out. `delimiter` is what split a text's lines."""

    name: str
    rows: list[Row]
    delimiter: str = ""


@dataclass(frozen=True)
class Choice:
    """The user's answers. Rows count from 1, as a spreadsheet shows them."""

    sheet: str | None = None
    column: str | int | None = None
    block: Block | None = None
    first_row: int | None = None
    last_row: int | None = None
    decimal_mark: str | None = None


class ChoiceNeededError(InputError):
    """The source can be read in more than one way. `field` names the part of `Choice` to set."""


class Budget:
    """Counts rows and cells as a source is read, and stops it past the limits."""

    def __init__(self) -> None:
        self._rows = self._cells = 0

    def rows(self, numbered: Iterable[tuple[int, list[str]]]) -> list[Row]:
        rows = []
        for number, cells in numbered:
            self.spend(len(cells))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                self._rows += 1
                rows.append(Row(number, cells))
        return rows

    def spend(self, cells: int) -> None:
        progress.checkpoint()
        self._cells += max(cells, 1)
        if self._rows >= MAX_ROWS or self._cells > MAX_CELLS:
            raise too_much()


def too_much() -> InputError:
    """The refusal of a source that is past the limits."""
    message = tr("There is too much here to read: the limit is {rows:,} rows or {cells:,} cells.")
    return InputError(message.format(rows=MAX_ROWS, cells=MAX_CELLS))


def column_letter(column: int) -> str:
    """A spreadsheet's name for a column that is counted from 0."""
    letters = chr(ord("A") + column % 26)
    return letters if column < 26 else column_letter(column // 26 - 1) + letters
