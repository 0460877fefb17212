from dataclasses import replace
from decimal import Decimal

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part
from asplan_gui.files.bench_file import Why
from asplan_gui.files.plan_file import save_plan
from asplan_gui.records.events import (
    Details,
    Disposition,
    Kind,
    Signature,
    SignatureNeededError,
    Status,
)
from asplan_gui.services.history import history
from asplan_gui.services.inspection.catalogue import list_files, list_folder
from asplan_gui.services.inspection.entries import Entry
from asplan_gui.services.inspection.labels import bench_warnings, waiting_reason
from asplan_gui.services.inspection.states import State
from asplan_gui.services.station_lock import hashed, is_password
from tests.builders import BUSH, RING, decimals, example_lot, example_plan_path, readings, single

GOOD, BAD, CLOSE = map(example_lot, ("accept", "reject", "second-sample"))
SIGNED = Signature("Lead B", "Measured again")


def with_limit(plan, usl, **more):
    return replace(plan, specification=replace(plan.specification, usl=Decimal(usl), **more))


def story(record):
    return "\n".join(f"{step.what} {step.reason}" for step in history(record))


class TestThePlan:
    def test_the_states_of_a_whole_inspection(self, shift):
        states = [shift.bench.state]
        shift.open(RING)
        for texts in (["L-1"], ["Ann"], CLOSE[:22], CLOSE[22:], ["L-2"], []):
            states.append(shift.bench.state)
            shift.enter(*texts)
        assert [state.name for state in states] == [
            *("NO_PLAN", "LOT_NUMBER", "INSPECTOR", "MEASURING", "NEXT_SAMPLE", "DECIDED"),
            "MEASURING",
        ]

    def test_a_changed_limit_is_said_and_asked_about_once(self, ring):
        ring.enter(*GOOD)
        ring.save(with_limit(RING, "74.09"))
        ring.enter("L-1002", *BAD)
        assert ring.banner.headline == "CHECK THE PLAN"
        assert "upper limit 74.030 → 74.09" in ring.banner.reason
        assert ring.records[1].verdict is None
        ring.bench.answers.confirm()
        assert "changed plan was confirmed: upper limit 74.030 → 74.09" in story(ring.records[1])
        ring.enter("L-1003", *GOOD)
        assert ring.bench.state is State.DECIDED

    def test_a_change_that_is_confirmed_before_the_first_reading(self, ring):
        ring.enter(*GOOD)
        ring.open(with_limit(RING, "74.09"))
        ring.bench.answers.confirm()
        ring.enter("L-1002", *GOOD)
        assert ring.bench.state is State.DECIDED
        assert "changed plan was confirmed" in story(ring.records[1])

    def test_a_change_that_nobody_confirmed_is_asked_about_again(self, ring):
        ring.enter(*GOOD)
        ring.save(with_limit(RING, "74.09"))
        ring.enter("L-1002", *BAD)
        ring.bench.lots.next_lot("L-1003")
        assert ring.banner.headline == "CHECK THE PLAN"

    def test_a_lot_keeps_its_plan_and_a_copy_can_be_judged_by_another(self, ring):
        ring.enter(*GOOD[:5])
        path = ring.save(with_limit(RING, "74"))
        ring.enter(*GOOD[5:])
        assert ring.banner.tone == "accept"
        with pytest.raises(SignatureNeededError):
            ring.bench.lots.judge_by(path, None)
        ring.bench.lots.judge_by(path, SIGNED)
        old, new = ring.records
        assert (old.status, new.status, new.values) == (Status.VOID, Status.REJECT, old.values)
        assert old.id in new.entries[0].reason

    @pytest.mark.parametrize("saved", [False, True])
    def test_practice_is_marked_and_never_recorded(self, shift, saved):
        shift.bench.choose_part(example_plan_path()) if saved else shift.bench.lots.practise(
            Part.of(RING)
        )
        shift.enter(*GOOD)
        assert (shift.banner.headline, shift.records) == ("PRACTICE: ACCEPT", [])
        with pytest.raises(ValueError, match="practice"):
            shift.logbook.save(replace(shift.bench.record, stored=0))
        shift.restart()
        assert shift.bench.state is State.NO_PLAN

    def test_scanning_another_part_parks_the_lot_and_its_number_brings_it_back(self, shift):
        shift.open(BUSH)
        shift.open(RING)
        shift.enter("L-1", "Ann", *GOOD[:7], "bush  p-100")
        assert "L-1 is parked" in shift.bench.news.text
        shift.enter("B-1", 13.1, 12.8, "Ring", "L-1", *GOOD[7:])
        assert [(r.details.lot, r.status, len(r.values)) for r in shift.records] == [
            ("L-1", Status.ACCEPT, 22),
            ("B-1", Status.OPEN, 2),
        ]

    def test_a_part_with_two_plans_is_asked_about_and_its_readings_queue(self, ring):
        paths = [ring.save(single(5, 1, lsl=12, part="Pin", characteristic=c), c) for c in "ab"]
        ring.bench.station.take_listings(list_files(paths), ())
        ring.enter(GOOD[0], "Pin", "P-1", 12.5)
        assert (ring.bench.state, ring.typed) == (State.WHICH_PART, GOOD[:1])
        ring.bench.choose_part(paths[1])
        assert (ring.bench.record.details.lot, ring.typed, ring.waiting) == ("P-1", ["12.5"], [])

    def test_the_plans_folder_hides_an_old_copy(self, ring):
        folder = ring.save(with_limit(RING, "74.05", revision="2"), "plans/ring").parent
        (folder / "broken.asplan").write_text("{")
        ring.bench.station.take_listings(list_folder(str(folder)), ())
        assert [part.revision for part in ring.bench.parts] == ["2"]

    @pytest.mark.parametrize(
        "spoil", [lambda path: path.unlink(), lambda path: save_plan(single(5, 1), path)]
    )
    def test_a_part_whose_plan_cannot_be_used_takes_no_readings(self, shift, spoil):
        shift.open(BUSH)
        shift.open(RING)
        spoil(shift.save(BUSH))
        shift.enter("L-1", "Ann", GOOD[0], "Bush P-100", 12.5)
        assert (shift.bench.state, shift.waiting) == (State.NO_PLAN, ["Bush P-100", "12.5"])
        assert shift.records[0].values == tuple(decimals(GOOD[0]))

    def test_the_last_plan_and_its_lot_come_back(self, ring):
        ring.restart()
        ring.enter(*GOOD[:3])
        ring.restart()
        ring.enter(*GOOD[3:])
        ring.restart()
        assert (ring.bench.state, ring.bench.record.plan) == (State.LOT_NUMBER, RING)
        assert [(r.details.lot, r.status) for r in ring.records] == [("L-1001", Status.ACCEPT)]


