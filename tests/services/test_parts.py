from dataclasses import replace
from random import Random

import pytest

from asplan_gui.core.analysis.whole_lot import whole_lot
from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.random_items import draw_items
from asplan_gui.core.model.changes import changes_between
from asplan_gui.core.model.part import renamed
from asplan_gui.files.bench_file import Why
from asplan_gui.files.check_list import pasted_checks, qdas_checks
from asplan_gui.records.events import Signature, Status
from asplan_gui.services.doubts import lot_warnings
from asplan_gui.services.inspection.display import Act
from asplan_gui.services.inspection.states import State
from asplan_gui.services.parts import planned_like, with_alpha_shared
from asplan_gui.text.queries import changes_text
from asplan_gui.text.verdicts import figures_of
from tests.builders import (
    BORE,
    BURRS,
    LENGTH,
    SLEEVE,
    design,
    exact,
    part_of,
    requirement,
    single,
    specification,
    staged,
)

# Simulated.
BORES, LENGTHS = ["12.01", "11.99", "12.00"], ["50.02", "49.97", "50.05"]
ITEM_BY_ITEM = [each for item in zip(BORES, LENGTHS, strict=True) for each in item]


def typed(record):
    return [[row.typed for row in check.rows] for check in record.checks]


def test_item_by_item_each_reading_finds_its_check_even_across_a_restart(sleeve):
    sleeve.enter(*ITEM_BY_ITEM[:3])
    sleeve.restart()
    assert sleeve.banner.headline == "Length: item 2"
    sleeve.enter(*ITEM_BY_ITEM[3:])
    assert (sleeve.banner.headline, sleeve.records[0].status) == (
        "Burrs: Inspect 8 items",
        Status.OPEN,
    )
    sleeve.enter("1")
    (record,) = sleeve.records
    assert (typed(record), record.status) == ([BORES, LENGTHS, ["1"]], Status.ACCEPT)
    assert sleeve.banner.headline == "ACCEPT  lot L-1"


def test_a_name_before_the_first_reading_may_be_the_next_inspectors(sleeve):
    sleeve.enter("Ben Ito", BORES[0])
    assert (sleeve.banner.headline, sleeve.records) == ("WHICH CHECK?", [])
    assert sleeve.banner.answers[0] == (Act.IT_IS_MY_NAME, "It is my name")
    sleeve.bench.waitlist.use_as_name(sleeve.bench.question.id, inspector=True)
    (record,) = sleeve.records
    assert (record.details.inspector, typed(record)) == ("Ben Ito", [BORES[:1], [], []])
    assert sleeve.waiting == []


def test_an_entry_taken_into_a_later_check_no_longer_holds_an_earlier_one(sleeve):
    sleeve.bench.set_habits(by_check=True)
    sleeve.enter(BORES[0], LENGTHS[0], *BORES[1:])
    assert (sleeve.records[0].checks[0].status, sleeve.waiting) == (Status.HELD, LENGTHS[:1])
    sleeve.bench.waitlist.take(sleeve.waiting_ids)
    sleeve.restart()
    assert typed(sleeve.records[0]) == [BORES, LENGTHS[:1], []]
    assert (sleeve.records[0].checks[0].status, sleeve.waiting) == (Status.ACCEPT, [])


def test_check_by_check(sleeve):
    sleeve.bench.set_habits(by_check=True)
    sleeve.enter(*BORES, *LENGTHS, "0")
    assert typed(sleeve.records[0]) == [BORES, LENGTHS, ["0"]]


def test_one_check_rejects_the_lot_at_once_and_the_rest_may_be_finished(sleeve):
    sleeve.bench.choose_check(2)
    sleeve.enter("2")
    assert (sleeve.banner.headline, sleeve.records[0].status) == ("REJECT  lot L-1", Status.REJECT)
    assert "Burrs" in sleeve.banner.reason
    sleeve.enter(*ITEM_BY_ITEM)
    (record,) = sleeve.records
    assert [check.status for check in record.checks] == [
        Status.ACCEPT,
        Status.ACCEPT,
        Status.REJECT,
    ]


def test_only_the_check_that_needs_a_second_sample_asks_for_one(sleeve):
    sleeve.enter("12.01", "50.1", "11.99", "50.4", "12.00", "50.2")
    sleeve.bench.choose_check(2)
    sleeve.enter("0")
    assert sleeve.records[0].status is Status.NEXT_SAMPLE
    assert "Length" in sleeve.banner.headline + sleeve.banner.reason
    sleeve.enter("50.2", "50.1")
    assert [len(check.values) for check in sleeve.records[0].checks] == [3, 5, 8]
    assert sleeve.records[0].status is Status.ACCEPT


