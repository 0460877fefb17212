"""Nothing that can be read is lost, and nothing that is incomplete shows a verdict."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.files.station_file import change_settings
from asplan_gui.records import store
from asplan_gui.records.database import Database
from asplan_gui.records.errors import ConflictError
from asplan_gui.records.events import Signature, SignatureNeededError, Status
from asplan_gui.records.listing import Filter
from asplan_gui.services.commands.recorded_lots import find_record
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.lot_warnings import repeat_warnings
from asplan_gui.services.records.safekeeping import back_up_daily, days_kept, restore_from_outside
from asplan_gui.services.records.supervising import settle
from asplan_gui.system.errors import StorageError
from asplan_gui.system.instance import Instance
from tests.builders import part_of, readings, record_of, single

PAGE_BYTES = 4096
SIGNED = Signature("Lead B", "Checked the parts")
PLAN = part_of("Pin", single(3, 1, usl=9))
STORED = Path(__file__).parent / "stored"


def everything(path):
    with Logbook(path) as logbook:
        return {record.details.lot: record for _, record in logbook.matching(Filter())}


def histories(records):
    return {lot: (record.events, record.status) for lot, record in records.items()}


def fill(path, count):
    """Every other lot was accepted and then rejected, so that half a record would mislead."""
    with Database(path) as database, database.writing() as connection:
        for number in range(count):
            plan = part_of("Pin", single(3, 1, usl=9 + number % 2)) if number % 3 else PLAN
            record = record_of(
                ["7.1", "7.3", "7.2"], plan, f"L-{number}", note="é" * 999 * (number % 7 == 0)
            )
            if number % 2:
                record = (
                    record.with_correction(0, readings("12.5")[0], SIGNED)
                    .with_confirmation(0)
                    .reviewed()
                )
            store.append(connection, record)
    return everything(path)


def zero(path, page):
    with path.open("r+b") as file:
        file.seek(page * PAGE_BYTES)
        file.write(bytes(PAGE_BYTES))


def owners(path):
    """The table or index of each page, by SQLite's own account."""
    with closing(sqlite3.connect(path)) as connection:
        try:
            rows = connection.execute("SELECT pageno - 1, name, pagetype FROM dbstat").fetchall()
        except sqlite3.OperationalError:
            pytest.skip("this SQLite has no dbstat")
    return {page: (name, kind) for page, name, kind in rows}


@pytest.mark.parametrize("version", [1, 2])
def test_each_page_damaged_in_turn(tmp_path, version):
    whole = tmp_path / "whole.sqlite"
    if version == 1:
        shutil.copy(STORED / "version-1.sqlite", whole)
        before = everything(shutil.copy(whole, tmp_path / "migrated.sqlite"))
    else:
        before = fill(whole, 43)
    for page, (table, kind) in owners(whole).items():
        folder = tmp_path / str(page)
        folder.mkdir()
        zero(records := shutil.copy(whole, folder / "records.sqlite"), page)
        outcome = Logbook(records).restore(None)
        after = everything(records)
        changed = {lot for lot in before if after.get(lot) != before[lot]}
        assert {record.status for lot, record in after.items() if lot in changed} <= {"incomplete"}
        assert len(changed) == len(outcome.lost) + len(outcome.incomplete), (page, table)
        assert set(outcome.lost) == before.keys() - after.keys() or version == 1
        # The inner pages of a table with row ids hold no rows.
        only_points = kind == "internal" and (table, version) == ("events", 2)
        if table not in ("events", "lots", "plans") or only_points:
            assert changed == set(), (page, table)
        if table == "events" and version == 2:
            assert len(changed) <= 4
        Logbook(records).restore(whole)
        assert histories(everything(records)) == histories(before)


def test_a_damaged_index_stops_no_backup_and_the_kept_file_can_be_restored(logbook, tmp_path):
    before = fill(logbook.path, 43)
    zero(logbook.path, max(p for p, own in owners(logbook.path).items() if "lot_words" in own[0]))
    damaged = logbook.path.read_bytes()
    outcome = logbook.back_up(tmp_path / "backup")
    assert (outcome.lots, outcome.was_damaged, everything(tmp_path / "backup")) == (
        43,
        True,
        before,
    )
    aside = logbook.restore(None).aside
    assert (aside.read_bytes(), len(logbook.search(Filter("L-")))) == (damaged, 43)
    assert Logbook(tmp_path / "new").restore(aside).lots == 43
    assert everything(tmp_path / "new") == before


