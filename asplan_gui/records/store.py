"""Records into the database and back."""

import hashlib
import sqlite3
from collections.abc import Iterable
from dataclasses import fields, replace
from decimal import Decimal
from functools import lru_cache

from asplan_gui.core.model.plan import Plan
from asplan_gui.files.errors import StorageError
from asplan_gui.files.plan_file import decode_plan, encode_plan
from asplan_gui.records.database import Database
from asplan_gui.records.errors import ConflictError
from asplan_gui.records.events import Event, Kind
from asplan_gui.records.index import update_index
from asplan_gui.records.record import Record
from asplan_gui.text.language import tr

_COLUMNS = ("lot_id", "number", "parent", *(each.name for each in fields(Event)))


@lru_cache(maxsize=64)
def stored_plan(file: str) -> Plan:
    """The plan in a row of `plans`."""
    return decode_plan(file.encode(), tr("The lot's plan"))


def save(database: Database, record: Record, *together: Record) -> Record:
    """Add the events that are not stored yet: all of them, or none."""
    with database.writing() as connection:
        for each in (record, *together):
            append(connection, each)
    return replace(record, stored=len(record.events))


def append(connection: sqlite3.Connection, record: Record) -> None:
    """Add the record's new events, inside the caller's transaction."""
    if record.is_practice:
        raise ValueError("a practice lot never enters the records")
    count = "SELECT coalesce(max(number) + 1, 0) FROM events WHERE lot_id = ?"
    if connection.execute(count, [record.id]).fetchone()[0] != record.stored:
        raise ConflictError
    if record.stored == 0:
        file, specification = encode_plan(record.plan), record.plan.specification
        plan_id = hashlib.sha256(file).hexdigest()
        connection.execute(
            "INSERT OR IGNORE INTO plans VALUES (?, ?, ?, ?)",
            [plan_id, specification.part, specification.characteristic, file.decode()],
        )
        connection.execute("INSERT INTO lots VALUES (?, ?)", [record.id, plan_id])
    connection.executemany(
        f"INSERT INTO events ({', '.join(_COLUMNS)}) VALUES (:{', :'.join(_COLUMNS)})",
        (
            vars(event)
            | {"lot_id": record.id, "number": number, "kind": event.kind.value}
            | {"parent": record.events[number - 1].id if number else None}
            | {"value": None if event.value is None else str(event.value)}
            for number, event in enumerate(record.events[record.stored :], record.stored)
        ),
    )
    update_index(connection, record)


def load(database: Database, lot_id: str) -> Record | None:
    """The record with this id, if there is one."""
    with database.reading() as connection:
        return fetch(connection, lot_id)


def fetch(connection: sqlite3.Connection, lot_id: str) -> Record | None:
    """As `load`, on a connection that the caller holds."""
    plan = connection.execute(
        "SELECT file FROM lots JOIN plans ON plans.id = plan_id WHERE lots.id = ?", [lot_id]
    ).fetchone()
    if plan is None:
        return None
    rows = connection.execute(
        "SELECT kind, position, typed, value, data, person, reason, at, id, station "
        "FROM events WHERE lot_id = ? ORDER BY number",
        [lot_id],
    )
    events = tuple(
        Event(_kind(kind), position, typed, None if value is None else Decimal(value), *rest)
        for kind, position, typed, value, *rest in rows
    )
    return Record(stored_plan(plan[0]), events, len(events), lot_id)


def stored_among(database: Database, event_ids: Iterable[str]) -> set[str]:
    """Those of the ids that some stored event has."""
    with database.reading() as connection:
        query = "SELECT 1 FROM events WHERE id = ?"
        return {each for each in event_ids if connection.execute(query, [each]).fetchone()}


def _kind(stored: str) -> Kind:
    try:
        return Kind(stored)
    except ValueError:
        message = tr("This lot was changed by a newer ASPlan. Update ASPlan to open it.")
        raise StorageError(message) from None
