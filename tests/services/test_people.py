"""People: the one rule, at the bench, in the shell and the library, and across a plant."""

import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from datetime import date

import psycopg
import pytest
from msgspec.structs import replace as changed

from asplan_gui import api
from asplan_gui.cli.main import main
from asplan_gui.core.errors import InputError
from asplan_gui.files.plan_file import open_part, save_plan
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Role, Signature, SignatureNeededError, Status
from asplan_gui.records.linked_acts import settled
from asplan_gui.records.plant.schema import MIGRATIONS
from asplan_gui.records.register import Gauge, Person
from asplan_gui.services.design.saving import approved
from asplan_gui.services.inspection import corrections, record_acts
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.services.records import passwords, people, syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.register_text import people_history
from asplan_gui.system.errors import StorageError
from tests.builders import part_of, readings, record_of, single

PIN = part_of("Pin", single(3, 1.2, usl=10, sigma=1))
GOOD, BAD = ["7.1", "7.3", "7.2"], ["9.6", "9.8", "9.7"]
TYPED = Signature("Sam", "Typed without a password")
USED = Disposal(Disposition.USED_AS_IS)
COST = passwords._COST


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch):
    """Each hash names its own cost, and one test keeps the real one."""
    monkeypatch.setattr(passwords, "_COST", (2**4, 8, 1))
    monkeypatch.delenv("ASPLAN_PASSWORD", raising=False)


def staff(logbook):
    eve = people.turn_people_on(logbook, Person("Eve", role=Role.ENGINEER), "eve-word")
    people.add_person(logbook, Person("Sam", badge="B-20", role=Role.SUPERVISOR), "sam-word", eve)
    people.add_person(logbook, Person("Ann", badge="B-30"), "", eve)
    return eve


def sign(logbook, name="Sam", password="sam-word", needed=Role.SUPERVISOR):
    return people.sign(logbook, Signature(name, "Looked at it"), needed, lambda: password)


def disable(logbook, name, eve):
    person = changed(logbook.register().person(name), is_active=False)
    people.change_person(logbook, person, "", eve)


@pytest.fixture
def eve(logbook):
    return staff(logbook)


@pytest.fixture
def other(tmp_path):
    with Logbook(tmp_path / "other" / "records.sqlite") as made:
        yield made


def test_until_people_are_on_any_name_signs_and_no_password_is_asked_for(logbook):
    assert people.sign(logbook, TYPED, Role.ENGINEER, lambda: 1 / 0) == TYPED
    assert not logbook.path.exists()
    assert logbook.save(record_of(BAD, PIN).with_disposition(USED, TYPED)).disposal == USED


def test_only_a_salted_slow_hash_is_stored(logbook, monkeypatch):
    monkeypatch.setattr(passwords, "_COST", COST)
    eve = people.turn_people_on(logbook, Person("Eve", role=Role.ENGINEER), "same-word")
    people.add_person(logbook, Person("Sam", role=Role.SUPERVISOR), "same-word", eve)
    first, second = (each.password for each in logbook.register().every(Person))
    assert (first != second, first.startswith("scrypt$32768$8$3$")) == (True, True)
    assert not any(b"same-word" in path.read_bytes() for path in logbook.path.parent.iterdir())


ACTS = {
    "disposition": lambda lot, by: lot.with_disposition(USED, by),
    "correction": lambda lot, by: lot.with_correction(0, readings(7)[0], by).reviewed(),
    "withdrawal": lambda lot, by: lot.without_entries_from(1, by),
    "details": lambda lot, by: lot.with_details(replace(lot.details, lot="L-2"), by),
    "void": lambda lot, by: lot.voided(by),
    "settlement": lambda lot, by: settled(lot, 0, by),
}


@pytest.mark.parametrize("act", ACTS)
def test_the_records_take_a_signed_act_only_with_a_proven_role(logbook, eve, act):
    lot = logbook.save(record_of(BAD, PIN, inspector="Ann"))
    with pytest.raises(SignatureNeededError):
        logbook.save(ACTS[act](lot, TYPED))
    assert logbook.load(lot.id) == lot
    signed = logbook.save(ACTS[act](lot, sign(logbook, "b-20")))
    assert signed.events[len(lot.events)].person == "Sam"