def test_a_lot_after_the_backup_gets_its_lost_plan_from_the_backup(logbook, tmp_path):
    logbook.save(record_of(["7"], PLAN, "old"))
    logbook.back_up(tmp_path / "backup")
    logbook.save(record_of(["7"], PLAN, "new"))
    logbook.close()
    zero(logbook.path, next(p for p, own in owners(logbook.path).items() if own[0] == "plans"))
    assert logbook.restore(tmp_path / "backup").lost == ()
    assert list(everything(logbook.path)) == ["new", "old"]


@pytest.mark.parametrize("header_too", [False, True])
def test_a_crashed_computers_newest_lots_are_in_its_log(logbook, tmp_path, header_too):
    fill(logbook.path, 3)
    for number in range(8):
        logbook.save(record_of(["7"], PLAN, f"N-{number}"))
    for suffix in ("", "-wal"):
        shutil.copy(f"{logbook.path}{suffix}", tmp_path / f"crashed{suffix}")
    if header_too:
        zero(tmp_path / "crashed", 0)
    assert Logbook(tmp_path / "new").restore(tmp_path / "crashed").lots == 11
    assert everything(tmp_path / "new") == everything(logbook.path)


def test_restoring_adds_the_backup_and_keeps_what_came_after(logbook, tmp_path):
    old = logbook.save(record_of(["74"], lot="old"))
    logbook.back_up(tmp_path / "backup")
    old = logbook.save(old.with_readings(readings("74.1")))
    assert (logbook.restore(tmp_path / "backup").lots, logbook.load(old.id)) == (0, old)
    with Logbook(tmp_path / "other") as other:
        other.save(record_of(["74"], lot="new"))
        assert other.restore(tmp_path / "backup").lots == 1
    assert list(everything(tmp_path / "other")) == ["new", "old"]


def test_what_is_no_backup_is_refused(logbook, tmp_path):
    with closing(sqlite3.connect(tmp_path / "foreign")) as connection:
        connection.execute("CREATE TABLE a (b)")
    (tmp_path / "empty").touch()
    (tmp_path / "text").write_text("no database " * 999)
    for name in ("foreign", "empty", "absent", "text"):
        with pytest.raises(StorageError, match=name):
            logbook.restore(tmp_path / name)


def test_damaged_records_are_not_replaced_under_an_open_window(logbook, home):
    fill(logbook.path, 3)
    zero(logbook.path, 0)
    window = Instance(home)
    window.claim()
    with pytest.raises(StorageError, match="in the window"):
        restore_from_outside(None)
    window.release()
    assert restore_from_outside(None).lots == 3


class TestConflicts:
    @pytest.fixture
    def record(self, logbook, tmp_path):
        begun = logbook.save(record_of(["7.1", "7.3"], PLAN, "both"))
        logbook.back_up(tmp_path / "other")
        with Logbook(tmp_path / "other") as other:
            other.save(begun.with_readings(readings("11.9")).with_confirmation(2).reviewed())
            other.save(record_of(["7"], PLAN, "theirs"))
        self.accepted = logbook.save(begun.with_readings(readings("7.2")))
        assert logbook.restore(tmp_path / "other").conflicts == ("both",)
        return logbook.load(begun.id)

    def test_both_histories_are_kept_and_other_lots_are_restored(self, logbook, record):
        assert (record.status, record.lot.decision) == (Status.CONFLICT, None)
        assert {each.status for each in record.histories} == {Status.ACCEPT, Status.REJECT}
        assert set(everything(logbook.path)) == {"both", "theirs"}
        with pytest.raises(InputError, match="settled first"):
            record.voided(SIGNED)
        with pytest.raises(ConflictError):
            logbook.save(self.accepted.voided(SIGNED))

    @pytest.mark.parametrize("choice", [0, 1])
    def test_a_signed_settlement_chooses_one(self, logbook, record, choice, tmp_path):
        with pytest.raises(SignatureNeededError):
            settle(logbook, record, choice, None)
        settle(logbook, record, choice, SIGNED)
        Logbook(tmp_path / "other").restore(logbook.path)
        settled = everything(tmp_path / "other")["both"]
        assert settled.status == record.histories[choice].status
        assert [each.events for each in settled.set_aside] == [record.histories[1 - choice].events]
        assert logbook.save(logbook.load(record.id).voided(SIGNED)).status is Status.VOID

    def test_two_settlements_that_differ_are_a_conflict_again(self, logbook, record, tmp_path):
        with Logbook(tmp_path / "other") as other:
            other.restore(logbook.path)
            settle(other, other.load(record.id), 0, SIGNED)
        settle(logbook, record, 1, SIGNED)
        assert logbook.restore(tmp_path / "other").conflicts == ("both",)


