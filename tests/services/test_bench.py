import sqlite3
from contextlib import closing
from dataclasses import replace
from decimal import Decimal

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import Header
from asplan_gui.files.plan_file import save_plan
from asplan_gui.records.details import Details
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Kind, Signature, SignatureNeededError, Status
from asplan_gui.services.inspection import arrivals, opening, record_acts
from asplan_gui.services.inspection.banner import bench_warnings
from asplan_gui.services.inspection.catalogue import list_files, list_folder
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.services.records.history import history
from asplan_gui.services.records.passwords import hashed, is_password
from tests.builders import (
    BUSH,
    RING,
    as_part,
    changed,
    decimals,
    example_lot,
    example_plan_path,
    part_of,
    readings,
    single,
)

GOOD, BAD, CLOSE = map(example_lot, ("accept", "reject", "second-sample"))
SIGNED = Signature("Lead B", "Measured again")


def with_limit(part, usl, revision="1"):
    return replace(changed(part, usl=Decimal(usl)), header=Header(part.name, revision))


def story(record):
    return "\n".join(f"{step.what} {step.reason}" for step in history(record))


class TestThePlan:
    def test_what_a_whole_inspection_asks_for(self, shift):
        headlines = [shift.banner.headline]
        shift.open(RING)
        for texts in (["L-1"], ["Ann"], CLOSE[:22], CLOSE[22:], ["L-2"], []):
            headlines.append(shift.banner.headline)
            shift.enter(*texts)
        assert headlines == [
            *("Which part?", "Which lot?", "Who is inspecting?", "Measure 22 items"),
            *("TAKE SECOND SAMPLE: measure 17 more", "ACCEPT  lot L-1", "Measure 22 items"),
        ]

    def test_a_changed_limit_is_said_and_asked_about_once(self, ring):
        ring.enter(*GOOD)
        ring.save(with_limit(RING, "74.09"))
        ring.enter("L-1002", *BAD)
        assert "This plan is right" in ring.answers
        assert "upper limit 74.030 → 74.09" in ring.banner.reason
        assert ring.records[1].verdict is None
        ring.answer("is right")
        assert "changed plan was confirmed: upper limit 74.030 → 74.09" in story(ring.records[1])
        ring.enter("L-1003", *GOOD)
        assert ring.banner.tone == "accept"

    def test_a_change_that_is_confirmed_before_the_first_reading(self, ring):
        ring.enter(*GOOD)
        ring.open(with_limit(RING, "74.09"))
        ring.answer("is right")
        ring.enter("L-1002", *GOOD)
        assert ring.banner.tone == "accept"
        assert "changed plan was confirmed" in story(ring.records[1])

    def test_a_change_that_nobody_confirmed_is_asked_about_again(self, ring):
        ring.enter(*GOOD)
        ring.save(with_limit(RING, "74.09"))
        ring.enter("L-1002", *BAD)
        ring.do(opening.next_lot, "L-1003")
        assert "This plan is right" in ring.answers

    def test_a_lot_keeps_its_plan_and_a_copy_can_be_judged_by_another(self, ring):
        ring.enter(*GOOD[:5])
        path = ring.save(with_limit(RING, "74"))
        ring.enter(*GOOD[5:])
        assert ring.banner.tone == "accept"
        with pytest.raises(SignatureNeededError):
            ring.do(record_acts.judge_by, path, None)
        ring.do(record_acts.judge_by, path, SIGNED)
        old, new = ring.records
        assert (old.status, new.status, new.values) == (Status.VOID, Status.REJECT, old.values)
        assert old.id in new.entries[0].reason

    @pytest.mark.parametrize("saved", [False, True])
    def test_practice_is_marked_and_never_recorded(self, shift, saved):
        shift.do(opening.choose_part, example_plan_path()) if saved else shift.do(
            opening.practise, RING
        )
        shift.enter(*GOOD)
        assert (shift.banner.headline, shift.records) == ("PRACTICE: ACCEPT", [])
        with pytest.raises(ValueError, match="practice"):
            shift.logbook.save(replace(shift.bench.record, stored=0))
        shift.restart()
        assert shift.banner.headline == "Which part?"

    def test_scanning_another_part_parks_the_lot_and_its_number_brings_it_back(self, shift):
        shift.open(BUSH)
        shift.open(RING)
        shift.enter("L-1", "Ann", *GOOD[:7], "bush  p-100")
        assert "L-1 is not finished" in shift.bench.news.text
        shift.enter("B-1", 13.1, 12.8, "Ring", "L-1", *GOOD[7:])
        assert [(r.details.lot, r.status, len(r.values)) for r in shift.records] == [
            ("L-1", Status.ACCEPT, 22),
            ("B-1", Status.OPEN, 2),
        ]

    def test_a_part_with_two_plans_is_asked_about_and_its_readings_are_kept(self, ring):
        paths = [ring.save(part_of("Pin", single(5, 1, lsl=12, characteristic=c)), c) for c in "ab"]
        ring.bench.station.take_listings(list_files(paths), ())
        ring.enter(GOOD[0], "Pin", "P-1", 12.5)
        assert (ring.banner.headline, ring.bench.wanted_part) == ("Which part?", "Pin")
        ring.do(opening.choose_part, paths[1])
        assert [(r.details.lot, r.values) for r in ring.records] == [
            ("L-1001", (Decimal(GOOD[0]),)),
            ("P-1", (Decimal("12.5"),)),
        ]

    def test_the_plans_folder_hides_an_old_copy(self, ring):
        folder = ring.save(with_limit(RING, "74.05", revision="2"), "plans/ring").parent
        (folder / "broken.asplan").write_text("{")
        ring.bench.station.take_listings(list_folder(str(folder)), ())
        assert [part.revision for part in ring.bench.station.parts] == ["2"]

    @pytest.mark.parametrize(
        "spoil", [lambda path: path.unlink(), lambda path: save_plan(as_part(single(5, 1)), path)]
    )
    def test_a_part_whose_plan_cannot_be_used_takes_no_readings(self, shift, spoil):
        shift.open(BUSH)
        shift.open(RING)
        spoil(shift.save(BUSH))
        shift.enter("L-1", "Ann", GOOD[0], "Bush P-100", 12.5)
        assert (shift.banner.headline, shift.loose) == ("Which part?", ["12.5"])
        assert shift.records[0].values == tuple(decimals(GOOD[0]))

    def test_the_last_plan_and_its_lot_come_back(self, ring):
        ring.restart()
        ring.enter(*GOOD[:3])
        ring.restart()
        ring.enter(*GOOD[3:])
        ring.restart()
        assert (ring.banner.headline, ring.bench.record.part) == ("ACCEPT  lot L-1001", RING)
        assert [(r.details.lot, r.status) for r in ring.records] == [("L-1001", Status.ACCEPT)]


