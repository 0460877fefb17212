"""Different features are never pooled, and ordinary exports need no query."""

from dataclasses import replace

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.files.measurements.answers import Answers
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError
from asplan_gui.files.plan_file import decode_part, encode_part
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.importing import first_look, preview_of, remember
from tests.builders import decimals, part_of, single, specification
from tests.files.reading import asked, found, values

BORE = specification(lsl=11.9, usl=12.1, characteristic="bore", unit="mm")
TWO = decimals(12.01, 12.02)
AX = "AX  NOMINAL  MEAS\nD  12.000  "
POOLED = {
    "CYL1": "Features,P1,P2\nCYL1\nbore,12.01,12.02\nCYL2\nbore,12.05,12.06",
    "Hole A": "Part;Name;Actual\nHole A\n1;bore;12.01\n2;bore;12.02\nHole B\n1;bore;12.05",
    "F1": "Feature,Where,1,2\nbore,F1,12.01,12.02\nbore,F2,12.05,12.06",
    "C1": "Feature,Characteristic,Actual\nC1,bore,12.01\nC2,bore,12.05\nC1,bore,12.02",
    "Diameter": "Name,Art,Actual\nbore,Diameter,12.01\nbore,Position,12.05\nbore,Diameter,12.02",
    "D": "No,Axis,bore\n1,D,12.01\n1,X,12.05\n2,D,12.02\n2,X,12.06",
    "diameter": "partnb\tid\tidsymbol\tactual\n7\tbore\tdiameter\t12.01\n7\tbore\tposition\t12.05\n"
    "8\tbore\tdiameter\t12.02",
    "CIR1": "".join(
        f"DIM bore= LOCATION OF CIRCLE CIR{at}  UNITS=MM\n{AX}{x}\n"
        for at, x in ((1, 12.01), (2, 12.05), (1, 12.02))
    ),
    "top": "bore;12.01;mm;top\nbore;12.05;mm;bottom\nbore;12.02;mm;top",
    "#1": "Part 1\nbore: 12.01\nbore: 12.05\nPart 2\nbore: 12.02\nbore: 12.06",
    "Feature: 1": "Feature: 1\nbore: 12.01\nFeature: 2\nbore: 12.05\nFeature: 1\nbore: 12.02",
    "Hole 12.0 H7": "Hole 12.0 H7\nbore: 12.01\nbore: 12.02\nHole 9.5 H7\nbore: 9.51",
    "DX": "Circle: bore\nDX = 12.01\nDY = 12.05\nCircle: bore\nDX = 12.02\nDY = 12.06",
}


@pytest.mark.parametrize(("feature", "text"), POOLED.items(), ids=POOLED)
def test_one_name_for_two_features_is_asked_about(feature, text):
    name = f"bore / {feature}"
    with pytest.raises(ChoiceNeededError, match=f'several features.*"{name}"'):
        values(text, BORE)
    for choice in (Choice(), Choice(characteristic=name)):
        assert preview_of(text, choice, BORE).characteristics[0] == name
    for given, more in ((BORE, {"characteristic": name}), (replace(BORE, machine_name=name), {})):
        assert (values(text, given, **more), asked(text, given, **more)) == (TWO, "")


def test_the_answer_is_remembered_and_a_file_without_that_feature_is_asked_about(tmp_path):
    answers, text = Answers(tmp_path / "layouts.json"), POOLED["C1"]
    record = Record(part_of("P1", VariablesPlan(single(3, 1).stages, BORE)))
    remember(
        text, preview_of(text, Choice(characteristic="bore / C2", part="P1"), BORE), answers, BORE
    )
    assert (
        first_look(text.replace("12.05", "12.07"), answers, record).found.readings[0].typed
        == "12.07"
    )
    assert 'no "bore / C2"' in first_look(text.replace("C2", "C3"), answers, record).problem


def test_dropping_the_other_feature_answers_too():
    assert values(POOLED["C1"], BORE, dropped=frozenset([3])) == TWO


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Actual\nCYL1\nbore,12.01\nCYL2\nbore,12.02", "Are they different items"),
        ("Feature,1,2\nbore,12.01,12.02\nbore,12.05,12.06", "Rows 2-3 have the same name"),
        ("bore: 12.01\nbroe: 12.23\nbore: 12.02", '"broe" are left out'),
        ("No,bore,Remarks\n1,12.01,\n2,12.02,retest of 1", 'the remark "retest of 1"'),
        ("No,bore,Valid\n1,12.01,yes\n2,12.02,no\n3,12.03,yes", "Valid"),
    ],
)
def test_what_could_change_the_readings_is_queried(text, cause):
    assert cause in asked(text, BORE)


def test_a_machine_name_is_saved_and_the_plans_own_name_still_counts():
    tied = replace(BORE, machine_name="DIA3")
    part = part_of("P1", VariablesPlan(single(3, 1).stages, tied))
    assert b'"version": 3' in encode_part(part)
    assert decode_part(encode_part(part), "a") == part
    for text in ("bore;DIA3\n9.1;12.01\n9.2;12.02", "shaft;bore\n9.1;12.01\n9.2;12.02"):
        assert (values(text, tied), asked(text, tied)) == (TWO, "")