class TestQueries:
    @pytest.fixture
    def slipped(self, shift):
        shift.open(BUSH)
        shift.enter("B-1", "Ann", 12.1, 11.8, 122, "12.0", 11.9)
        return shift

    def test_a_slip_holds_the_verdict_even_through_a_restart(self, slipped):
        slipped.restart()
        assert slipped.banner.headline == "CHECK READING 3"
        assert slipped.banner.reason == "Reading 3 is 122. Did you mean 12.2?"
        (record,) = slipped.records
        assert (record.status, record.latest(Kind.VERDICT)) == (Status.HELD, None)
        slipped.enter(12.3)
        assert slipped.waiting == ["12.3"]

    def test_the_suggestion(self, slipped):
        slipped.bench.answers.accept_suggestion()
        assert (slipped.typed[2], slipped.banner.tone) == ("12.2", "reject")
        assert "changed from 122 to 12.2, as suggested" in story(slipped.records[0])

    def test_a_confirmation(self, slipped):
        slipped.bench.answers.confirm()
        assert slipped.banner.tone == "accept"
        assert "122, was queried and confirmed" in story(slipped.records[0])

    @pytest.mark.parametrize(
        ("again", "tone"), [("12.3", "reject"), ("122", "accept"), ("123", "query")]
    )
    def test_measuring_it_again(self, slipped, again, tone):
        slipped.bench.answers.replace(2)
        assert slipped.bench.state is State.REPLACING
        slipped.enter(again)
        assert (slipped.typed[2], len(slipped.typed), slipped.banner.tone) == (again, 5, tone)

    def test_a_correction_that_raises_a_query_takes_the_verdict_down(self, ring):
        ring.enter(*GOOD)
        with pytest.raises(SignatureNeededError):
            ring.bench.answers.replace(0)
        ring.bench.answers.replace(0, SIGNED)
        ring.enter("7.4001")
        assert (ring.records[0].status, ring.records[0].lot.decision) == (Status.HELD, None)

    def test_a_confirmed_level_is_not_asked_about_again_for_that_part(self, shift):
        shift.open(single(5, 1.5, usl=560, part="Boiler"))
        shift.enter("K-1", "Ann", *GOOD[:5])
        assert shift.banner.headline == "CHECK READINGS"
        shift.bench.answers.confirm()
        shift.enter("K-2", 520, 523, 519, 525, 521)
        assert "unlike this part's earlier lots" in shift.banner.reason
        shift.bench.answers.confirm()
        shift.enter("K-3", *GOOD[5:10])
        assert shift.bench.state is State.DECIDED
        shift.open(single(5, 1.5, usl=560, part="Oven"))
        shift.enter("K-4", *GOOD[:5])
        assert shift.bench.state is State.QUERY
        shift.bench.answers.measure_again()
        assert (shift.bench.state, shift.typed) == (State.MEASURING, [])

    def test_a_rejected_lot_is_inspected_again_only_with_a_reason(self, ring):
        ring.enter(*BAD, "l-1001", *GOOD)
        assert (ring.banner.headline, ring.records[1].verdict) == ("CHECK THE LOT", None)
        with pytest.raises(SignatureNeededError):
            ring.bench.answers.confirm()
        ring.bench.answers.confirm(Signature("Lead B", "Gauge was dropped"))
        first, second = ring.records
        assert (first.status, second.status) == (Status.REJECT, Status.ACCEPT)
        for one, other in ((first, second), (second, first)):
            assert f"record {other.id} Gauge was dropped" in story(one)

    def test_an_accepted_lot_cannot_be_renamed_onto_a_rejected_one(self, ring):
        ring.enter(*BAD, "L-1002", *GOOD)
        ring.bench.set_detail("lot", "L-1001", SIGNED)
        assert ring.records[1].status is Status.HELD

    def test_a_disposition_is_signed_and_leaves_the_verdict(self, ring):
        ring.enter(*BAD)
        assert "hold tag" in ring.banner.reason
        with pytest.raises(SignatureNeededError):
            ring.bench.lots.dispose(Disposition.USED_AS_IS)
        ring.bench.lots.dispose(Disposition.USED_AS_IS, SIGNED)
        (record,) = ring.records
        assert (record.status, record.disposition) == (Status.REJECT, Disposition.USED_AS_IS)


