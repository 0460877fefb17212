"""A value belongs to the heading that it stands under, or a question is asked."""

from collections import Counter
from random import Random

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.grid import Choice
from asplan_gui.services.inspection.importing import preview_of
from tests.builders import decimals, specification
from tests.files.reading import asked, values

BORE = specification(lsl=11.9, usl=12.1, characteristic="bore", unit="mm")
NAMES = ["bore", "shaft", "collar", "outer dia", "Act Dia", "D1", "seat width left", "Bohrung 2"]
ALIGNED = {"right": str.rjust, "left": str.ljust, "centred": str.center}


class Written:
    """A known table of look-alike columns, in a random layout with at most one irregularity."""

    def __init__(self, seed):
        self.chance = chance = Random(seed)
        names, count = chance.sample(NAMES, chance.randint(2, 4)), chance.randint(3, 12)
        self.name, mark = chance.choice(names), chance.choice("...,")
        digits, unit = chance.choice([2, 3, 4]), chance.choice(["", "", " (mm)", " [mm]", " mm"])
        self.style = chance.choice([*ALIGNED, "mixed", " ", "  ", ";", "\t", "|"])
        cells = {
            name: [f"{chance.gauss(12, 0.03):.{digits}f}".replace(".", mark) for _ in range(count)]
            for name in names
        }
        self.own = cells[self.name]
        label = chance.choice(["{}", "P{}", "SN-10{:02}", "Part {}"])
        items = [label.format(at + 1) for at in range(count)]
        heading = chance.choice(["Item", "Part No", "#", "Serial number", "Próbka"])
        self.columns = [[heading, *items], *([name + unit, *cells[name]] for name in names)]
        self.sign, self.oddity = "", chance.choice(ODDITIES)
        self.oddity(self)

    def plain(self):
        pass

    def no_items(self):
        del self.columns[0]

    def empty_cell(self):
        column = self.chance.choice(self.columns[1:])
        row = self.chance.randrange(1, len(column))
        self._loses(column)
        column[row] = ""

    def empty_column(self):
        # Joined by two spaces, it can be the very text of an aligned table with another one empty.
        self.style = "left" if self.style == "  " else self.style
        column = self.chance.choice(self.columns[1:])
        self._loses(column)
        column[1:] = [""] * (len(column) - 1)

    def _loses(self, column):
        self.own = None if column[0].startswith(self.name) else self.own

    def remarks(self):
        words = ["", "", "ok", "small burr"]
        self.columns.append(["Remarks", *(self.chance.choice(words) for _ in self.own)])

    def comment_sign(self):
        self.sign = self.chance.choice(["#", "%", "//"])

    def heading_short(self):
        self.columns[0][0] = None

    def heading_long(self):
        self.columns.append([self.chance.choice(["Comment", "height"]), *[None] * len(self.own)])

    def flag_without_heading(self):
        self.columns.append([None, *["OK"] * len(self.own)])

    def text(self):
        chance, style = self.chance, self.style
        if style in (*ALIGNED, "mixed"):
            gap, slack = " " * chance.randint(1, 4), chance.choice([0, 1, 3, 8])
            for column in self.columns:
                width = max(len(cell or "") for cell in column) + slack
                over, under = (str.ljust, str.rjust) if style == "mixed" else [ALIGNED[style]] * 2
                column[:] = [
                    (under if at else over)(cell or "", width) for at, cell in enumerate(column)
                ]
            style = gap
        rows = zip(*self.columns, strict=True)
        lines = [style.join(cell for cell in row if cell is not None) for row in rows]
        if self.sign:
            lines[0] = self.sign + (style if style.strip(" ") else " ") + lines[0]
            indent = " " * (len(self.sign) + 1) * (self.style in ALIGNED) * chance.randint(0, 1)
            lines[1:] = [indent + line for line in lines[1:]]
        lines[1:1] = chance.choice([[], [], ["-" * len(lines[0])]])
        return "\n".join(chance.choice([[], ["Inspection report", "Plate: 0001", ""]]) + lines)


ODDITIES = (
    Written.plain,
    Written.no_items,
    Written.empty_cell,
    Written.empty_column,
    Written.remarks,
    Written.comment_sign,
    Written.heading_short,
    Written.heading_long,
    Written.flag_without_heading,
)


def outcome(seed):
    table = Written(seed)
    given = specification(lsl=11.9, usl=12.1, characteristic=table.name, unit="mm")
    preview = preview_of(text := table.text(), Choice(), given)
    # After any other warning a command goes on, so even then the column must be right.
    if preview.found is None or any(q.weight or "are named" in q.text for q in preview.queries):
        return table, text, "asked"
    typed = [reading.typed for reading in preview.found.readings]
    return table, text, "read" if typed == table.own else "misread"


