"""Reading batches of rows, and merging them in. Restore, repair and sync all use this merge."""

import json
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from msgspec.structs import astuple

from asplan_gui.core.model.part import Part
from asplan_gui.records.digests import EVENT_COLUMNS, check_digest, insert_event
from asplan_gui.records.index import update_index
from asplan_gui.records.rows import (
    UNSOUND,
    Batch,
    EventRow,
    LotRow,
    Place,
    PublicationRow,
    RawRow,
    check_event,
    check_time,
    columns_of,
    loss_row,
    typed_row,
)
from asplan_gui.records.store import fetch, keep_plan, part_of_lot, plan_id_of, stored_part

# Few enough that the bench never waits long for its turn to write.
EVENTS_A_BATCH = 250
_AMONG = "IN (SELECT value FROM json_each(?))"


@dataclass
class Merged:
    """What a merge added. `refused` maps the id of each row that was left out to its lot's id."""

    lots: set[str] = field(default_factory=set)
    events: int = 0
    publications: int = 0
    refused: dict[str, str] = field(default_factory=dict)


def batch_after(connection: sqlite3.Connection, sequence: int) -> Batch:
    """The next events in this copy's order, in which each comes after the one it follows."""
    rows = connection.execute(
        f"SELECT sequence, digest, {EVENT_COLUMNS} FROM events WHERE sequence > ? "
        "ORDER BY sequence LIMIT ?",
        [sequence, EVENTS_A_BATCH],
    ).fetchall()
    if not rows:
        return Batch()
    for row in rows:
        check_digest(row[2:], row[1])
    events = [row[2:] for row in rows]
    query = f"SELECT {columns_of(LotRow)} FROM lots WHERE id {_AMONG}"
    lots = connection.execute(query, [_listed(row[0] for row in events)]).fetchall()
    plans = _plans(connection, (lot[1] for lot in lots))
    return Batch(events, lots, plans, end=Place(rows[-1][0], events[-1][2]))


def publications_but(connection: sqlite3.Connection, known: Iterable[str]) -> Batch:
    """The publications whose ids are not in `known`, with their plans."""
    query = f"SELECT {columns_of(PublicationRow)} FROM publications WHERE id NOT {_AMONG}"
    rows = connection.execute(query, [_listed(known)]).fetchall()
    return Batch(plans=_plans(connection, (row[1] for row in rows)), publications=rows)


def merge(connection: sqlite3.Connection, batch: Batch) -> Merged:
    """Add the sound rows that are new, inside the caller's transaction.

    A lot with an unsound row is marked as lacking it, so that it shows no outdated verdict.
    """
    merged = Merged()
    for name, file in batch.plans.items():
        with suppress(*UNSOUND):
            if plan_id_of(file) == name:
                keep_plan(connection, stored_part(file), file)
    for raw in batch.lots:
        with suppress(*UNSOUND, sqlite3.IntegrityError):
            _insert(connection, "lots", astuple(typed_row(raw, LotRow)), LotRow)
    for raw in batch.publications:
        try:
            check_time((publication := typed_row(raw, PublicationRow)).at)
            merged.publications += _insert(
                connection, "publications", astuple(publication), PublicationRow
            )
        except (*UNSOUND, sqlite3.IntegrityError):
            merged.refused[str(raw[0])[:200]] = ""
    plans = {lot_id: _plan_of(connection, lot_id) for lot_id in {raw[0] for raw in batch.events}}
    for raw in batch.events:
        _merge_event(connection, raw, plans[raw[0]], merged)
    for lot_id in merged.lots:
        if (record := fetch(connection, lot_id)) is not None:
            update_index(connection, record)
    return merged


def _merge_event(
    connection: sqlite3.Connection, raw: RawRow, plan: Part | None, merged: Merged
) -> None:
    if connection.execute("SELECT 1 FROM events WHERE id = ?", [raw[2]]).fetchone():
        return
    try:
        if plan is None:
            raise ValueError("the lot has no sound plan")
        check_event(typed_row(raw, EventRow), plan)
    except UNSOUND:
        merged.refused[str(raw[2])[:200]] = str(raw[0])[:200]
        if plan is None or not isinstance(raw[1], int):
            return
        raw = loss_row(raw[0], raw[1])
    else:
        merged.events += 1
    if insert_event(connection, raw, if_new=True):
        merged.lots.add(raw[0])


def _insert(
    connection: sqlite3.Connection,
    table: str,
    row: RawRow,
    kind: type[LotRow | PublicationRow],
) -> int:
    marks = ", ".join("?" * len(row))
    statement = f"INSERT OR IGNORE INTO {table} ({columns_of(kind)}) VALUES ({marks})"
    return connection.execute(statement, row).rowcount


def _plan_of(connection: sqlite3.Connection, lot_id: object) -> Part | None:
    plan = part_of_lot(connection, lot_id)
    return (
        plan
        if plan
        and all(characteristic.specification.can_judge for characteristic in plan.characteristics)
        else None
    )


def _plans(connection: sqlite3.Connection, ids: Iterable[str]) -> dict[str, str]:
    return dict(connection.execute(f"SELECT id, file FROM plans WHERE id {_AMONG}", [_listed(ids)]))


def _listed(ids: Iterable[object]) -> str:
    return json.dumps(list({each for each in ids if isinstance(each, str)}))