class TestQueries:
    @pytest.fixture
    def slipped(self, shift):
        shift.open(BUSH)
        shift.enter("B-1", "Ann", 12.1, 11.8, 122, "12.0", 11.9)
        return shift

    def test_a_slip_holds_the_verdict_even_through_a_restart(self, slipped):
        slipped.restart()
        assert slipped.banner.headline == "ON HOLD  lot B-1"
        assert slipped.banner.reason == "Reading 3 is 122. Did you mean 12.2?"
        (record,) = slipped.records
        assert (record.status, record.latest(Kind.VERDICT)) == (Status.HELD, None)
        slipped.enter(12.3)
        assert slipped.loose == ["12.3"]

    def test_the_suggestion(self, slipped):
        slipped.answer("Use")
        assert (slipped.typed[2], slipped.banner.tone) == ("12.2", "reject")
        assert "changed from 122 to 12.2, as suggested" in story(slipped.records[0])

    def test_a_confirmation(self, slipped):
        slipped.answer("122 is right")
        assert slipped.banner.tone == "accept"
        assert "122, was queried and confirmed" in story(slipped.records[0])

    @pytest.mark.parametrize(
        ("again", "tone"), [("12.3", "reject"), ("122", "accept"), ("123", "query")]
    )
    def test_measuring_it_again(self, slipped, again, tone):
        slipped.answer("Measure again")
        assert slipped.banner.headline == "MEASURE ITEM 3"
        slipped.enter(again)
        assert (slipped.typed[2], len(slipped.typed), slipped.banner.tone) == (again, 5, tone)

    def test_a_correction_that_raises_a_query_takes_the_verdict_down(self, ring):
        ring.enter(*GOOD)
        with pytest.raises(SignatureNeededError):
            ring.repair(Action.AGAIN, 0)
        ring.repair(Action.AGAIN, 0, signature=SIGNED)
        ring.enter("7.4001")
        assert (ring.records[0].status, ring.records[0].lot.decision) == (Status.HELD, None)

    def test_a_confirmed_level_is_not_asked_about_again_for_that_part(self, shift):
        shift.open(part_of("Boiler", single(5, 1.5, usl=560)))
        shift.enter("K-1", "Ann", *GOOD[:5])
        assert "very far from the specification" in shift.banner.reason
        shift.answer("are right")
        shift.enter("K-2", 520, 523, 519, 525, 521)
        assert "unlike this part's earlier lots" in shift.banner.reason
        shift.answer("are right")
        shift.enter("K-3", *GOOD[5:10])
        assert shift.banner.tone == "accept"
        shift.open(part_of("Oven", single(5, 1.5, usl=560)))
        shift.enter("K-4", *GOOD[:5])
        assert shift.banner.tone == "query"
        shift.answer("sample again")
        assert (shift.banner.headline, shift.typed) == ("Measure 5 items", [])

    def test_a_rejected_lot_is_inspected_again_only_with_a_reason(self, ring):
        ring.enter(*BAD, "l-1001", *GOOD)
        assert (ring.banner.headline, ring.records[1].verdict) == ("ON HOLD  lot l-1001", None)
        with pytest.raises(SignatureNeededError):
            ring.do(record_acts.retest)
        ring.do(record_acts.retest, Signature("Lead B", "Gauge was dropped"))
        first, second = ring.records
        assert (first.status, second.status) == (Status.REJECT, Status.ACCEPT)
        for one, other in ((first, second), (second, first)):
            assert f"record {other.id} Gauge was dropped" in story(one)

    def test_an_accepted_lot_cannot_be_renamed_onto_a_rejected_one(self, ring):
        ring.enter(*BAD, "L-1002", *GOOD)
        ring.set("lot", "L-1001", SIGNED)
        assert ring.records[1].status is Status.HELD

    def test_a_disposition_is_signed_and_leaves_the_verdict(self, ring):
        ring.enter(*BAD)
        assert "hold tag" in ring.banner.reason
        with pytest.raises(SignatureNeededError):
            ring.do(record_acts.dispose, Disposal(Disposition.USED_AS_IS))
        ring.do(record_acts.dispose, Disposal(Disposition.USED_AS_IS), SIGNED)
        (record,) = ring.records
        assert (record.status, record.disposition) == (Status.REJECT, Disposition.USED_AS_IS)


