"""What waits behind a question stays with its lot, and holds that lot's verdict. All simulated."""

import pytest

from asplan_gui.core.model.part import Part
from asplan_gui.files.bench_file import Why
from asplan_gui.records.events import Signature, Status
from asplan_gui.services.inspection.display import Act
from asplan_gui.services.inspection.labels import waiting_reason
from asplan_gui.services.inspection.states import State
from tests.builders import BURRS, SLEEVE, part_of, readings, single
from tests.services.test_parts import BORES, ITEM_BY_ITEM, LENGTHS, typed

PIN = single(4, 1.2, lsl="73.95", usl="74.05", part="Pin")
COLLAR = single(4, 1.2, lsl="74.00", usl="74.10", part="Collar")
SIGNED = Signature("Lead B", "Wrong plan")


@pytest.fixture
def pin(shift):
    shift.open(PIN)
    shift.enter("L-1", "Ann")
    return shift


def it_is_a_lot_number(shift):
    shift.bench.waitlist.use_as_name(shift.bench.question.id)


def discard_just_it(shift):
    shift.bench.waitlist.discard([shift.bench.question.id])


@pytest.mark.parametrize("discarded", [[], ["11.99"]])
def test_what_is_queued_behind_a_doubt_never_goes_into_another_lot(sleeve, discarded):
    sleeve.enter("12.01", "11.99", "12.00")
    sleeve.bench.lots.next_lot("L-2")
    sleeve.bench.waitlist.discard(sleeve.waiting_ids[: len(discarded)])
    assert (typed(sleeve.bench.record), sleeve.waiting[-1]) == ([[], [], []], "12.00")
    sleeve.bench.lots.next_lot("L-1")
    sleeve.enter("50.02")
    assert (sleeve.bench.state, typed(sleeve.records[0])) == (
        State.WHICH_CHECK,
        [["12.01"], [], []],
    )


def test_a_queue_that_runs_on_into_the_next_lot_stays_with_that_lot(sleeve):
    sleeve.enter(*ITEM_BY_ITEM[:5], "50..05", "50.05", "0", "L-2", "12..0", *ITEM_BY_ITEM[:2])
    for _ in range(2):
        sleeve.bench.waitlist.discard([sleeve.bench.question.id])
    assert [typed(each) for each in sleeve.records] == [
        [BORES, LENGTHS, ["0"]],
        [BORES[:1], LENGTHS[:1], []],
    ]


def test_a_doubt_before_the_first_reading_outlasts_a_restart(sleeve):
    sleeve.enter("12..01", "50.02")
    sleeve.restart()
    sleeve.enter("11.99")
    assert (sleeve.bench.state, sleeve.records) == (State.WHICH_CHECK, [])


def test_a_lot_with_no_reading_yet_gives_nothing_to_the_next(sleeve):
    sleeve.enter("12..01", *ITEM_BY_ITEM)
    sleeve.bench.lots.next_lot("L-2")
    sleeve.bench.waitlist.discard(sleeve.waiting_ids[:1])
    assert (sleeve.records, sleeve.waiting) == ([], ITEM_BY_ITEM)


def test_practice_gives_nothing_to_a_real_lot_of_the_same_plan(sleeve):
    sleeve.bench.lots.practise(sleeve.bench.station.part)
    sleeve.enter("P-1", "12..01", *ITEM_BY_ITEM[:2])
    sleeve.open(SLEEVE, "Sleeve")
    sleeve.enter("L-9")
    sleeve.bench.waitlist.discard(sleeve.waiting_ids[:1])
    assert (sleeve.records, sleeve.waiting) == ([], ITEM_BY_ITEM[:2])


@pytest.mark.parametrize(
    "turn_away",
    [
        lambda shift: shift.open(COLLAR),
        lambda shift: shift.bench.lots.practise(Part((PIN,))),
        lambda shift: shift.bench.lots.next_lot("L-7"),
    ],
)
def test_a_queue_waits_for_a_person_once_the_bench_has_turned_away(pin, turn_away):
    pin.enter("74.001", "L-2", "74.002")
    turn_away(pin)
    it_is_a_lot_number(pin)
    assert (pin.bench.record.details.lot, pin.typed) == ("L-2", [])
    assert pin.waiting == ["74.002"]
    assert "another lot" in waiting_reason(pin.bench.waiting[0], pin.bench.record)


