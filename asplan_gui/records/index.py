"""Finding lots, by an index of what their events add up to."""

import hashlib
import json
import re
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from typing import Any

import msgspec

from asplan_gui.core.model.header import Header
from asplan_gui.core.model.part import name_key
from asplan_gui.records.database import Database
from asplan_gui.records.events import Status
from asplan_gui.records.lineage import current_subject, names_of, subjects_like
from asplan_gui.records.listing import (
    HIGHEST_RANK,
    PAGE,
    Filter,
    Listing,
    Sort,
    Subject,
    id_end_in,
    moment,
)
from asplan_gui.records.outcomes import Delivered, outcome_of
from asplan_gui.records.record import Record

_MOST_WORDS = 50
_COLUMNS = (
    "began, lot_id, lot, part, characteristic, supplier, inspector, status, readings, q, "
    "station, time, disposition"
)
_OUTCOME = "outcome, estimate, faults, items, purchase_order"
_INTO_INDEX = f"""INSERT OR REPLACE INTO lot_index ({_COLUMNS}, lot_key, {_OUTCOME})
    VALUES ({", ".join("?" * 19)})"""
_WANTED = f"max(time, min(rank, {HIGHEST_RANK + 1}))"
_AND = " + "
# The text index finds three characters or more. With this before each word, it also finds the
# words that begin with one or two.
_WORD_START = "\u241f\u241f"
# Chinese has no spaces, so a short word may begin at any character.
_CHINESE_WORDS = re.compile(r"(?=([\u3400-\u9fff]\S?))")
# The details that are already indexed as columns, or are not text.
_NOT_AS_WORDS = ("lot", "supplier", "inspector", "size")


def update_index(connection: sqlite3.Connection, *records: Record) -> None:
    """Bring the lots' rows and their search words up to date, with few statements for them all."""
    if not records:
        return
    query = """SELECT id, began, rank FROM lots LEFT JOIN lot_index ON lot_id = id
        WHERE id IN (SELECT value FROM json_each(?))"""
    ids = json.dumps([record.id for record in records])
    known = {lot_id: rest for lot_id, *rest in connection.execute(query, [ids])}
    rows, new, words = list[list[Any]](), list[list[Any]](), list[str]()
    for record in records:
        (began, rank), time = known[record.id], moment(datetime.fromisoformat(record.events[0].at))
        wanted = max(time, min(rank, HIGHEST_RANK + 1))
        (new if began is None else rows).append(
            [wanted if began is None else began, *_row(record, time)]
        )
        words += record.id, _words(record)
    query = "SELECT began FROM lot_index WHERE began IN (SELECT value FROM json_each(?))"
    places = Counter(row[0] for row in new)
    places.update(began for (began,) in connection.execute(query, [json.dumps(list(places))]))
    connection.executemany(_INTO_INDEX, [*rows, *(row for row in new if places[row[0]] == 1)])
    for wanted, lot_id, *rest in (row for row in new if places[row[0]] > 1):
        connection.execute(_INTO_INDEX, [_make_room(connection, wanted, lot_id), lot_id, *rest])
    # One statement for all, since FTS5 writes a new segment of its index after each.
    connection.execute(
        f"""WITH new(lot_id, words) AS (VALUES {", ".join(["(?, ?)"] * len(records))})
        INSERT OR REPLACE INTO lot_words (rowid, words)
        SELECT began, new.words FROM new JOIN lot_index USING (lot_id)
        WHERE new.words IS NOT (SELECT words FROM lot_words WHERE rowid = began)
        ORDER BY began""",
        words,
    )


def _row(record: Record, time: int) -> list[Any]:
    """The lot's row of the index, after its `began`."""
    verdict = None if record.part.has_several else record.verdict
    q = msgspec.json.decode(verdict.data).get("q") if verdict else None
    rivals = (event.station for each in record.branches.rivals for event in each)
    return [
        record.id,
        *_texts(record),
        record.status.value,
        sum(len(characteristic.entries) for characteristic in record.characteristics),
        None if q is None else float(q),
        _AND.join(filter(None, dict.fromkeys([*record.stations, *rivals]))),
        time,
        record.disposition or "",
        name_key(record.details.lot),
        *outcome_of(record),
    ]


def _texts(record: Record) -> tuple[str, ...]:
    details = record.details
    return details.lot, *record.part.subject, details.supplier, details.inspector


def _words(record: Record) -> str:
    """What a search finds the lot by."""
    others = [str(x) for name, x in record.details.stored.items() if name not in _NOT_AS_WORDS]
    others += [disposal.nonconformance] if (disposal := record.disposal) else []
    text = " ".join([*_texts(record), *others]).casefold()
    words = [_WORD_START + word for word in text.split() + _CHINESE_WORDS.findall(text)]
    subject, status = record.part.subject, record.status
    return " ".join([*words, _tag(subject, None), _tag(None, status), _tag(subject, status)])