class TestEntries:
    FORCE = part_of("Spring", single(5, 1, lsl=450, unit="N"))
    FORCES = ("412.6", "398.1", "405.9", "420.3", "401.7")

    @pytest.mark.parametrize(("first", "loose"), [(1, []), (37, ["37", "38", "39", "40", "41"])])
    def test_an_item_number_before_a_tab_is_no_reading(self, shift, first, loose):
        shift.open(self.FORCE)
        lines = (f"{at}\t{x}\r" for at, x in enumerate(self.FORCES, first))
        shift.type("S-1\rAnn\r" + "".join(lines))
        assert (tuple(shift.typed), shift.loose) == (self.FORCES, loose)
        for _ in loose:
            shift.answer()
        assert (shift.banner.tone, shift.banner.is_query, shift.loose) == ("reject", False, [])

    @pytest.mark.parametrize(
        "keys", ["412\t398\t405\t", "412\r\r398\t\r405\r", "412\tN\r398\tN\r405\tN\r"]
    )
    def test_tab_ends_a_field(self, shift, keys):
        shift.open(self.FORCE)
        shift.type(f"S-1\tAnn\t{keys}")
        assert (shift.typed, shift.loose) == (["412", "398", "405"], [])

    def test_a_number_with_unexplained_text_on_its_line_is_not_taken_on_trust(self, ring):
        ring.type("US\t74.001\r74.002\tin\r")
        assert (ring.typed, ring.loose) == (["74.002"], [])
        assert 'came with "in"' in ring.banner.reason

    @pytest.mark.parametrize(
        "text", ["abc", "NaN", "1e999999", "74.0l2", "74.074.012", "74.01 kg", "7o4"]
    )
    def test_an_unreadable_entry_holds_its_lot_and_spoils_nothing(self, ring, text):
        ring.enter(GOOD[0], text, *GOOD[1:])
        ring.restart()
        assert (ring.typed, ring.loose, ring.records[0].verdict) == (GOOD, [text], None)
        assert (text in ring.banner.reason, "is right" in " ".join(ring.answers)) == (True, False)
        ring.answer()
        assert (ring.loose, ring.statuses) == ([], {"L-1001": "accept"})

    @pytest.mark.parametrize(
        ("text", "paused_at", "typed", "loose"),
        [
            ("174.012", 1, [], ["1", "74.012"]),
            ("74.012", 3, ["74.012"], []),
            ("74.012", 1, ["74.012"], []),
        ],
    )
    def test_a_reading_behind_half_typed_text(self, ring, text, paused_at, typed, loose):
        ring.send(Line(text, paused_at=paused_at))
        assert (ring.typed, ring.loose) == (typed, loose)

    @pytest.mark.parametrize(
        "stray", ["74.004", "74", "L-174.004", "74.004 mm", "ST,+074.004 mm", "7.4004"]
    )
    def test_a_reading_is_never_a_lot_number_or_a_name(self, shift, stray):
        shift.open(RING)
        shift.enter(stray, "L-10", stray, "4711", *GOOD, stray)
        details, texts = shift.bench.sheet.details, [c.result.text for c in shift.bench.sheet.cells]
        assert (details.lot in ("L-10", ""), stray in (details.lot, details.inspector)) == (
            True,
            False,
        )
        assert (texts.count(stray), shift.banner.tone) == (3 + GOOD.count(stray), "query")

    @pytest.mark.parametrize("number", ["L-1002", "100234", "7", "2026/51-B", "12E4"])
    def test_after_a_verdict_a_lot_number_begins_the_next_lot(self, ring, number):
        ring.set("supplier", "S-17")
        ring.set("note", "dented")
        ring.enter(*GOOD, number, "Ann", *BAD)
        assert ring.bench.record.details == Details(number, "Ann", "S-17")
        assert ([r.status for r in ring.records], ring.loose) == (["accept", "reject"], [])

    def test_a_lot_number_may_end_like_a_decimal(self, shift):
        shift.open(RING)
        shift.enter("L-10.5", "Ann", *GOOD, "L-10.6", GOOD[0])
        assert [record.details.lot for record in shift.records] == ["L-10.5", "L-10.6"]

    def test_digits_after_the_verdict_that_may_be_a_reading_hold_the_lot(self, ring):
        ring.enter(*GOOD, "74002", GOOD[0])
        assert (ring.statuses, ring.loose) == ({"L-1001": "held"}, ["74002", GOOD[0]])

    def test_a_garbled_first_reading_holds_the_verdict_across_a_restart(self, ring):
        ring.enter("74.2o1")
        ring.restart()
        ring.enter(*GOOD)
        assert (ring.banner.headline, ring.loose) == ("ON HOLD  lot L-1001", ["74.2o1"])

    @pytest.mark.parametrize("number", ["L-1001", "L-1002"])
    def test_two_labels_in_a_row_are_asked_about(self, shift, number):
        shift.open(RING)
        shift.enter("L-1001", "L-1002", "Ann", *GOOD)
        assert shift.answers == ["This is lot L-1002", "This is lot L-1001"]
        shift.answer(number)
        assert (shift.bench.record.details, shift.statuses) == (
            Details(number, "Ann"),
            {number: "accept"},
        )

    def test_a_key_left_behind_is_no_part_of_a_scan(self, ring):
        ring.enter(*GOOD)
        ring.send(Line("xL-1002", paused_at=1, rest_by_machine=True))
        assert (ring.bench.record.details.lot, ring.tape[-2:]) == ("L-1002", ["x", "L-1002"])

    def test_a_rejected_lot_is_on_show_after_a_restart_until_it_is_dealt_with(self, ring):
        ring.enter(*BAD)
        ring.restart()
        assert ring.banner.tone == "reject"

    def test_a_second_sample_can_wait_while_other_lots_go_by(self, ring):
        ring.enter(*CLOSE[:22], "L-1002", *GOOD, "L-1001", *CLOSE[22:])
        assert [(r.status, len(r.values)) for r in ring.records] == [("accept", 39), ("accept", 22)]

    def test_a_name_after_the_label_is_the_new_inspectors(self, ring):
        ring.enter(*GOOD, "L-1002", "Bea")
        ring.restart()
        ring.enter(*GOOD, "L-1003")
        assert [record.details.inspector for record in ring.records] == ["Ann", "Bea"]
        assert ring.bench.record.details == Details("L-1003", "Bea")

    @pytest.mark.parametrize("text", ["1200", "1,200", "1.200", "1 200", "1'200"])
    def test_a_lot_size_with_thousands(self, ring, text):
        ring.set("size", text)
        ring.enter(GOOD[0])
        assert ring.records[0].details.size == 1200

    @pytest.mark.parametrize(
        ("text", "cause"), [("1,20", "1,20"), ("12 boxes", "boxes"), ("0", "least 1")]
    )
    def test_a_lot_size_that_is_refused_says_why(self, ring, text, cause):
        with pytest.raises(InputError, match=cause):
            ring.set("size", text)

    def test_a_batch_needs_its_lot_and_must_fit(self, shift):
        shift.open(RING)
        with pytest.raises(InputError, match="lot number and your name"):
            shift.do(arrivals.add_samples, {0: (readings(*GOOD), "")})
        shift.enter("L-1", "Ann")
        with pytest.raises(InputError, match="found: 25"):
            shift.do(arrivals.add_samples, {0: (readings(*CLOSE[:25]), "")})
        assert shift.records == []


