"""The database's tables, by version. docs/file-formats.md describes them."""

import sqlite3

from asplan_gui.records.digests import EVENT_COLUMNS, digest_of
from asplan_gui.text.language import tr

APPLICATION_ID = 0x4153504C  # "ASPL"


def _append_only(*tables: str) -> list[str]:
    return [
        f"""CREATE TRIGGER {table}_no_{change.lower()} BEFORE {change} ON {table}
        BEGIN SELECT RAISE(ABORT, 'records are append-only'); END"""
        for table in tables
        for change in ("UPDATE", "DELETE")
    ]


# A lot's disposition, where its history has never branched. The others are summed up later.
_DISPOSITION = """coalesce(CASE WHEN status = 'reject' THEN (
    SELECT typed FROM events WHERE events.lot_id = lot_index.lot_id AND kind = 'disposition'
    AND NOT EXISTS (SELECT 1 FROM events WHERE lot_id = lot_index.lot_id AND kind = 'settlement')
    ORDER BY number DESC LIMIT 1) END, '')"""
_REGISTER = """register (
    id TEXT PRIMARY KEY, kind TEXT NOT NULL, data TEXT NOT NULL, at TEXT NOT NULL,
    person TEXT NOT NULL, station TEXT NOT NULL, rank INTEGER NOT NULL)"""

