"""Stations and a real PostgreSQL end with the same records, whatever happens on the way."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

import psycopg
import pytest

from asplan_gui.core import progress
from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.records import store
from asplan_gui.records.database import Database
from asplan_gui.records.details import Details
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Signature, Status
from asplan_gui.records.listing import Filter
from asplan_gui.records.plant.schema import MIGRATIONS
from asplan_gui.records.plant.server import Server
from asplan_gui.services.inspection.catalogue import list_issued
from asplan_gui.services.records import syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.supervising import settle
from asplan_gui.services.records.syncing import sync
from asplan_gui.system.errors import StorageError
from tests.builders import (
    BUSH,
    RING,
    SLEEVE,
    as_part,
    changed,
    example_lot,
    only,
    part_of,
    readings,
    record_of,
    single,
)
from tests.postgres import PASSWORD
from tests.services.conftest import Shift

PLAN = part_of("Pin", single(3, 1, usl=9))
SIGNED = Signature("Lead B", "Checked the parts")
CLOSE = example_lot("second-sample")


@pytest.fixture
def stations(tmp_path):
    made = [Logbook(tmp_path / name / "records.sqlite") for name in "abcd"]
    yield made
    for each in made:
        each.close()


def fill(logbook, count):
    with Database(logbook.path) as database, database.writing() as connection:
        for number in range(count):
            store.append(connection, record_of(["7.1", "7.3", "7.2"], PLAN, f"L-{number}"))


def records(logbook):
    return {record.id: record for _, record in logbook.matching(Filter())}


def assert_all_alike(stations, url, count):
    for each in (*stations, *stations):
        sync(each, url)
    first, *others = map(records, stations)
    assert (len(first), others) == (count, [first] * len(others))
    with psycopg.connect(url) as connection:
        (stored,) = connection.execute("SELECT count(*) FROM asplan.events").fetchone()
    assert stored == sum(len(each.events) + each.branches.count for each in first.values())


def test_a_lot_begun_at_one_station_is_finished_at_another(tmp_path, url, monkeypatch):
    shifts = [Shift(tmp_path / name) for name in "ab"]
    for shift, name, sample in zip(shifts, "AB", (CLOSE[:22], CLOSE[22:]), strict=True):
        monkeypatch.setenv("ASPLAN_STATION", name)
        sync(shift.logbook, url)
        shift.open(RING)
        shift.enter("L-1", *["Ann"] * (name == "A"), *sample)
        sync(shift.logbook, url)
    first = shifts[0]
    assert (sync(first.logbook, url).sent, first.banner.tone) == (0, "next_sample")
    first.bench.follow_records()
    assert (first.banner.tone, first.logbook.search(Filter())[0].station) == ("accept", "A + B")
    assert len(first.logbook.search(Filter(station="B"))) == 1
    for shift in shifts:
        shift.close()


def test_a_conflict_takes_the_verdict_off_the_bench_until_it_is_settled(ring, stations, url):
    desk = stations[0]
    ring.enter(*CLOSE[:22])
    assert_all_alike([ring.logbook, desk], url, 1)
    desk.save(desk.load(ring.bench.record.id).voided(SIGNED))
    ring.enter(*CLOSE[22:])
    assert_all_alike([ring.logbook, desk], url, 1)
    ring.bench.follow_records()
    ring.enter("74.001")
    assert (ring.banner.headline, ring.loose) == ("NO VERDICT  lot L-1001", ["74.001"])
    settle(desk, desk.load(ring.bench.record.id), 0, SIGNED)
    assert_all_alike([ring.logbook, desk], url, 1)
    ring.bench.follow_records()
    assert (ring.typed, ring.loose, ring.banner.headline) == (
        CLOSE,
        ["74.001"],
        "ON HOLD  lot L-1001",
    )
    ring.answer("Remove")
    assert ring.banner.tone == "accept"


def test_repeating_a_sync_does_nothing_and_nothing_is_sent_back(stations, url):
    fill(stations[0], 120)
    assert "waiting to be sent: 120" in syncing.state_text(stations[0])
    results = [sync(stations[at], url) for at in (0, 0, 1, 1)]
    assert [(each.sent, each.fetched) for each in results] == [(600, 0), (0, 0), (0, 600), (0, 0)]
    assert syncing.state_text(stations[1]).endswith("waiting to be sent: 0.")


def test_a_long_fetch_cuts_through_lots_and_lets_the_bench_write(stations, url):
    def watch(share):
        if 0 < share < 1:
            fetcher.save(record_of(["7"], PLAN, f"meanwhile {share}"))

    sender, fetcher = stations[:2]
    # Its three events move every later lot off the edges of the batches.
    sender.save(record_of(["7.1", "7.2"], PLAN, "first"))
    fill(sender, 450)
    sync(sender, url)
    with progress.watched_by(watch):
        assert sync(fetcher, url).fetched == 2253
    assert_all_alike([sender, fetcher], url, 453)
    for text in ("L-199", "L-200", "L-449"):
        assert [each.lot for each in fetcher.search(Filter(text))] == [text]


@pytest.mark.parametrize("step", [2, 5, 7])
def test_the_server_stops_in_the_middle(stations, postgres, url, step):
    def watch(_):
        steps.append(None)
        if len(steps) == step:
            postgres.crash()

    steps = []
    fill(stations[0], 160)
    fill(stations[1], 160)
    sync(stations[1], url)
    try:
        with progress.watched_by(watch), pytest.raises(StorageError, match="plant's database"):
            sync(stations[0], url)
        stations[0].save(record_of(["7"], PLAN, "meanwhile"))
    finally:
        postgres.start()
    assert_all_alike(stations[:2], url, 321)


def test_stations_are_killed_while_they_send_and_while_they_fetch(stations, postgres, plant, url):
    def killed(logbook, when):
        environment = os.environ | {"ASPLAN_HOME": str(logbook.path.parent)}
        command = [sys.executable, "-m", "asplan_gui", "sync", url]
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not when():
                time.sleep(0.002)
            process.kill()
        return process.returncode

    sender, fetcher = stations[:2]
    fill(sender, 1000)
    assert killed(sender, lambda: postgres.execute(plant, "SELECT 1 FROM asplan.lots LIMIT 1")) < 0
    assert 0 < sync(sender, url).sent < 5000
    assert killed(fetcher, lambda: fetcher.search(Filter(), 1)) < 0
    assert 0 < len(records(fetcher)) < 1000
    assert_all_alike([sender, fetcher], url, 1000)


def test_a_slow_transaction_is_not_skipped(stations, postgres, plant, url):
    slow, *others = stations
    for each in stations:
        fill(each, 5)
    with slow.exchange() as ours:
        batch = ours.unsent()
    waiting = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    with ThreadPoolExecutor(3) as pool:
        with psycopg.connect(url, autocommit=True) as connection, connection.transaction():
            Server(connection).send(batch)
            syncs = [pool.submit(sync, each, url) for each in others]
            # Either they queue behind it or, if nothing makes them, they finish before it.
            while postgres.execute(plant, waiting)[0][0] + sum(each.done() for each in syncs) < 3:
                time.sleep(0.01)
        assert [each.result().sent for each in syncs] == [25] * 3
    assert_all_alike(stations, url, 20)


def test_a_plant_that_has_lost_its_records_gets_them_back(stations, postgres, url):
    fill(stations[0], 3)
    assert_all_alike(stations[:2], url, 3)
    fill(stations[2], 9)
    assert_all_alike(stations[2:0:-1], postgres.url(postgres.new_plant(), "bench"), 12)


def test_a_loss_that_the_plant_cannot_make_good_reaches_every_station(stations, url):
    here, there = stations[:2]
    voided, other = (here.save(record_of(["7.1", "7.3", "7.2"], PLAN, lot)) for lot in "AB")
    here.save(other.voided(Signature("Lead B", "Sent in time")))
    sync(here, url)
    here.save(voided.voided(Signature("Lead B", "Sent too late")))
    here.close()
    here.path.write_bytes(here.path.read_bytes().replace(b"Sent ", b"Sant "))
    assert here.restore(None).incomplete == ("A", "B")
    for each in (here, there):
        sync(each, url)
        assert [lot.status for lot in each.search(Filter())] == ["void", "incomplete"]
    with psycopg.connect(url) as connection:
        found = connection.execute("SELECT status FROM asplan.lot_verdicts").fetchall()
    assert sorted(found) == [("unsettled",), ("void",)]


def test_a_published_revision_reaches_every_stations_next_lot(shift, stations, url):
    def publish(revision, **changes):
        plan = part_of("Ring", only(changed(RING, **changes)), revision=revision)
        syncing.publish(desk, as_part(plan), Signature("Lead B", "Published"))
        sync(desk, url)
        sync(shift.logbook, url)
        shift.bench.station.take_listings(list_issued(shift.logbook, ""), ())

    syncing.join(desk := stations[0], url)
    publish(revision="B")
    shift.enter("Ring", "L-1", "Ann", *example_lot("accept"))
    publish(revision="C", usl=Decimal("74.05"))
    assert [(each.part, each.revision) for each in shift.bench.station.parts] == [("Ring", "C")]
    shift.enter("L-2")
    assert (shift.bench.record.part.header.revision, shift.banner.tone) == ("C", "query")


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE asplan.events SET typed = ''",
        "DELETE FROM asplan.events",
        "TRUNCATE asplan.lots CASCADE",
        "UPDATE asplan.version SET version = 9",
        "DROP VIEW asplan.lot_verdicts",
        "INSERT INTO asplan.events (sent_by) VALUES ('another')",
    ],
)
def test_a_station_can_only_read_and_append(url, statement):
    with psycopg.connect(url) as connection, pytest.raises(psycopg.errors.InsufficientPrivilege):
        connection.execute(statement)


def test_the_schema_is_versioned_and_append_only(postgres, plant, url, logbook):
    assert syncing.set_up_plant(postgres.url(plant)) is False
    with pytest.raises(psycopg.Error, match="append-only"):
        postgres.execute(plant, "DELETE FROM asplan.events")
    with pytest.raises(StorageError, match="not set up"):
        syncing.join(logbook, postgres.url(postgres.new_database()))
    postgres.execute(plant, "UPDATE asplan.version SET version = 99")
    with pytest.raises(StorageError, match="newer ASPlan"):
        sync(logbook, url)


def test_an_unsound_row_costs_its_lot_the_verdict_and_stops_nothing(stations, postgres, plant, url):
    faults = [
        ("correction", 0, "", "NaN", ""),
        ("correction", 7, "", "1", ""),
        ("correction", None, "", "1", ""),
        ("verdict", 3, "ship it", None, '{"mean": "1", "s": "1", "q": "1", "version": "1"}'),
        ("verdict", 2, "accept", None, '{"mean": "1", "s": "1", "q": "1", "version": "1"}'),
        ("details", None, "", None, '{"lot": 7}'),
        ("queries", None, "", None, '[{"kind": "new"}]'),
        ("settlement", None, "", None, "7"),
        ("something new", None, "", None, ""),
    ]
    fill(stations[0], len(faults) + 1)
    sync(stations[0], url)
    insertion = """INSERT INTO asplan.events (kind, position, typed, value, data, lot_id, number,
        parent, id, at, person, reason, station, check_number, item)
        VALUES (%s, %s, %s, %s, %s, %s, 5, %s, gen_random_uuid(), '2026-01-05T10:00:00+00:00',
        '', '', '', 0, '')"""
    for fault, record in zip(faults, records(stations[0]).values(), strict=False):
        postgres.execute(plant, insertion, [*fault, record.id, record.events[-1].id])
    assert "left out: 8" in sync(stations[1], url).warnings[0]
    statuses = [record.status for record in records(stations[1]).values()]
    assert statuses == [Status.INCOMPLETE] * len(faults) + [Status.ACCEPT]
    assert sync(stations[1], url).sent == 0


def test_the_views_say_what_the_records_say(stations, postgres, plant, url):
    here, there = stations[:2]
    Path(here.path).parent.mkdir()
    for version in (1, 2):
        here.restore(Path(__file__).parents[1] / "records" / "stored" / f"version-{version}.sqlite")
    done = record_of(["7.1", "7.3", "7.2"], PLAN, supplier="Ærø")
    here.save(done.without_entries_from(1, SIGNED).with_readings(readings("7.4")))
    bad = record_of(["11.9", "12.1", "12", "11.8", "12"], BUSH)
    here.save(bad.with_disposition(Disposal(Disposition.SCRAPPED), SIGNED))
    begun = [here.save(record_of(["7.1", "7.3"], PLAN, lot)) for lot in ("settled", "not")]
    there.restore(here.path)
    for record in begun:
        here.save(record.with_readings(readings("7.2")))
        there.save(record.with_readings(readings("7.5")))
    here.restore(there.path)
    settle(here, here.load(begun[0].id), 1, SIGNED)
    sync(here, url)
    for record in records(here).values():
        decision = record.lot.decision
        query = """SELECT lot, part, revision, supplier, status, n, mean, disposition
            FROM asplan.lot_verdicts WHERE lot_id = %s"""
        assert postgres.execute(plant, query, [record.id]) == [
            (
                *(
                    record.details.lot,
                    record.part.name,
                    record.part.header.revision,
                    record.details.supplier,
                ),
                "unsettled" if record.status.is_unsettled else record.status,
                *((decision.n, decision.mean) if decision else (None, None)),
                record.disposition,
            )
        ]
        query = "SELECT value FROM asplan.lot_readings WHERE lot_id = %s ORDER BY item"
        values = tuple(value for (value,) in postgres.execute(plant, query, [record.id]))
        assert values == (() if record.status.is_unsettled else record.values)


class TestPasswords:
    def test_libpqs_password_file_is_used(self, postgres, plant, logbook, tmp_path, monkeypatch):
        (file := tmp_path / "pgpass").write_text(f"*:*:*:guarded:{PASSWORD}\n")
        file.chmod(0o600)
        with pytest.raises(StorageError, match="no password"):
            syncing.join(logbook, postgres.url(plant, "guarded"))
        monkeypatch.setenv("PGPASSFILE", str(file))
        syncing.join(logbook, postgres.url(plant, "guarded"))
        assert sync(logbook).warnings == []

    def test_one_in_an_address_is_used_once_and_never_kept(self, postgres, plant, logbook, home):
        url = postgres.url(plant, f"guarded:{PASSWORD}")
        assert sync(logbook, url).warnings == []
        with pytest.raises(InputError, match="stores no password"):
            syncing.join(logbook, url)
        logbook.close()
        assert not any(PASSWORD.encode() in path.read_bytes() for path in home.iterdir())

    @pytest.mark.parametrize(
        "password", ["s3cret", "s3cret%zz", "a@s3cret", "a/s3cret", "s3cret/a"]
    )
    def test_no_message_has_one(self, postgres, plant, logbook, password):
        for url in (
            postgres.url(plant, f"guarded:{password}"),
            postgres.url(plant, f"guarded%3A{password}"),
            f"host={postgres.folder} port=5432 user=guarded;password={password}",
        ):
            with pytest.raises(ASPlanError) as refusal:
                sync(logbook, url)
            assert ("s3cret" in str(refusal.value), refusal.value.__cause__) == (False, None)


@pytest.mark.parametrize(
    "rule", [{}, {"rejects_outside": True}, {"distribution": "zero-bounded"}], ids=str
)
def test_what_earlier_stations_refuse_waits_for_a_newer_plant(logbook, postgres, plant, rule):
    old = postgres.new_database()
    postgres.execute(old, "".join(MIGRATIONS[:2]) + "UPDATE asplan.version SET version = 2")
    later = Details("L-1", "Ann", others=(("order", "PO-4471"),))
    record = record_of(["74.001"], single(5, 1, usl=75, **rule))
    logbook.save(record if rule else record.with_details(later))
    with pytest.raises(StorageError, match="plant init"):
        sync(logbook, postgres.url(old, "bench"))
    assert syncing.set_up_plant(postgres.url(old)) is True
    assert sync(logbook, postgres.url(old, "bench")).sent == len(record.events) + (not rule)


def test_a_plant_of_version_1_takes_parts_and_shows_them_once_it_is_upgraded(
    shift, postgres, plant
):
    old = postgres.new_database()
    postgres.execute(old, MIGRATIONS[0] + "UPDATE asplan.version SET version = 1")
    shift.open(SLEEVE, "Sleeve")
    shift.enter("L-1", "Ann", "12.01", "50.02", "11.99", "49.97", "12.00", "50.05", "2")
    assert sync(shift.logbook, postgres.url(old, "bench")).sent > 7
    assert syncing.set_up_plant(postgres.url(old)) is True
    assert postgres.execute(old, "SELECT lot, status, n FROM asplan.lot_verdicts") == [
        ("L-1", "reject", None)
    ]
    query = "SELECT characteristic, status, nonconforming FROM asplan.check_verdicts ORDER BY 1"
    assert postgres.execute(old, query) == [
        ("Bore", "accept", None),
        ("Burrs", "reject", 2),
        ("Length", "accept", None),
    ]
    query = "SELECT sum(items) FROM asplan.lot_readings GROUP BY check_number ORDER BY check_number"
    assert postgres.execute(old, query) == [(3,), (3,), (8,)]