def _make_room(connection: sqlite3.Connection, wanted: int, lot_id: str) -> int:
    """A free `began` for a lot. Every station orders lots by `wanted` and then by id.

    Lots that want the same place take the next ones, in that order whenever they arrive.
    """
    query = f"""SELECT began, {_WANTED}, lot_id FROM lot_index JOIN lots ON lots.id = lot_id
        WHERE began >= ? ORDER BY began"""
    place, later = wanted, list[int]()
    with closing(connection.execute(query, [wanted])) as rows:
        for began, *key in rows:
            if began > place + len(later):
                break
            if not later and key < [wanted, lot_id]:
                place = began + 1
            else:
                later.append(began)
    for began in reversed(later):
        connection.execute("UPDATE lot_index SET began = began + 1 WHERE began = ?", [began])
        connection.execute("UPDATE lot_words SET rowid = rowid + 1 WHERE rowid = ?", [began])
    return place


def take_out_displaced(connection: sqlite3.Connection) -> list[str]:
    """Remove the lots that are not at their wanted place, to be indexed anew. Returns their ids."""
    query = f"""SELECT began, lot_id FROM lot_index JOIN lots ON lots.id = lot_id
        WHERE began != {_WANTED} ORDER BY {_WANTED}, lot_id"""
    displaced = connection.execute(query).fetchall()
    for began, _ in displaced:
        connection.execute("DELETE FROM lot_index WHERE began = ?", [began])
        connection.execute("DELETE FROM lot_words WHERE rowid = ?", [began])
    return [lot_id for _, lot_id in displaced]


def search(database: Database, wanted: Filter, limit: int = PAGE) -> list[Listing]:
    """The first lots that match. Only a newest-first search can stop once the page is full."""
    is_newest_first = wanted.sort is Sort.BEGAN and not wanted.ascending
    where, values = _where(database, wanted, wanted.skip + limit if is_newest_first else -1)
    direction = "ASC" if wanted.ascending else "DESC"
    order = f"{Sort(wanted.sort)} COLLATE NOCASE {direction}, began DESC"
    order = f"began {direction}" if wanted.sort is Sort.BEGAN else order
    return _listed(database, where, values, limit, order, wanted.skip)


def _where(database: Database, wanted: Filter, newest: int = -1) -> tuple[str, list[object]]:
    """The filter in SQL, with its values. It may leave out all but the `newest` matches."""
    if id_end := id_end_in(wanted.text):
        # Whoever scans a hold tag wants that lot, whatever the other filters say.
        found = "began < ? AND lot_id IN (SELECT id FROM lots WHERE substr(id, -12) = ?)"
        return found, [wanted.before, id_end]
    with database.reading() as connection:
        subjects = subjects_like(connection, wanted.subject) if wanted.subject else [None]
        names = None if wanted.part is None else names_of(connection, Header(wanted.part))
    # A lot's rank is never below its time, so the start of a period bounds both.
    since = moment(wanted.since) if wanted.since else -(2**62)
    tests = {
        "time >= ?": wanted.since and since,
        "time < ?": wanted.until and moment(wanted.until),
        "supplier IN (SELECT value FROM json_each(?))": _spellings(database, wanted.supplier),
        f"instr('{_AND}' || station || '{_AND}', ?)": wanted.station
        and wanted.station.join([_AND] * 2),
        "part IN (SELECT value FROM json_each(?))": names and json.dumps(names),
        "status = 'reject' AND disposition = ?": "" if wanted.awaits_disposition else None,
    }
    given = {test: value for test, value in tests.items() if value is not None}
    where, values = "began >= ? AND began < ?", list[object]([since, wanted.before])
    words = _terms(wanted.text)
    tags = [_tag(each, wanted.status) for each in subjects if each or wanted.status]
    if words or tags:
        any_tag = f"({' OR '.join(['instr(words, ?)'] * len(tags))})"
        found = " AND ".join(["instr(words, ?)"] * len(words) + [any_tag] * bool(tags))
        where = (
            "began IN (SELECT rowid FROM lot_words WHERE lot_words MATCH ? AND rowid >= ? "
            f"AND rowid < ? AND {found} ORDER BY rowid DESC LIMIT ?)"
        )
        values = [_narrowing(words, tags), *values, *words, *tags, -1 if given else newest]
    return " AND ".join([where, *given]), [*values, *given.values()]


