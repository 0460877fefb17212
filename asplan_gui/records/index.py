"""Finding lots. Every search runs on an index, newest first, and stops when its page is full."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

from asplan_gui.records.database import Database
from asplan_gui.records.events import Status
from asplan_gui.records.listing import PAGE, Filter, Listing, Subject, moment
from asplan_gui.records.record import Record

_MOST_WORDS = 50
_COLUMNS = "began, lot_id, lot, part, characteristic, supplier, inspector, status, readings, q"
# The text index finds three characters or more. With this before each word, it also finds the
# words that begin with one or two.
_WORD_START = "\u241f\u241f"


def update_index(connection: sqlite3.Connection, record: Record) -> None:
    """Bring the lot's row and its search words up to date."""
    known = connection.execute("SELECT began FROM lot_index WHERE lot_id = ?", [record.id])
    if row := known.fetchone():
        began = row[0]
    else:
        began = moment(datetime.fromisoformat(record.events[0].at))
        while connection.execute("SELECT 1 FROM lot_index WHERE began = ?", [began]).fetchone():
            began += 1
    details, specification, decision = (
        record.details,
        record.plan.specification,
        record.lot.decision,
    )
    subject = (specification.part, specification.characteristic)
    texts = (details.lot, *subject, details.supplier, details.inspector)
    q = float(decision.q) if decision else None
    connection.execute(
        f"INSERT OR REPLACE INTO lot_index ({_COLUMNS}, lot_key) VALUES ({', '.join('?' * 11)})",
        [began, record.id, *texts, record.status.value, len(record.entries), q, _key(details.lot)],
    )
    words = [_WORD_START + word for word in " ".join([*texts, details.note]).casefold().split()]
    status = record.status
    words += [_tag(subject, None), _tag(None, status), _tag(subject, status)]
    indexed = connection.execute("SELECT words FROM lot_words WHERE rowid = ?", [began]).fetchone()
    if indexed != (" ".join(words),):
        connection.execute(
            "INSERT OR REPLACE INTO lot_words (rowid, words) VALUES (?, ?)",
            [began, " ".join(words)],
        )


def search(database: Database, wanted: Filter, limit: int = PAGE) -> list[Listing]:
    """The newest lots that match."""
    words = wanted.text.replace("\0", " ").casefold().split()[:_MOST_WORDS]
    terms = [word if len(word) > 2 else _WORD_START + word for word in words]
    terms += [_tag(wanted.subject, wanted.status)] if wanted.subject or wanted.status else []
    since = moment(wanted.since) if wanted.since else -(2**62)
    if not terms:
        return _listed(database, "began >= ? AND began < ?", [since, wanted.before], limit)
    # The index narrows by a few pieces of each term, which is quicker than by all of them.
    pieces = {
        term[at : at + 3] for term in terms for at in (*range(0, len(term) - 3, 4), len(term) - 3)
    }
    query = " ".join('"' + piece.replace('"', '""') + '"' for piece in sorted(pieces))
    matches = (
        "began IN (SELECT rowid FROM lot_words WHERE lot_words MATCH ? AND rowid >= ? AND rowid < ?"
        f"{' AND instr(words, ?)' * len(terms)} ORDER BY rowid DESC LIMIT ?)"
    )
    return _listed(database, matches, [query, since, wanted.before, *terms, limit], limit)


def every_match(database: Database, wanted: Filter) -> Iterator[Listing]:
    """Newest first, a page at a time."""
    while page := search(database, wanted):
        yield from page
        wanted = replace(wanted, before=page[-1].began)


def oldest_first(database: Database) -> Iterator[Listing]:
    """Every lot, in flat memory."""
    with database.reading() as connection:
        yield from map(_listing, connection.execute(f"SELECT {_COLUMNS} FROM lot_index ORDER BY 1"))


def open_lots(database: Database) -> list[Listing]:
    """The newest lots that have no final verdict."""
    statuses: list[object] = [status.value for status in Status if status.is_open]
    return _listed(database, f"status IN ({', '.join('?' * len(statuses))})", statuses, 50)


def with_number(database: Database, lot: str) -> list[Listing]:
    """The records of a lot number, whatever its case and spacing, newest first."""
    return _listed(database, "lot_key = ?", [_key(lot)], PAGE) if lot.strip() else []


def decided(database: Database, subject: Subject) -> list[Listing]:
    """The newest accepted and rejected lots of a part."""
    where = "part = ? AND characteristic = ? AND +status IN (?, ?)"
    return _listed(database, where, [*subject, Status.ACCEPT.value, Status.REJECT.value], PAGE)


def subjects(database: Database) -> list[Subject]:
    """Every part and characteristic that has a record."""
    with database.reading() as connection:
        query = "SELECT DISTINCT part, characteristic FROM plans ORDER BY 1, 2"
        return connection.execute(query).fetchall()


def _listed(database: Database, where: str, values: list[object], limit: int) -> list[Listing]:
    query = f"SELECT {_COLUMNS} FROM lot_index WHERE {where} ORDER BY began DESC LIMIT ?"
    with database.reading() as connection:
        return [_listing(row) for row in connection.execute(query, [*values, limit])]


def _listing(row: tuple[Any, ...]) -> Listing:
    values: list[Any] = [*row[:7], Status(row[7]), *row[8:]]
    return Listing(*values)


def _key(lot: str) -> str:
    return " ".join(lot.casefold().split())


def _tag(subject: Subject | None, status: Status | None) -> str:
    """A choice of filters as three private-use characters, so that one index serves all filters."""
    digest = hashlib.sha256(json.dumps([subject, status]).encode()).digest()
    return "".join(chr(0xF0000 + int.from_bytes(digest[at : at + 2]) % 0xFFFD) for at in (0, 2, 4))
