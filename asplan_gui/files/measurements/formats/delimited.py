"""Text into rows and cells: which character, if any, separates the columns."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.units import is_common_unit
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.formats.aligned import aligned_sheet
from asplan_gui.files.measurements.formats.machines import with_calypso_roles
from asplan_gui.files.measurements.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    Budget,
    Choice,
    ChoiceNeededError,
    Layout,
    Role,
    Row,
    Sheet,
    too_much,
)
from asplan_gui.files.measurements.layout import table_of
from asplan_gui.files.measurements.pairing import Holds, by_ends, contradict, holds_of, seem_shifted
from asplan_gui.files.measurements.registry import (
    ANY_TEXT,
    Text,
    TextFormat,
    register,
)
from asplan_gui.files.measurements.vocabulary import role_of
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_LINES_SAMPLED = 500
_CHARACTERS_SAMPLED = 200_000
_LONGEST_LINE = 20 * MAX_COLUMNS
_SPACES = " "
_DECLARATION = re.compile(r'"?sep=([^\r\n])"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_RULE = re.compile(r"[-=_─═—+|:#;,\t ]+")
_ANY_RULE = re.compile(r"[-=_─═—]{3}")
_SURELY_A_RULE, _TOP_ROWS = 12, 200
_INVISIBLE = " \t\u00a0\u200b\u200e\u200f\ufeff"


def sheet_of_text(text: str, lines: list[str], decimal_mark: str | None) -> Sheet:
    """The text's rows, split at whatever separates its columns. `lines` are its lines."""
    # Counted first, since to split millions of cells would take seconds and gigabytes.
    if max(map(len, lines)) > _LONGEST_LINE or max(map(text.count, "\t;|")) > MAX_CELLS:
        raise too_much()
    if "\u00a0" in text:
        # A no-break space is a space, except between thousands.
        text = re.sub("(?<![0-9])\u00a0|\u00a0(?![0-9]{3}(?![0-9]))", " ", text)
        lines = text.split("\n")
    if "+ " in text or "- " in text or "− " in text:
        # Gauges pad a reading between its sign and its digits.
        text = re.sub(r"(?m)^( *)([-+−])( +)(?=[0-9])", r"\1\3\2", text)
        if re.search(r" \+ +[0-9]", text):
            text = re.sub(r"(?<= )([-+−])( +)(?=[0-9])", r"\2\1", text)
        lines = text.split("\n")
    if _ANY_RULE.search(text):
        text = "\n".join(lines := _without_rules(lines))
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(lines, decimal_mark)
    if delimiter and _count_of(delimiter, text, lines) > MAX_CELLS:
        raise too_much()
    if delimiter == _SPACES:
        return aligned_sheet(text.split("\n"))
    fields: dict[int, int] = {}

    def counted() -> Iterator[tuple[int, list[str]]]:
        for number, cells in _split(text, delimiter):
            fields[number] = len(cells)
            yield number, cells

    sheet = Sheet("", Budget().rows(counted()), delimiter)
    return _with_headings_paired(sheet, fields) if delimiter else sheet


def _without_rules(lines: list[str]) -> list[str]:
    """Blank the ruled lines. A few dashes among readings stay: they may be a failed reading."""
    kept, rules, follows_text = [], set(), True
    for line in lines:
        if _RULE.fullmatch(bare := line.strip()) and _ANY_RULE.search(bare):
            if follows_text or bare in rules or len(bare) >= _SURELY_A_RULE or "=" in bare:
                rules.add(bare)
                line = ""
        elif bare:
            follows_text = not (is_number(bare) or re.search("[0-9][.,][0-9]", bare))
        kept.append(line)
    return kept


def _with_headings_paired(sheet: Sheet, fields: dict[int, int]) -> Sheet:
    """Place the headings if they do not fit the values. `fields` has each line's count."""
    table = table_of(replace(sheet, rows=sheet.rows[:_TOP_ROWS]), Choice())
    data = [row for row in table.data if len(row.cells) > 1]
    heads = [row for row in table.heading_rows[-1 - table.has_units_row :] if len(row.cells) > 1]
    if not (data and heads) or heads[0].cells[0].endswith(":"):
        return sheet
    width, headings = max(len(row.cells) for row in data), heads[0].cells
    columns = [[row.cell(column) for row in data] for column in range(min(width, _TOP_ROWS))]
    holds = list(map(holds_of, columns))
    # A decimal comma makes rows wider too, which `check_separators` explains.
    may_be_cut = sheet.delimiter == "," and width > len(headings) and Holds.DECIMALS not in holds
    if may_be_cut or width > _TOP_ROWS:
        return sheet
    is_alike = fields[heads[0].number] in {fields[row.number] for row in data}
    if is_alike or (width == len(headings) and not contradict(headings, holds)):
        paired = None if seem_shifted(headings, columns) else headings
    else:
        paired = by_ends(headings, holds)
    if paired is headings:
        short = _short_rows(sheet.rows[len(table.above) :], fields, headings, holds)
        return replace(sheet, layout=Layout(unplaced_rows=short))
    if paired is None or len(heads) > 1:
        new = {row.number: [sheet.delimiter.join(row.cells)] for row in heads}
        layout = Layout(unpaired=Row(heads[0].number, [" ".join(each[0] for each in new.values())]))
    else:
        new, layout = {heads[0].number: paired}, sheet.layout
    rows = [Row(row.number, new[row.number]) if row.number in new else row for row in sheet.rows]
    return replace(sheet, rows=rows, layout=layout)