def test_a_skipped_reading_does_not_shift_the_rest_into_other_checks(sleeve):
    sleeve.enter("12.01", "11.99", "49.97")
    assert (sleeve.bench.state, sleeve.waiting) == (State.WHICH_CHECK, ["11.99", "49.97"])
    assert typed(sleeve.records[0]) == [["12.01"], [], []]
    sleeve.bench.waitlist.discard_doubtful()
    sleeve.enter(*ITEM_BY_ITEM[1:])
    assert typed(sleeve.records[0]) == [BORES, LENGTHS, []]


def test_a_stray_reading_is_asked_about_only_once_the_lot_has_its_number(shift):
    shift.open(SLEEVE, "Sleeve")
    shift.bench.keep(["12.01"], Why.ELSEWHERE)
    with pytest.raises(InputError, match="lot number"):
        shift.bench.waitlist.take(shift.waiting_ids)
    shift.enter("L-1", "Ann")
    assert (shift.bench.state, shift.bench.record.details.lot) == (State.WHICH_CHECK, "L-1")


def test_a_correction_ends_when_the_bench_turns_to_another_check(sleeve):
    sleeve.enter(BORES[0])
    sleeve.bench.answers.replace(0, check=0)
    sleeve.bench.set_habits(by_check=False)
    assert sleeve.banner.headline == "Length: item 1"
    sleeve.enter(LENGTHS[0])
    assert typed(sleeve.records[0]) == [BORES[:1], LENGTHS[:1], []]


def test_a_refusal_to_add_what_waits_leaves_a_correction_standing(sleeve):
    sleeve.enter(BORES[0])
    sleeve.bench.keep([LENGTHS[0]], Why.EARLIER)
    sleeve.bench.answers.replace(0, check=0)
    with pytest.raises(InputError, match="Answer the question"):
        sleeve.bench.waitlist.take(sleeve.waiting_ids)
    sleeve.enter(BORES[1])
    assert typed(sleeve.records[0]) == [BORES[1:2], [], []]


def test_items_are_marked_one_by_one_and_a_count_above_n_waits(sleeve):
    sleeve.enter(*ITEM_BY_ITEM, "9")
    assert ("9" in sleeve.bench.news.text, "8" in sleeve.bench.news.text, sleeve.waiting) == (
        True,
        True,
        ["9"],
    )
    sleeve.bench.waitlist.discard(sleeve.waiting_ids)
    sleeve.enter(*["pass"] * 6, "fail", "fail")
    assert sleeve.records[0].status is Status.REJECT
    sleeve.bench.answers.replace(7, Signature("Lead B", "Wrong key"), 2)
    sleeve.enter("pass")
    assert sleeve.records[0].status is Status.ACCEPT


@pytest.mark.parametrize(
    ("lsl", "usl", "readings", "count", "is_asked"),
    [
        ("-10", "10", ["1", "-1", "2"], "0", True),
        ("-10", "10", ["1.0", "-1.0", "2.0"], "0", False),
        ("1.9", "2.1", ["2.01", "1.99", "2.00"], "2", True),
        ("1.9", "2.1", ["2.01", "1.99", "2.00"], "0", False),
    ],
)
def test_one_reading_too_many_is_not_taken_for_a_count(shift, lsl, usl, readings, count, is_asked):
    shift.open(
        part_of("Pin", single(3, 1.2, lsl=lsl, usl=usl, characteristic="Size"), BURRS), "Pin"
    )
    shift.enter("L-1", "Ann", *readings, count)
    assert (shift.bench.state is State.WHICH_CHECK) == is_asked
    assert typed(shift.records[0])[1] == ([] if is_asked else [count])
    shift.bench.waitlist.take(shift.waiting_ids)
    assert typed(shift.records[0]) == [readings, [count]]


def test_a_zero_after_a_sequential_check_has_ended_is_asked_about(shift):
    runout = staged([3, 1, 1], [2, 2, 1.5], [1, 1, 1.5], None, True, lsl="-1.0", usl="1.0")
    shift.open(part_of("Pin", renamed(runout, characteristic="Offset"), BURRS), "Pin")
    shift.enter("L-1", "Ann", "0.1", "-0.1", "0.2", "0")
    assert (shift.bench.state, shift.waiting) == (State.WHICH_CHECK, ["0"])


def test_a_check_that_passes_never_says_that_the_lot_is_accepted(sleeve):
    sleeve.enter(*ITEM_BY_ITEM[:4], "12.3", LENGTHS[2], "1")
    (record,) = sleeve.records
    said = " ".join([*lot_warnings(record), *figures_of(record.on(1).lot, of_check=True)])
    assert record.status is Status.REJECT
    assert "Burrs: This check passes, but set aside" in said
    assert "so this check passes" in said
    assert "accept" not in said


def test_a_change_of_plan_type_and_a_new_check_are_told_briefly():
    longer = staged(
        [3] + [1] * 9, [2] * 9 + [1.5], [1] * 9 + [1.5], None, True, usl="50.5", unit="mm"
    )
    after = part_of("Sleeve", BORE, renamed(longer, characteristic="Length"), BURRS)
    told = changes_text(changes_between(part_of("Sleeve", BORE, LENGTH), after))
    assert told == "Length sample size 3, 2 → 3–12; check Burrs added"


