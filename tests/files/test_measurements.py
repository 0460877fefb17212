import csv
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError
from asplan_gui.files.measurements.reader import read
from tests.builders import OUTSIDE_DATA, decimals, single, specification
from tests.files.reading import values
from tests.files.workbooks import write_xlsx

EXPECTED = decimals(1.5, -2, 30.25)
NIST = OUTSIDE_DATA / "nist"


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2\n30.25",
        "1,5\r\n-2\r\n30,25\r\n",
        "\n\nLength\r\r15E-1\r−2\r+3.025e1\r\x1a",
        '"Length"\n"1,5"\n"-2"\n"30,25"',
        "\uff11\uff0e\uff15\n\uff0d\uff12\n30.25",
        "1.5\t-2\t30.25\n",
        "Length;1,5;-2;30,25",
        "1.5, -2, 30.25",
        '"Part","Length"\n"P1","1.5"\n"P2","-2"\n"P3","30.25"',
        "1,5 -2 30,25",
        "sep=;\nPart;Length\nA;1,5\nB;-2\n;;\nC;30,25",
        "sep=,\nLength,Who\n1.5,A\n-2,B\n30.25,C",
        'Part,Length\n"A, left","1,5"\n"B\nright",-2\nC,"30,25"',
        "No.\tLength\tWho\n1\t1.5\tA\n2\t-2\tB\n3\t30.25\t",
        "  1   1.5\n  2  -2\n  3  30.25",
        "1.5 mm\n-2 mm\n30.25 mm",
        "Report 17\n2026-01-05\n\nLength\nmm\n1.5\n-2\n30.25",
        "2026-01-05\nLength\n1.5\n-2\n30.25",
        "Gauge export\nLot;4711\nBy;A\n\nPart;Length\n-;mm\nA1;1,5\nA2;-2\nA3;30,25",
        "Lot:,4711\nPart,Length\nA1,1.5\nA2,-2\nA3,30.25",
        "Lot;4711\nTime;Length;OK\n10:01;1.5;yes\n10:02;-2;no\n10:03;30.25;yes",
        "Length, mm\n1,5\n-2\n30,25",
        "+ 1.5\n- 2\n+ 30.25",
        "01A +  1.5 mm\n01A -  2 mm\n01A + 30.25 mm",
        "1,5mm\n-2mm\n30,25mm",
        "No,Actual\n1,1.5 mm\n2,-2 mm\n3,30.25 mm",
    ],
)
def test_every_way_of_writing_the_same_readings(text):
    assert values(text) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    (tmp_path / "a.csv").write_bytes("Länge;Kraft\n1,5;7\n-2;8\n30,25;9".encode(encoding))
    assert values(tmp_path / "a.csv", column="LÄNGE") == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\n\nabc\n3", 'Row 3: "abc" is not a number'),
        ("NaN\n2\n3", 'Row 1: "NaN"'),
        ("Length\n#DIV/0!\n2\n3", 'Row 2: "#DIV/0!"'),
        ("Length\nabout 1.5\n2\n3", "Row 2"),
        ("Length\n1.5x\n2\n3", "Row 2"),
        ("1\n1e400\n3", "Row 2.*out of range"),
        ("Part;Length\nA1;\nA2;2\nA3;3", "Row 2, column B is empty"),
        ("Part;Length\nA1;1\nA2;n/a\nA3;3", 'Row 3, column B: "n/a"'),
        ("A1;1\nA2;broken\nA3;3\nA4;4", "Row 2"),
        ("Who;Length\nx;5\ny;broken\nz;6\nw;7", "Row 3"),
        ("1\t\t3", "column B is empty"),
        ("n/a\t2\t3", "column A"),
        ("1.5\n2.5\n2,500", "Row 3.*decimal mark"),
        ("Part;Length\nA;1\nB;2\nMean;7.5", "Row 4.*summary"),
        ("No,Length\n1,74,03\n2,74,01\n3,73,99", "Row 2.*comma both"),
        ("74,03,74,02", "comma both"),
        ('Length\n"1.5\n2.5\n3.5\n4.5', "Row 2.*quotation"),
        ("A - 1.5\nB - 2.5", "Row 1.*sign on its own"),
        ("1.5 mm\n2.5 in\n3 mm", "Row 2.*not in mm"),
        ("No,Nominal,Actual\n1,10.0,10.3 xy\n2,10.0,10.4 xy\n3,10.0,10.2 xy", "Row 2.*10.3 xy"),
        ("No,Nominal,Actual\n1,10.0,\n2,10.0,\n3,10.0,", "hardly the readings"),
        ("No,Actual\n1,x\n2,y\n3,z", "hardly the readings"),
        ("10,11xy\n10,39xy\n10,43xy", "decimal comma"),
        ("Part,D\nA1,10.3\nA2,10.4\n\nPart,D\nB1,10.0\nB2,10.1", "Row 5"),
        ("A1,10.3\nA2,10.4\n\nPart,D\nB1,10.0\nB2,10.1", "Row 4"),
        *((f"D\n{first}\n1.5\n2.5", "Row 2") for first in ("*10.31", "OVER", "O.98", "(0.02)")),
        ("Part,D\nNominal,10.0\nA,10.1\nB,10.2", "Row 2.*limit"),
        ("Part,D\nA,10.1\nB,10.2\nAverage (mm),10.35", "Row 4.*summary"),
        ("Feature,Actual\nBore,10.1\nLength,30.2", "several features"),
        ("Length\n", 'only the headings "Length"'),
        ("Length\nlong", "No numbers"),
        (" \n", "empty"),
        ('{"bore": [12.01, 12.02]}', "JSON"),
        ("[12.01, 12.02]", "JSON"),
    ],
)
def test_a_fault_names_its_row(text, cause):
    with pytest.raises(InputError, match=cause):
        values(text)


