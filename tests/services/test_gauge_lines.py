"""What gauges send means the same whether it is typed, pasted, in a file or from a port."""

import json
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_number
from asplan_gui.gauges.lines import LineStatus, parse_line
from asplan_gui.services.inspection.keys import Line
from tests.builders import decimals, only, part_of, single
from tests.files.reading import asked, values

TYPED = json.loads((Path(__file__).parents[1] / "files/cases/typed.json").read_text("utf-8"))
MASS = part_of("Weight", single(5, 1, lsl=49, usl=51, characteristic="mass", unit="g"))
READINGS = [
    "ST,+00050.12  g",
    "ST;+00050,12  g",
    "ST,NT,+00050.12  g",
    "N     +    50.12 g",
    "N     +   50.1[2] g",
    "S S      50.12 g",
    "    50.12 g     NET",
    "01A+0050.120",
    "001, 50.120, NRM, 01",
    "+ 50.12, G",
]
NO_READINGS = {
    LineStatus.UNSTABLE: ["US,+00050.12  g", "S D      50.12 g", "50.12 g ?", "N  +  50.12"],
    LineStatus.OVERLOAD: ["OL,+9999999E+19", "S +", "S -", "Stat     H"],
    LineStatus.ERROR: ["Stat   Err 54", "S I", "*10", "Error 8"],
    LineStatus.TARE: ["T1    +    50.12 g", "50.12 g   T", "PT,+00050.12  g"],
    LineStatus.GROSS: ["50.12 g   G", "ST,GS,+00050.12  g", "G#    +    50.12 g"],
    LineStatus.OTHER: ["QT,+00000050 PC", "Avg.  +    50.12 g", "001, 50.120, MAX, 01"],
}


@pytest.fixture
def scale(shift):
    shift.open(MASS)
    shift.enter("W-1", "Ann")
    return shift


@pytest.mark.parametrize("case", TYPED, ids=lambda case: ascii(case["typed"][:24]))
def test_each_typed_case(shift, case):
    given = {name: case[name] for name in ("characteristic", "unit", "lsl", "usl")}
    shift.open(part_of("Part", single(22, 1, **given)))
    shift.type("L-1\rAnn\r" + case["typed"].replace("{Down}", "\t"))
    assert list(shift.bench.record.values) == decimals(*case["readings"])
    assert shift.loose == [] or case["expect"] == "read or stop"


@pytest.mark.parametrize("line", READINGS)
def test_a_reading_by_each_way(scale, line):
    scale.enter(line)
    scale.send(Line(line, from_port=True))
    assert (list(scale.bench.record.values), scale.loose) == ([Decimal("50.12")] * 2, [])
    assert values(f"{line}\n{line}\n", only(MASS).specification) == [Decimal("50.12")] * 2


@pytest.mark.parametrize(
    ("status", "line"), [(status, line) for status, lines in NO_READINGS.items() for line in lines]
)
def test_no_reading_by_any_way(scale, status, line):
    assert parse_line(line).status is status
    scale.enter(line)
    scale.send(Line(line, from_port=True))
    holds = status in (LineStatus.OVERLOAD, LineStatus.ERROR)
    assert (scale.typed, scale.loose, scale.tape[-2:]) == ([], [line] * 2 * holds, [line] * 2)
    assert line in (scale.banner.reason if holds else scale.bench.news.text)
    printout = f"ST,+00050.01  g\n{line}\nST,+00050.02  g\n"
    if status in (LineStatus.TARE, LineStatus.GROSS):
        assert values(printout, only(MASS).specification) == decimals(50.01, 50.02)
    else:
        with pytest.raises(InputError, match="Row 2"):
            values(printout, only(MASS).specification, first_row=1, last_row=3)


def test_a_multiplexers_error_code_and_its_other_channel_hold_the_lot(scale):
    scale.enter("01A+0050.120", "911", "02A+0050.130", "01A+0050.140")
    assert scale.loose == ["911", "02A+0050.130"]


def test_another_unit_holds_the_lot_and_its_conversion_records_both_values(scale):
    scale.enter("0.05012 kg", "50.1", "49.9", "50.0", "50.2")
    assert (scale.records[0].verdict, scale.answers[0]) == (None, "Convert")
    scale.answer()
    stored = scale.records[0].entries[0]
    assert (stored.typed, stored.value) == ("0.05012 kg", Decimal("50.12"))
    assert scale.banner.tone == "accept"


@pytest.mark.parametrize(("unit", "line"), [("mW", "3.2 dBm"), ("V", "1.5 MV")])
@pytest.mark.parametrize("from_port", [False, True])
def test_a_unit_that_cannot_safely_be_converted_is_kept_and_holds(shift, unit, line, from_port):
    shift.open(part_of("Source", single(3, 1, lsl=1, usl=3, unit=unit)))
    shift.enter("S-1", "Ann", "2.1")
    shift.send(Line(line, from_port=from_port))
    shift.enter("2.0", "1.9")
    shift.restart()
    assert (shift.loose, shift.statuses, line in shift.banner.reason) == (
        [line],
        {"S-1": "held"},
        True,
    )
    assert "Convert" not in shift.answers


def test_readings_under_a_plan_with_no_unit_keep_to_one(shift):
    shift.open(part_of("Weight", single(5, 1, usl=51)))
    shift.enter("W-1", "Ann", "50.1", "50.2 g", "50.3 oz")
    assert shift.loose == ["50.3 oz"]


def test_what_comes_from_a_port_is_never_a_name(shift):
    shift.open(MASS)
    for text in ("4711", "Weight", "ES"):
        shift.send(Line(text, from_port=True))
    assert (shift.bench.record.details.lot, len(shift.bench.sheet.cells)) == ("", 3)


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*"0159.,+- \t?[]AGNSTg", "ST", "US", "NET", "01A"]), max_size=12))
def test_a_lines_value_is_digits_that_it_holds(pieces):
    text = "".join(pieces)
    if (line := parse_line(text)) is not None and line.value:
        assert parse_number(line.value).is_finite()
        assert line.value in text.translate(str.maketrans("", "", " []"))


@pytest.mark.parametrize("line", ["OVER", "ST,", "Überlast"])
def test_a_word_among_a_printouts_lines_may_be_a_lost_reading(line):
    printout = f"Weighing report\n------\nST,+00050.01  g\n{line}\nST,+00050.02  g\n------\n"
    with pytest.raises(InputError, match=f'Row 4 is no reading: the text "{line}"'):
        values(printout, only(MASS).specification)
    assert values(printout, only(MASS).specification, dropped=frozenset({4})) == decimals(
        50.01, 50.02
    )


@pytest.mark.parametrize("keys", ["50.12\tg\tG\r", "50.12 g\tG\r"])
def test_a_gross_mark_after_a_tab_is_not_the_unit(scale, keys):
    scale.type(keys)
    assert 'came with "G"' in scale.banner.reason


def test_a_line_that_lacks_the_unit_of_the_others_is_in_doubt(scale):
    lines = ["+  50.12 g", "+  50.31", "+  50.02 g"]
    scale.enter(*lines, "50.2")
    assert (len(scale.typed), scale.loose) == (3, ["+  50.31"])
    assert "Rows 2 lack the unit" in asked("\n".join(lines), only(MASS).specification)