@pytest.mark.parametrize(
    "text",
    [
        "Name,Actual\nPart 1\nbore,12.01\nPart 2\nbore,12.02",
        "No,bore,Remarks\n1,12.01,max burr on the edge\n2,12.02,",
        "No,bore,Comment\n1,12.01,fine\n2,12.02,scratched",
        "No,bore,Pass/Fail\n1,12.01,Pass\n2,12.02,Fail",
        "No,bore,Visual\n1,12.01,ok.\n2,12.02,OK",
        "No,bore,OK?\n1,12.01,no\n2,12.02,",
        "Feature;Actual\nbore\u00a0(mm);12.01\nbore (mm);12.02",
        "Cavity;bo\u200bre\nleft\u00a0side;12.01\nleft side;12.02",
        "Serial: 7\nbore: 12.01 mm\nlength: 40.1 mm\nSerial: 8\nbore: 12.02 mm OK",
        "bore = 12,01\nlength = 40,1\nbore = 12,02",
        "Name  Nominal  Actual\nCircle: bore\nD =  12.00  12.01\nCircle: bore\nD =  12.00  12.02",
        "bore: 12.00\n\nNo;Value\n1;12.01\n2;12.02",
        "bore: 12.00\n\nbore\n12.01\n12.02",
        "bore ....: 12.01 mm\nshaft ...: 11.95 mm\nbore ....: 12.02 mm",
        "Measurement 1\nbore: 12.01\n\nMeasurement 2\nbore: 12.02",
        "No,bore,Accept/Reject,Notes / Observations\n1,12.01,Acc,clean\n2,12.02,Acc,clean",
        "P1: 12.01\nP2: 12.02",
    ],
)
def test_ordinary_exports_need_no_query(text):
    assert (values(text, BORE), asked(text, BORE)) == (TWO, "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("bore: 12.01\nbore: ---\nlength: 40.1", 'Row 2: "---"'),
        ("bore;12,01;mm\nbore;Err110;mm\nRz;7,9;um", 'Row 2: "Err110"'),
        ("bore: 12.01 12.00\nbore: 12.02\nlength: 40.1", "Row 1"),
        ("bore1: 12.01\nbore2: 12.02\nbore3: 12.03\nbore1: 12.04", '"bore1", "bore2"'),
        ("bore: 12.000\nNo,Deviation\n1,+0.012\n2,-0.013\n3,+0.234", "hardly the readings"),
        ("bore: 12.01\nbore: 11.98\n12.23\nbore: 12.00", '"12.23" stands where a name should'),
        ("bore: 12.01\nStatus: aborted", "no reading: aborted"),
        ("shaft: 12.01\nlength: 40.1", '"shaft", "length"'),
    ],
)
def test_named_lines_that_are_not_plain_stop_a_command(text, cause):
    with pytest.raises(InputError, match=cause):
        values(text, BORE)


READINGS = "No;bore\n1;12.01\n2;12.04\n3;11.97\n4;12.03\n"


@pytest.mark.parametrize(
    ("closing", "rows"),
    [
        ("x;12.01\ns;0.03\nν;0.26", "Rows 6-8"),
        ("\nSeries;bore\nn = 4;\nx̄;12.01\ns;0.031\nν;0.26", "Rows 7-11"),
        ("Mean;12.0125\nMin;11.97\nMax;12.04\nRange;0.07", "Rows 6-9"),
        ("Średnia;12.01\nOdchylenie;0.031", "Rows 6-7"),
        (";12.0125\n;0.031", "Rows 6-7"),
        ("Average;12.01", "Row 6"),
    ],
)
def test_closing_statistics_are_left_out_with_a_note(closing, rows):
    taken = found(READINGS + closing, BORE)
    assert ([each.value for each in taken.readings], taken.queries) == (
        decimals(12.01, 12.04, 11.97, 12.03),
        [],
    )
    assert taken.warnings[0].startswith(f"{rows} w")


@pytest.mark.parametrize("closing", ["x;12.05\ns;0.03", "5;\nx;12.01\ns;0.03", "Retest;12.04"])
def test_closing_rows_that_do_not_add_up_are_never_left_out_unasked(closing):
    preview = preview_of(READINGS + closing, Choice(), BORE)
    assert preview.found is None or (preview.queries and not preview.found.warnings)


def test_a_last_item_that_happens_to_be_the_mean_is_kept():
    assert len(values(READINGS + "5;12.01\nx;12.01\ns;0.03", BORE)) == 5


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"bore\n12.01\n12.\0\0\0", "NUL byte in line 3"),
        (b"%PDF-1.7", "is a PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01", "not a table"),
        (b"", "empty"),
    ],
)
def test_a_file_that_holds_no_table_is_told_why(tmp_path, data, cause):
    (tmp_path / "a.csv").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        values(tmp_path / "a.csv", BORE)