class TestEntries:
    FORCE = single(5, 1, lsl=450, part="Spring", unit="N")
    FORCES = ("412.6", "398.1", "405.9", "420.3", "401.7")

    @pytest.mark.parametrize("first", [1, 37])
    def test_an_item_number_before_a_tab_is_no_reading(self, shift, first):
        shift.open(self.FORCE)
        shift.type(
            "S-1\rAnn\r" + "".join(f"{at}\t{x}\r" for at, x in enumerate(self.FORCES, first))
        )
        assert (tuple(shift.typed), shift.banner.tone) == (self.FORCES, "query")
        assert shift.waiting == [str(first + at) for at in range(5)]
        shift.bench.answers.confirm()
        assert (shift.banner.tone, shift.waiting) == ("reject", [])

    @pytest.mark.parametrize(
        "keys", ["412\t398\t405\t", "412\r\r398\t\r405\r", "412\tN\r398\tN\r405\tN\r"]
    )
    def test_tab_ends_a_field(self, shift, keys):
        shift.open(self.FORCE)
        shift.type(f"S-1\tAnn\t{keys}")
        assert (shift.typed, shift.waiting) == (["412", "398", "405"], [])

    def test_a_number_with_unexplained_text_on_its_line_is_not_taken_on_trust(self, ring):
        ring.type("US\t74.001\r74.002\tin\r")
        assert (ring.typed, ring.waiting) == (["74.002"], ["US\t74.001", "in"])
        assert 'came with "in"' in ring.banner.reason

    @pytest.mark.parametrize(
        "text", ["abc", "NaN", "1e999999", "74.0l2", "74.074.012", "74.01 kg", "7o4"]
    )
    def test_a_refused_entry_waits_and_spoils_nothing(self, ring, text):
        ring.enter(GOOD[0], text, GOOD[1])
        ring.restart()
        assert (ring.typed, ring.waiting) == (GOOD[:2], [text])
        ring.bench.waitlist.take(ring.waiting_ids)
        assert (ring.typed, ring.waiting) == (GOOD[:2], [text])
        ring.bench.waitlist.discard(ring.waiting_ids)
        assert ring.waiting == []

    @pytest.mark.parametrize(
        ("text", "paused_at", "typed", "waiting"),
        [
            ("174.012", 1, [], ["1", "74.012"]),
            ("74.012", 3, ["74.012"], []),
            ("74.012", 1, ["74.012"], []),
        ],
    )
    def test_a_reading_behind_half_typed_text(self, ring, text, paused_at, typed, waiting):
        ring.bench.enter(Entry(text, paused_at=paused_at))
        assert (ring.typed, ring.waiting) == (typed, waiting)

    @pytest.mark.parametrize(
        "stray", ["74.004", "74", "L-174.004", "74.004 mm", "ST,+074.004 mm", "7.4004"]
    )
    def test_a_reading_is_never_a_lot_number_or_a_name(self, shift, stray):
        shift.open(RING)
        shift.enter(stray, "L-10", stray, "4711", *GOOD, stray)
        details = shift.bench.record.details
        assert (details.lot, details.inspector, shift.waiting) == ("L-10", "4711", [stray] * 3)

    @pytest.mark.parametrize("number", ["L-1002", "100234", "7", "2026/51-B", "12E4"])
    def test_after_a_verdict_a_lot_number_begins_the_next_lot(self, ring, number):
        ring.bench.set_detail("supplier", "S-17")
        ring.bench.set_detail("note", "dented")
        ring.enter(*GOOD, number, "Ann", *BAD)
        assert ring.bench.record.details == Details(number, "Ann", "S-17")
        assert ([r.status for r in ring.records], ring.waiting) == (["accept", "reject"], [])

    def test_a_lot_number_may_end_like_a_decimal(self, shift):
        shift.open(RING)
        shift.enter("L-10.5", "Ann", *GOOD, "L-10.6", GOOD[0])
        assert [record.details.lot for record in shift.records] == ["L-10.5", "L-10.6"]

    def test_readings_after_the_verdict_wait_for_a_person(self, ring):
        ring.enter(*GOOD, "74.001")
        assert ring.banner.tone == "accept"
        ring.enter("74.002")
        assert (ring.banner.headline, ring.banner.tone) == ("WHICH LOT?", "query")
        ring.enter("L-1002", GOOD[0])
        assert (ring.typed, ring.waiting) == (GOOD[:1], ["74.001", "74.002"])
        ring.bench.waitlist.take(ring.waiting_ids[:1])
        assert ring.typed == [GOOD[0], "74.001"]

    def test_digits_after_the_verdict_that_may_be_a_reading_are_asked_about(self, ring):
        ring.enter(*GOOD, "74002", GOOD[0])
        assert (ring.bench.state, len(ring.records)) == (State.WHICH_LOT, 1)

    def test_discarding_during_another_lot_does_not_answer_this_lots_query(self, ring):
        ring.enter("74..19", *GOOD, "L-1002")
        ring.bench.waitlist.use_as_name(ring.bench.question.id)
        assert "another lot" in waiting_reason(ring.bench.waiting[0], ring.bench.record)
        ring.bench.waitlist.discard(ring.waiting_ids)
        ring.bench.lots.next_lot("L-1001")
        assert (ring.banner.headline, ring.waiting) == ("CHECK WHAT IS WAITING", ["74..19"])
        ring.bench.answers.confirm()
        assert (ring.records[0].status, ring.waiting) == ("accept", [])
        assert history(ring.records[0])[-2].what == "What was waiting was dealt with"

    def test_all_that_held_a_lot_comes_back_with_it_as_it_was_typed(self, ring):
        strays = ["burr; 74.01", *(f"74..{at}" for at in range(11))]
        ring.enter(GOOD[0], *strays, *GOOD[1:], "L-1002")
        ring.bench.waitlist.use_as_name(ring.bench.question.id)
        ring.bench.waitlist.discard(ring.waiting_ids)
        ring.bench.lots.next_lot("L-1001")
        assert (ring.banner.headline, ring.waiting) == ("CHECK WHAT IS WAITING", strays)

    def test_to_discard_a_lot_number_never_gives_its_readings_to_a_third_lot(self, ring):
        ring.enter(GOOD[0])
        ring.bench.lots.next_lot("L-1002")
        ring.enter(GOOD[1], "L-1003", GOOD[2])
        ring.bench.lots.next_lot("L-1001")
        assert "during lot L-1001" not in ring.banner.reason
        ring.bench.waitlist.discard([ring.bench.question.id])
        assert (ring.typed, ring.waiting) == (GOOD[:1], GOOD[2:3])
        assert ring.bench.waiting[0].lot_id == ring.records[1].id

    def test_a_garbled_first_reading_holds_the_verdict_across_a_restart(self, ring):
        ring.enter("74.2o1")
        ring.restart()
        ring.enter(*GOOD)
        assert ring.banner.headline == "CHECK WHAT IS WAITING"

    def test_a_garbled_reading_of_this_lot_holds_its_verdict(self, ring):
        ring.enter(*GOOD[:5], "74.2o1", *GOOD[5:])
        ring.restart()
        assert (ring.banner.tone, "74.2o1" in ring.banner.reason) == ("query", True)
        ring.bench.waitlist.discard(ring.waiting_ids)
        assert [record.status for record in ring.records] == [Status.ACCEPT]

    def test_a_second_lot_number_never_replaces_the_first_unasked(self, shift):
        shift.open(RING)
        shift.enter("L-1001", "L-1002", "Ann", GOOD[0])
        assert (shift.bench.state, shift.bench.record.details.lot) == (State.WHICH_LOT, "L-1001")
        shift.bench.waitlist.use_as_name(shift.bench.question.id)
        assert (shift.bench.record.details, shift.typed) == (Details("L-1002", "Ann"), GOOD[:1])

    def test_a_key_left_behind_is_no_part_of_a_scan(self, ring):
        ring.enter(*GOOD)
        ring.bench.enter(Entry("xL-1002", paused_at=1, rest_by_machine=True))
        assert (ring.bench.record.details.lot, ring.waiting) == ("L-1002", ["x"])

    def test_a_rejected_lot_is_on_show_after_a_restart_until_it_is_dealt_with(self, ring):
        ring.enter(*BAD)
        ring.restart()
        assert ring.banner.tone == "reject"

    def test_a_second_sample_can_wait_while_other_lots_go_by(self, ring):
        ring.enter(*CLOSE[:22], "L-1002", *GOOD, "L-1001", *CLOSE[22:])
        assert [(r.status, len(r.values)) for r in ring.records] == [("accept", 39), ("accept", 22)]

    @pytest.mark.parametrize(("begin", "counts"), [(True, [3, 2]), (False, [5])])
    def test_a_lot_number_in_the_middle_of_a_sample_is_asked_about(self, ring, begin, counts):
        ring.enter(*GOOD[:3], "L-1002", *GOOD[3:5])
        ring.restart()
        assert (ring.bench.state, ring.typed) == (State.WHICH_LOT, GOOD[:3])
        asked = ring.bench.question.id
        ring.bench.waitlist.use_as_name(asked) if begin else ring.bench.waitlist.discard([asked])
        assert ([len(record.values) for record in ring.records], ring.waiting) == (counts, [])

    def test_another_name_is_taken_only_when_a_person_says_so(self, ring):
        ring.enter(*GOOD, "L-1002", "Bea")
        assert ring.bench.record.details.inspector == "Ann"
        ring.bench.waitlist.use_as_name(ring.waiting_ids[0])
        ring.restart()
        assert ring.bench.record.details == Details("L-1002", "Bea")

    @pytest.mark.parametrize("text", ["1200", "1,200", "1.200", "1 200", "1'200"])
    def test_a_lot_size_with_thousands(self, ring, text):
        ring.bench.set_detail("size", text)
        ring.enter(GOOD[0])
        assert ring.records[0].details.size == 1200

    @pytest.mark.parametrize("text", ["1,20", "12 boxes", "0"])
    def test_a_lot_size_that_is_refused_is_not_erased(self, ring, text):
        ring.bench.set_detail("size", text)
        assert (ring.waiting, ring.bench.news.needs_a_look) == ([text], True)

    def test_a_batch_needs_its_lot_and_must_fit(self, shift):
        shift.open(RING)
        with pytest.raises(InputError, match="lot number and your name"):
            shift.bench.add_samples({0: (readings(*GOOD), "")})
        shift.enter("L-1", "Ann")
        with pytest.raises(InputError, match="found: 25"):
            shift.bench.add_samples({0: (readings(*CLOSE[:25]), "")})
        assert shift.records == []


