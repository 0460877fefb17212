import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.standard import MIL_STD_105E, MIL_STD_414, Severity
from asplan_gui.records.events import Kind, Signature, SignatureNeededError, Status
from asplan_gui.services.inspection import record_acts
from asplan_gui.services.inspection.banner import plan_line
from tests.builders import only, part_of, tabled

LEAD = Signature("Lead B", "Agreed with the customer")
PAINT = part_of("Cover", tabled(MIL_STD_105E, 1.0, characteristic="Paint"))


@pytest.fixture
def cover(shift):
    shift.open(PAINT)
    shift.set("inspector", "Ann")
    return shift


def begin(shift, size="1000", number=None):
    shift.enter(number or f"L-{len(shift.records) + 1}", size)


def inspect(shift, *counts):
    for count in counts:
        begin(shift)
        shift.enter(str(count))


def in_force(shift):
    (stage,) = shift.bench.record.plan.stages
    return shift.bench.record.switches[shift.bench.record.at].severity, stage.n, stage.accept


def test_the_lots_size_chooses_the_plan(cover):
    cover.enter("L-1")
    assert cover.banner.headline == "How many in the lot?"
    cover.enter("5000")
    assert in_force(cover) == ("normal", 200, 5)
    cover.enter("6")
    begin(cover, "10")
    assert in_force(cover) == ("normal", 10, 0)
    assert [(each.details.size, each.status) for each in cover.records] == [(5000, Status.REJECT)]


def test_a_size_that_would_have_given_another_plan_cannot_be_put_in_later(cover):
    inspect(cover, 0)
    with pytest.raises(InputError, match="another sample"):
        cover.set("size", "9000", LEAD)
    cover.set("size", "1100", LEAD)
    assert cover.records[0].details.size == 1100


def test_to_tightened_and_back_with_the_reason_on_screen_and_in_the_record(cover):
    inspect(cover, 3, 0, 4)
    cover.restart()
    begin(cover)
    assert in_force(cover) == ("tightened", 80, 1)
    assert all(word in plan_line(cover.bench.lot) for word in ("Tightened", "L-1", "L-3"))
    cover.enter("1")
    inspect(cover, 0, 0, 0, 0, 2)
    assert [each.plan.origin.standard.severity[0] for each in cover.records] == list("nnntttttn")
    assert cover.records[3].switches[0].lots == ("L-1", "L-3")
    assert cover.records[-1].status is Status.ACCEPT


def test_void_and_resubmitted_lots_do_not_count(cover):
    inspect(cover, 3)
    cover.do(record_acts.void, LEAD)
    inspect(cover, 3)
    begin(cover, number="L-2")
    cover.do(record_acts.retest, LEAD)
    cover.enter("5")
    begin(cover)
    assert [each.status for each in cover.records] == [Status.VOID, Status.REJECT, Status.REJECT]
    assert in_force(cover)[0] == "normal"


def test_each_supplier_has_a_record_of_its_own(cover):
    cover.set("supplier", "North")
    inspect(cover, 3, 3)
    begin(cover)
    for supplier, severity in (("South", "normal"), ("north ", "tightened")):
        cover.set("supplier", supplier)
        assert in_force(cover)[0] == severity


def test_each_check_has_a_record_of_its_own(shift):
    shift.open(
        part_of("Cover", only(PAINT), tabled(MIL_STD_414, 1.0, usl=5, characteristic="Gap")),
        "Cover",
    )
    shift.set("inspector", "Ann")
    for _ in range(2):
        begin(shift)
        shift.bench.turn_to(0)
        shift.enter("9")
    begin(shift)
    assert [each.severity for each in shift.bench.record.switches.values()] == [
        "tightened",
        "normal",
    ]


def test_reduced_needs_ten_lots_and_a_signature_and_a_marginal_count_ends_it(cover):
    inspect(cover, *[0] * 9)
    begin(cover)
    with pytest.raises(InputError, match="do not allow"):
        cover.do(record_acts.order, Severity.REDUCED, LEAD)
    cover.enter("0")
    begin(cover)
    with pytest.raises(SignatureNeededError):
        cover.do(record_acts.order, Severity.REDUCED, None)
    cover.do(record_acts.order, Severity.REDUCED, LEAD)
    assert in_force(cover) == ("reduced", 32, 1)
    cover.enter("1")
    assert cover.records[-1].latest(Kind.SEVERITY).person == "Lead B"
    inspect(cover, 2)
    assert (in_force(cover)[0], cover.records[-1].status) == ("reduced", Status.ACCEPT)
    begin(cover)
    assert in_force(cover)[0] == "normal"


def test_discontinued_inspection_takes_nothing_until_somebody_signs(cover):
    inspect(cover, *[9] * 7)
    begin(cover)
    cover.enter("0")
    assert (
        cover.banner.headline,
        [cell.result.text for cell in cover.bench.sheet.cells],
        len(cover.records),
    ) == (
        "DO NOT INSPECT",
        ["0"],
        7,
    )
    cover.do(record_acts.order, Severity.TIGHTENED, LEAD)
    assert (in_force(cover), cover.records[-1].status) == (("tightened", 80, 1), Status.ACCEPT)


def test_a_plants_own_table_travels_in_the_plan_file(shift, tmp_path):
    (path := tmp_path / "Ours.csv").write_text("lot_min,lot_max,n,ac\n2,100,5,0\n101,900,20,1\n")
    shift.open(part_of("Cover", tabled(path, None, 50)))
    path.unlink()
    shift.enter("L-1", "Ann", "901")
    assert "2 – 900" in shift.bench.news.text
    shift.enter("900")
    assert in_force(shift) == ("normal", 20, 1)


@pytest.mark.parametrize(("usl", "loose"), [("50.5", []), ("50", ["40"])])
def test_a_size_that_could_be_a_reading_is_asked_about(shift, usl, loose):
    shift.open(part_of("Cover", tabled(MIL_STD_414, 1.0, usl=usl)))
    shift.enter("L-1", "Ann", "40")
    assert shift.loose == loose
    for _ in loose:
        shift.answer("lot size")
    assert shift.bench.record.details.size == 40


def test_a_long_record_keeps_its_severity(cover):
    inspect(cover, 5, 5, *[0] * 5, *[0, 0, 0, 0, 0, 5] * 7)
    assert (
        "".join(each.plan.origin.standard.severity[0] for each in cover.records)
        == "nnttttt" + "n" * 42
    )


def test_leaving_the_supplier_out_earns_no_easier_plan(cover):
    cover.set("supplier", "North")
    inspect(cover, 3, 3)
    begin(cover)
    cover.set("supplier", "")
    assert (in_force(cover)[0], "North" in plan_line(cover.bench.lot)) == ("tightened", True)


@pytest.mark.parametrize("text", ["2", "1,200"])
def test_a_count_does_not_pass_for_the_lot_size(cover, text):
    begin(cover, text)
    assert (cover.bench.sheet.details.size, cover.answers[0]) == (None, "It is the lot size")
