"""Whatever is added to a clean table, and whatever bytes a file holds, no other readings come."""

import random
import statistics
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.grid import Choice
from asplan_gui.services.inspection.importing import preview_of
from tests.builders import decimals, specification
from tests.files.reading import values
from tests.files.workbooks import Cell, rewrite, write_ods, write_xls, write_xlsx

BORE = specification(lsl=11.9, usl=12.1, characteristic="Bore", unit="mm")
CASES = sorted((Path(__file__).parent / "cases").rglob("*.*"))
ALPHABETS = ("bdgklmnprstvzaeiou", "бвгдклмнпрстаеио", "径値測定平均上下限")


class Messy:
    """A clean table of readings, and the things that plants add to one."""

    def __init__(self, chance):
        self.chance = chance
        self.readings = [f"{chance.gauss(12, 0.02):.3f}" for _ in range(chance.randint(5, 25))]
        naming = chance.choice(["{}", "P{}", "SN-10{:02}"])
        self.headings = [chance.choice(["No", "Part", self.word()]), "Bore"]
        self.rows = [[naming.format(at), x] for at, x in enumerate(self.readings, 1)]
        self.above, self.delimiter = [], chance.choice(",;\t")

    def word(self):
        letters = self.chance.choice(ALPHABETS)
        return "".join(self.chance.choices(letters, k=self.chance.randint(3, 8))).capitalize()

    def text(self):
        return "\n".join(map(self.delimiter.join, [*self.above, self.headings, *self.rows]))

    def _like_a_row(self, label, value):
        return [label, value, *self.chance.choice([[], self.rows[-1][2:]])]

    def _new_column(self, heading, cell):
        width = len(self.headings)
        self.headings.append(heading)
        for row in self.rows:
            row += [""] * (width - len(row)) + [cell]

    def nominal_rows(self):
        figures = ["12.000", "12.100", "11.900"], ["12.000", "0.100", "-0.100"], ["12.000"]
        self.rows[:0] = [self._like_a_row(self.word(), x) for x in self.chance.choice(figures)]

    def statistics(self):
        sample = list(map(float, self.readings))
        for figure in self.chance.sample([statistics.mean, statistics.stdev, min, max, len], 2):
            label = self.chance.choice([self.word(), f"{self.word()} 95"])
            self.rows.append(self._like_a_row(label, f"{figure(sample):.3f}"))

    def unlabelled_mean(self):
        self.rows.append(["", f"{statistics.mean(map(float, self.readings)):.4f}"])

    def feature_in_rows(self):
        self._new_column(self.word(), self.chance.choice(["Bore", self.word()]))
        other, size = self.word(), self.chance.choice([12, 40])
        for row in self.chance.sample(self.rows, self.chance.randint(1, len(self.rows))):
            value = f"{self.chance.gauss(size, 0.02):.3f}"
            at = self.chance.randint(0, len(self.rows))
            self.rows.insert(at, [row[0], value, *row[2:-1], other])

    def feature_in_a_column(self):
        self._new_column(self.word(), "")
        for row in self.rows:
            row[-1] = f"{self.chance.gauss(12, 0.02):.3f}"

    def flag(self):
        usual = self.chance.choice(["", "0", "OK", self.word()])
        self._new_column(self.chance.choice(["Status", self.word()]), usual)
        row = self.chance.choice(self.rows)
        flagged = [row[0], "12.017", *row[2:-1], self.chance.choice(["1", "*", self.word()])]
        self.rows.insert(self.chance.randint(0, len(self.rows)), flagged)

    def unit(self):
        """In any unit but the plan's, the same figures are other readings."""
        unit = self.chance.choice(["in", "cm", "µm", self.word().lower()])
        way = self.chance.choice(["heading", "suffix", "column"])
        if way == "heading":
            self.headings[1] += f" ({unit})"
        elif way == "column":
            self._new_column(self.chance.choice(["Unit", self.word()]), unit)
        for row in self.rows if way == "suffix" else ():
            row[1] += f" {unit}"

    def details(self):
        self.above += [[self.word()], [f"{self.word()}:", "4711"], []]


ADDITIONS = (
    Messy.nominal_rows,
    Messy.statistics,
    Messy.unlabelled_mean,
    Messy.feature_in_rows,
    Messy.feature_in_a_column,
    Messy.flag,
    Messy.unit,
    Messy.details,
)


def taken_unasked(table):
    preview = preview_of(table.text(), Choice(), BORE)
    if preview.found is None or preview.queries:
        return None
    return [reading.value for reading in preview.found.readings]


def test_a_clean_table_raises_no_question():
    tables = [Messy(random.Random(seed)) for seed in range(300)]
    results = [(taken_unasked(table), decimals(*table.readings)) for table in tables]
    assert all(taken in (None, readings) for taken, readings in results)
    # A last reading may be the mean of the others by chance.
    assert sum(taken is None for taken, _ in results) <= len(tables) / 50


@settings(max_examples=1500)
@given(st.integers(0, 2**32), st.lists(st.sampled_from(ADDITIONS), min_size=1, unique=True))
def test_additions_give_the_same_readings_or_a_question(seed, additions):
    table = Messy(random.Random(seed))
    for add in additions:
        add(table)
    right = [None] if Messy.unit in additions else [None, decimals(*table.readings)]
    assert taken_unasked(table) in right, table.text()


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at, other = (chance.randrange(len(data) + 1) for _ in range(2))
        pieces = [b"", chance.randbytes(2), data[other : other + 20], b"9" * 40, b"1e999", b"-"]
        data[at : at + chance.choice([0, 1, 8])] = chance.choice(pieces)
    return bytes(data)


def read_or_refused(path):
    """Any other exception fails the test."""
    try:
        return all(value.is_finite() for value in values(path, BORE, convert=True))
    except InputError as error:
        return len(str(error)) > 10 and "{" not in str(error).split('"')[0]


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.name)
def test_any_damage_to_a_case_gives_readings_or_a_message(tmp_path, case):
    chance, path = random.Random(case.name), tmp_path / case.name
    for _ in range(25):
        path.write_bytes(mutated(case.read_bytes(), chance))
        assert read_or_refused(path)


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_any_damage_inside_a_workbook_gives_readings_or_a_message(tmp_path, write):
    chance, path = random.Random(1), tmp_path / "book"
    cells = ["Bore", 12.01, Cell(0.12, "0%"), Cell(12, spans=2), Cell(12, formula="SUM(A2:A3)")]
    write(path, {"Data": [[cell] for cell in cells]})
    whole = path.read_bytes()
    for _ in range(200):
        path.write_bytes(whole)
        if zipfile.is_zipfile(path):
            rewrite(path, lambda n, x: mutated(x, chance) if "eet1" in n or "content" in n else x)
        else:
            path.write_bytes(mutated(whole, chance))
        assert read_or_refused(path)
