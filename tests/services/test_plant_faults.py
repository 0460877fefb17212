"""Wrong clocks, rival histories, and a plant that misbehaves."""

import random
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import psycopg
import pytest

from asplan_gui.core import progress
from asplan_gui.core.inspection.queries import Query, QueryKind
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.reading import count_reading
from asplan_gui.core.model.standard import MIL_STD_105E, Severity
from asplan_gui.records import record as record_module
from asplan_gui.records.database import Database
from asplan_gui.records.details import Details
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Signature, Status
from asplan_gui.records.listing import Filter
from asplan_gui.records.plant import server
from asplan_gui.records.plant.schema import MIGRATIONS
from asplan_gui.records.record import Record
from asplan_gui.services.records import supervising, syncing
from asplan_gui.services.records.history import history
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.scorecard import scorecard
from asplan_gui.services.records.switching import new_record, switches_for
from asplan_gui.services.records.syncing import sync
from asplan_gui.system.errors import StorageError
from tests.builders import BORE, SLEEVE, part_of, readings, record_of, single, tabled

PAINT = part_of("Cover", tabled(MIL_STD_105E, 1.0, 50, characteristic="Paint"))
PIN = part_of("Pin", single(3, 1, usl=9))
SIGNED = Signature("Lead B", "Checked the parts")


@pytest.fixture
def stations(tmp_path):
    made = [Logbook(tmp_path / name / "records.sqlite") for name in "abc"]
    yield made
    for each in made:
        each.close()


def inspect(logbook, number, failures):
    details = Details(number, "Ann", "Acme", 50)
    record = new_record(PAINT, details, logbook)
    n = record.plan.stages[0].n
    return logbook.save(record.with_readings([count_reading(failures, n)]))


def sync_all(stations, url):
    for each in (*stations, *stations):
        sync(each, url)


def severity_at(logbook):
    return switches_for(PAINT, logbook, "Acme")[0].severity


def order_at(logbook):
    return [each.id for each in logbook.oldest_first()]


@pytest.mark.parametrize("seed", range(4))
def test_stations_agree_after_any_lots_outages_clocks_and_restores(
    stations, url, tmp_path, monkeypatch, seed
):
    chance, start, count = random.Random(seed), datetime.now(UTC), 0
    errors = [timedelta(days=365), timedelta(0), -timedelta(hours=3)]
    for step in range(60):
        at, act = chance.randrange(3), chance.random()
        time = (start + timedelta(seconds=step) + errors[at] * (step < 8 or at > 0)).isoformat()
        monkeypatch.setattr(record_module, "now", lambda time=time: time)
        if act < 0.65 and severity_at(stations[at]) is not Severity.DISCONTINUED:
            inspect(stations[at], f"L-{step}", 5 * (chance.random() < 0.3))
            count += 1
        elif act < 0.9:
            sync(stations[at], url)
        elif order_at(stations[at]):
            stations[at].back_up(tmp_path / "backup.sqlite")
            stations[at - 1].restore(tmp_path / "backup.sqlite")
    sync_all(stations, url)
    first, *others = [(order_at(each), severity_at(each)) for each in stations]
    assert (len(first[0]), others) == (count, [first] * 2)
    assert [each.id for each in stations[0].search(Filter("acme"))] == first[0][::-1]


def test_lots_that_an_earlier_release_left_in_order_of_arrival_are_put_right(
    stations, url, monkeypatch
):
    monkeypatch.setattr(record_module, "now", lambda: "2030-01-01T00:00:00+00:00")
    for each in stations:
        each.save(record_of(["7"], PIN, each.path.parent.name))
    sync_all(stations, url)
    with Database(stations[0].path) as database, database.writing() as connection:
        (first,) = connection.execute("SELECT min(began) FROM lot_index").fetchone()
        connection.execute("UPDATE lot_index SET began = began + 3 WHERE began = ?", [first])
        connection.execute("UPDATE lot_words SET rowid = rowid + 3 WHERE rowid = ?", [first])
        connection.execute("DELETE FROM marks WHERE name = 'ordered'")
    assert order_at(stations[0]) != order_at(stations[1])
    sync(stations[0], url)
    assert order_at(stations[0]) == order_at(stations[1])


