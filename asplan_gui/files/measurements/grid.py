"""The common form of every format: sheets of cells, and the user's choices about them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Literal, NamedTuple

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part
from asplan_gui.text.language import tr

MAX_FILE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 200_000
MAX_CELLS = 2_000_000
MAX_COLUMNS = 50_000
# Long loops look for a cancellation after this many rows.
ROWS_A_STEP = 500

Block = Literal["rows", "columns"]
# A row's number, from 1 as a spreadsheet shows it, and a column's index, from 0.
Address = tuple[int, int]


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its point is certainly a decimal one."""

    __slots__ = ()


class Percentage(StoredNumber):
    """A fraction that a workbook shows in percent. Its text is what is shown."""

    __slots__ = ()


class Role(Enum):
    """What a column holds."""

    VALUE = auto()
    CHARACTERISTIC = auto()
    ITEM = auto()
    LOT = auto()
    STATUS = auto()
    UNIT = auto()
    # An axis, or a kind of measurement: it tells apart two characteristics of one name.
    FEATURE = auto()
    # A channel, a cavity or a supplier: it sorts the items, which may still be one sample.
    GROUP = auto()
    NOMINAL = auto()
    LOWER_LIMIT = auto()
    UPPER_LIMIT = auto()
    LOWER_TOLERANCE = auto()
    UPPER_TOLERANCE = auto()
    DEVIATION = auto()
    STATISTIC = auto()
    # When, by whom and with what: it says nothing of which rows are readings.
    CONTEXT = auto()
    REMARK = auto()
    UNKNOWN = auto()


class Row(NamedTuple):
    """`number` is its place in the file, from 1."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Empty past the row's end."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Layout:
    """What a format knows of its cells beyond their text."""

    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    # The cells of a merged range but its first, which is all that is seen of it.
    covered: frozenset[Address] = frozenset()
    formulas: frozenset[Address] = frozenset()
    # Struck out, or with a comment.
    remarked: frozenset[Address] = frozenset()
    is_hidden: bool = False
    # A text's headings that fit its columns in no way or in several, as one cell.
    unpaired: Row | None = None
    # A text's rows whose values could belong to other columns than those that they were put in.
    unplaced_rows: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Sheet:
    """Rows that are wholly empty are left out. `delimiter` is what split a text's lines.

    A format that says what its columns are gives their `roles`, and has their headings as the first
    row. `notes` say how it was read, where the user should know.
    """

    name: str
    rows: list[Row]
    delimiter: str = ""
    roles: Mapping[int, Role] = field(default_factory=dict)
    layout: Layout = Layout()
    notes: tuple[str, ...] = ()


class Range(NamedTuple):
    """A rectangle of cells, edges included. With no `bottom` it runs to the last row."""

    top: int
    left: int
    bottom: int | None
    right: int


@dataclass(frozen=True)
class Choice:
    """The user's answers. Rows count from 1, as a spreadsheet shows them.

    `characteristic` is the file's name for the plan's characteristic. `answers` says, by the key of
    each query answered before, whether its rows are kept. `part` is the name of the plan's part,
    and `characteristics` are the names of all its characteristics, if it has several. Their columns
    may be of different lengths.
    """

    sheet: str | None = None
    column: str | int | None = None
    block: Block | None = None
    first_row: int | None = None
    last_row: int | None = None
    decimal_mark: str | None = None
    characteristic: str | None = None
    cells: Range | None = None
    dropped: frozenset[int] = frozenset()
    convert: bool = False
    part: str = ""
    characteristics: tuple[str, ...] = ()
    answers: Mapping[str, bool] = field(default_factory=dict)

    def for_part(self, part: Part) -> "Choice":
        """These answers, for a file that should hold readings of this part."""
        return replace(self, part=part.name, characteristics=part.names * part.has_several)

    @property
    def names_rows(self) -> bool:
        """Whether the user has said just which rows hold the readings."""
        return bool(self.cells or (self.first_row and self.last_row))


class ChoiceNeededError(InputError):
    """The source can be read in more than one way. `field` names the part of `Choice` to set."""


class Budget:
    """Counts rows and cells as a source is read, and stops it past the limits."""

    def __init__(self) -> None:
        self._rows = self._cells = self._seen = 0

    def rows(self, numbered: Iterable[tuple[int, list[str]]]) -> list[Row]:
        """The rows that are not empty, without their trailing empty cells."""
        rows = []
        for number, cells in numbered:
            self._seen += 1
            self._cells += len(cells) or 1
            if not self._seen % ROWS_A_STEP or len(cells) > ROWS_A_STEP:
                self.spend(0, width=len(cells))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                self._rows += 1
                rows.append(Row(number, cells))
        self.spend(0)
        return rows

    def spend(self, cells: int, rows: int = 0, width: int = 0) -> None:
        """Count cells and rows before they take memory, and refuse them past the limits."""
        progress.checkpoint()
        self._cells += cells
        self._rows += rows
        if self._rows > MAX_ROWS or self._cells > MAX_CELLS or width > MAX_COLUMNS:
            raise too_much()


def too_much() -> InputError:
    """The refusal of a source that is past the limits."""
    message = tr(
        "There is too much here to read: the limit is {rows:,} rows, {columns:,} columns "
        "or {cells:,} cells."
    )
    return InputError(message.format(rows=MAX_ROWS, columns=MAX_COLUMNS, cells=MAX_CELLS))


def typed_sheet(columns: list[tuple[str, Role]], rows: Iterable[tuple[int, list[str]]]) -> Sheet:
    """A sheet for a format that is not a table. Each row keeps its line number in the file."""
    headings, roles = zip(*columns, strict=True)
    return Sheet("", [Row(0, list(headings)), *Budget().rows(rows)], roles=dict(enumerate(roles)))


def column_letter(column: int) -> str:
    """A spreadsheet's name for a column that is counted from 0."""
    letters = chr(ord("A") + column % 26)
    return letters if column < 26 else column_letter(column // 26 - 1) + letters


def column_index(letters: str) -> int:
    """The inverse of `column_letter`."""
    index = 0
    for letter in letters:
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1
