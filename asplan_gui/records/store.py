"""Records into the database and back."""

import hashlib
import sqlite3
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import lru_cache

from asplan_gui.core import progress
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import decode_part, encode_part
from asplan_gui.records.branches import Link, histories_of
from asplan_gui.records.database import Database
from asplan_gui.records.digests import EVENT_COLUMNS, check_digest, insert_events
from asplan_gui.records.errors import ConflictError
from asplan_gui.records.events import Event
from asplan_gui.records.index import update_index
from asplan_gui.records.listing import HIGHEST_RANK, moment
from asplan_gui.records.outcomes import Delivered, Outcome, outcome_of
from asplan_gui.records.record import Record
from asplan_gui.records.rows import link_of
from asplan_gui.text.language import tr

# Lots that two stations give one rank then have room beside each other, without moving later ones.
_RANK_STEP = 100
# Few enough that the bench never waits long for its turn to write.
_SUMMED_TOGETHER = 200


@lru_cache(maxsize=64)
def stored_part(file: str) -> Part:
    """The plan in a row of `plans`."""
    return decode_part(file.encode(), tr("The lot's plan"))


def save(database: Database, record: Record, *together: Record) -> Record:
    """Add the events that are not stored yet: all of them, or none."""
    with database.writing() as connection:
        for each in (record, *together):
            append(connection, each)
    return replace(record, stored=len(record.events), signatures=())


def append(connection: sqlite3.Connection, record: Record) -> None:
    """Add the record's new events, inside the caller's transaction."""
    if record.is_practice:
        raise ValueError("a practice lot never enters the records")
    count = connection.execute("SELECT count(*) FROM events WHERE lot_id = ?", [record.id])
    if count.fetchone()[0] != record.stored + record.branches.count:
        raise ConflictError
    if record.stored == 0:
        (last,) = connection.execute("SELECT max(began) FROM lot_index").fetchone()
        lot = [record.id, keep_plan(connection, record.part), rank_after(last, record.events[0].at)]
        connection.execute("INSERT INTO lots VALUES (?, ?, ?)", lot)
    rows = (
        _row(record.id, number, record.events[number - 1].id if number else None, event)
        for number, event in enumerate(record.events[record.stored :], record.stored)
    )
    insert_events(connection, rows, if_new=False)
    update_index(connection, record)


def keep_plan(connection: sqlite3.Connection, part: Part, file: str = "") -> str:
    """Store a plan, as `file` if it has one already, and return its id."""
    has_others = part.header.former_names or part.header.approval or part.has_machine_names
    if not file and has_others and has_old_plant(connection):
        part = part.for_old_plant
    file = file or encode_part(part.as_recorded).decode()
    row = [plan_id_of(file), *part.subject, file]
    connection.execute("INSERT OR IGNORE INTO plans VALUES (?, ?, ?, ?)", row)
    return row[0]


def has_old_plant(connection: sqlite3.Connection) -> bool:
    """Whether the station's plant may have stations of release 0.2."""
    return bool(connection.execute("SELECT 1 FROM marks WHERE name = 'old plant'").fetchone())


def plan_id_of(file: str) -> str:
    """A plan is named by its content, so that no two stations can disagree about it."""
    return hashlib.sha256(file.encode()).hexdigest()


def rank_after(last: int | None, at: str) -> int:
    """A new rank: the time in microseconds, raised if need be to follow the last rank."""
    return max(moment(datetime.fromisoformat(at)), min(last or 0, HIGHEST_RANK) + _RANK_STEP)


def load(database: Database, lot_id: str) -> Record | None:
    """The record with this id, if there is one."""
    with database.reading() as connection:
        return fetch(connection, lot_id)


def fetch(connection: sqlite3.Connection, lot_id: str) -> Record | None:
    """As `load`, on a connection that the caller holds."""
    query = "SELECT file FROM lots JOIN plans ON plans.id = plan_id WHERE lots.id = ?"
    if (plan := connection.execute(query, [lot_id]).fetchone()) is None:
        return None
    query = f"SELECT digest, {EVENT_COLUMNS} FROM events WHERE lot_id = ? ORDER BY number, id"
    rows = connection.execute(query, [lot_id]).fetchall()
    for row in rows:
        check_digest(row[1:], row[0])
    return record_from(stored_part(plan[0]), lot_id, [link_of(row[1:]) for row in rows])


def summed_up(database: Database, lots: list[Delivered]) -> list[Delivered]:
    """The lots, with the outcome of each that an earlier ASPlan indexed. That is done only once."""
    old = [at for at, lot in enumerate(lots) if lot.status is None]
    for first in range(0, len(old), _SUMMED_TOGETHER):
        progress.report(first / len(old))
        with database.reading() if database.only_reads else database.writing() as connection:
            records = {
                at: fetch(connection, lots[at].id) for at in old[first : first + _SUMMED_TOGETHER]
            }
            if not database.only_reads:
                update_index(connection, *filter(None, records.values()))
        for at, record in records.items():
            lots[at] = lots[at]._replace(**(outcome_of(record) if record else Outcome())._asdict())
    return [lot for lot in lots if lot.status] if old else lots


def record_from(part: Part, lot_id: str, links: Sequence[Link]) -> Record | None:
    """The record that a lot's stored events make. `links` are in order of number and id."""
    events, branches = histories_of(links)
    return Record(part, events, len(events), lot_id, branches) if events else None


def _row(lot_id: str, number: int, parent: str | None, event: Event) -> tuple[object, ...]:
    value = None if event.value is None else str(event.value)
    who = (event.person, event.reason)
    what = (event.position, event.typed, value, event.data)
    return (
        lot_id,
        number,
        event.id,
        event.at,
        event.kind.value,
        *who,
        *what,
        parent,
        event.station,
        event.characteristic,
        event.item,
    )
