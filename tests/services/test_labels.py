"""Labels that could be readings, and labels in the wrong order. All readings are simulated."""

from random import Random

import pytest

from asplan_gui.records.events import Signature, SignatureNeededError
from asplan_gui.services.inspection import corrections, opening, record_acts
from asplan_gui.services.inspection.bench import Sound
from tests.builders import part_of, record_of, single

PIN = part_of("Pin", single(5, 1.5, usl="10.05"))
SPRING = part_of("Spring", single(5, 1.5, lsl=470, unit="N"))
GOOD = ["10.001", "10.012", "9.988", "10.006", "9.994"]
BAD = ["10.048", "10.055", "10.031", "10.060", "10.044"]


def forces(chance):
    return [str(round(chance.gauss(500, 6))) for _ in range(5)]


def test_numeric_lots_among_whole_readings_need_one_answer(shift):
    chance, interrupted = Random(3), []
    shift.open(SPRING)
    for number in range(530, 630):
        for text in (number, *["QA"] * (number == 530), *forces(chance)):
            shift.enter(text)
            if shift.bench.sound is Sound.LOOK:
                interrupted.append(text)
                shift.answer()
        if number == 560:
            shift.restart()
    assert interrupted == [530]
    assert shift.statuses == dict.fromkeys(map(str, range(530, 630)), "accept")


def test_a_reading_too_many_is_no_numeric_lot(shift):
    shift.open(SPRING)
    shift.bench.station.remember(lot_pattern="###")
    shift.enter(530, "QA", 498, 503, 503, 507, 495, 492)
    assert (shift.statuses, shift.loose) == ({"530": "held"}, ["492"])


def test_with_a_scanner_prefix_any_number_can_be_a_lot(shift):
    shift.open(SPRING)
    shift.bench.station.remember(scanner_prefix="~")
    shift.enter("~501", "~498", 498, 503, 501, 507, 495, "~499", 499, 502, 496, 505, 500)
    assert shift.statuses == {"501": "accept", "499": "accept"}
    assert {record.details.inspector for record in shift.records} == {"498"}


@pytest.mark.parametrize("badge", ["EMP042", "B7731", "Ann Lee"])
@pytest.mark.parametrize("again", [False, True])
def test_a_badge_before_the_first_lot_number_is_the_inspector(shift, badge, again):
    shift.open(PIN)
    shift.enter(badge, "L-1", *[badge] * again, *GOOD, "L-2", *BAD)
    assert shift.statuses == {"L-1": "accept", "L-2": "reject"}
    assert {record.details.inspector for record in shift.records} == {badge}


@pytest.fixture
def pin(shift):
    shift.open(PIN)
    shift.enter("L-1", "QA", *GOOD)
    return shift


def test_a_surplus_withdraws_the_acceptance_and_the_record_keeps_both(pin):
    pin.enter("10.071")
    (record,) = pin.records
    assert (record.status, pin.bench.sound) == ("held", Sound.LOOK)
    assert [e.kind for e in record.events[-2:]] == ["verdict", "queries"]
    pin.do(corrections.undo)
    assert (pin.statuses, "10.071" in pin.bench.news.text) == ({"L-1": "accept"}, True)


def test_after_a_pause_readings_begin_a_lot_that_the_next_label_names(pin):
    pin.now += 61
    pin.enter(*BAD[:3])
    assert (pin.banner.headline, pin.statuses) == ("Which lot?", {"L-1": "accept"})
    pin.enter("L-2", *BAD[3:])
    assert pin.statuses == {"L-1": "accept", "L-2": "reject"}


def test_a_whole_sample_before_its_label_is_judged_once_a_person_says_whose_it_is(pin):
    pin.now += 61
    pin.enter(*GOOD, "L-2")
    assert pin.statuses == {"L-1": "accept", "L-2": "held"}
    pin.answer("They are this lot's")
    assert pin.statuses["L-2"] == "accept"


def test_unknown_text_in_mid_lot_holds_it_until_the_next_lot_starts_there(pin):
    pin.enter("L-2", *GOOD[:2], "2026/51-B", *BAD)
    assert pin.statuses["L-2"] != "accept"
    assert pin.answers[0] == "It is a lot number"
    pin.answer(signature=Signature("Lead B", "Two lots were mixed"))
    assert pin.statuses == {"L-1": "accept", "L-2": "open", "2026/51-B": "reject"}
    assert [name[:3] for _, name in record_acts.open_lots(pin.bench)] == ["L-2"]


def test_undoing_the_opening_of_a_recorded_lot_leaves_its_record_alone(pin):
    other = pin.logbook.save(record_of(GOOD[:2], PIN, "K-7"))
    pin.do(opening.open_lot, other.id)
    pin.do(corrections.undo)
    assert (pin.banner.headline, pin.statuses["K-7"]) == ("ACCEPT  lot L-1", "open")


def test_undoing_a_judged_reading_needs_a_signature_which_the_record_keeps(pin):
    with pytest.raises(SignatureNeededError):
        pin.do(corrections.undo)
    pin.do(corrections.undo, Signature("Lead B", "Wrong item"))
    last = pin.records[0].events[-1]
    assert (pin.typed, last.person, last.reason) == (GOOD[:4], "Lead B", "Wrong item")


def test_undo_steps_back_through_every_kind_of_entry(pin):
    pin.enter("L-2", "Bea", GOOD[0], "x9?")
    pin.answer("Remove")
    told = []
    for _ in range(5):
        with pin.bench.acting():
            pin.do(corrections.undo)
        told.append(pin.bench.news.text.rpartition("Undone: ")[2])
    assert told == ["Remove x9?", "x9?", GOOD[0], "Bea", "L-2"]
    assert (pin.banner.headline, pin.bench.lots.person) == ("ACCEPT  lot L-1", "QA")
    assert pin.statuses == {"L-1": "accept", "L-2": "void"}
