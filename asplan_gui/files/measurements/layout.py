"""Where a sheet's table begins, below any titles, export details, headings and units."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.units import is_common_unit
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.grid import Choice, Role, Row, Sheet, column_letter
from asplan_gui.files.measurements.vocabulary import (
    NO_READINGS,
    key_of,
    names_no_reading,
    passes,
    role_of,
    without_brackets,
)
from asplan_gui.text.language import tr

_MOST_ROWS_ABOVE = 60
_ROWS_SAMPLED = 1000
_FAILED_READING = re.compile(
    r"#\S+|err:.*|error|[-+]?(nan|inf(inity)?|∞)|n/?a|n\.a\.?|null|none|missing|[-–—?*x]{2,}|[-–—?*]"
    r"|(over|under) ?(flow|range|load)?|ovl|ol|fail(ed)?|broken|invalid"
    r"|[<>~±']?\s*[-+−–]?[.,]?[0-9][^/]*|[^\W\d]+\W{1,2}[0-9]+[.,][0-9]+|\S*[.,][0-9]+\W?",
    re.IGNORECASE,
)
# A decimal number with something stuck to it, which is no date or time.
_SPOILT_NUMBER = re.compile(r"[^0-9]{0,2}[0-9]+[.,][0-9]+[^0-9]{0,12}")


@dataclass(frozen=True)
class Table:
    """A sheet's rows of data, and each column's role. `numeric` columns hold mostly numbers.

    `first_title` is that of a first section, which stands between the headings and the data.
    """

    sheet: Sheet
    above: list[Row]
    data: list[Row]
    numeric: list[int]
    first_title: str = ""

    @cached_property
    def width(self) -> int:
        return max((len(row.cells) for row in (*self.above[-2:], *self.data)), default=0)

    @property
    def is_typed(self) -> bool:
        """Whether the table comes from `typed_sheet`: from a format with no table of its own."""
        return bool(self.above) and self.above[0].number == 0

    @property
    def is_one_row(self) -> bool:
        """Whether it is a row of values, with no headings to make it a row of a table."""
        headed = any(len(row.cells) > 1 for row in self.above[-1:])
        return len(self.data) == 1 and len(self.numeric) > 1 and not headed

    @property
    def has_units_row(self) -> bool:
        """Whether the lower of two rows of headings holds some unit."""
        lower = self.heading_rows[1:]
        return any(
            is_common_unit(cell.strip("()[]")) or cell[:1] in ("-", "(", "[")
            for row in lower
            for cell in row.cells
        )

    @cached_property
    def details(self) -> list[tuple[str, str]]:
        """The labels and values of lines above the headings, such as "Lot: 4711"."""
        pairs = []
        for row in self.above:
            if len(row.cells) > 1 and row is self.above[-1]:
                continue
            # In a file of one column, nothing has split these lines.
            cells = (
                re.split(r"[:=,;\t]+", row.cells[0], maxsplit=1)
                if len(row.cells) == 1
                else row.cells
            )
            cells = [cell.strip() for cell in cells[:20] if cell.strip()]
            pairs += list(zip(cells[::2], cells[1::2], strict=False)) if len(cells) % 2 == 0 else []
        return pairs

    @cached_property
    def title_rows(self) -> frozenset[int]:
        """The rows among the data that hold only a title, which no row with values has."""
        lone = {row.number: row.cells[-1] for row in self.data if _is_lone_text(row)}
        if not lone or self.width < 2:
            return frozenset()
        labels = {cell for row in self.data if row.number not in lone for cell in row.cells[:3]}
        return frozenset(number for number, text in lone.items() if text not in labels)

    @cached_property
    def samples_across(self) -> list[int]:
        """The columns of a sheet that has its items across: 1, 2, 3, or Sample 1, Sample 2."""
        headings = [self.heading(column) for column in range(self.width)]
        forms = [re.sub("[0-9]+", "0", each) for each in headings]
        counts = Counter(form for form in forms if "0" in form)
        form = max(counts, key=counts.__getitem__, default="")
        columns = [column for column, each in enumerate(forms) if form and each == form]
        # A heading may have several numbers, of which one counts the items.
        numbers = zip(*(re.findall("[0-9]+", headings[column]) for column in columns), strict=True)
        counted = [str(at) for at in range(1, len(columns) + 1)]
        if len(columns) < 2 or counted not in ([n.lstrip("0") for n in each] for each in numbers):
            return []
        if role_of(form.replace("0", "")) in (*NO_READINGS, Role.DEVIATION):
            return []
        return columns if any(column not in self.numeric for column in range(columns[0])) else []

    def headings(self, column: int) -> list[str]:
        """The texts over a column, nearest last, from the rows that could be headings or units."""
        return [row.cell(column) for row in self.heading_rows if row.cell(column)]

    def heading(self, column: int) -> str:
        """The heading that names the column, and is not just its unit."""
        for each in reversed(self.headings(column)):
            if without_brackets(each) and not is_common_unit(each) and each not in "-–":
                return each
        return ""

    def label(self, column: int) -> str:
        """The column's letter and its headings."""
        return " ".join([f"{column_letter(column)}:", *self.headings(column)]).rstrip(":")[:60]

    def role(self, column: int) -> Role:
        """The column's role, from the format or else from its heading."""
        if self.sheet.roles:
            return self.sheet.roles.get(column, Role.UNKNOWN)
        role = role_of(self.heading(column))
        # "Result" heads a measurement in one file, and OK or NOK in another.
        if role is Role.VALUE and column not in self.numeric and self.data:
            return role if passes(self.data[0].cell(column)) is None else Role.STATUS
        return role

    def named(self, name: str) -> list[int]:
        """The columns with this heading, or failing that with this heading and a unit."""
        headings = [pair for row in self.heading_rows for pair in enumerate(row.cells)]
        for bare in (str, without_brackets, _without_unit) if name.strip() else ():
            if found := {at for at, cell in headings if key_of(bare(cell)) == key_of(name)}:
                return sorted(found)
        return []

    def counts_rows(self, column: int, *, mostly: bool = False) -> bool:
        """Whether the column only numbers the rows. With `mostly`, some rows may lack a number."""
        every = (row.cell(column) for row in self.data)
        cells = (cell for cell in every if cell.isdigit() or not mostly)
        first = next(cells, "")
        if len(self.data) < 3 or not (first.isascii() and first.isdigit() and len(first) < 12):
            return False
        if not (self.role(column) is Role.ITEM or (column == 0 and first in "01")):
            return False
        return all(cell == str(at) for at, cell in enumerate(cells, int(first) + 1))

    @cached_property
    def heading_rows(self) -> list[Row]:
        """The one or two rows above the data that could be headings or units."""
        rows = [
            row
            for row in self.above[-2:]
            if not any(map(is_number, row.cells)) or _numbers_samples(row)
        ]
        if self.sheet.layout.unpaired:
            return []
        # A title fills only the first cell of its row.
        return [row for row in rows if len(row.cells) > 1 or max(self.numeric, default=0) == 0]


