import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.files.characteristic_list import characteristics_in_file
from asplan_gui.files.measurements.grid import ChoiceNeededError
from asplan_gui.services.inspection.importing import joined
from tests.builders import OUTSIDE_DATA, decimals, specification
from tests.files.qif_files import UNITS, item, qif
from tests.files.reading import asked, found, values

BORE = specification(lsl=11.95, usl=12.1, characteristic="bore", unit="mm")
REAL = OUTSIDE_DATA / "qif"
ZONE = "<ToleranceValue>0.25</ToleranceValue>"


@pytest.fixture
def write(tmp_path):
    def written(text, name="a.qif", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return written


def bores(*figures, first=1, **more):
    parts = {f"SN{at}": {("bore", "CYL1"): each} for at, each in enumerate(figures, first)}
    return qif([item("bore")], parts, **more)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_many_parts_in_a_file(write, version, encoding):
    text = bores("12.015000000000001", 11.99, version=version).replace("\n", "")
    taken = found(write(text, "results.xml", encoding), BORE, part="Bush")
    assert [(each.typed, each.serial) for each in taken.readings] == [
        ("12.015", "SN1"),
        ("11.99", "SN2"),
    ]
    assert (taken.queries, taken.warnings) == ([], [])


def test_a_file_for_each_part_and_none_twice(write):
    files = [found(write(bores(12 + at / 100, first=at)), BORE) for at in (1, 2, 2)]
    assert [each.serial for each in joined(files[:2]).readings] == ["SN1", "SN2"]
    assert joined(files[:2]).queries == []
    assert 'Item "SN2" is in more than one' in joined(files).queries[0].text


@pytest.mark.parametrize(
    "text",
    [
        bores(0.5, units=UNITS + "<PMILinearUnit><UnitName>inch</UnitName></PMILinearUnit>"),
        bores('<Value linearUnit="inch">0.5</Value>'),
        bores(0.0127, units=""),
    ],
)
def test_another_unit_is_converted_only_if_asked(write, text):
    with pytest.raises(ChoiceNeededError, match="not in mm"):
        values(write(text), BORE)
    assert values(write(text), BORE, convert=True) == decimals(12.7)


def test_one_item_over_two_features_is_not_pooled(write):
    parts = {at: {("bore", "CYL1"): 12.01, ("bore", "CYL2"): 12.02} for at in "AB"}
    path = write(qif([item("bore", features=("CYL1", "CYL2"))], parts))
    with pytest.raises(ChoiceNeededError, match='"bore / CYL1", "bore / CYL2"'):
        values(path, BORE)
    designed = characteristics_in_file(path).characteristics
    assert [values(path, each) for each in designed] == [decimals(x, x) for x in (12.01, 12.02)]


def test_characteristics_that_are_named_by_numbers_are_not_pooled(write):
    path = write(qif([item("1"), item("2")], {"A": {("1", "CYL1"): 12.01, ("2", "CYL1"): 12.02}}))
    with pytest.raises(ChoiceNeededError, match="several features"):
        values(path, BORE)


def test_another_part_and_other_limits_are_queried(write):
    said = asked(write(bores(12.01).replace("0.1<", "0.2<")), BORE, part="Sleeve")
    assert 'of part "Bush"' in said
    assert "11.95 to 12.2" in said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (bores(12.01, "<Value/>"), "Row 2 is empty"),
        (
            bores(
                "<Status><CharacteristicStatusEnum>SYSERROR</CharacteristicStatusEnum></Status>", 12
            ),
            "Row 1 is no reading: SYSERROR",
        ),
        (bores(), "no measured values"),
        (bores(12.01)[:-40], "damaged at line .*not written to its end"),
        (bores(12.01).replace("<QIF", '<!DOCTYPE a [<!ENTITY b "c">]><QIF', 1), "entities"),
        ("<QIFDocument>" + "<a>" * 200, "not QIF"),
        ("<QIFDocument>" + "<a/>" * 2_000_001, "too much"),
        ("<?xml version='1.0'?><Results>12.01</Results>", "XML, but not QIF"),
    ],
    ids=range(8),
)
def test_the_cause_of_a_refusal_is_named(write, text, cause):
    with pytest.raises(InputError, match=cause):
        values(write(text), BORE)


def test_design_takes_the_limits_and_names_what_a_value_alone_cannot_judge(write):
    absolute = "<Tolerance><MaxValue>13</MaxValue><DefinedAsLimit>true</DefinedAsLimit></Tolerance>"
    items = [
        item("bore"),
        item("slope", "Angle", absolute),
        item("face", "Flatness", ZONE),
        item("hole", "Position", f"{ZONE}<MaterialCondition>MAXIMUM</MaterialCondition>"),
        item("edge", "PointProfile", ZONE),
        item("length", "Length", "<NonTolerance>MEASURED</NonTolerance>"),
        item("burrs", "UserDefinedAttribute", ""),
    ]
    units = UNITS + "<AngularUnit><UnitName>degree</UnitName></AngularUnit>"
    path = write(qif(items, {"A": {("hole", "CYL1"): 0.3}}, units=units))
    part, characteristics, left_out, _ = characteristics_in_file(path)
    assert (part, characteristics) == (
        "Bush",
        [
            BORE,
            specification(usl=13, characteristic="slope", unit="°"),
            specification(usl=0.25, characteristic="face", unit="mm"),
            specification(characteristic="burrs", by_attributes=True),
        ],
    )
    assert [each.rpartition(": ")[2] for each in left_out] == ["hole.", "edge.", "length."]
    assert "material-condition bonus" in left_out[0]
    hole = specification(usl=0.25, characteristic="hole", unit="mm")
    assert "material-condition bonus" in found(path, hole).warnings[0]


@pytest.mark.skipif(not REAL.exists(), reason="the real QIF files are not part of the project")
@pytest.mark.parametrize(
    ("name", "count", "parts"),
    [("nist-cover.qif", 25, 20), ("SheetMetal_QIF_Results_6_samples.QIF", 4, 6)],
)
def test_a_real_file_gives_a_plan_that_reads_it_without_a_question(name, count, parts):
    part, characteristics, _ = characteristics_in_file(REAL / name)
    taken = [found(REAL / name, each, part=part) for each in characteristics]
    assert [(len(each.readings), each.queries) for each in taken] == [(parts, [])] * count