@pytest.mark.parametrize(
    ("name", "password", "needed", "words"),
    [
        ("Ann", "", Role.SUPERVISOR, "Ann may not sign for this. Ask a supervisor"),
        ("Sam", "sam-word", Role.ENGINEER, "Sam may not sign for this. Ask an engineer"),
        ("Sam", "eve-word", Role.SUPERVISOR, "not the password of Sam"),
        ("Zed", "sam-word", Role.SUPERVISOR, '"Zed" is not on the list'),
    ],
)
def test_a_refusal_names_its_cause(logbook, eve, name, password, needed, words):
    with pytest.raises(InputError, match=words):
        sign(logbook, name, password, needed)


def test_approving_needs_an_engineer(logbook, eve):
    for signature in (TYPED, sign(logbook)):
        with pytest.raises(SignatureNeededError):
            approved(PIN, signature)
    assert approved(PIN, sign(logbook, "eve", "eve-word")).header.approver == "Eve"


def test_repeated_guesses_must_wait_ever_longer_even_after_a_restart(logbook, eve, monkeypatch):
    def refusal(password, seconds=0):
        monkeypatch.setattr(time, "time", lambda: start + seconds)
        with Logbook() as anew, pytest.raises(InputError) as error:
            sign(anew, password=password)
        return str(error.value)

    start = time.time()
    assert all("not the password" in refusal("guess") for _ in range(3))
    assert "in 5 seconds" in refusal("sam-word")
    assert "not the password" in refusal("guess", 6)
    assert "in 10 seconds" in refusal("guess", 6)
    assert "in 10 seconds" in refusal("guess", -(10**6))
    assert sign(logbook, "Eve", "eve-word").role is Role.ENGINEER
    monkeypatch.setattr(time, "time", lambda: start - 10**6 + 11)
    assert sign(logbook).role is Role.SUPERVISOR
    assert "not the password" in refusal("guess", -(10**6) + 11)


def test_somebody_who_leaves_is_barred_and_their_records_stay(logbook, eve):
    lot = logbook.save(record_of(BAD, PIN, inspector="Ann").with_disposition(USED, sign(logbook)))
    for name in ("Sam", "Ann"):
        disable(logbook, name, eve)
    with pytest.raises(InputError, match="is disabled"):
        sign(logbook)
    with pytest.raises(InputError, match="is disabled"):
        logbook.save(record_of(GOOD, PIN, "L-2", inspector="Ann"))
    assert logbook.load(lot.id) == lot
    assert logbook.save(lot.voided(sign(logbook, "Eve", "eve-word"))).status is Status.VOID
    assert people_history(logbook.register())[1][1::2] == ["Eve", "Ann", "Inspector", ""]


@pytest.mark.parametrize(
    ("person", "password", "words"),
    [
        (Person("ann "), "", "on the list already"),
        (Person("Bob", badge="b-30"), "", "belongs to Ann"),
        (Person("B-20"), "", "belongs to Sam"),
        (Person("Bob", role=Role.SUPERVISOR), "", "needs a password"),
        (Person("Bob", role=Role.SUPERVISOR), "short", "at least 6"),
    ],
)
def test_a_person_who_would_not_fit_is_refused(logbook, eve, person, password, words):
    with pytest.raises(InputError, match=words):
        people.add_person(logbook, person, password, eve)
    assert len(logbook.register().changes) == 3


def test_a_supervisor_may_change_their_own_password_and_nothing_else(logbook, eve):
    sam, register = sign(logbook), logbook.register()
    for person in (changed(register.person("Sam"), role=Role.ENGINEER), register.person("Eve")):
        with pytest.raises(SignatureNeededError):
            people.change_person(logbook, person, "new-word", sam)
    with pytest.raises(SignatureNeededError):
        people.turn_people_on(logbook, Person("Zed", role=Role.ENGINEER), "zed-word")
    people.change_person(logbook, register.person("Sam"), "new-word", sam)
    assert sign(logbook, password="new-word").person == "Sam"


def test_people_go_off_only_on_purpose(logbook, eve):
    with pytest.raises(InputError, match="At least one engineer"):
        disable(logbook, "Eve", eve)
    with pytest.raises(SignatureNeededError):
        people.turn_people_off(logbook, sign(logbook))
    people.turn_people_off(logbook, eve)
    assert logbook.save(record_of(BAD, PIN, inspector="Zed").voided(TYPED)).status is Status.VOID