class TestFailures:
    def test_a_locked_database_loses_no_reading_and_gives_no_verdict(self, ring):
        ring.enter(GOOD[0])
        with ring.locked():
            ring.enter(*GOOD[1:2])
            assert ("locked" in ring.banner.reason, ring.answers) == (True, ["Try again"])
        ring.restart()
        ring.enter(GOOD[2])
        assert (ring.typed, ring.loose) == (GOOD[:3], [])

    def test_lots_go_on_while_the_records_refuse_them(self, shift):
        shift.open(BUSH)
        shift.enter("B-1", "Ann", 13.1)
        with shift.failing(shift.logbook.path, "events"):
            shift.enter(12.8, 13.0, 12.9, 13.2, "B-2", 12.1, 11.8, 12.2, 12.0, 11.9)
            assert (shift.banner.tone, shift.statuses) == ("query", {"B-1": "open"})
        shift.bench.try_again()
        assert shift.statuses == {"B-1": "accept", "B-2": "reject"}

    def test_a_surplus_that_the_records_refuse_takes_the_acceptance_off_the_screen(self, ring):
        ring.enter(*GOOD)
        with ring.failing(ring.logbook.path, "events"):
            ring.enter("74.090")
            assert ring.banner.headline == "ON HOLD  lot L-1001"
            ring.restart()
            assert ring.banner.headline == "ON HOLD  lot L-1001"
        ring.restart()
        assert (ring.statuses, ring.loose) == ({"L-1001": "held"}, ["74.090"])

    def test_a_crash_between_the_tape_and_the_records_loses_and_doubles_nothing(self, ring):
        ring.enter(GOOD[0])
        ring.close()
        before = ring.logbook.path.read_bytes()
        ring.enter(*GOOD[1:])
        ring.close()
        ring.logbook.path.write_bytes(before)
        ring.restart()
        ring.restart()
        assert (ring.typed, ring.statuses) == (GOOD, {"L-1001": "accept"})

    def test_a_tape_that_cannot_be_written_is_warned_of_and_catches_up(self, ring):
        with ring.failing(ring.folder / "tape.sqlite", "entries"):
            ring.enter(GOOD[0], "abc")
            assert (ring.loose, "would be lost" in bench_warnings(ring.bench)[0]) == (["abc"], True)
        ring.enter(GOOD[1])
        ring.restart()
        assert (ring.typed, ring.loose, bench_warnings(ring.bench)) == (GOOD[:2], ["abc"], [])

    def test_a_damaged_tape_is_kept_and_its_lot_carries_on_from_the_records(self, ring):
        ring.enter(GOOD[0], "74.0x1")
        ring.close()
        (ring.folder / "tape.sqlite").write_bytes(b"damaged" * 999)
        ring.restart()
        (kept,) = ring.folder.glob("tape-unread-*.sqlite")
        assert kept.name in ring.bench.news.text
        ring.enter("L-1001", *GOOD[1:])
        assert (ring.typed, ring.loose, ring.statuses) == (GOOD, ["74.0x1"], {"L-1001": "held"})

    def test_a_newer_tape_is_refused_by_name_and_left_alone(self, ring):
        ring.close()
        with closing(sqlite3.connect(path := ring.folder / "tape.sqlite")) as tape:
            tape.execute("PRAGMA user_version = 2")
        before = path.read_bytes()
        ring.restart()
        assert ("newer ASPlan" in bench_warnings(ring.bench)[0], path.read_bytes()) == (
            True,
            before,
        )

    @pytest.mark.parametrize("damage", [b"", b"\xff\x00", b'{"waiting": 7}', b'{"version": 9}'])
    def test_damaged_settings_are_kept_and_the_open_lot_is_still_found(self, ring, damage):
        ring.enter(GOOD[0])
        (ring.folder / "bench.json").write_bytes(damage)
        ring.restart()
        (kept,) = ring.folder.glob("bench-unread-*")
        assert (kept.read_bytes(), kept.name in ring.bench.news.text) == (damage, True)
        assert ring.typed == GOOD[:1]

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