class TestFailures:
    def test_a_locked_database_takes_no_reading_and_loses_none(self, ring):
        ring.enter(GOOD[0])
        with ring.locked():
            ring.enter(GOOD[1])
            assert ("locked" in ring.bench.news.text, ring.typed) == (True, GOOD[:1])
        ring.restart()
        ring.enter(GOOD[2])
        assert (ring.typed, ring.waiting) == (GOOD[:3], [])

    def test_a_reading_that_waits_for_one_lot_does_not_slip_into_another(self, ring):
        ring.enter(GOOD[0])
        with ring.locked():
            ring.enter(GOOD[1])
        ring.bench.lots.next_lot("L-1002")
        ring.enter(GOOD[2])
        assert (ring.typed, ring.waiting) == ([GOOD[2]], [GOOD[1]])

    def test_a_crash_between_storing_and_unlisting_doubles_nothing(self, ring):
        ring.bench.keep(["74.001"], Why.ELSEWHERE)
        before = (ring.folder / "bench.json").read_bytes()
        ring.bench.waitlist.take(ring.waiting_ids)
        (ring.folder / "bench.json").write_bytes(before)
        ring.restart()
        assert (ring.typed, ring.waiting) == (["74.001"], [])

    def test_a_list_that_cannot_be_written_is_warned_of(self, ring):
        (ring.folder / "bench.json").unlink()
        (ring.folder / "bench.json").mkdir()
        ring.enter("abc")
        assert (ring.waiting, "would be lost" in bench_warnings(ring.bench)[0]) == (["abc"], True)

    @pytest.mark.parametrize("damage", [b"", b"\xff\x00", b'{"waiting": 7}', b'{"version": 9}'])
    def test_a_damaged_list_is_kept_and_the_open_lot_is_still_found(self, ring, damage):
        ring.enter(GOOD[0])
        (ring.folder / "bench.json").write_bytes(damage)
        ring.restart()
        (kept,) = ring.folder.glob("bench-unread-*")
        assert (kept.read_bytes(), kept.name in ring.bench.news.text) == (damage, True)
        assert [lot.lot for lot in ring.bench.lots.parked()] == ["L-1001"]

    def test_a_command_that_carries_the_lot_on_is_noticed(self, ring):
        ring.enter(GOOD[0])
        ring.logbook.save(ring.records[0].with_readings(readings(GOOD[1])))
        ring.enter(GOOD[2], GOOD[3])
        assert ring.typed == GOOD[:4]


def test_a_password_is_salted_and_checked():
    first, second = hashed("torque 7"), hashed("torque 7")
    assert (first != second, "torque" in first) == (True, False)
    tried = [("torque 7", first), ("torque 8", first), ("torque 7", "scrypt$x"), ("", "")]
    assert [is_password(*pair) for pair in tried] == [True, False, False, False]