def test_any_layout_gives_the_right_column_or_a_question():
    outcomes = [outcome(seed) for seed in range(2500)]
    assert [(table.name, text) for table, text, result in outcomes if result == "misread"] == []
    regular = Counter(
        result for table, _, result in outcomes if table.style in ("left", "right") and table.own
    )
    assert regular["read"] > 0.9 * regular.total()


@pytest.mark.parametrize(
    "text",
    [
        "# Item    shaft     bore\n     1   12.041    12.01\n     2   12.033    12.02",
        "      shaft    bore\n1    12.041   12.01\n2    12.033   12.02",
        "Item   gap   shaft    bore\n   1        12.041   12.01\n   2        12.033   12.02",
        "No   shaft    bore\n        in      mm\n 1   0.474   12.01\n 2   0.473   12.02",
        "No   shaft       bore\n 1   12.04 mm    12.01 mm\n 2   12.03 mm    12.02 mm",
        "No   offset      bore\n 1   - 0.04   + 12.01\n 2   + 0.03   + 12.02",
        "Name        bore\nHole 1     12.01\nHole 2     12.02",
        "No   shaft    bore\n 1   12.04   12.01\n 2   12.03   12.02".replace(" ", "\u00a0"),
        "Part No shaft bore\n1 12.041 12.01\n2 12.033 12.02",
        '"Test piece" "outer dia" bore\n1 12.041 12.01\n2 12.033 12.02',
        "#;No;shaft;bore\n1;12.041;12.01\n2;12.033;12.02",
        "Date       Time     bore\n2026-03-04 10:11:00 12.01\n2026-03-04 10:12:00 12.02",
        "No  bore   Remarks\n1   12.01\n2   12.02  burr 0.2 mm",
        "Feature P1     P2\nbore    12.01  12.02",
        "Feature  Spec    Part 1  Part 2\nbore     12 ±0.1  12.01   12.02",
        "Run bore shaft\n1 12.01 11.95\n2 12.02 11.94",
        "Sample 1: 12.01\nSample 2: 12.02",
        "bore: 12.01\nbore 12.02",
        "bore,Date,Operator\n12.01,2026-01-01\n12.02,2026-01-02",
        "No\t\tbore\tshaft\n1\t12.01\t11.95\n2\t12.02\t11.94",
        "No;bore;Comment\n1;12.01\n2;12.02",
        "No,bore\n1,12.01,OK\n2,12.02,OK",
        "+---+-----+\n|No |bore |\n+---+-----+\n|1  |12.01|\n|2  |12.02|\n+---+-----+",
    ],
)
def test_ordinary_layouts_need_no_question(text):
    assert (values(text, BORE), asked(text, BORE)) == (decimals(12.01, 12.02), "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("bore;shaft\n1;12.01;12.04\n2;12.02;12.03", "headings of row 1 cannot be paired"),
        ("Item outer dia bore shaft\n1 9.1 12.01 12.04\n2 9.2 12.02 12.03", "cannot be paired"),
        ("Item bore shaft\n1 12.04\n2 12.03\n3 12.02", "cannot be paired"),
        ("Item bore shaft\n1 12.01 12.04\n2 12.03\n3 12.02 12.04", "more or fewer values.*: 3"),
        ("bore     shaft\n         12.04\n         12.03", "column A is empty"),
        ("shaft;bore;\n1;11.95;12.21\n2;11.94;12.18", "cannot be paired"),
        ("shaft,bore,Remarks\n1,11.95,12.21\n2,11.94,12.18", "cannot be paired"),
        ("No\tshaft\tbore\tRemarks\n1\t\t11.95\t12.21\n2\t\t11.94\t12.18", "cannot be paired"),
        ("No,length,bore,shaft\n1,12.21,11.95\n2,12.18,11.94", "cannot be paired"),
        ("No,bore,shaft\n1,12.01,11.95\n2,11.96\n3,12.03,11.95", "more or fewer values.*: 3"),
        ("bore\n12.01\n11.9\x0087", "Line 3 has a NUL"),
        ("bore\n12.01\n-----\n12.02", "Row 3"),
    ],
)
def test_what_cannot_be_placed_stops_a_command(text, cause):
    with pytest.raises(InputError, match=cause):
        values(text, BORE)


def test_a_chosen_column_answers_unpaired_headings_and_their_unit_still_counts():
    text = "bore (in);shaft (in)\n1;0.5;0.6\n2;0.25;0.6"
    with pytest.raises(InputError, match="plan is in mm"):
        values(text, BORE, column="B")
    assert values(text, BORE, column="B", convert=True) == decimals(12.7, 6.35)