def test_a_clock_that_is_set_back_changes_no_order(logbook, tmp_path):
    first = logbook.save(record_of(["7"], PLAN, "L-1"))
    again = record_of(["7"], PLAN, "L-1")
    events = tuple(replace(event, at="2020-01-01T12:00:00+00:00") for event in again.events)
    again = logbook.save(replace(again, events=events))
    with Logbook(tmp_path / "restored") as restored:
        restored.restore(logbook.path)
        for each in (logbook, restored):
            assert (len(repeat_warnings(each, again)), repeat_warnings(each, first)) == (1, [])
            assert find_record(each, "L-1")[0] == again
            assert each.search(Filter())[0].time.year == 2020


class TestDailyBackups:
    def test_one_a_day_and_old_ones_thinned(self, logbook, home, tmp_path):
        (folder := tmp_path / "safe").mkdir()
        (folder / "ASPlan another station 2020-01-01.sqlite").touch()
        change_settings(home, backup_folder=str(folder))
        assert back_up_daily(logbook, date(2026, 1, 1)) is None
        logbook.save(record_of(["7"], PLAN))
        days = [date(2026, 1, 1) + timedelta(count) for count in range(20)]
        assert [back_up_daily(logbook, day).lots for day in days] == [1] * 20
        assert back_up_daily(logbook, days[-1]) is None
        kept = sorted(path.stem[-5:] for path in folder.iterdir())
        assert kept == ["01-01", "01-04", "01-11", *(f"01-{day}" for day in range(14, 21))]

    def test_years_of_them_stay_few(self):
        kept = set()
        for count in range(3 * 365):
            kept = days_kept({*kept, date(2024, 1, 1) + timedelta(count)})
        assert len(kept) <= 7 + 5 + 12 + 3
        assert {date(2024, 12, 31), date(2026, 1, 31), date(2026, 12, 6)} <= kept

    def test_a_drive_that_is_not_there_is_a_failure(self, logbook, home, tmp_path):
        logbook.save(record_of(["7"], PLAN))
        change_settings(home, backup_folder=str(tmp_path / "unplugged"))
        with pytest.raises(StorageError, match="unplugged"):
            back_up_daily(logbook, date(2026, 1, 1))


@pytest.mark.parametrize(
    ("old", "new"), [(b"7.37.3", b"7.39.3"), (b'"mean":', b'"mean";'), (b"verdict", b"verd\xffct")]
)
def test_a_changed_byte_is_damage(logbook, tmp_path, old, new):
    before = fill(logbook.path, 5)
    logbook.back_up(tmp_path / "good")
    logbook.path.write_bytes(logbook.path.read_bytes().replace(old, new, 1))
    with pytest.raises(StorageError, match="damaged"):
        everything(logbook.path)
    assert len(logbook.back_up(tmp_path / "salvaged").incomplete) == 1
    assert logbook.restore(tmp_path / "good").incomplete == ()
    assert histories(everything(logbook.path)) == histories(before)


def test_a_file_that_is_cut_short_says_that_more_may_be_missing(logbook):
    fill(logbook.path, 20)
    logbook.path.write_bytes(logbook.path.read_bytes()[: 3 * PAGE_BYTES])
    assert "unknown number of lots" in " ".join(restore_from_outside(None).warnings)


def test_empty_records_do_not_replace_a_backup(logbook, tmp_path):
    fill(logbook.path, 3)
    logbook.back_up(tmp_path / "backup")
    logbook.path.write_bytes(b"")
    with pytest.raises(StorageError, match="left as it is"):
        logbook.back_up(tmp_path / "backup")
    assert len(everything(tmp_path / "backup")) == 3
