"""Repairs in awkward places: under a signature, in a paste, among serial numbers. All simulated."""

import sqlite3
from contextlib import closing

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import renamed
from asplan_gui.records.events import Signature, SignatureNeededError
from asplan_gui.services.inspection import arrivals, corrections, opening
from asplan_gui.services.inspection.grid import repair_of
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.services.records.history import history
from tests.builders import attributes, only, part_of, readings, single, tabled

PIN = part_of("Pin", single(5, 1.5, usl="10.5"))
GOOD = ["10.01", "10.05", "10.03", "10.08", "10.02"]
BAD = ["10.30", "10.35", "10.25", "10.32", "10.62"]
SUE = Signature("Sue", "Measured again")


@pytest.fixture
def pin(shift):
    shift.open(PIN)
    shift.enter("L-1", "Ann")
    return shift


def paste(shift, texts, column=0):
    shift.do(arrivals.add_samples, {column: (readings(*texts), "")})


def test_a_reading_put_into_a_paste_needs_a_signature_and_pushes_none_out_unseen(pin):
    paste(pin, BAD)
    with pytest.raises(SignatureNeededError):
        pin.repair(Action.INSERT, 1)
    pin.repair(Action.INSERT, 1, signature=SUE)
    pin.enter("10.31")
    assert (pin.statuses, pin.loose) == ({"L-1": "held"}, ["10.62"])


def test_a_gap_in_a_paste_is_in_the_column_that_was_clicked(sleeve):
    paste(sleeve, ["12.01", "12.00"])
    paste(sleeve, ["50.02", "49.97"], 1)
    sleeve.repair(Action.INSERT, 1)
    assert sleeve.banner.headline == "Bore: MEASURE ITEM 2"


def test_a_signature_covers_its_own_reading_and_no_other_change(pin):
    pin.enter(*BAD)
    pin.repair(Action.AGAIN, 0, signature=SUE)
    with pytest.raises(SignatureNeededError):
        pin.repair(Action.REMOVE, 4)
    pin.restart()
    pin.enter("10.31")
    assert pin.records[0].entries[0].person == "Sue"
    with pytest.raises(SignatureNeededError):
        pin.do(corrections.undo)
    assert pin.statuses == {"L-1": "reject"}


def test_a_signed_repair_that_the_records_refuse_keeps_its_signature(pin):
    pin.enter(*BAD)
    with pin.failing(pin.logbook.path, "events"):
        pin.repair(Action.AGAIN, 4, signature=SUE)
        pin.enter("10.31", "L-2")
    pin.restart()
    assert (pin.statuses["L-1"], pin.records[0].entries[4].person) == ("accept", "Sue")


def test_undo_does_not_take_the_number_from_a_recorded_lot(pin):
    pin.enter(*GOOD)
    pin.now += 100
    pin.enter(*GOOD, "L-2")
    with pytest.raises(InputError, match="correct them or void"):
        pin.do(corrections.undo)
    assert pin.statuses == {"L-1": "accept", "L-2": "held"}


def test_undo_does_not_take_the_size_that_chose_a_recorded_plan(shift):
    shift.open(part_of("Cover", tabled("mil-std-105e", 1.0)))
    shift.enter("L-1", "Ann", "50", "pass")
    shift.do(corrections.undo)
    with pytest.raises(InputError, match="void the lot"):
        shift.do(corrections.undo)
    assert shift.records[0].details.size == 50


@pytest.fixture
def named(pin):
    pin.bench.station.remember(asks_serials=True)
    return pin


def serials(shift):
    return [(row.item, row.typed) for row in shift.records[0].characteristic.rows]


@pytest.mark.parametrize("answer", ["Measure again", "Remove"])
def test_an_item_keeps_its_serial_number_through_a_garbled_reading(named, answer):
    named.enter("SN-A1", "1x.01")
    named.answer(answer)
    named.enter("10.01", "SN-A2", "10.05")
    assert serials(named) == [("SN-A1", "10.01"), ("SN-A2", "10.05")]


def test_an_inserted_item_takes_the_serial_number_scanned_for_it(named):
    named.enter("SN-A2", "10.05")
    named.repair(Action.INSERT, 0)
    named.enter("SN-A1", "10.01")
    assert serials(named) == [("SN-A1", "10.01"), ("SN-A2", "10.05")]


