import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path

import pytest

from asplan_gui.cli.main import main
from asplan_gui.core.model.decision import Verdict
from asplan_gui.records import index, schema, store
from asplan_gui.records.database import Database
from asplan_gui.records.details import Details
from asplan_gui.records.dispositions import Disposition
from asplan_gui.records.errors import ConflictError
from asplan_gui.records.events import Kind, Signature, Status
from asplan_gui.records.listing import PAGE, Filter
from asplan_gui.records.record import Record
from asplan_gui.services.records.exporting import export_rows
from asplan_gui.services.records.history import history
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.lot_warnings import repeat_warnings
from asplan_gui.system.errors import StorageError
from tests.builders import (
    example_lot,
    example_lot_path,
    example_plan_path,
    part_of,
    readings,
    record_of,
    single,
)

ODD = "x'); DROP TABLE events; -- \"%_*"


def saved(database, *arguments, **details):
    return store.save(database, record_of(*arguments, **details))


def numbers(database, **wanted):
    return [lot.lot for lot in index.search(database, Filter(**wanted))]


def test_a_record_comes_back_whole_and_as_typed(database):
    record = saved(database, ["74,010", "7.4e1"], lot=ODD, size=90, note="µ")
    record = store.save(database, record.with_confirmation(1).reviewed())
    with Database(database.path) as other:
        assert store.load(other, record.id) == record
    assert numbers(database, text=ODD) == [ODD]


@pytest.mark.parametrize("statement", ["DELETE FROM {}", "UPDATE {} SET id = 'x'"])
@pytest.mark.parametrize("table", ["plans", "lots", "events"])
def test_rows_cannot_be_changed(database, statement, table):
    saved(database, ["74"])
    with pytest.raises(StorageError, match="append-only"), database.writing() as connection:
        connection.execute(statement.format(table))


def test_commits_are_synchronous(database):
    with database.reading() as connection:
        assert connection.execute("PRAGMA synchronous").fetchone() == (2,)


def test_two_copies_cannot_both_continue_one_lot(database):
    record = saved(database, ["74"])
    with Database(database.path) as other:
        store.save(other, record.with_readings(readings("74.1")))
    with pytest.raises(ConflictError):
        store.save(database, record.with_readings(readings("74.2")))
    assert [entry.typed for entry in store.load(database, record.id).entries] == ["74", "74.1"]


def test_a_full_disk_loses_nothing_and_can_be_tried_again(database):
    record = saved(database, ["74"], single(5000, 1, usl=75))
    more = record.with_readings(readings(*["74.5"] * 2000))
    with database.reading() as connection:
        connection.execute("PRAGMA max_page_count = 1")
    with pytest.raises(StorageError, match="disk is full"):
        store.save(database, more)
    assert store.load(database, record.id) == record
    database.close()
    assert len(store.load(database, store.save(database, more).id).entries) == 2001


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("PRAGMA user_version = 99", "newer ASPlan"),
        ("PRAGMA application_id = 1", "not hold ASPlan"),
    ],
)
def test_a_newer_or_foreign_database_is_left_alone(database, statement, cause):
    with database.writing() as connection:
        connection.execute(statement)
    database.close()
    before = database.path.read_bytes()
    with pytest.raises(StorageError, match=cause):
        saved(database, ["74"])
    assert database.path.read_bytes() == before


@pytest.mark.parametrize("version", range(1, schema.VERSION + 1))
def test_a_stored_sample_of_each_version_opens_whole(database, version):
    database.path.parent.mkdir()
    shutil.copy(STORED / f"version-{version}.sqlite", database.path)
    found = index.search(
        database, Filter(text="sample", subject=("Piston ring (example)", "diameter"))
    )
    assert [lot.status for lot in found] == [Status.VOID, Status.NEXT_SAMPLE, Status.REJECT]
    assert numbers(database, status=Status.VOID) == ["Sample 3"]
    record = store.load(database, found[2].id)
    assert (len(record.entries), record.details.size, record.status) == (22, 500, Status.REJECT)
    assert "Reading 1 changed from 73.999 to 74,2" in [step.what for step in history(record)]
    waiting = store.load(database, found[1].id)
    rest = readings(*example_lot("second-sample")[22:])
    assert store.save(database, waiting.with_readings(rest)).status is Status.ACCEPT


def test_details_that_a_later_release_added_are_kept_shown_and_found(logbook, tmp_path):
    later = Details.from_json('{"lot": "L-1", "inspector": "Ann", "order": "PO-4471"}')
    with Logbook(tmp_path / "later.sqlite") as other:
        saved = other.save(record_of(["74.001"]).with_details(later))
        other.back_up(tmp_path / "backup")
    assert logbook.restore(tmp_path / "backup").incomplete == ()
    record = logbook.load(saved.id)
    record = logbook.save(record.with_details(replace(record.details, note="dented")))
    assert record.details.stored["order"] == "PO-4471"
    assert "order: PO-4471" in " ".join(step.what for step in history(record))
    assert [lot.id for lot in logbook.search(Filter(text="4471"))] == [saved.id]


