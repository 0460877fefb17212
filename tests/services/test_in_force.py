"""Approval, drafts, and the plan in force."""

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import Header
from asplan_gui.files.plan_file import open_part
from asplan_gui.files.revisions import kept_revisions, save_with_revisions
from asplan_gui.records import exchange
from asplan_gui.records.events import Signature, Status
from asplan_gui.records.plant.schema import MIGRATIONS
from asplan_gui.services.design.saving import approve_file
from asplan_gui.services.inspection import opening
from asplan_gui.services.records import syncing
from asplan_gui.services.records.in_force import doubt_about, plan_in_force
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.syncing import sync
from asplan_gui.text.revisions import revision_rows
from tests.builders import BORE, SLEEVE, changed, exact, part_of, record_of, single

SIGNED = Signature("Lead B", "First article passed")
GOOD = ("7.1", "7.3", "7.2")


def pin(usl, revision="A"):
    return part_of("Pin", single(3, 1, usl=usl), revision=revision)


def draft_of(path, usl):
    part = changed(open_part(path), usl=exact(usl))
    return replace(part, header=part.header.changed())


def used(shift, number):
    shift.enter(number)
    record = shift.bench.record
    return record.part.header.revision, record.plan.specification.usl


@pytest.fixture
def desk(tmp_path, url, shift):
    with Logbook(tmp_path / "desk" / "records.sqlite") as made:
        for each in (made, shift.logbook):
            syncing.join(each, url)
        yield made


@pytest.mark.parametrize(
    "edit",
    [
        lambda content: content["checks"][0].update(usl=9.5),
        lambda content: content.update(approver="Lead C"),
        lambda content: content["approval"].update(at="2020-01-01T00:00:00+00:00"),
        lambda content: content["checks"][0].update(instruction="Hurry"),
    ],
)
def test_any_change_by_hand_voids_an_approval_and_the_bench_keeps_the_approved_plan(shift, edit):
    approve_file(path := shift.save(pin(9)), SIGNED)
    content = json.loads(path.read_text())
    path.write_text(json.dumps(content, sort_keys=True))
    assert open_part(path).header.approval.reason == SIGNED.reason
    edit(content)
    path.write_text(json.dumps(content))
    header = open_part(path).header
    assert (header.approver, header.approval, header.is_draft) == ("", None, True)
    opening.choose_part(shift.bench, path)
    assert (used(shift, "L-1"), shift.bench.record.part.header.approver) == (("A", 9), "Lead B")


def test_the_bench_keeps_the_approved_revision_until_the_draft_is_approved(shift):
    approve_file(path := shift.save(pin(9)), SIGNED)
    opening.choose_part(shift.bench, path)
    save_with_revisions(draft_of(path, 7.25), path)
    assert used(shift, "L-1") == ("A", 9)
    shift.enter("Ann", *GOOD)
    assert shift.banner.tone == "accept"
    approve_file(path, SIGNED)
    assert used(shift, "L-2") == ("B", exact(7.25))
    rows = revision_rows(kept_revisions(open_part(path), path))
    assert [(row[0], row[-1]) for row in rows[1:]] == [("B", "upper limit 9 → 7.25"), ("A", "")]
    # An old revision that somebody opens is not in force either.
    opening.choose_part(shift.bench, min((path.parent / "revisions").iterdir()))
    assert used(shift, "L-3")[0] == "B"


def test_a_draft_without_its_approved_revision_holds_the_lot(shift):
    shift.open(replace(pin(9), header=Header("Pin", "B", is_draft=True)))
    shift.enter("L-1", "Ann", *GOOD)
    shift.restart()
    assert (shift.bench.record.status, "is a draft" in shift.banner.reason) == (Status.HELD, True)


def test_a_released_file_keeps_its_approver_and_is_kept_when_it_is_changed(shift):
    path = shift.save(part_of("Pin", single(3, 1, usl=9), approver="Lead B"))
    assert json.loads(path.read_text())["version"] == 2
    save_with_revisions(draft_of(path, 8), path)
    assert plan_in_force(path, shift.logbook).part.header.approver == "Lead B"


def test_a_plan_that_nobody_approves_is_saved_and_used_as_it_is(shift):
    for usl in (9, 8):
        save_with_revisions(pin(usl, "1"), path := shift.folder / "Pin.asplan")
    assert plan_in_force(path, shift.logbook) == (pin(8, "1"), None)
    assert (json.loads(path.read_text())["version"], (shift.folder / "revisions").exists()) == (
        1,
        False,
    )


def test_a_published_revision_reaches_a_bench_that_opened_a_file(shift, desk):
    shift.open(pin(9))
    shift.enter("L-1", "Ann", *GOOD[:2])
    syncing.publish(desk, pin("7.25", "B"), Signature("Lead B", "Published"))
    sync(shift.logbook)
    shift.bench.follow_records()
    shift.enter(GOOD[2])
    assert shift.banner.tone == "accept"
    assert used(shift, "L-2") == ("B", exact(7.25))
    shift.enter(*GOOD)
    shift.answer("is right")
    assert shift.banner.tone == "reject"