def test_a_wrong_clock_is_reported(logbook, postgres, plant, url):
    assert sync(logbook, url).warnings == []
    late = "SELECT pg_catalog.clock_timestamp() - interval '1 year'"
    postgres.execute(
        plant, f"CREATE FUNCTION clock_timestamp() RETURNS timestamptz RETURN ({late})"
    )
    postgres.execute(plant, f"ALTER DATABASE {plant} SET search_path = public, pg_catalog")
    assert "A clock is wrong" in sync(logbook, url).warnings[0]


def test_two_dispositions_do_not_cancel_a_rejection(stations, url):
    here, there, _ = stations
    _, second = (inspect(here, number, 5) for number in ("L-1", "L-2"))
    sync_all(stations, url)
    for each, act in ((here, Disposition.RETURNED), (there, Disposition.SCRAPPED)):
        each.save(each.load(second.id).with_disposition(Disposal(act), SIGNED))
    sync_all(stations, url)
    assert here.load(second.id).status is Status.CONFLICT
    assert {severity_at(each) for each in stations} == {Severity.TIGHTENED}
    assert inspect(there, "L-3", 0).status is Status.ACCEPT
    again = new_record(PAINT, Details("L-2", "Ann", "Acme", 50), there)
    assert [query.kind for query in again.queries] == [QueryKind.REJECTED_BEFORE]
    (acme,) = scorecard(there, Filter()).suppliers
    assert (acme.judged, acme.rejected) == (3, 2)


def test_two_records_of_one_lot_count_once_and_as_rejected(stations, url):
    for each, failures in zip(stations, (0, 5, 0), strict=True):
        inspect(each, "L-1", failures)
    sync_all(stations, url)
    (acme,) = scorecard(stations[0], Filter()).suppliers
    assert (acme.judged, acme.rejected) == (1, 1)


def test_what_is_fetched_while_the_bench_works_is_not_sent_back(stations, url, monkeypatch):
    def record_a_lot(_):
        own.append(there.save(record_of([1, 2, 3], PIN, f"Own {len(own)}")))

    def send(self, batch, usual=server.Server.send):
        sent.extend(row[2] for row in batch.events)
        return usual(self, batch)

    here, there, _ = stations
    for number in range(8):
        here.save(record_of([1, 2, 3], PIN, f"L-{number}"))
    sync(here, url)
    own, sent = [], []
    monkeypatch.setattr(server, "_EVENTS_A_FETCH", 7)
    monkeypatch.setattr(server.Server, "send", send)
    with progress.watched_by(lambda share: len(own) < 5 and record_a_lot(share)):
        sync(there, url)
    sync_all(stations, url)
    assert sent == [event.id for record in own for event in record.events]
    assert [len(each.search(Filter())) for each in stations] == [13] * 3


def test_a_station_that_cannot_send_still_fetches(stations, url, monkeypatch):
    monkeypatch.setattr(server, "SECONDS_TO_WAIT_FOR_TURN", 0.1)
    here, there, frozen = stations
    for each in stations:
        inspect(each, each.path.parent.name, 0)
    sync(there, url)
    with frozen.exchange() as ours:
        batch = ours.unsent()
    # As an earlier release does, it holds its turn in an open transaction.
    with psycopg.connect(url, autocommit=True) as connection, connection.transaction():
        server.Server(connection).send(batch)
        with pytest.raises(StorageError, match="holding up"):
            sync(here, url)
    assert (len(order_at(here)), "Not synced" in syncing.state_text(here)) == (2, True)