@pytest.mark.parametrize("version", [1, 2])
def test_commands_that_write_nothing_leave_older_records_as_they_are(home, capsys, version):
    home.mkdir()
    path = Path(shutil.copy(STORED / f"version-{version}.sqlite", home / "records.sqlite"))
    before, lot = path.read_bytes(), example_lot_path("accept")
    for command in (["lots"], ["decide", example_plan_path(), lot], ["backup", home / "b"]):
        assert main(list(map(str, command))) == 0
    assert ("Sample 3" in capsys.readouterr().out, path.read_bytes()) == (True, before)


def test_search_and_filters(database):
    saved(database, example_lot("accept"), lot="A-100", supplier="Müller Guss")
    saved(database, example_lot("reject"), lot="B-200", note="dented box")
    saved(database, ["1"], part_of("Pin", single(5, 1, usl=2)), lot="A-300")
    assert numbers(database) == ["A-300", "B-200", "A-100"]
    assert numbers(database, text="MÜLL") == numbers(database, text="100 ring") == ["A-100"]
    assert numbers(database, text="b") == numbers(database, text="dent") == ["B-200"]
    assert numbers(database, text="a-", status=Status.OPEN) == ["A-300"]
    assert numbers(database, subject=("Pin", "")) == ["A-300"]
    assert numbers(database, text="ring", since=datetime.now(UTC) + timedelta(1)) == []
    assert [lot.lot for lot in index.open_lots(database)] == ["A-300"]


def test_a_short_chinese_word_is_found_inside_a_name(database):
    saved(database, ["74"], lot="上海精工12")
    found = [numbers(database, text=each) for each in ("精工", "海", "海精工", "工精")]
    assert found == [["上海精工12"]] * 3 + [[]]


def test_an_export_runs_over_every_page(database, logbook):
    plan = single(2, 1, usl=9)
    with database.writing() as connection:
        for number in range(PAGE + 5):
            store.append(connection, record_of(["1", "2,5"], plan, lot=f"L{number}"))
    lots = list(export_rows(logbook, Filter(), each_reading=False))
    assert len({row[1] for row in lots[1:]}) == PAGE + 5
    assert dict(zip(*lots[:2], strict=True))["Mean"] == 1.75
    each = list(export_rows(logbook, Filter(text="L204"), each_reading=True))
    assert [row[6:9] for row in each[1:]] == [[1, 1, "1"], [2, 2.5, "2,5"]]


def test_a_lot_number_seen_before_warns_unless_that_lot_is_void(database, logbook):
    first, second = saved(database, ["74"], lot="A-1"), saved(database, ["74"], lot=" a-1")
    assert "seen before" in repeat_warnings(logbook, second)[0]
    assert repeat_warnings(logbook, first) == []
    store.save(database, first.voided(Signature("Lead B", "Wrong part")))
    assert repeat_warnings(logbook, second) == []


STORED = Path(__file__).parent / "stored"


def test_the_migration_keeps_every_row_and_chains_the_events(database):
    database.path.parent.mkdir()
    shutil.copy(STORED / "version-1.sqlite", database.path)
    with closing(sqlite3.connect(database.path)) as old:
        before = old.execute("SELECT * FROM events ORDER BY lot_id, number").fetchall()
    with database.reading() as connection:
        after = connection.execute("SELECT * FROM events ORDER BY lot_id, number").fetchall()
    assert [row[:11] for row in after] == before
    parents = [None if row[1] == 0 else last[2] for last, row in pairwise([None, *before])]
    assert [row[11] for row in after] == parents


def test_what_only_version_2_holds_opens_whole(logbook):
    logbook.path.parent.mkdir()
    shutil.copy(STORED / "version-2.sqlite", logbook.path)
    held, again, rejected = (record for _, record in logbook.matching(Filter("Bush")))
    assert (rejected.status, rejected.disposition) == (Status.REJECT, Disposition.SORTED)
    assert (again.status, again.latest(Kind.RETEST).typed) == (Status.ACCEPT, rejected.id)
    assert (held.status, held.queries[0].position, held.events[0].station) == ("held", 2, "Bench 1")
    assert logbook.informed(Record(held.part)).precedent.confirmed[0].mean == 74.05


@pytest.mark.parametrize(
    "limits", [{"usl": 9}, {"lsl": -5, "usl": 9}, {"lsl": 0, "usl": 9, "sigma": 1}]
)
@pytest.mark.parametrize("as_version_1", [False, True])
def test_a_stored_verdict_is_read_and_never_worked_out_again(logbook, limits, as_version_1):
    record = record_of(["2", "3", "4"], single(3, 1, **limits))
    *events, verdict = record.events
    figures = json.loads(verdict.data)
    if as_version_1:
        figures = {key: figures[key] for key in ("mean", "s", "q", "version")}
    # As if the code that judged this lot had been another.
    told = replace(verdict, typed="reject", data=json.dumps(figures))
    record = logbook.save(replace(record, events=(*events, told)))
    logbook.save(record.with_details(replace(record.details, note="later")))
    ((listing, read),) = logbook.matching(Filter())
    assert (listing.status, read.status) == (Status.REJECT, Status.REJECT)
    expected = record.plan.decide(record.values)
    assert read.lot.decision == replace(expected, verdict=Verdict.REJECT)