def table_of(sheet: Sheet, choice: Choice) -> Table:
    """The sheet's rows of data, and those above them."""
    first, last = choice.first_row, choice.last_row
    if choice.cells is not None:
        first, last = choice.cells.top, choice.cells.bottom
    rows = [row for row in sheet.rows if row.number <= last] if last else sheet.rows
    start = min(len(rows), 1) if sheet.roles else _first_data_row(rows)
    data = rows[start:] if first is None else [row for row in rows if row.number >= max(first, 1)]
    # Headings stay headings, however far below them the chosen rows begin.
    above = rows[: min(start, len(rows) - len(data))]
    if first is not None and data and not any(map(_shape, rows[: len(rows) - len(data)][-1:])):
        above = rows[: len(rows) - len(data)]
    title = ""
    if (
        len(above) > 1
        and data
        and not sheet.roles
        and _begins_section(above[-1], above[-2], data[0])
    ):
        above, title = above[:-1], above[-1].cells[-1]
    numbers: Counter[int] = Counter()
    texts: Counter[int] = Counter()
    # An even sample shows what a column holds as well as all of it would.
    for row in data[:: len(data) // _ROWS_SAMPLED + 1]:
        progress.checkpoint()
        for column, cell in enumerate(row.cells):
            if is_number(cell) or _SPOILT_NUMBER.fullmatch(cell):
                numbers[column] += 1
            elif cell and not _FAILED_READING.fullmatch(cell[:200]):
                texts[column] += 1
    numeric = sorted(column for column in numbers if numbers[column] >= texts[column])
    return Table(sheet, above, data, numeric or sorted(numbers), title)


def _is_lone_text(row: Row) -> bool:
    return not any(row.cells[:-1]) and not is_number(row.cells[-1])


def _begins_section(row: Row, headings: Row, below: Row) -> bool:
    """Whether a row is a title between headings and the values that they head."""
    shape = _shape(below)
    is_headed = bool(shape) and all(headings.cell(column) for column in shape[:2])
    is_title = _is_lone_text(row) and len(row.cells) - 1 < max(shape, default=0)
    return is_title and is_headed and (not _shape(headings) or _numbers_samples(headings))


def _without_unit(heading: str) -> str:
    last = re.search(r"(?:[\s,/_]+|\s+in\s+)([^\s,/_]{1,12})$", heading[:200])
    return heading[: last.start()] if last and is_common_unit(last[1]) else heading


def _numbers_samples(row: Row) -> bool:
    """Whether its only numbers are 1, 2, 3 and so on, after a known heading."""
    shape = _shape(row)
    counted = [row.cells[at] for at in shape] == [str(n + 1) for n in range(len(shape))]
    return (
        counted
        and len(shape) > 1
        and shape[0] > 0
        and role_of(row.cells[0]) is not Role.UNKNOWN
        and not names_no_reading(row.cells[0])
    )


def is_dashes(row: Row) -> bool:
    """Whether a row has dashes and no digits."""
    dashes = [cell in ("-", "–", "—") for cell in row.cells]
    return any(dashes) and not re.search("[0-9]", "".join(row.cells))


def _shape(row: Row) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(row.cells) if is_number(cell))