def test_a_batch_is_one_message_so_a_frozen_station_holds_no_lock(logbook, url, tmp_path):
    inspect(logbook, "L-1", 0)
    with logbook.exchange() as ours:
        batch = ours.unsent()
    with (
        psycopg.connect(url, autocommit=True) as connection,
        (tmp_path / "trace").open("w") as file,
    ):
        connection.pgconn.trace(file.fileno())
        assert server.Server(connection).send(batch) == len(batch.events)
        connection.pgconn.untrace()
    assert re.findall(r"\tF\t[0-9]+\t(\w+)", (tmp_path / "trace").read_text()) == ["Query"]


def test_a_server_that_stops_replying_ends_the_sync(logbook, postgres, plant, url, monkeypatch):
    monkeypatch.setattr(server, "SECONDS_TO_ANSWER", 0.3)
    with psycopg.connect(postgres.url(plant)) as other:
        other.execute("LOCK asplan.version")
        with pytest.raises(StorageError, match="stopped answering"):
            sync(logbook, url)


def test_a_database_that_is_not_utf8_is_refused_or_explained(logbook, postgres, plant):
    postgres.execute("postgres", f"CREATE DATABASE {plant}latin ENCODING LATIN1 TEMPLATE template0")
    old = postgres.url(f"{plant}latin")
    with pytest.raises(StorageError, match="UTF-8"):
        syncing.set_up_plant(old)
    postgres.execute(
        f"{plant}latin", "".join(MIGRATIONS[:2]) + "UPDATE asplan.version SET version = 2"
    )
    logbook.save(record_of(["7"], PIN, inspector="Łukasz"))
    for act in (syncing.join, sync):
        with pytest.raises(StorageError, match="createdb -E UTF8"):
            act(logbook, old)


def test_a_nul_is_kept_out_and_one_that_is_there_breaks_no_view(logbook, postgres, plant, url):
    query = Query(QueryKind.ENTRIES_WAITING, text="7\0\\u0000")
    held = record_of(["7.1"], PIN).with_queries([query])
    assert held.queries[0].text == "7\ufffd\\u0000"
    as_released = replace(held.events[-1], data=held.events[-1].data.replace("\\ufffd", "\\u0000"))
    stored = logbook.save(replace(held, events=(*held.events[:-1], as_released), _known=None))
    assert logbook.load(stored.id).queries == (query,)
    sync(logbook, url)
    assert postgres.execute(plant, "SELECT lot, status FROM asplan.lot_verdicts") == [
        ("L-1", "held")
    ]


def test_init_gives_back_the_rights_that_a_restore_left_out(logbook, postgres, plant, url):
    postgres.execute(plant, "REVOKE ALL ON ALL TABLES IN SCHEMA asplan FROM asplan_station")
    inspect(logbook, "L-1", 0)
    with pytest.raises(StorageError, match="permission"):
        sync(logbook, url)
    syncing.set_up_plant(postgres.url(plant))
    assert sync(logbook, url).sent > 0


def test_changes_that_do_not_contradict_each_other_are_joined(stations, postgres, plant, url):
    begun = stations[0].save(Record(SLEEVE).with_details(Details("L-1", "Ann")))
    sync_all(stations, url)
    acts = [
        lambda lot: lot.on(0).with_readings(readings("12.01", "11.99", "12.00")),
        lambda lot: (
            lot.with_details(replace(lot.details, inspector="Bo", note="Wet box"))
            .on(1)
            .with_readings(readings("50.02", "49.97", "50.05"))
        ),
        lambda lot: lot.on(2).with_readings([count_reading(0, 8)]),
    ]
    for each, act in zip(stations, acts, strict=True):
        each.save(act(each.load(begun.id)))
    sync_all(stations, url)
    first, *others = (each.load(begun.id) for each in stations)
    assert (first.status, first.details.note, others) == (Status.ACCEPT, "Wet box", [first] * 2)
    assert [len(each.values) for each in first.characteristics] == [3, 3, 8]
    assert postgres.execute(plant, "SELECT status FROM asplan.lot_verdicts") == [("accept",)]
    assert sum("joined" in step.what for step in history(first)) == 2