# Step i takes a database from version i to i + 1. A released step is never edited.
_MIGRATIONS = [
    [
        """CREATE TABLE plans (
            id TEXT PRIMARY KEY, part TEXT NOT NULL, characteristic TEXT NOT NULL,
            file TEXT NOT NULL)""",
        """CREATE TABLE lots (
            id TEXT PRIMARY KEY, plan_id TEXT NOT NULL REFERENCES plans) WITHOUT ROWID""",
        """CREATE TABLE events (
            lot_id TEXT NOT NULL REFERENCES lots, number INTEGER NOT NULL, id TEXT NOT NULL,
            at TEXT NOT NULL, kind TEXT NOT NULL, person TEXT NOT NULL, reason TEXT NOT NULL,
            position INTEGER, typed TEXT NOT NULL, value TEXT, data TEXT NOT NULL,
            PRIMARY KEY (lot_id, number)) WITHOUT ROWID""",
        *_append_only("plans", "lots", "events"),
        # These two hold no record, only what the events add up to, so that searches are quick.
        """CREATE TABLE lot_index (
            began INTEGER PRIMARY KEY, lot_id TEXT NOT NULL UNIQUE, lot TEXT NOT NULL,
            lot_key TEXT NOT NULL, part TEXT NOT NULL, characteristic TEXT NOT NULL,
            supplier TEXT NOT NULL, inspector TEXT NOT NULL, status TEXT NOT NULL,
            readings INTEGER NOT NULL, q REAL)""",
        "CREATE INDEX lot_index_by_number ON lot_index (lot_key)",
        "CREATE INDEX lot_index_by_status ON lot_index (status)",
        "CREATE INDEX lot_index_by_part ON lot_index (part, characteristic)",
        "CREATE VIRTUAL TABLE lot_words USING fts5(words, tokenize = 'trigram')",
        f"PRAGMA application_id = {APPLICATION_ID}",
    ],
    [
        "ALTER TABLE events RENAME TO old_events",
        # `sequence` orders events without trusting a clock. `parent` is the lot's event before,
        # so two stations that carry one lot on differently can both be kept.
        """CREATE TABLE events (
            lot_id TEXT NOT NULL REFERENCES lots, number INTEGER NOT NULL, id TEXT NOT NULL UNIQUE,
            at TEXT NOT NULL, kind TEXT NOT NULL, person TEXT NOT NULL, reason TEXT NOT NULL,
            position INTEGER, typed TEXT NOT NULL, value TEXT, data TEXT NOT NULL,
            parent TEXT, station TEXT NOT NULL DEFAULT '',
            check_number INTEGER NOT NULL DEFAULT 0, item TEXT NOT NULL DEFAULT '',
            sequence INTEGER PRIMARY KEY, digest INTEGER)""",
        """INSERT INTO events (
            lot_id, number, id, at, kind, person, reason, position, typed, value, data, parent)
            SELECT old_events.*, lag(id) OVER (PARTITION BY lot_id ORDER BY number)
            FROM old_events ORDER BY min(at) OVER (PARTITION BY lot_id), lot_id, number""",
        "DROP TABLE old_events",
        f"UPDATE events SET digest = digest_of({EVENT_COLUMNS})",
        "CREATE INDEX events_by_lot ON events (lot_id, number)",
        "CREATE INDEX confirmed_levels ON events (lot_id) WHERE kind = 'level_confirmed'",
        # A rank is the time in microseconds, raised above every rank known then. So it keeps its
        # order when a clock is set back. `lot_index.began` follows it, and `time` is for people.
        "ALTER TABLE lots ADD COLUMN rank INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE lot_index ADD COLUMN time INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE lot_index ADD COLUMN station TEXT NOT NULL DEFAULT ''",
        "UPDATE lot_index SET time = began",
        "CREATE INDEX lot_index_by_supplier ON lot_index (supplier)",
        "CREATE INDEX lot_index_by_station ON lot_index (station)",
        """CREATE TABLE publications (
            sequence INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE,
            plan_id TEXT NOT NULL REFERENCES plans, at TEXT NOT NULL, person TEXT NOT NULL,
            station TEXT NOT NULL, rank INTEGER NOT NULL DEFAULT 0)""",
        *_append_only("events", "publications"),
        # What this copy knows of itself, such as how far it has been sent. It holds no record.
        "CREATE TABLE marks (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID",
    ],
    # A lot's details may have further fields, which version 2 would take for damage.
    [],
    [
        f"CREATE TABLE {_REGISTER}",
        *_append_only("register"),
        "ALTER TABLE lot_index ADD COLUMN disposition TEXT NOT NULL DEFAULT ''",
        f"UPDATE lot_index SET disposition = {_DISPOSITION} WHERE status = 'reject'",
        # The fields of `Outcome`. An earlier lot's is NULL until a scorecard needs it.
        "ALTER TABLE lot_index ADD COLUMN outcome TEXT",
        "ALTER TABLE lot_index ADD COLUMN estimate REAL",
        "ALTER TABLE lot_index ADD COLUMN faults TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE lot_index ADD COLUMN items INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE lot_index ADD COLUMN purchase_order TEXT NOT NULL DEFAULT ''",
    ],
]
VERSION = len(_MIGRATIONS)
# From this version on, the tables can be read as they are.
LEAST_READABLE = 2
# What makes them look like this version's, to one connection alone.
AS_THIS_VERSION = f"""
    CREATE TEMP TABLE {_REGISTER};
    CREATE TEMP VIEW lot_index AS SELECT *, {_DISPOSITION} AS disposition,
        NULL AS outcome, NULL AS estimate, '' AS faults, 0 AS items, '' AS purchase_order
    FROM main.lot_index AS lot_index"""


class UnusableDatabaseError(sqlite3.DatabaseError):
    """A sound database that this program must leave alone."""


def version_of(connection: sqlite3.Connection) -> int:
    """0 for an empty database. Refuses one that is not ours, or is newer than this program."""
    owner, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if tables and owner != APPLICATION_ID:
        raise UnusableDatabaseError(tr("it does not hold ASPlan records"))
    if version > VERSION:
        raise UnusableDatabaseError(tr("it was written by a newer ASPlan. Update ASPlan to use it"))
    return int(version)


def migrate(connection: sqlite3.Connection) -> None:
    """Bring the schema up to this version. Must run inside a transaction."""
    connection.create_function("digest_of", -1, digest_of)
    for step in _MIGRATIONS[version_of(connection) :]:
        for statement in step:
            connection.execute(statement)
    connection.execute(f"PRAGMA user_version = {VERSION}")
