"""Whatever is unexplained beside the readings is named."""

from dataclasses import replace

import pytest

from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.files.measurements.answers import Answers
from asplan_gui.files.measurements.grid import Choice, Range
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.importing import first_look, preview_of, remember
from tests.builders import decimals, part_of, single, specification

BORE = specification(lsl=11.95, usl=12.05, characteristic="Diameter", unit="mm")
PLAIN = "\n12.01\n12.02\n11.98"


def said(preview):
    return " ".join([preview.problem, *preview.file_query_texts]).strip()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Feature,1,2\nDiameter,12.00,12.01\n,12.09,12.01\nLength,30.02,30.03", "Rows 3 have no"),
        ("Feature,Actual\nDiameter,12.01\n,12.09\nLength,30.1\n,30.2", "Rows 3 have no name"),
        ("Feature,Actual\nDiameter,12.01\nDiamter,12.09\nDiameter,12.02", '"Diamter" are left'),
        ("Feature,Actual\nPitch diameter,12.01\nPitch diameter,12.02", 'named "Pitch diameter"'),
        ("Feature,Limit 1,Limit 2,Actual\nDiameter,11.95,12.05,12.09", "More than one column"),
        ("Feature,1,2,3,Extra\nDiameter,11.98,11.97,11.99,12.09", "Extra"),
        ("Feature,Lot,1,2\nDiameter,A,12.01,12.02\nDiameter,B,12.03,12.01", '"A", "B"'),
        ("Feature,Unit,1,2\nDiameter,in,12.01,12.02", '"12.01 in" is not in mm'),
        ("Diameter avg" + PLAIN, 'named "Diameter avg"'),
        ("Diameter before plating" + PLAIN, 'named "Diameter before'),
        ("Characteristic:,Length\n\nValue" + PLAIN, 'named "Length"'),
        ("Lot:,L-7\n\nDiameter" + PLAIN, 'of lot "L-7"'),
        ("Part:,P2\n\nDiameter" + PLAIN, 'of part "P2"'),
        ("Part number;Diameter\nP2;12.01\nP2;12.02", 'of part "P2"'),
        ("K0100 1\nK1001 P2\nK2002 Diameter\n12.01\n12.02", 'of part "P2"'),
        ("USL:,12.10\nLSL:,11.90\n\nDiameter" + PLAIN, "limits are 11.9 to 12.1"),
        ("Diameter\n12.01\n12.03\n11.99\n12.05\n12.02\n12.0200", "Row 7"),
        ("No,Diameter,No,Diam.\n1,12.01,3,12.09\n2,12.02,4,12.03", "go on in more columns"),
        ("Auftrag;Diameter\n4711;12.01\n4711;12.02\n4712;12.04", '"4711", "4712"'),
    ],
)
def test_the_cause_is_named(text, cause):
    assert cause in said(preview_of(text, Choice(part="P1"), BORE, "L-9"))


@pytest.mark.parametrize(
    "text",
    [
        "Measured diameter (mm)" + PLAIN,
        "Part: P1\nLot: L-9\nUSL: 12.05\n\nDiameter" + PLAIN,
        "Diameter\tmm\t12.01\t12.02\t11.98",
        "Part;Diameter\nA1;12.01\nA2;12.02\nA3;11.98",
        "Feature,Actual\nDiameter,12.01\nDiameter 2,8\nDiameter,12.02\nDiameter,11.98",
        "Feature,Unit,1,2,3\nLength,mm,30.1,30.2,30.3\nDiameter,mm,12.01,12.02,11.98",
    ],
)
def test_what_agrees_with_the_plan_needs_no_question(text):
    preview = preview_of(text, Choice(part="P1"), BORE, "L-9")
    assert said(preview) == ""
    assert [each.value for each in preview.found.readings] == decimals(12.01, 12.02, 11.98)


@pytest.mark.parametrize(
    ("first", "choice", "second"),
    [
        (
            "Feature,Actual\nOD,12.01\nOD,12.02\nID,11.96\nID,11.97",
            Choice(cells=Range(2, 1, 3, 1)),
            "Feature,Actual\nID,11.96\nID,11.97\nOD,12.09\nOD,12.08",
        ),
        ("Diameter\n12,010\n12,020", Choice(decimal_mark=","), "Diameter\n12.010\n12.020"),
    ],
)
def test_an_answer_is_not_used_for_a_file_that_it_would_misread(tmp_path, first, choice, second):
    answers = Answers(tmp_path / "layouts.json")
    choice = replace(choice, part="P1")
    remember(first, preview_of(first, choice, BORE), answers, BORE)
    record = Record(part_of("P1", VariablesPlan(single(3, 1).stages, BORE)))
    assert first_look(first, answers, record).choice == choice
    assert first_look(second, answers, record).choice == Choice(part="P1")