@pytest.mark.parametrize(
    ("text", "field", "answer", "expected"),
    [
        ("1,234\n987", "decimal_mark", ",", [1.234, 987]),
        ("1,234\n1,987", "decimal_mark", ".", [1234, 1987]),
        ("A;1.234;x\nB;1.987;0,5 x\nC;2;y", None, None, [1.234, 1.987, 2]),
        ("1,98\n2,97\n3,105", "decimal_mark", ".", [98, 97, 105]),
        ("1,98\n2,97\n3,105", "decimal_mark", ",", [1.98, 2.97, 3.105]),
        ("item,weight\n1,98\n2,97\n3,105", None, None, [98, 97, 105]),
        ("a,b\n5,98\n7,97", "column", "B", [98, 97]),
        ("Lot;Length\n17;74.03", "column", "length", [74.03]),
        ("Length (mm);Force\n1;2\n3;4", "column", "length", [1, 3]),
        ("1,234\n0,987", None, None, [1.234, 0.987]),
        ("1.234,5\n1.234\n987,5", None, None, [1234.5, 1234, 987.5]),
        ("A;1 234,5\nB;1'000", None, None, [1234.5, 1000]),
    ],
)
def test_what_is_ambiguous_is_asked(text, field, answer, expected):
    if field is not None:
        with pytest.raises(ChoiceNeededError) as query:
            values(text)
        assert query.value.field == field
    assert values(text, **({field: answer} if field else {})) == decimals(*expected)


def test_an_empty_first_column_makes_no_decimal_comma():
    assert values("Remark,Force\n,396\n,389") == decimals(396, 389)
    assert values("Gap\n,39\n,38") == decimals(0.39, 0.38)


def test_a_point_among_decimal_commas_is_asked_about():
    with pytest.raises(ChoiceNeededError, match=r"1\.234 or 1234"):
        values("a;b\n1.234;0,5\n1.987;0,7", column="a")