def _short_rows(
    rows: list[Row], fields: dict[int, int], headings: list[str], holds: list[Holds]
) -> frozenset[int]:
    """Rows that lack the field of some characteristic, where later ones have it again."""
    own = [
        at
        for at, (heading, held) in enumerate(zip(headings, holds, strict=False))
        if held is Holds.DECIMALS and role_of(heading) is Role.UNKNOWN
    ]
    if len(own) < 2:
        return frozenset()
    last = max((row.number for row in rows if fields[row.number] > own[-1]), default=0)
    short = (row.number for row in rows if own[0] < fields[row.number] <= own[-1])
    return frozenset(number for number in short if number < last)


def _count_of(delimiter: str, text: str, lines: list[str]) -> int:
    count = text.count(delimiter)
    # A run of spaces is one delimiter, which takes longer to count.
    return (
        sum(len(line.split()) for line in lines)
        if delimiter == _SPACES and count > MAX_CELLS
        else count
    )


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # A character that no text holds keeps each line whole, and still takes its quotes off.
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter or "\x1f", skipinitialspace=delimiter != "\t"
    )
    number = 1
    try:
        for cells in reader:
            spans_lines = reader.line_num > number
            if spans_lines and any(re.search(r"\n[^\n]*[0-9]\n", cell) for cell in cells):
                raise csv.Error
            yield number, [cell.strip(_INVISIBLE) for cell in cells]
            number = reader.line_num + 1
    except csv.Error as error:
        message = tr("Row {row} has a quotation mark that is never closed, or is far too long.")
        raise InputError(message.format(row=number)) from error


def _delimiter(lines: list[str], decimal_mark: str | None) -> str:
    lines = [line.strip(" ") for line in lines if line.strip()]
    # The end of a file is its data, whatever titles and details stand above.
    last = lines[-_LINES_SAMPLED:]
    bare = [re.sub(r'"[^"]*"', "0", line[: _CHARACTERS_SAMPLED // len(last)]) for line in last]

    def score(delimiter: str) -> int:
        rows = (line.split(delimiter) for line in bare if delimiter in line)
        return sum(any(is_number(cell.strip()) for cell in cells) for cells in rows)

    whole = sum(is_number(line) for line in bare)
    best = max("\t;|", key=score)
    if score(best) and 2 * score(best) >= max(whole, score(",")):
        return best
    if 2 * sum('","' in line for line in last) > len(last):
        return ","
    spaced = [line.split() for line in bare if " " in line and ", " not in line]
    if 2 * sum(map(_is_spaced_data, spaced)) > len(bare) - sum(map(_is_only_words, bare)):
        return _SPACES
    # Under several headings, a line's only value may be any one's.
    headings = (line for line, below in pairwise(bare) if is_number(below) and not is_number(line))
    if whole and any(re.search(r"[^\W\d]  +[^\W\d]{3}", line) for line in headings):
        return _SPACES
    with_commas = [line for line in bare if "," in line and not _has_no_digits(line)]
    if sum(not is_number(line) for line in with_commas) > whole:
        return ","
    return "," if _commas_separate(lines, decimal_mark) else ""


def _has_no_digits(line: str) -> bool:
    return re.search("[0-9]", line) is None


def _is_only_words(line: str) -> bool:
    """Whether it could be a line of headings, such as "Feature P1 P2"."""
    return all(word[0].isalpha() and word.isalnum() for word in line.split()) or _has_no_digits(
        line
    )


def _is_spaced_data(words: list[str]) -> bool:
    numbers = sum(map(is_number, words))
    return numbers > 0 and all(is_number(word) or "," not in word for word in words)


def _commas_separate(lines: list[str], decimal_mark: str | None) -> bool:
    """Whether lines such as 12,5 are two whole numbers each, and not one number."""
    if not any("," in line for line in lines):
        return False
    data = [line for line in lines if is_number(line)]
    if not data or len({line.count(",") for line in data}) > 1 or "," not in data[0]:
        return False
    if decimal_mark == ",":
        return False
    # No column of whole numbers has leading zeros.
    if any(re.search(r",0[0-9]|^[-+−],|,[0-9]*[eE]", line) for line in data):
        return False
    above = lines[: lines.index(data[0])][-2:]
    if any(is_common_unit(line.rpartition(",")[2].strip(" ()[]")) for line in above if "," in line):
        return False
    if any(line.count(",") == data[0].count(",") and ", " not in line for line in above):
        return True
    firsts = [line.partition(",")[0] for line in data]
    if not all(first.isdigit() for first in firsts):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(firsts)}
    numbered = len(data) > 2 and (steps == {1} or (steps == {0, 1} and firsts[0] == "1"))
    if not (numbered or any(", " in line for line in above) or "." in "".join(data)):
        return decimal_mark == "." and not all(re.search(",[0-9]{3}$", line) for line in data)
    if decimal_mark == ".":
        return True
    message = tr("{text} could be one number or two columns.").format(text=quoted(data[0]))
    raise ChoiceNeededError(message, "decimal_mark")


def _read(text: Text) -> Sheet:
    return with_calypso_roles(sheet_of_text(text.whole, text.lines, text.decimal_mark))


register(TextFormat(("csv", "tsv", "txt", "dat", "lvm"), ANY_TEXT, lambda _: True, _read))