def test_the_manuals_way_to_replace_the_only_engineers_lost_password(logbook, eve):
    lot = logbook.save(record_of(GOOD, PIN, inspector="Ann"))
    logbook.close()
    aside = logbook.path.rename(logbook.path.with_name("old.sqlite"))
    anew = people.turn_people_on(logbook, Person("Eve", role=Role.ENGINEER), "new-word")
    logbook.restore(aside, signature=anew)
    assert (sign(logbook, "Eve", "new-word").role, sign(logbook).role) == ("engineer", "supervisor")
    assert logbook.load(lot.id) == lot
    with pytest.raises(InputError):
        sign(logbook, "Eve", "eve-word")


def test_a_backup_changes_people_only_for_an_engineer(logbook, eve, other, tmp_path):
    people.turn_people_on(other, Person("Ann", role=Role.ENGINEER), "ann-word")
    other.save(record_of(GOOD, PIN, inspector="Ann"))
    other.back_up(tmp_path / "backup")
    result = api.restore(tmp_path / "backup")
    assert (result.lots, "people were left out" in result.warnings[0]) == (1, True)
    assert logbook.register().person("Ann").role is Role.INSPECTOR
    assert api.restore(tmp_path / "backup", by="Eve", password="eve-word").warnings == []
    assert logbook.register().person("Ann").role is Role.ENGINEER


def test_a_badge_that_could_be_the_first_reading_is_asked_about(shift):
    people.add_person(shift.logbook, Person("Bob", badge="8"), "", staff(shift.logbook))
    shift.open(PIN)
    shift.enter("L-1", "Ann", *GOOD, "L-2", "8", *GOOD[:2])
    assert shift.statuses["L-2"] == "held"
    shift.answer("my name")
    shift.enter(GOOD[2])
    assert (shift.statuses["L-2"], shift.records[1].details.inspector) == ("accept", "Bob")


def test_only_a_supervisor_lets_a_plan_stand_in_for_an_approved_one(shift):
    shift.open(approved(PIN, staff(shift.logbook)))
    shift.enter("L-1", "Ann", *GOOD)
    shift.open(part_of("Pin", single(3, 0.1, usl=10, sigma=1)), "Easier")
    shift.enter("L-2", *GOOD)
    with pytest.raises(SignatureNeededError):
        shift.answer("This plan is right")
    assert shift.statuses["L-2"] == "held"
    shift.answer("This plan is right", sign(shift.logbook))
    assert shift.statuses["L-2"] == "accept"


@pytest.mark.parametrize(
    ("plan", "given", "signed"),
    [
        (PIN, {"lot": "L-1"}, {"retest": "Sorted"}),
        (PIN, {"lot": "L-2", "gauge": "OLD"}, {"reason": "Checked on a block"}),
        (part_of("Pin", single(3, 0.1, usl=10, sigma=1)), {"lot": "L-2"}, {"reason": "A trial"}),
    ],
)
def test_a_script_cannot_pass_over_what_the_bench_needs_signed(
    logbook, eve, tmp_path, plan, given, signed
):
    people.set_up(logbook, [Gauge("OLD", due=date(2020, 1, 1))], eve)
    logbook.save(record_of(BAD, approved(PIN, eve), inspector="Ann"))
    save_plan(approved(plan, eve) if plan is PIN else plan, path := tmp_path / "pin.asplan")
    with pytest.raises(api.InputError, match="Nothing was recorded"):
        api.record(path, GOOD, inspector="Ann", **given)
    assert len(list(api.lots())) == 1
    result = api.record(
        path, GOOD, inspector="Ann", by="Sam", password="sam-word", **given, **signed
    )
    assert (result.decision, "rejected before" in str(result.queries)) == ("accept", False)
    assert "Sam" in [event.person for event in logbook.load(result.id).events]


def test_any_approver_is_still_taken_while_people_are_off():
    assert api.enter(n=5, k=1, usl=9, part="Peg", approver="1.5").approver == "1.5"


def test_a_changed_row_is_damage_and_a_backup_mends_it(logbook, eve, tmp_path):
    logbook.save(record_of(GOOD, PIN, inspector="Ann"))
    logbook.back_up(tmp_path / "backup")
    logbook.close()
    content = logbook.path.read_bytes()
    logbook.path.write_bytes(content.replace(b'"role":"inspector"', b'"role": "engineer"'))
    with pytest.raises(StorageError, match="damaged"):
        sign(logbook)
    logbook.close()
    assert logbook.restore(None).was_damaged
    assert [each.name for each in logbook.register().every(Person)] == ["Eve", "Sam"]
    logbook.restore(tmp_path / "backup", signature=eve)
    assert logbook.register().person("B-30").role is Role.INSPECTOR


