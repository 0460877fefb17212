"""Which lots are skipped, at the bench and by a command, and what ends that."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import count
from random import Random

import pytest

from asplan_gui.core.model.reading import count_reading
from asplan_gui.core.model.receiving import Receiving, SkipLot
from asplan_gui.core.model.standard import MIL_STD_105E, Severity
from asplan_gui.core.schemes.skipping import Cause
from asplan_gui.records.details import Details
from asplan_gui.records.events import Signature, SignatureNeededError, Status
from asplan_gui.services.inspection import corrections, record_acts
from asplan_gui.services.records import receiving, syncing
from asplan_gui.services.records.history import history
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.receiving import receive
from asplan_gui.services.records.switching import new_record
from tests.builders import changed, exact, part_of, readings, record_of, single, tabled

SKIPPING = Receiving(SkipLot.parse("2:1/2,1/20"))
PIN = part_of("Pin", single(3, 1, usl="10.05"), receiving=SKIPPING)
GOOD, BAD = ["10.011", "9.995", "10.002"], ["10.041", "10.062", "10.049"]
SIGNED = Signature("Lead B", "Checked the label")
NUMBERS = (f"L-{number}" for number in count(1000))


@pytest.fixture(autouse=True)
def seeded(monkeypatch):
    chance = Random(1)
    monkeypatch.setattr(receiving, "SystemRandom", lambda: chance)


def judged(logbook, values=GOOD, plan=PIN, supplier="Acme", lot=""):
    return logbook.save(record_of(values, plan, lot or next(NUMBERS), supplier=supplier))


def qualify(logbook, lots=4):
    for _ in range(lots):
        judged(logbook)


def received(logbook, lot="", plan=PIN, supplier="Acme"):
    return receive(plan, Details(lot or next(NUMBERS), "Ann", supplier, 50), logbook)


def skipped(logbook):
    return next(x for x in iter(lambda: received(logbook), None) if x.status is Status.SKIPPED)


def test_each_level_begins_after_its_run_and_draws_its_share(logbook):
    shares = []
    for _ in range(5):
        shares.append(received(logbook).receipt.share)
        judged(logbook)
        if len(shares) == 2:
            assert 30 < sum(received(logbook).receipt.inspect for _ in range(80)) < 50
    assert shares == ["1", "1", "1/2", "1/2", "1/20"]
    assert received(logbook, supplier="Other").receipt.cause is Cause.TOO_FEW


def test_a_lot_is_never_drawn_twice(logbook):
    qualify(logbook, 2)
    lots = [received(logbook) for _ in range(12)]
    assert {lot.status for lot in lots} == {Status.OPEN, Status.SKIPPED}
    for lot in lots:
        assert received(logbook, f" {lot.details.lot.lower()}").id == lot.id
        logbook.save(lot.voided(SIGNED))
        assert received(logbook, lot.details.lot).status is lot.status


def _left_waiting(logbook, monkeypatch):
    logbook.save(skipped(logbook).not_skipped())
    _long_ago(logbook, monkeypatch, 15)


def _long_ago(logbook, monkeypatch, days=91):
    later = (datetime.now(UTC) + timedelta(days=days)).isoformat()
    monkeypatch.setattr("asplan_gui.services.records.logbook.now", lambda: later)


def _rejected_late(logbook, _):
    lot = skipped(logbook)
    qualify(logbook)
    logbook.save(lot.not_skipped().with_readings(readings(*BAD)))


def _in_conflict(logbook, _):
    lot = logbook.save(record_of(GOOD[:1], PIN, "L-7", supplier="Acme"))
    with Logbook(logbook.path.with_name("other.sqlite")) as other:
        logbook.back_up(other.path)
        other.save(lot.with_readings(readings(*GOOD[1:])))
        logbook.save(lot.with_readings(readings(*GOOD[:2])))
    with logbook.set_by():
        logbook.restore(other.path)


@pytest.mark.parametrize(
    ("happen", "cause"),
    [
        (lambda logbook, _: judged(logbook, BAD), Cause.REJECTED),
        (lambda logbook, _: judged(logbook, BAD, supplier=""), Cause.REJECTED),
        (lambda logbook, _: judged(logbook, BAD, supplier="Other"), Cause.DRAWN),
        (lambda logbook, _: judged(logbook, plan=changed(PIN, usl=exact(10.06))), Cause.OTHER_PLAN),
        (lambda logbook, _: judged(logbook, ["10.0", "100.1", "10.01"]), Cause.UNSETTLED),
        (lambda logbook, _: judged(logbook, BAD[:2]), Cause.UNSETTLED),
        (_left_waiting, Cause.UNSETTLED),
        (_rejected_late, Cause.REJECTED),
        (_long_ago, Cause.GAP),
        (_in_conflict, Cause.UNSETTLED),
    ],
)
def test_what_ends_skipping(logbook, monkeypatch, happen, cause):
    qualify(logbook)
    happen(logbook, monkeypatch)
    receipt = received(logbook).receipt
    assert (receipt.cause, receipt.inspect or cause is Cause.DRAWN) == (cause, True)


def test_a_new_revision_no_supplier_and_a_resubmitted_lot_earn_nothing(logbook):
    for _ in range(3):
        judged(logbook, lot="L-1")
    assert received(logbook).receipt.accepted == 1
    qualify(logbook)
    revised = replace(PIN, header=replace(PIN.header, revision="2"))
    assert received(logbook, plan=revised).receipt.cause is Cause.OTHER_PLAN
    assert received(logbook, supplier="").receipt.cause is Cause.NO_SUPPLIER
    assert received(logbook, judged(logbook, supplier="Other").details.lot).receipt.inspect


def test_nothing_is_skipped_on_tightened_inspection_or_for_lots_accepted_on_it(shift):
    paint = part_of("Cover", tabled(MIL_STD_105E, 1.0, 50), receiving=SKIPPING)
    shift.open(paint)
    shift.enter("L-1", "Ann")
    shift.set("supplier", "Acme")
    shift.enter("50")
    shift.do(record_acts.order, Severity.TIGHTENED, SIGNED)
    shift.enter("0")
    assert [each.status for each in shift.records] == [Status.VOID, Status.ACCEPT]
    causes = []
    for _ in range(7):
        lot = received(shift.logbook, plan=paint)
        causes.append(lot.receipt.cause)
        shift.logbook.save(lot.not_skipped().with_readings([count_reading(0, lot.lot.needed)]))
    assert causes == [Cause.TIGHTENED] * 6 + [Cause.DRAWN]


def test_synced_stations_give_one_answer_and_one_that_is_behind_skips_nothing(
    tmp_path, postgres, plant, url, monkeypatch
):
    with Logbook(tmp_path / "a/r.sqlite") as here, Logbook(tmp_path / "b/r.sqlite") as there:
        qualify(here)
        for each in (here, there):
            syncing.join(each, url)
        assert received(here).receipt.cause is Cause.OUT_OF_SYNC
        syncing.sync(here)
        lot = skipped(here)
        for each in (here, there):
            assert syncing.sync(each).warnings == []
        again = received(there, lot.details.lot)
        assert (again.id, again.status) == (lot.id, Status.SKIPPED)
        status = f"SELECT status FROM asplan.lot_verdicts WHERE lot_id = '{lot.id}'"
        assert postgres.execute(plant, status) == [("skipped",)]
        there.save(again.not_skipped())
        syncing.sync(there)
        assert postgres.execute(plant, status) == [("open",)]
        later = (datetime.now(UTC) + timedelta(hours=25)).isoformat()
        monkeypatch.setattr("asplan_gui.services.records.logbook.now", lambda: later)
        assert received(there).receipt.cause is Cause.OUT_OF_SYNC


@pytest.fixture
def skipping(shift):
    """The bench shows a lot that is skipped, L-1."""
    qualify(shift.logbook)
    shift.open(PIN)
    shift.enter("L-1", "Ann")
    assert (shift.banner.headline, "L-1" in shift.statuses) == ("INSPECT  lot L-1", False)
    assert "without its supplier" in shift.banner.reason
    shift.set("supplier", "Acme")
    assert (shift.banner.headline, shift.statuses["L-1"]) == ("SKIP  lot L-1", Status.SKIPPED)
    return shift


def test_scanning_again_restarting_and_undoing_do_not_draw_again(skipping):
    answers = {}
    for _ in range(3):
        for number in range(2, 26):
            skipping.enter(f"L-{number}")
            assert answers.setdefault(number, skipping.banner.headline) == skipping.banner.headline
        skipping.restart()
    assert {each[:4] for each in answers.values()} == {"SKIP", "INSP"}
    assert len(skipping.records) == 4 + 25
    for _ in range(5):
        skipping.enter("L-90")
        assert answers.setdefault(90, skipping.banner.headline) == skipping.banner.headline
        skipping.do(corrections.undo)


def test_a_skipped_lot_can_be_inspected_anyway(skipping):
    skipping.enter("L-1000", "L-1", "Bob")
    assert (skipping.banner.headline, skipping.records[4].details.inspector) == (
        "SKIP  lot L-1",
        "Bob",
    )
    skipping.answer("Inspect it anyway")
    assert skipping.statuses["L-1"] is Status.OPEN
    skipping.enter(*BAD, "L-2")
    assert (skipping.statuses["L-1"], "Lot L-1 was rejected" in skipping.banner.reason) == (
        Status.REJECT,
        True,
    )
    told = [step.what.partition(":")[0] for step in history(skipping.records[4])]
    assert told[1:4] == ["SKIP", "Inspector", "INSPECT"]


@pytest.mark.parametrize(
    ("answer", "statuses"),
    [("anyway", [Status.ACCEPT, None]), ("another lot", [Status.SKIPPED, Status.ACCEPT])],
)
def test_readings_after_a_skip_get_no_verdict_unasked(skipping, answer, statuses):
    skipping.enter(*GOOD)
    assert (skipping.statuses["L-1"], "was to be skipped" in skipping.banner.reason) == (
        Status.HELD,
        True,
    )
    skipping.restart()
    skipping.answer(answer)
    if answer != "anyway":
        skipping.set("lot", "L-2")
    assert [skipping.statuses.get(each) for each in ("L-1", "L-2")] == statuses


def test_a_skip_is_for_one_lot_of_one_supplier(skipping):
    with pytest.raises(SignatureNeededError):
        skipping.set("lot", "L-8")
    skipping.set("supplier", "Other")
    assert (skipping.statuses["L-1"], "was changed" in skipping.banner.reason) == (
        Status.OPEN,
        True,
    )
    skipping.enter("L-2")
    assert (skipping.bench.sheet.details.supplier, "L-2" in skipping.statuses) == ("", False)


def test_no_skip_is_shown_that_the_records_do_not_have(skipping):
    with skipping.failing(skipping.logbook.path, "events"):
        skipping.enter("L-2")
        assert (skipping.banner.headline, "L-2" in skipping.statuses) == ("Measure 3 items", False)


def test_a_record_that_was_never_received_is_inspected(logbook):
    qualify(logbook)
    begun = logbook.save(new_record(PIN, Details("L-5", "Ann", "Acme"), logbook))
    assert (received(logbook, "L-5").id, begun.status) == (begun.id, Status.OPEN)


@pytest.mark.parametrize("number", ["26W41A", "912345"])
def test_a_skipped_lot_is_over_so_that_any_lot_number_may_follow(skipping, number):
    skipping.enter("L-2", number)
    assert (skipping.bench.sheet.details.lot, skipping.banner.is_query) == (number, False)
    skipping.enter("L-1")
    assert (skipping.banner.tone, "keeps that answer" in skipping.bench.news.text) == ("skip", True)


@pytest.mark.parametrize(("part", "status"), [("Pin", Status.SKIPPED), ("Cap", None)])
def test_the_draw_waits_for_a_labels_own_code_for_the_part(skipping, part, status):
    skipping.open(part_of("Cap", *PIN.characteristics))
    skipping.open(PIN)
    skipping.bench.station.remember(reads_separate_codes=True)
    skipping.enter("1TB77", "VAcme", "Q50")
    assert "B77" not in skipping.statuses
    skipping.enter(f"P{part}")
    assert (skipping.bench.record.part.name, skipping.statuses.get("B77")) == (part, status)
    assert skipping.bench.sheet.details == Details("B77", "Ann", "Acme", 50)