def test_a_lot_number_takes_only_its_own_queue(pin):
    pin.enter("74.040")
    pin.bench.lots.next_lot("L-2")
    pin.enter("74.001", "L-3", "74.002")
    pin.bench.lots.next_lot("L-1")
    pin.enter("74.011")
    pin.bench.lots.next_lot("L-2")
    it_is_a_lot_number(pin)
    assert (pin.bench.record.details.lot, pin.typed, pin.waiting) == ("L-3", ["74.002"], ["74.011"])


def test_the_queue_follows_a_lot_to_the_plan_that_judges_it_again(pin):
    pin.enter("74.001", "X-77", "74.090")
    pin.bench.lots.judge_by(pin.save(COLLAR), SIGNED)
    discard_just_it(pin)
    assert (pin.typed, pin.waiting) == (["74.001", "74.090"], [])


def test_another_plan_does_not_free_a_held_verdict(pin):
    pin.enter("74.03", "74.o9", "74.01", "74.04", "74.02")
    pin.bench.lots.judge_by(pin.save(COLLAR), SIGNED)
    assert (pin.banner.headline, pin.waiting) == ("CHECK WHAT IS WAITING", ["74.o9"])


def test_a_change_of_part_before_the_first_reading_keeps_the_hold_and_takes_nothing(sleeve):
    sleeve.enter("12..01", "12.15")
    sleeve.open(PIN)
    sleeve.open(SLEEVE, "Sleeve")
    discard_just_it(sleeve)
    assert (sleeve.bench.question.text, sleeve.records) == ("12.15", [])


def test_a_queue_whose_question_has_lapsed_holds_the_verdict(sleeve):
    sleeve.enter("12.01", "50..02", "12.15")
    sleeve.bench.lots.next_lot("L-2")
    sleeve.bench.station.remember(by_check=True)
    sleeve.bench.lots.next_lot("L-1")
    sleeve.enter(*BORES[1:], *LENGTHS, "0")
    sleeve.bench.waitlist.discard(sleeve.waiting_ids[:1])
    assert (sleeve.records[0].status, sleeve.waiting) == (Status.HELD, ["12.15"])


def test_refused_readings_do_not_go_into_the_next_lot(pin):
    with pin.locked():
        pin.enter("74.001", "74.002", "L-2")
    it_is_a_lot_number(pin)
    pin.enter(*(own := ["74.01", "73.99", "74.02", "73.98"]))
    assert (pin.typed, pin.waiting) == (own, ["74.001", "74.002"])
    assert pin.banner.headline == "CHECK WHAT IS WAITING"


@pytest.mark.parametrize("end", [2, 4])
def test_refused_readings_take_their_turns_before_the_next_is_placed(sleeve, end):
    sleeve.enter(ITEM_BY_ITEM[0])
    with sleeve.locked():
        sleeve.enter(*ITEM_BY_ITEM[1:end])
    sleeve.enter(*ITEM_BY_ITEM[end:])
    assert (typed(sleeve.records[0]), sleeve.waiting) == ([BORES, LENGTHS, []], [])


def test_a_reading_skipped_among_refused_ones_shifts_nothing(sleeve):
    sleeve.enter("12.01")
    with sleeve.locked():
        sleeve.enter("50.02", "49.97")
    sleeve.enter("12.00", "50.05")
    assert typed(sleeve.records[0]) == [["12.01"], ["50.02"], []]
    assert (sleeve.bench.state, sleeve.waiting) == (State.WHICH_CHECK, ["49.97", "12.00", "50.05"])


def test_a_refused_reading_too_many_is_not_taken_for_a_count(shift):
    shift.open(part_of("Cap", single(3, 1.2, lsl=1, usl=9, characteristic="Ra"), BURRS), "Cap")
    shift.enter("L-1", "Ann", "5", "4")
    with shift.locked():
        shift.enter("6", "5")
    shift.enter("0")
    assert (shift.bench.state, typed(shift.records[0])) == (
        State.WHICH_CHECK,
        [["5", "4", "6"], []],
    )