def _spellings(database: Database, supplier: str | None) -> str | None:
    """Each way in which the records spell the supplier, as JSON."""
    if supplier is None:
        return None
    return json.dumps([x for x in ("", *suppliers(database)) if name_key(x) == name_key(supplier)])


def delivered(database: Database, wanted: Filter) -> list[Delivered]:
    """The matching lots that count for their suppliers, oldest first.

    The status is None for a lot of an earlier ASPlan that has not been summed up yet.
    """
    where, values = _where(database, wanted)
    query = f"""SELECT lot_id, lot, lot_key, part, characteristic, supplier, time, {_OUTCOME}
        FROM lot_index WHERE {where} AND outcome IS NOT '' ORDER BY began"""
    with database.reading() as connection:
        return list(map(Delivered._make, connection.execute(query, values)))


def _terms(text: str) -> list[str]:
    words = text.replace("\0", " ").casefold().split()[:_MOST_WORDS]
    return [word if len(word) > 2 else _WORD_START + word for word in words]


def _narrowing(terms: list[str], tags: list[str]) -> str:
    """An FTS query for any tag, and a few trigrams of each term, which is quicker than all."""
    pieces = {
        term[at : at + 3] for term in terms for at in (*range(0, len(term) - 3, 4), len(term) - 3)
    }
    quoted = ['"' + piece.replace('"', '""') + '"' for piece in sorted(pieces)]
    any_tag = " OR ".join(f'"{tag}"' for tag in tags)
    return " AND ".join(quoted + [f"({any_tag})"] * bool(tags))


def every_match(database: Database, wanted: Filter) -> Iterator[Listing]:
    """Every lot that matches, newest first, fetched a page at a time."""
    wanted = replace(wanted, sort=Sort.BEGAN, ascending=False, skip=0)
    while page := search(database, wanted):
        yield from page
        wanted = replace(wanted, before=page[-1].began)


def oldest_first(database: Database, wanted: Filter) -> Iterator[Listing]:
    """Every lot that matches, oldest first, in constant memory."""
    where, values = _where(database, wanted)
    query = f"SELECT {_COLUMNS} FROM lot_index WHERE {where} ORDER BY began"
    with database.reading() as connection:
        yield from map(_listing, connection.execute(query, values))


def open_lots(database: Database) -> list[Listing]:
    """The newest lots that have no final verdict."""
    statuses: list[object] = [status.value for status in Status if status.is_open]
    return _listed(database, f"status IN ({', '.join('?' * len(statuses))})", statuses, 50)


def with_number(database: Database, lot: str) -> list[Listing]:
    """The records of a lot number, whatever its case and spacing, newest first."""
    return _listed(database, "lot_key = ?", [name_key(lot)], PAGE) if lot.strip() else []


def subjects(database: Database) -> dict[Subject, Subject]:
    """Every part and characteristic that has a record, with what it is listed under today."""
    with database.reading() as connection:
        found = connection.execute("SELECT DISTINCT part, characteristic FROM plans").fetchall()
        return {each: current_subject(connection, each) for each in found}


def suppliers(database: Database) -> list[str]:
    """Every supplier that has a record."""
    return _distinct(database, "supplier")


def stations(database: Database) -> list[str]:
    """Every station that has worked on a lot."""
    return sorted({name for each in _distinct(database, "station") for name in each.split(_AND)})


def _distinct(database: Database, column: str) -> list[str]:
    """A column's distinct values, by hopping along its index. DISTINCT would read all of it."""
    query = f"""WITH RECURSIVE found(name) AS (
        SELECT '' UNION ALL SELECT (SELECT min({column}) FROM lot_index WHERE {column} > name)
        FROM found WHERE name IS NOT NULL) SELECT name FROM found WHERE length(name)"""
    with database.reading() as connection:
        return [name for (name,) in connection.execute(query)]


def _listed(
    database: Database,
    where: str,
    values: list[object],
    limit: int,
    order: str = "began DESC",
    skip: int = 0,
) -> list[Listing]:
    query = f"SELECT {_COLUMNS} FROM lot_index WHERE {where} ORDER BY {order} LIMIT ? OFFSET ?"
    with database.reading() as connection:
        return [_listing(row) for row in connection.execute(query, [*values, limit, skip])]


def _listing(row: tuple[Any, ...]) -> Listing:
    values: list[Any] = [*row[:7], Status(row[7]), *row[8:]]
    return Listing(*values)


@lru_cache(maxsize=1024)
def _tag(subject: Subject | None, status: Status | None) -> str:
    """A choice of filters as three private-use characters, so that one index serves all filters."""
    digest = hashlib.sha256(json.dumps([subject, status]).encode()).digest()
    return "".join(chr(0xF0000 + int.from_bytes(digest[at : at + 2]) % 0xFFFD) for at in (0, 2, 4))