@pytest.mark.parametrize("revision", ["B", "C", "1"])
def test_a_file_that_may_be_later_than_the_published_plan_holds_each_lot(shift, desk, revision):
    syncing.publish(desk, pin(9, "B"), Signature("Lead B", "Published"))
    sync(shift.logbook)
    shift.open(pin("7.25", revision))
    shift.set("inspector", "Ann")
    for number in ("L-1", "L-2"):
        shift.enter(number, *GOOD)
        assert (shift.bench.record.status, "7.25 → 9" in shift.banner.reason) == (Status.HELD, True)
        shift.answer("is right")
        assert shift.banner.tone == "accept"


def test_the_shell_judges_by_its_file_and_asks_if_another_revision_is_in_force(shift, desk):
    path = shift.save(pin(9))
    assert doubt_about(pin(9), path, shift.logbook) is None
    syncing.publish(desk, pin("7.25", "B"), Signature("Lead B", "Published"))
    sync(shift.logbook)
    assert doubt_about(pin(9), path, shift.logbook).text == "B"


def test_the_later_publication_stands_whatever_the_clocks_and_says_so(shift, desk, monkeypatch):
    with monkeypatch.context() as fast:
        fast.setattr(exchange, "now", lambda: (datetime.now(UTC) + timedelta(days=9)).isoformat())
        syncing.publish(desk, pin(9, "B"), Signature("Lead B", "Published"))
    told = syncing.publish(shift.logbook, pin(8, "C"), Signature("Lead C", "Published")).text
    assert told.startswith("Revision C of Pin is in force")
    assert told.endswith("It replaces revision B.")
    sync(desk)
    path = shift.save(pin(7, "A"))
    assert {plan_in_force(path, each).part for each in (desk, shift.logbook)} == {pin(8, "C")}
    with pytest.raises(InputError, match="draft"):
        syncing.publish(desk, replace(pin(8), header=Header("Pin", is_draft=True)))


def test_damaged_settings_do_not_stop_the_bench(shift):
    shift.logbook.check()
    (shift.folder / "station.json").write_text("{")
    shift.open(pin(9))
    shift.enter("L-1", "Ann", *GOOD)
    assert shift.banner.tone == "accept"


def test_files_for_one_part_do_not_share_their_approvals(shift):
    parts = {
        "aero": pin("7.25"),
        "plain": pin(9, "B"),
        "whole": SLEEVE,
        "bore": part_of("Sleeve", BORE),
    }
    paths = {name: shift.save(part, name) for name, part in parts.items()}
    approved = {name: approve_file(path, SIGNED) for name, path in paths.items()}
    for name, path in paths.items():
        assert plan_in_force(path, shift.logbook) == (approved[name], None)


@pytest.mark.parametrize("harm", ["the approval is deleted", "the last copy is emptied"])
def test_a_harmed_approval_holds_the_lot(shift, harm):
    approve_file(path := shift.save(pin(9)), SIGNED)
    save_with_revisions(draft_of(path, 7.25), path)
    approve_file(path, SIGNED)
    content = json.loads(path.read_text())
    content["checks"][0]["usl"] = 9
    if "deleted" in harm:
        del content["approval"]
    else:
        max((path.parent / "revisions").iterdir()).write_text("")
    path.write_text(json.dumps(content))
    opening.choose_part(shift.bench, path)
    shift.enter("L-1", "Ann", *GOOD)
    assert shift.bench.record.status is Status.HELD


def test_a_published_characteristic_never_replaces_the_whole_part(shift, desk):
    syncing.publish(desk, SLEEVE, Signature("Lead B", "Published"))
    path = shift.save(SLEEVE)
    for bore, is_in_doubt in (
        (part_of("Sleeve", BORE), False),
        (changed(part_of("Sleeve", BORE), usl=exact(13)), True),
    ):
        assert (
            "also still in force: Sleeve, 3"
            in syncing.publish(desk, bore, Signature("Lead B", "Published")).text
        )
        part, doubt = plan_in_force(path, desk)
        assert (part, doubt is not None) == (SLEEVE, is_in_doubt)


def test_a_revision_may_name_the_characteristic_and_reaches_a_typed_lot_number(shift, desk):
    shift.open(pin(9))
    later = part_of("PIN", single(3, 1, usl="7.25", characteristic="Length"), revision="B")
    syncing.publish(desk, later, Signature("Lead B", "Published"))
    sync(shift.logbook)
    shift.set("lot", "L-1")
    assert shift.bench.record.part == later


def test_joining_brings_the_published_plans_at_once(shift, tmp_path, url):
    with Logbook(tmp_path / "desk" / "records.sqlite") as desk:
        syncing.join(desk, url)
        syncing.publish(desk, pin("7.25", "B"), Signature("Lead B", "Published"))
    syncing.join(shift.logbook, url)
    assert plan_in_force(shift.save(pin(9)), shift.logbook).part.header.revision == "B"


def test_a_renamed_part_does_not_stop_sending_to_a_plant_of_the_last_release(
    logbook, postgres, plant
):
    old = postgres.new_database()
    postgres.execute(old, "".join(MIGRATIONS[:2]) + "UPDATE asplan.version SET version = 2")
    syncing.join(logbook, postgres.url(old, "bench"))
    peg = replace(pin(9), header=pin(9).header.renamed("Peg"))
    logbook.save(record_of(GOOD, peg))
    assert syncing.publish(logbook, peg, Signature("Lead B", "Published")).synced.sent == 5
    assert postgres.execute(old, "SELECT DISTINCT file::json ->> 'version' FROM asplan.plans") == [
        ("2",)
    ]