def test_only_a_limit_close_by_settles_a_comma_and_then_with_a_warning():
    found = read("74,030\n73,992", Choice(), specification(usl=74.05))
    assert found.readings[0].value == Decimal("74.03")
    assert "read as 74.030" in found.warnings[0]
    with pytest.raises(ChoiceNeededError):
        values("1,234\n1,567", specification(usl=2))


def test_the_plans_characteristic_picks_its_column():
    text = "Force,Length\n7,1.5\n8,-2\n9,30.25"
    assert values(text, specification(characteristic="length")) == EXPECTED


def test_the_plans_own_column_and_rows_are_never_passed_over():
    spec = specification(characteristic="Bore", unit="mm")
    assert values("Feature,Actual\nBore,1.5\nLength,9\nBore,2.5", spec) == decimals(1.5, 2.5)
    assert values("Bore,mm\n10,11\n9,99", spec) == decimals(10.11, 9.99)
    for text, cause in (
        ("No,Bore,Length\n1,,5\n2,,6", "column B is empty"),
        ("Bore,x\n10,11\n9,99", "decimal comma"),
        ("1.5in\n2.5in", "not in mm"),
        ("Bore\nin\n1.5\n2.5", "plan is in mm"),
        ("Bore [µm]\n1.5\n2.5", "plan is in mm"),
        ("Part,Bore\nfirst,broken\n1,1.5\n2,2.5", "Row 2"),
    ):
        with pytest.raises(InputError, match=cause):
            values(text, spec)


def test_an_unlabelled_average_below_the_readings(tmp_path):
    write_xlsx(tmp_path / "book", {"Data": [[1.5], [2.5], [], ["=AVERAGE(A1:A2)"]]})
    with pytest.raises(ChoiceNeededError, match=r"Row 4.*AVERAGE"):
        values(tmp_path / "book")


def test_blocks_and_rows():
    text = "5\t6\t7\n8\t9\t4\n3"
    assert values(text, block="rows") == decimals(5, 6, 7, 8, 9, 4, 3)
    assert values(text, block="columns", last_row=2) == decimals(5, 8, 6, 9, 7, 4)
    assert values("x\n1\n2\n3\nend", first_row=3, last_row=4) == decimals(2, 3)


@settings(max_examples=250)
@given(
    st.lists(st.decimals(-9999, 9999, places=2), min_size=2, max_size=8),
    st.sampled_from([",", ";", "\t"]),
    st.sampled_from(".,"),
    st.sampled_from([[], [["Title"]], [["Lot", "4711"], []]]),
    st.booleans(),
    st.booleans(),
)
def test_any_table_is_read_rightly_or_asked_about(numbers, delimiter, mark, top, headed, labelled):
    def line(*cells):
        return delimiter.join(f'"{c}"' if delimiter in c else c for c in cells)

    lines = [line(*row) for row in top] + [line(*["Part"] * labelled, "Length")] if headed else []
    for at, number in enumerate(numbers):
        lines.append(line(*[f"P{at}"] * labelled, str(number).replace(".", mark)))
    try:
        assert values("\n".join(lines)) == numbers
    except ChoiceNeededError:
        assert mark == "," or top[1:]


@settings(max_examples=300)
@given(st.text('0123456789.,;\t\n "-eEx#', max_size=30))
def test_any_text_gives_finite_readings_or_a_message(text):
    try:
        assert all(value.is_finite() for value in values(text))
    except InputError as error:
        assert len(str(error)) > 10  # noqa: PT017


@pytest.mark.skipif(not NIST.exists(), reason="NIST's data sets are not part of the project")
def test_nist_certified_values():
    for row in csv.DictReader((NIST / "certified.csv").read_text().splitlines()):
        decision = single(row["n"], 1, usl=0).decide(values(NIST / f"{row['dataset']}.csv"))
        certified = decimals(row["mean"], row["sd"])
        assert [decision.mean, decision.s] == pytest.approx(certified, rel=Decimal("1e-14"), abs=0)
