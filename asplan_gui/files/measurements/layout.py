"""Where a sheet's table begins, below any titles, export details, headings and units."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

from asplan_gui.core import progress
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.grid import Choice, Row, Sheet, column_letter

_MOST_ROWS_ABOVE = 60
_FAILED_READING = re.compile(
    r"#\S+|err:.*|error|[-+]?(nan|inf(inity)?|∞)|n/?a|n\.a\.?|null|none|missing|[-–—?*x]{2,}|[-–—?*]"
    r"|(over|under) ?(flow|range|load)?|ovl|ol|fail(ed)?|broken|invalid"
    r"|[<>~±']?\s*[-+−–]?[.,]?[0-9][^/]*|[^\W\d]+\W{1,2}[0-9]+[.,][0-9]+|\S*[.,][0-9]+\W?",
    re.IGNORECASE,
)
# A decimal number with something stuck to it, which is no date or time.
_SPOILT_NUMBER = re.compile(r"[^0-9]{0,2}[0-9]+[.,][0-9]+[^0-9]{0,12}")
_NO_READING = re.compile(
    r"=?(mean|average|avg|median|sum|total|count|range|min(imum)?|max(imum)?|s\.?d|st\w*\.? ?dev\w*"
    r"|sigma|x-?bar|mittelwert|summe|moyenne|media|nominal|target|[ul]sl|tol(erance)?|soll\w*"
    r"|((upper|lower) )?(spec\w* )?limit)(\W.*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Table:
    """`numeric` lists the columns that hold mostly numbers."""

    above: list[Row]
    data: list[Row]
    numeric: list[int]

    def headings(self, column: int) -> list[str]:
        """The texts over a column, nearest last, from the rows that could be headings or units."""
        width = max(self.numeric, default=0) + 1
        rows = [row for row in self.above[-2:] if not any(map(is_number, row.cells))]
        # A title fills only the first cell of its row.
        rows = [row for row in rows if len(row.cells) > 1 or width == 1]
        return [row.cell(column) for row in rows if row.cell(column)]

    def label(self, column: int) -> str:
        return " ".join([f"{column_letter(column)}:", *self.headings(column)]).rstrip(":")[:60]


def table_of(sheet: Sheet, choice: Choice) -> Table:
    """The sheet's rows of data, and those above them."""
    rows = [row for row in sheet.rows if row.number <= (choice.last_row or row.number)]
    if choice.first_row is None:
        start = _first_data_row(rows)
    else:
        start = sum(row.number < choice.first_row for row in rows)
    numbers: Counter[int] = Counter()
    texts: Counter[int] = Counter()
    for row in rows[start:]:
        progress.checkpoint()
        for column, cell in enumerate(row.cells):
            if is_number(cell) or _SPOILT_NUMBER.fullmatch(cell):
                numbers[column] += 1
            elif cell and not _FAILED_READING.fullmatch(cell):
                texts[column] += 1
    numeric = sorted(column for column in numbers if numbers[column] >= texts[column])
    return Table(rows[:start], rows[start:], numeric or sorted(numbers))


def names_no_reading(text: str) -> bool:
    """Whether a label names a statistic or a limit."""
    return _NO_READING.fullmatch(text) is not None


def is_summary(row: Row) -> bool:
    """Whether a label before the row's first number makes it a statistic or a limit."""
    return any(map(names_no_reading, takewhile(lambda cell: not is_number(cell), row.cells)))


def is_dashes(row: Row) -> bool:
    """Whether a row has dashes and no digits."""
    dashes = [cell in ("-", "–", "—") for cell in row.cells]
    return any(dashes) and not re.search("[0-9]", "".join(row.cells))


def _shape(row: Row) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(row.cells) if is_number(cell))


def _pattern(row: Row) -> str:
    """Labels such as A1 and A2, or two times of day, are alike but for their digits."""
    return re.sub("[0-9]+", "0", row.cells[0])


def _first_data_row(rows: list[Row]) -> int:
    shapes = [_shape(row) for row in rows[: _MOST_ROWS_ABOVE + 1]]
    start = next((at for at, row in enumerate(rows) if _shape(row)), len(rows))
    # Export details such as "Lot, 4711" hold numbers too, and then a row of headings follows.
    for at in range(start + 1, len(shapes)):
        if shapes[at] and not shapes[at - 1]:
            details = [row for row in rows[start:at] if _shape(row)]
            heading = rows[at - 2] if is_dashes(rows[at - 1]) else rows[at - 1]
            if heading.cells in (row.cells for row in rows[:start]):
                break
            if (
                not _shape(heading)
                and not _could_be_reading(heading, rows[at])
                and all(_is_detail(row, rows[at], rows[start:at]) for row in details)
            ):
                start = at
    # A first reading that failed must not pass for a heading.
    first = start
    while 0 < start < len(rows) and _could_be_reading(rows[start - 1], rows[first], start == 1):
        start -= 1
    # Right below the headings, dashes are a units row with no units to give.
    if 0 < start < first and is_dashes(rows[start]):
        start += 1
    return start


def _could_be_reading(row: Row, below: Row, topmost: bool = False) -> bool:
    cells = [row.cell(column) for column in _shape(below) or range(len(below.cells))]
    failed = [cell for cell in cells if _FAILED_READING.fullmatch(cell)]
    # A title may begin with a date.
    if topmost and any(" " in cell or len(re.findall("[-./:]", cell)) > 1 for cell in failed):
        return False
    if failed and len(failed) == len(list(filter(None, cells))):
        return True
    if not topmost and any(re.fullmatch(r"[^0-9]{3,}", cell) for cell in failed):
        return True
    label = _pattern(row)
    return "0" in label and label == _pattern(below) and not is_number(below.cells[0])


def _look_alike(row: Row, other: Row) -> bool:
    """Whether two rows have decimal numbers of the same form in the same columns."""

    def forms(each: Row) -> list[str]:
        return [re.sub("[0-9]+", "0", each.cells[at].lstrip("+-")) for at in _shape(each)]

    same = _shape(row) == _shape(other) and forms(row) == forms(other)
    return same and any(form != "0" for form in forms(row))


def _is_detail(row: Row, first_data: Row, preamble: list[Row]) -> bool:
    label = next(cell for cell in row.cells if cell)
    if is_number(label) or _pattern(row) == _pattern(first_data):
        return False
    # Rows above a repeated heading are an earlier page of the same table.
    if not names_no_reading(label) and _look_alike(row, first_data):
        return False
    set_apart = preamble[-1].number - row.number >= len(preamble) - preamble.index(row)
    unlike = (_shape(row), len(row.cells)) != (_shape(first_data), len(first_data.cells))
    return unlike or set_apart or label.endswith(":") or label.startswith("#")
