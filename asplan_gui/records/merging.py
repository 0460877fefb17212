"""Reading batches of rows, and merging them in. Restore, repair and sync all use this merge."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from msgspec.structs import astuple

from asplan_gui.core.model.part import Part
from asplan_gui.records.branches import Link
from asplan_gui.records.digests import EVENT_COLUMNS, check_digest, insert_events
from asplan_gui.records.index import update_index
from asplan_gui.records.register import keep_row
from asplan_gui.records.rows import (
    UNSOUND,
    Batch,
    LotRow,
    Place,
    PublicationRow,
    RawRow,
    RegisterRow,
    check_time,
    checked_link,
    columns_of,
    link_of,
    loss_row,
    typed_row,
)
from asplan_gui.records.store import fetch, keep_plan, plan_id_of, record_from, stored_part

# Few enough that a station which sends them holds the others up only for a moment.
EVENTS_A_BATCH = 250
_AMONG = "IN (SELECT value FROM json_each(?))"


@dataclass
class Merged:
    """What a merge added. `refused` maps the id of each row that was left out to its lot's id."""

    lots: set[str] = field(default_factory=set)
    events: int = 0
    publications: int = 0
    register: int = 0
    refused: dict[str, str] = field(default_factory=dict)


def batch_after(connection: sqlite3.Connection, sequence: int, up_to: int | None = None) -> Batch:
    """The next events in this copy's order, in which each comes after the one it follows."""
    rows = connection.execute(
        f"SELECT sequence, digest, {EVENT_COLUMNS} FROM events "
        "WHERE sequence > ? AND sequence <= ? ORDER BY sequence LIMIT ?",
        [sequence, 2**62 if up_to is None else up_to, EVENTS_A_BATCH],
    ).fetchall()
    if not rows:
        return Batch()
    for row in rows:
        check_digest(row[2:], row[1])
    events = [row[2:] for row in rows]
    lots = _among(
        connection, f"{columns_of(LotRow)} FROM lots WHERE id", (row[0] for row in events)
    )
    plans = _plans(connection, (lot[1] for lot in lots))
    return Batch(events, lots, plans, end=Place(rows[-1][0], events[-1][2]))


def publications_but(connection: sqlite3.Connection, known: Iterable[str]) -> Batch:
    """The publications whose ids are not in `known`, with their plans."""
    query = f"SELECT {columns_of(PublicationRow)} FROM publications WHERE id NOT {_AMONG}"
    rows = connection.execute(query, [_listed(known)]).fetchall()
    return Batch(plans=_plans(connection, (row[1] for row in rows)), publications=rows)


def register_but(connection: sqlite3.Connection, known: Iterable[str]) -> Batch:
    """The register's changes whose ids are not in `known`."""
    query = f"SELECT {columns_of(RegisterRow)} FROM register WHERE id NOT {_AMONG}"
    return Batch(register=connection.execute(query, [_listed(known)]).fetchall())


def merge(connection: sqlite3.Connection, batch: Batch) -> Merged:
    """Add the sound rows that are new, inside the caller's transaction.

    A lot with an unsound row is marked as lacking it, so that it shows no outdated verdict.
    """
    merged = Merged()
    for name, file in batch.plans.items():
        with suppress(*UNSOUND):
            if plan_id_of(file) == name:
                keep_plan(connection, stored_part(file), file)
    lots = []
    for raw in batch.lots:
        with suppress(*UNSOUND):
            lots.append(astuple(typed_row(raw, LotRow)))
    connection.executemany(
        "INSERT OR IGNORE INTO lots SELECT ?1, id, ?3 FROM plans WHERE id = ?2", lots
    )
    for raw in batch.publications:
        try:
            check_time((publication := typed_row(raw, PublicationRow)).at)
            merged.publications += connection.execute(
                f"INSERT OR IGNORE INTO publications ({columns_of(PublicationRow)}) "
                "VALUES (?, ?, ?, ?, ?, ?)",
                astuple(publication),
            ).rowcount
        except (*UNSOUND, sqlite3.IntegrityError):
            merged.refused[str(raw[0])[:200]] = ""
    for raw in batch.register:
        try:
            merged.register += keep_row(connection, raw)
        except UNSOUND:
            merged.refused[str(raw[0])[:200]] = ""
    _merge_events(connection, batch.events, merged)
    return merged


def _merge_events(connection: sqlite3.Connection, events: list[RawRow], merged: Merged) -> None:
    parts = _parts(connection, (raw[0] for raw in events))
    known = {
        row[0] for row in _among(connection, "id FROM events WHERE id", (r[2] for r in events))
    }
    begun = {
        row[0] for row in _among(connection, "DISTINCT lot_id FROM events WHERE lot_id", parts)
    }
    rows, links = [], defaultdict[str, list[Link]](list)
    for raw in events:
        if raw[2] in known:
            continue
        try:
            link = checked_link(raw, parts[raw[0]])
            merged.events += 1
        except UNSOUND:
            merged.refused[str(raw[2])[:200]] = str(raw[0])[:200]
            if raw[0] not in parts or not isinstance(raw[1], int):
                continue
            link = link_of(raw := loss_row(raw[0], raw[1]))
            if connection.execute("SELECT 1 FROM events WHERE id = ?", [raw[2]]).fetchone():
                continue
        if raw[2] not in known:
            known.add(raw[2])
            rows.append(raw)
            links[raw[0]].append(link)
    insert_events(connection, rows, if_new=False)
    merged.lots.update(links)
    # A lot that is new here has no other events, and need not be read back.
    records = (
        fetch(connection, lot_id)
        if lot_id in begun
        else record_from(parts[lot_id], lot_id, sorted(new, key=lambda x: (x.number, x.event.id)))
        for lot_id, new in links.items()
    )
    update_index(connection, *filter(None, records))


def _parts(connection: sqlite3.Connection, lot_ids: Iterable[object]) -> dict[str, Part]:
    """The part of each of these lots that is stored, with a plan that can judge it."""
    lots = _among(connection, "id, plan_id FROM lots WHERE id", lot_ids)
    parts = {
        name: part
        for name, file in _plans(connection, (plan_id for _, plan_id in lots)).items()
        for part in [stored_part(file)]
        if all(each.specification.can_judge for each in part.characteristics)
    }
    return {lot_id: parts[plan_id] for lot_id, plan_id in lots if plan_id in parts}


def _among(connection: sqlite3.Connection, query: str, ids: Iterable[object]) -> list[RawRow]:
    return connection.execute(f"SELECT {query} {_AMONG}", [_listed(ids)]).fetchall()


def _plans(connection: sqlite3.Connection, ids: Iterable[str]) -> dict[str, str]:
    return dict(_among(connection, "id, file FROM plans WHERE id", ids))


def _listed(ids: Iterable[object]) -> str:
    return json.dumps(list({each for each in ids if isinstance(each, str)}))