def _pattern(row: Row) -> str:
    """The row's first cell with each number as 0, so that A1 and A2, or two times, are equal."""
    return re.sub("[0-9]+", "0", row.cells[0])


def _first_data_row(rows: list[Row]) -> int:
    shapes = [_shape(row) for row in rows[: _MOST_ROWS_ABOVE + 1]]
    numbered = (
        at
        for at, row in enumerate(rows)
        if _shape(row) and not (_numbers_samples(row) and rows[at + 1 : at + 2])
    )
    start = next(numbered, len(rows))
    # Export details such as "Lot, 4711" hold numbers too, and then a row of headings follows.
    for at in range(start + 1, len(shapes)):
        if shapes[at] and not shapes[at - 1]:
            details = [row for row in rows[start:at] if _shape(row)]
            heading = rows[at - 2] if is_dashes(rows[at - 1]) else rows[at - 1]
            if heading.cells in (row.cells for row in rows[:start]):
                break
            # A title below a table's first rows begins a section of it, and not a new table.
            is_headed = any(_begins_section(heading, row, rows[at]) for row in rows[:start][-3:])
            if is_headed and any(_look_alike(row, rows[at], 2) for row in details):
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
    if _numbers_samples(row):
        return False
    cells = [row.cell(column) for column in _shape(below) or range(len(below.cells))]
    failed = [cell for cell in cells if _FAILED_READING.fullmatch(cell[:200])]
    # A title may begin with a date.
    if topmost and any(" " in cell or len(re.findall("[-./:]", cell)) > 1 for cell in failed):
        return False
    if failed and len(failed) == len(list(filter(None, cells))):
        return True
    if not topmost and any(re.fullmatch(r"[^0-9]{3,}", cell) for cell in failed):
        return True
    label = _pattern(row)
    return "0" in label and label == _pattern(below) and not is_number(below.cells[0])


def _look_alike(row: Row, other: Row, most: int | None = None) -> bool:
    """Whether two rows have decimal numbers of one form in the same columns, or the first few."""

    def forms(each: Row) -> list[str]:
        return [re.sub("[0-9]+", "0", each.cells[at].lstrip("+-")) for at in _shape(each)[:most]]

    same = _shape(row)[:most] == _shape(other)[:most] and forms(row) == forms(other)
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


def check_separators(table: Table) -> None:
    """Refuse a table whose delimiter may have cut its numbers in two."""
    for row in table.data if table.sheet.delimiter == " " else ():
        if {"+", "-", "−"} & set(row.cells):
            message = tr("Row {row} has a dash or a sign on its own, which may belong to a number.")
            raise InputError(message.format(row=row.number))
    headed = table.above and len(table.above[-1].cells) > 1
    widest = max(len(row.cells) for row in table.above[-2:]) if headed else None
    for row in table.data if table.sheet.delimiter == "," else ():
        is_wider = widest and len(row.cells) > widest and not any(map(_has_point, row.cells))
        if is_wider if widest else _has_padded_fraction(row):
            message = tr(
                "Row {row} seems to use the comma both between columns and inside numbers. "
                "Save the file with semicolons or tabs between the columns."
            )
            raise InputError(message.format(row=row.number))


def _has_point(cell: str) -> bool:
    return "." in cell and is_number(cell)


def _has_padded_fraction(row: Row) -> bool:
    if "." in "".join(row.cells):
        return False
    return any(
        cell[:1] == "0" and cell[1:2].isdigit() and is_number(cell) for cell in row.cells[1:]
    )