def test_a_badge_is_enough_to_inspect_and_the_record_has_the_name(shift):
    staff(shift.logbook)
    shift.restart()
    shift.open(PIN)
    # The badge has the form of the lot numbers.
    shift.enter("B-1001", "B-30", *GOOD, "B-1002", "sam", *GOOD)
    told = [(each.details.lot, each.details.inspector, each.status) for each in shift.records]
    assert told == [("B-1001", "Ann", "accept"), ("B-1002", "Sam", "accept")]


def test_a_stranger_gets_no_verdict_and_loses_no_reading(shift):
    eve = staff(shift.logbook)
    shift.open(PIN)
    shift.enter("L-1", "Zed")
    assert '"Zed" is not on the list' in shift.bench.news.text
    shift.enter(*GOOD)
    assert (shift.banner.headline, shift.statuses) == ("Who is inspecting?", {})
    shift.enter("B-30")
    assert shift.statuses == {"L-1": "accept"}
    shift.set("note", "Still here")
    disable(shift.logbook, "Ann", eve)
    shift.enter("L-2", *GOOD)
    assert (shift.banner.headline, shift.statuses) == ("Who is inspecting?", {"L-1": "accept"})


def test_the_bench_takes_no_typed_signature_and_keeps_no_password(shift):
    staff(shift.logbook)
    shift.open(PIN)
    shift.enter("L-1", "Ann", *BAD)
    tape = shift.tape
    for act in (
        lambda: shift.repair(Action.AGAIN, 0, signature=TYPED),
        lambda: shift.do(corrections.undo, TYPED),
        lambda: shift.do(record_acts.void, TYPED),
        lambda: shift.do(record_acts.dispose, USED, TYPED),
    ):
        with pytest.raises(SignatureNeededError):
            act()
    assert (shift.tape, shift.statuses) == (tape, {"L-1": "reject"})
    shift.repair(Action.AGAIN, 0, signature=sign(shift.logbook))
    shift.restart()
    shift.enter("9.5")
    assert (shift.typed, shift.bench.lot.trouble) == (["9.5", *BAD[1:]], "")
    assert not any(b"sam-word" in x.read_bytes() for x in shift.folder.iterdir() if x.is_file())