def test_stations_that_join_at_the_same_time_write_the_same_rows(stations, url, tmp_path):
    here, there, _ = stations
    lot = inspect(here, "L-1", 5)
    sync_all(stations, url)
    for each in (here, there):
        each.save(each.load(lot.id).with_disposition(Disposal(Disposition.RETURNED), SIGNED))
    for source, target in ((here, there), (there, here)):
        source.back_up(tmp_path / "backup.sqlite")
        target.restore(tmp_path / "backup.sqlite")
    for each in (here, there):
        with each.exchange() as ours:
            assert ours.join_histories() == 1
    assert here.load(lot.id) == there.load(lot.id)
    assert (here.load(lot.id).status, here.load(lot.id).disposition) == (
        Status.REJECT,
        Disposition.RETURNED,
    )


def test_a_renamed_or_enlarged_part_keeps_its_switching_and_one_history(stations, url):
    here, there, _ = stations
    for number in ("L-1", "L-2"):
        inspect(here, number, 5)
    lid = Part((*PAINT.characteristics, BORE), PAINT.header.renamed("Lid"))
    again = new_record(lid, Details("L-2", "Ann", "Acme", 50), here)
    assert again.switches[0].severity is Severity.TIGHTENED
    assert QueryKind.REJECTED_BEFORE in [query.kind for query in again.queries]
    third = (
        new_record(lid, Details("L-3", "Ann", "Acme", 50), here).with_plan_confirmed().reviewed()
    )
    here.save(third.with_readings([count_reading(5, third.plan.stages[0].n)]))
    sync_all(stations, url)
    (acme,) = scorecard(there, Filter()).suppliers
    assert (there.subjects(), acme.parts[0].subject, acme.rejected) == (
        [("Lid", "")],
        ("Lid", ""),
        3,
    )
    assert len(supervising.trend_of(there, Filter(), ("Lid", ""), "Paint")) == 3
    # A station that still has the old file sees the new lots too.
    assert len(there.histories(PAINT, "Acme")[0].outcomes) == 3


@pytest.mark.parametrize(
    ("failures", "severity"), [([5, 5, 0, 0, 0, 0, 0], "tightened"), ([0] * 10, "normal")]
)
def test_nothing_is_relaxed_until_the_first_fetch_is_complete(
    stations, url, tmp_path, failures, severity
):
    old, new, _ = stations
    for number, each in enumerate(failures):
        inspect(old, f"L-{number}", each)
    old.back_up(tmp_path / "part.sqlite")
    syncing.join(new, url)
    new.restore(tmp_path / "part.sqlite")
    switch = switches_for(PAINT, new, "Acme")[0]
    assert (switch.severity, switch.may_reduce) == (severity, False)
    sync(new)
    switch = switches_for(PAINT, new, "Acme")[0]
    assert (switch.severity, switch.may_reduce) == ("normal", severity == "normal")


def test_a_row_that_the_views_cannot_read_stops_no_station(logbook, postgres, plant, url):
    record = record_of(["7.1", "7.3", "7.2"], PIN)
    bad = replace(record.events[-1], data='{"mean": "none"}')
    logbook.save(replace(record, events=record.events[:-1], _known=None))
    sync(logbook, url)
    row = [record.id, len(record.events) - 1, bad.id, bad.at, bad.data, record.events[-2].id]
    insert = """INSERT INTO asplan.events (lot_id, number, id, at, data, parent, kind, person,
        reason, position, typed, station, check_number, item)
        VALUES (%s, %s, %s, %s, %s, %s, 'verdict', '', '', 3, 'accept', '', 0, '')"""
    postgres.execute(plant, insert, row)
    assert postgres.execute(plant, "SELECT status FROM asplan.lot_verdicts") == [("unsettled",)]
