"""Reports of measuring machines and printouts of gauges, which are no plain tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.grid import Role, Sheet, typed_sheet
from asplan_gui.files.measurements.registry import (
    BY_ITS_HEADINGS,
    BY_ITS_LOOK,
    TextFormat,
    register,
)
from asplan_gui.files.measurements.vocabulary import role_of
from asplan_gui.gauges.lines import LineStatus, begins_line, parse_line
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_DIMENSION = re.compile(r"\s*DIM\s+(?P<name>[^=]{1,200}?)\s*=(?:.*?\bUNITS=(?P<unit>\S+))?.*")
_OF_FEATURE = re.compile(r"\bOF (?:[A-Z]+ )??(\S+?),?\s+(?:UNITS=|$)")
_PCDMIS_COLUMNS = ("MEAS", "AX", "NOMINAL", "+TOL", "-TOL")
_LINES_SAMPLED = 200
_APART = re.compile(r"[0-9],? +\D")
# In Calypso's table `id` is the characteristic, while `idsymbol` is only its kind.
_CALYPSO = {
    "id": Role.CHARACTERISTIC,
    "idsymbol": Role.FEATURE,
    "featureid": Role.FEATURE,
    "partnb": Role.ITEM,
    "actual": Role.VALUE,
    "nominal": Role.NOMINAL,
    "uppertol": Role.UPPER_TOLERANCE,
    "lowertol": Role.LOWER_TOLERANCE,
    "unit": Role.UNIT,
}


def with_calypso_roles(sheet: Sheet) -> Sheet:
    """The sheet as it is, unless it has the headings of Calypso's table of characteristics."""
    headings = [cell.casefold() for cell in sheet.rows[0].cells] if sheet.rows else []
    if not {"id", "partnb", "actual"} <= set(headings):
        return sheet
    roles = {at: _CALYPSO.get(heading, Role.STATISTIC) for at, heading in enumerate(headings)}
    rows = [row for row in sheet.rows[1:] if row.cells not in (["END"], sheet.rows[0].cells)]
    return replace(sheet, rows=[sheet.rows[0], *rows], roles=roles)


def is_pcdmis_report(text: str) -> bool:
    """Whether it has a dimension's line with a line of axis headings under it."""
    joined = re.sub(r"\$ *\n", "", text[:100_000])
    return re.search(r"(?m)^ *DIM .{0,300}=.{0,900}\n+ *AX\b", joined) is not None


def sheet_of_pcdmis(lines: Sequence[str]) -> Sheet:
    """A row for each axis of each dimension."""
    columns = [(tr("Dimension"), Role.CHARACTERISTIC), ("MEAS", Role.VALUE)]
    columns += [(name, role_of(name)) for name in _PCDMIS_COLUMNS[1:]]
    columns += [(tr("Unit"), Role.UNIT), (tr("Feature"), Role.FEATURE)]
    return typed_sheet(columns, _pcdmis_rows(lines))


def _whole_lines(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """A line that ends in a dollar sign goes on in the next."""
    begun = ""
    for number, line in enumerate(lines, 1):
        if line.rstrip().endswith("$"):
            begun = (begun + line.rstrip(" ,$") + " ")[:500]
        else:
            yield number, begun + line
            begun = ""


def _pcdmis_rows(lines: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
    name = unit = feature = ""
    headings: list[re.Match[str]] = []
    for number, line in _whole_lines(lines):
        words = list(re.finditer(r"\S+", line[:500]))
        if dimension := _DIMENSION.fullmatch(line[:500]):
            name, unit, headings = dimension["name"], dimension["unit"] or "", []
            feature = found[1] if (found := _OF_FEATURE.search(line[:500] + " ")) else ""
        elif words and words[0][0] == "AX":
            headings = words
        elif not words or len(words[0][0]) > 2:
            headings = []
        elif headings:
            cells = _under_headings(words, headings, number)
            yield number, [name, *(cells.get(each, "") for each in _PCDMIS_COLUMNS), unit, feature]


def _under_headings(
    words: list[re.Match[str]], headings: list[re.Match[str]], line: int
) -> dict[str, str]:
    figures = [word for word in words[1:] if re.search("[0-9]", word[0])]
    cells = {"AX": words[0][0]}
    if len(figures) == len(headings) - 1:
        return cells | {h[0]: figure[0] for h, figure in zip(headings[1:], figures, strict=True)}
    # An axis with no tolerance leaves gaps, so each figure goes by the heading that it ends under.
    for figure in figures:
        heading = min(headings, key=lambda heading: abs(heading.end() - figure.end()))
        if heading[0] in cells or abs(heading.end() - figure.end()) > 2:
            raise InputError(
                tr("The figures of line {line} do not stand under their headings.").format(
                    line=line
                )
            )
        cells[heading[0]] = figure[0]
    return cells


def is_printout(lines: Sequence[str]) -> bool:
    """Whether it is a gauge's own lines, and no table: each with one value, and codes or a unit."""
    sample = [line for line in lines[:_LINES_SAMPLED] if line.strip()]
    if not (with_digits := sum(re.search("[0-9]", line) is not None for line in sample)):
        return False
    parsed = [found for line in sample if (found := parse_line(line))]
    if 2 * sum(each.coded and bool(each.unit or each.channel) for each in parsed) >= with_digits:
        return True
    # "18.78 lbFin" and "+ 12.012, MM" are one value each, and not two columns.
    units = {each.unit for each in parsed}
    one_unit = len(parsed) == len(sample) and len(units) == 1 and "" not in units
    return one_unit and all(map(_APART.search, sample))


def sheet_of_printout(lines: Sequence[str]) -> Sheet:
    """A row for each line, but for the tares and gross weights that stand beside net ones."""
    multiplexed = any(re.match(r"\s*[0-9]{2}A", line) for line in lines[:_LINES_SAMPLED])
    columns = [
        (tr("Status"), Role.STATUS),
        (tr("Value"), Role.VALUE),
        (tr("Unit"), Role.UNIT),
        (tr("Channel"), Role.GROUP),
    ]

    def rows() -> Iterator[tuple[int, list[str]]]:
        has_begun = False
        for number, line in enumerate(map(str.strip, lines), 1):
            found = parse_line(line, from_multiplexer=multiplexed)
            has_begun = has_begun or found is not None or begins_line(line.partition(",")[0])
            if found is None and re.search("[0-9]", line):
                yield number, ["", line]
            elif found is None:
                # Rules and titles hold no reading. A word among the readings may stand for one.
                if has_begun and any(map(str.isalpha, line)):
                    yield number, [tr("the text {text}").format(text=quoted(line)), line]
            elif found.status not in (LineStatus.TARE, LineStatus.GROSS):
                status = "" if found.status is LineStatus.STABLE else found.status.value
                yield number, [status, found.value or line, found.unit, found.channel]

    sheet = typed_sheet(columns, rows())
    if len(sheet.rows) == 1:
        raise InputError(tr("These are gross weights and tares, with no net weight among them."))
    return sheet


register(
    TextFormat(
        ("txt",),
        BY_ITS_HEADINGS,
        lambda text: is_pcdmis_report(text.whole),
        lambda text: sheet_of_pcdmis(text.lines),
    )
)
register(
    TextFormat(
        ("txt",),
        BY_ITS_LOOK,
        lambda text: is_printout(text.lines),
        lambda text: sheet_of_printout(text.lines),
    )
)