@pytest.mark.parametrize(
    ("line", "password"),
    [
        ("disposition L-1 used_as_is --by B-20 --reason Fits", "sam-word"),
        ("approve pin.asplan --by Eve --reason Agreed", "eve-word"),
        ("enter --n 5 --k 1 --usl 9 --part Peg --approver Eve -o peg.asplan", "eve-word"),
        (
            "decide pin.asplan lot.txt --record --lot L-1 --inspector Ann --retest Sorted --by Sam",
            "sam-word",
        ),
    ],
)
def test_the_commands_need_the_password(
    logbook, eve, tmp_path, monkeypatch, capsys, line, password
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("os.isatty", lambda _: False)
    save_plan(PIN, tmp_path / "pin.asplan")
    (tmp_path / "lot.txt").write_text("\n".join(GOOD))
    lot = logbook.save(record_of(BAD, PIN, inspector="Ann"))
    assert (main(line.split()), "ASPLAN_PASSWORD" in capsys.readouterr().err) == (2, True)
    monkeypatch.setenv("ASPLAN_PASSWORD", "wrong-word")
    assert (main(line.split()), "not the password" in capsys.readouterr().err) == (2, True)
    assert (logbook.load(lot.id), open_part(tmp_path / "pin.asplan")) == (lot, PIN)
    assert not (tmp_path / "peg.asplan").exists()
    monkeypatch.setenv("ASPLAN_PASSWORD", password)
    assert main(line.split()) == 0


def test_so_does_the_library(eve, tmp_path):
    save_plan(PIN, path := tmp_path / "pin.asplan")
    with pytest.raises(api.InputError, match="not on the list"):
        api.record(path, BAD, lot="L-1", inspector="Zed")
    api.record(path, BAD, lot="L-1", inspector="B-30")
    for act in (
        lambda **given: api.disposition("L-1", "returned", by="Eve", reason="Bad", **given),
        lambda **given: api.approve(path, by="Eve", reason="Agreed", **given),
    ):
        with pytest.raises(api.InputError, match="needs a password"):
            act()
        act(password="eve-word")
    with pytest.raises(api.InputError, match="needs a password"):
        api.enter(n=5, k=1, usl=9, part="Peg", approver="Eve")
    assert [(x.inspector, x.disposition) for x in api.lots()] == [("Ann", "returned")]


def test_a_plant_shares_its_people_and_they_work_offline(logbook, other, postgres, plant, url):
    syncing.join(logbook, url)
    eve = staff(logbook)
    syncing.join(other, url)
    lot = other.save(record_of(BAD, PIN, inspector="Ann"))
    postgres.execute("postgres", f"ALTER DATABASE {plant} ALLOW_CONNECTIONS false")
    assert other.save(lot.with_disposition(USED, sign(other))).disposal == USED
    with pytest.raises(StorageError):
        disable(logbook, "Sam", eve)
    postgres.execute("postgres", f"ALTER DATABASE {plant} ALLOW_CONNECTIONS true")
    disable(logbook, "Sam", eve)
    assert syncing.sync(other).fetched == 1
    assert (other.register(), other.register().person("Sam")) == (logbook.register(), None)
    with pytest.raises(SignatureNeededError):
        syncing.publish(other, PIN, TYPED)
    assert "in force" in syncing.publish(other, PIN, sign(other, "Eve", "eve-word")).text
    assert postgres.execute(
        plant, "SELECT has_table_privilege('asplan_reader', 'asplan.register', 'SELECT')"
    ) == [(False,)]


def test_a_server_can_take_plans_and_people_from_engineers_users_alone(
    logbook, other, postgres, plant, url
):
    assert main(["plant", "init", postgres.url(plant), "--engineers-only"]) == 0
    assert main(["plant", "init", postgres.url(plant)]) == 0
    postgres.execute(plant, f"CREATE USER desk_{plant} IN ROLE asplan_engineer")
    people.turn_people_on(other, Person("Zed", role=Role.ENGINEER), "zed-word")
    syncing.join(logbook, postgres.url(plant, f"desk_{plant}"))
    eve = staff(logbook)
    syncing.publish(logbook, PIN, eve)
    syncing.join(other, url)
    for act in (lambda: syncing.publish(other, PIN, eve), lambda: disable(other, "Sam", eve)):
        with pytest.raises(StorageError, match="engineer's PC"):
            act()
    people.set_up(other, [Gauge("CAL-1")], sign(other))
    other.save(record_of(GOOD, PIN, inspector="Ann"))
    assert "people that the plant lacks" in syncing.sync(other).warnings[0]
    syncing.sync(logbook)
    register = logbook.register()
    assert (register.person("Zed"), register.active(Gauge)) == (None, [Gauge("CAL-1")])
    assert len(logbook.with_number("L-1")) == 1
    # The server itself refuses, whatever the program does.
    for table, columns, values in (
        ("register", "kind, data", "'person', '{}'"),
        ("publications", "plan_id", "(SELECT min(id) FROM asplan.plans)"),
    ):
        with psycopg.connect(url) as raw, pytest.raises(psycopg.errors.InsufficientPrivilege):
            raw.execute(
                f"INSERT INTO asplan.{table} (id, {columns}, at, person, station, rank) "
                f"VALUES ('x', {values}, '', '', '', 0)"
            )
    assert main(["plant", "init", postgres.url(plant), "--no-engineers-only"]) == 0
    assert syncing.sync(other).warnings == []


def test_an_earlier_plant_still_syncs_and_says_what_it_cannot_share(logbook, postgres, plant):
    name = postgres.new_database()
    postgres.execute(name, ";".join([*MIGRATIONS[:5], "UPDATE asplan.version SET version = 5"]))
    syncing.join(logbook, postgres.url(name, "bench"))
    with pytest.raises(StorageError, match="plant init"):
        staff(logbook)
    people.set_up(logbook, [Gauge("CAL-1")], None)
    logbook.save(record_of(GOOD, PIN))
    result = syncing.sync(logbook)
    assert (result.sent, "plant init" in result.warnings[0]) == (5, True)
    syncing.set_up_plant(postgres.url(name))
    assert (syncing.sync(logbook).sent, syncing.sync(logbook).warnings) == (1, [])


def test_the_register_cannot_be_rewritten(logbook, eve):
    with closing(sqlite3.connect(logbook.path)) as raw, pytest.raises(sqlite3.IntegrityError):
        raw.execute("DELETE FROM register")