def test_a_serial_number_keeps_its_place_among_refused_readings(sleeve):
    sleeve.bench.set_habits(asks_serials=True)
    sleeve.enter("SN1", "12.01")
    with sleeve.locked():
        sleeve.enter("50.02", "SN2", "11.99")
    sleeve.enter("49.97")
    assert [row.item for row in sleeve.records[0].checks[1].rows] == ["SN1", "SN2"]


@pytest.mark.parametrize("next_one", ["L-2", "Collar"])
def test_a_rejection_by_a_refused_reading_is_shown_before_the_lot_is_left(shift, next_one):
    shift.open(COLLAR)
    shift.open(PIN)
    shift.enter("L-1", "Ann", "74.040", "74.048", "74.030")
    with shift.locked():
        shift.enter("74.056")
    shift.enter(next_one)
    assert (shift.banner.headline, shift.waiting) == ("REJECT  lot L-1", [next_one])


def test_an_acceptance_by_a_refused_reading_is_told(pin):
    pin.enter("74.01", "73.99", "74.02")
    with pin.locked():
        pin.enter("74.00")
    pin.enter("L-2")
    assert (pin.bench.record.details.lot, pin.bench.news.text) == ("L-2", "Lot L-1 is accepted.")


def test_a_refused_first_reading_holds_its_lot_after_a_restart(pin):
    with pin.locked():
        pin.enter("74.090")
    pin.restart()
    pin.enter("74.01", "73.99", "74.02", "73.98")
    assert (pin.banner.headline, pin.waiting) == ("CHECK WHAT IS WAITING", ["74.090"])


def test_an_import_does_not_pass_a_refused_reading(pin):
    with pin.locked():
        pin.enter("74.090")
    pin.bench.add_samples({0: (readings("74.01", "73.99", "74.02", "73.98"), "")})
    assert (pin.banner.headline, pin.waiting) == ("CHECK WHAT IS WAITING", ["74.090"])


def test_a_second_number_before_any_reading_keeps_the_lots_other_details(pin):
    pin.bench.set_detail("size", "500")
    pin.enter("L-11", "74.01")
    it_is_a_lot_number(pin)
    details = pin.records[0].details
    assert (details.lot, details.size, pin.typed) == ("L-11", 500, ["74.01"])


def test_a_mistyped_part_name_does_not_hold_the_right_parts_lot(pin):
    pin.open(COLLAR)
    pin.enter("Pni", "Pin", "74.01", "73.99", "74.02", "73.98")
    assert (pin.banner.headline, pin.waiting) == ("ACCEPT  lot L-1", ["Pni"])


def test_a_correction_is_not_queued_behind_a_garbled_one(sleeve):
    sleeve.enter("12.01", "50.02", "12.09", "50.01")
    sleeve.bench.answers.replace(1, check=0)
    sleeve.enter("12..00", "12.00")
    sleeve.restart()
    discard_just_it(sleeve)
    assert typed(sleeve.records[0]) == [["12.01", "12.00"], ["50.02", "50.01"], []]


def test_a_correction_behind_a_lot_number_never_becomes_one_item_more(pin):
    pin.enter("74.001", "74.009")
    pin.bench.answers.replace(1)
    pin.enter("L-2", "74.002")
    pin.restart()
    discard_just_it(pin)
    assert (pin.typed, pin.waiting) == (["74.001", "74.009"], ["74.002"])


def test_what_was_set_aside_goes_back_in_runs_with_its_serial_numbers(sleeve):
    waitlist = sleeve.bench.waitlist
    sleeve.bench.set_habits(asks_serials=True)
    sleeve.enter("SN1", "12.01", "50..02", "50.02", "SN2", "11.99", "49.97")
    sleeve.bench.lots.next_lot("L-2")
    waitlist.discard(sleeve.waiting_ids[:1])
    assert {entry.why for entry in sleeve.bench.waiting} == {Why.ASKED_BEFORE}
    sleeve.bench.lots.next_lot("L-1")
    waitlist.take(sleeve.waiting_ids)
    assert sleeve.banner.answers[0] == (Act.IT_IS_A_SERIAL, "A serial number")
    waitlist.use_as_serial(sleeve.bench.question.id)
    waitlist.take(sleeve.waiting_ids)
    assert (typed(sleeve.records[0]), sleeve.waiting) == ([BORES[:2], LENGTHS[:2], []], [])
    assert [row.item for row in sleeve.records[0].checks[1].rows] == ["SN1", "SN2"]