def test_undo_takes_back_the_last_entry_whichever_check_it_was_of(sleeve):
    sleeve.enter(*ITEM_BY_ITEM[:3])
    sleeve.bench.answers.withdraw()
    sleeve.bench.answers.withdraw()
    sleeve.enter(*ITEM_BY_ITEM[1:])
    assert typed(sleeve.records[0]) == [BORES, LENGTHS, []]


def test_serial_numbers_name_the_items_of_every_check(sleeve):
    sleeve.bench.set_habits(asks_serials=True)
    sleeve.enter("SN7", *ITEM_BY_ITEM[:2], "SN8", *ITEM_BY_ITEM[2:4], "SN7")
    assert "already" in sleeve.bench.news.text
    checks = sleeve.records[0].checks
    assert [[row.item for row in check.rows] for check in checks[:2]] == [["SN7", "SN8"]] * 2


def test_items_are_drawn_once_and_recorded(sleeve):
    sleeve.bench.set_detail("size", "500")
    sleeve.bench.lots.draw()
    drawn = sleeve.records[0].drawn
    assert (len(set(drawn)), set(drawn) <= set(range(1, 501))) == (8, True)
    assert str(drawn[0]) in sleeve.banner.reason
    with pytest.raises(InputError, match="once"):
        sleeve.bench.lots.draw()


def test_each_checks_own_sample_is_a_random_one():
    chance = Random(1)
    firsts = [item for _ in range(4000) for item in draw_items(SLEEVE, 10, chance)[:3]]
    assert all(1100 < firsts.count(item) < 1300 for item in range(1, 11))


def test_many_checks_raise_the_producers_risk_until_it_is_shared():
    plan = design(requirement(0.02, 0.1), specification(usl=1), 1).plan
    named = (
        replace(plan, specification=specification(usl=1, characteristic=each)) for each in "abcde"
    )
    part = part_of("Plate", *named)
    alpha = 1 - design(plan.requirement, plan.specification, 1).risks.pa_aql
    risks = whole_lot(part)
    assert (risks.independent, risks.at_worst) == pytest.approx((1 - (1 - alpha) ** 5, 5 * alpha))
    assert 0.04 < whole_lot(with_alpha_shared(part, exact(0.05))).at_worst <= 0.05


def test_checks_are_pasted_and_planned_like_those_at_hand():
    rows = "Bore\t11,9\t12,1\tmm\nRunout\t\t0,05\tmm\tTurn it once\nPaint\n"
    bore, runout, paint = planned_like([BORE, BURRS], pasted_checks(rows))
    assert (bore.specification, bore.stages) == (BORE.specification, BORE.stages)
    assert (runout.specification.limits, runout.specification.instruction) == (
        [exact("0.05")],
        "Turn it once",
    )
    assert paint.stages == BURRS.stages
    (found,) = pasted_checks(
        "Characteristic\tNominal\tLower tolerance\tUpper tolerance\nBore\t12\t-0.1\t0.1"
    )
    assert found.limits == BORE.specification.limits


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "200"),
        ("Bore\t2\t1", "Row 1"),
        ("\t1\t2", "no name"),
        ("A\t1,200\t1,300", "thousands"),
        ("A\t1\tx", "not a number"),
    ],
)
def test_a_bad_paste_names_its_fault(text, cause):
    with pytest.raises(InputError, match=cause):
        pasted_checks(text)


def test_checks_are_taken_from_a_qdas_files_limits(tmp_path):
    keys = [
        "K0100 2",
        "K1001 Sleeve",
        "K2002/1 Bore",
        "K2110/1 11.9",
        "K2111/1 12.1",
        "K2142/1 mm",
        "K2002/2 Burrs",
        "K2004/2 1",
    ]
    (path := tmp_path / "a.dfq").write_text("\r\n".join(keys))
    bore, burrs = qdas_checks(path)
    assert (bore, burrs.is_counted) == (SLEEVE.checks[0].specification, True)


def test_a_part_refuses_two_checks_of_one_name_and_too_many():
    with pytest.raises(InputError, match="bore"):
        part_of("Sleeve", BORE, replace(LENGTH, specification=specification(characteristic="bore")))
    with pytest.raises(InputError, match="200"):
        part_of("Sleeve", *[BORE] * 201)


def test_waiting_readings_with_a_gap_are_taken_only_up_to_it(shift):
    shift.open(SLEEVE, "Sleeve")
    shift.enter("12.01", "50.02", "49.97", "12.00", "L-1", "Ann")
    with pytest.raises(InputError, match="another check"):
        shift.bench.waitlist.take(shift.waiting_ids)
    assert (typed(shift.records[0]), shift.waiting) == (
        [["12.01"], ["50.02"], []],
        ["49.97", "12.00"],
    )