def test_of_two_equal_readings_the_right_item_is_removed(named):
    named.enter("SN-A1", "10.01", "SN-A2", "10.01")
    named.repair(Action.REMOVE, 0)
    assert serials(named) == [("SN-A2", "10.01")]


def test_a_tape_that_is_locked_at_the_start_catches_up_and_doubles_nothing(pin):
    pin.enter(*GOOD[:2])
    pin.do(opening.next_lot)
    pin.enter("10.44")
    pin.close()
    with closing(sqlite3.connect(pin.folder / "tape.sqlite")) as other:
        other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
        pin.restart()
        pin.enter("L-1", "Ann", GOOD[2])
    pin.enter(GOOD[3])
    pin.restart()
    pin.enter(GOOD[4])
    assert (pin.typed, pin.statuses) == (GOOD, {"L-1": "accept"})
    (unnumbered,) = pin.bench.lots.unsettled
    assert [cell.result.text for cell in pin.bench.lots[unnumbered].sheet.cells] == ["10.44"]


def test_without_its_tape_a_lot_with_two_doubts_is_not_freed_by_one_answer(pin):
    pin.enter(*GOOD, "10.9", "L-2", "10.0x1", *GOOD)
    pin.close()
    (pin.folder / "tape.sqlite").unlink()
    pin.restart()
    pin.enter("L-2")
    assert pin.answers[0] == "Measure the sample again"


def test_a_skipped_items_serial_number_takes_no_other_items_reading(named):
    named.enter("SN-1", "10.00", "SN-2", "SN-3", "10.01")
    assert '"SN-2" was scanned, but has no reading' in named.banner.reason
    named.answer()
    named.enter("10.04")
    assert serials(named) == [("SN-1", "10.00"), ("SN-2", "10.04"), ("SN-3", "10.01")]


def test_a_numeric_serial_number_that_comes_twice_is_no_reading(named):
    named.enter("100231", "10.00", "100232", "10.01", "100232")
    assert (named.typed, "already" in named.banner.reason) == (["10.00", "10.01"], True)


@pytest.mark.parametrize("cut", ["10.0", "10"])
def test_a_gauges_reading_that_lost_its_end_is_queried_until_that_is_its_habit(pin, cut):
    for number in ("L-1", "L-2"):
        for text in (number, cut, *GOOD[1:]):
            pin.send(Line(text, is_by_machine=True))
        if number == "L-1":
            assert (pin.statuses, pin.answers[0]) == ({"L-1": "held"}, "Measure again")
            pin.answer("is right")
    assert pin.statuses == {"L-1": "accept", "L-2": "accept"}


def test_a_paste_that_comes_twice_is_taken_once(pin):
    paste(pin, GOOD[:2])
    with pytest.raises(InputError, match="just been added"):
        paste(pin, GOOD[:2])
    assert pin.typed == GOOD[:2]


def test_a_stray_repair_key_changes_nothing(pin):
    pin.enter("10.01", "10.62")
    with pytest.raises(InputError, match="click it"):
        repair_of(Action.AGAIN, pin.bench.lot, None)


def test_a_pass_key_that_bounces_is_blamed_and_not_the_last_fail(shift):
    shift.open(
        part_of(
            "Pin",
            renamed(only(PIN), characteristic="Size"),
            attributes((5, 0, 1), characteristic="Burr"),
        ),
        "Pin",
    )
    shift.enter("L-1", "Ann", GOOD[0], "pass", GOOD[1], "pass")
    shift.now -= shift.pace - 0.3
    shift.enter("pass", GOOD[2], "pass", GOOD[3], "pass", GOOD[4], "fail")
    shift.answer()
    assert shift.statuses == {"L-1": "reject"}


def test_a_skipped_reading_once_inserted_leaves_no_query_behind(sleeve):
    sleeve.enter("12.01", "50.02", "49.97", "12.00", "50.05")
    sleeve.answer()
    sleeve.enter("11.99", "0")
    assert sleeve.statuses == {"L-1": "accept"}
    assert "Insert a missed reading" in " ".join(step.reason for step in history(sleeve.records[0]))


def test_a_stray_scan_after_the_label_is_not_first_offered_as_a_name(pin):
    pin.enter(*GOOD, "L-2", "PO-778812", *GOOD)
    pin.answer()
    assert [(r.details.inspector, r.status) for r in pin.records] == [("Ann", "accept")] * 2
