"""A checksum on each event, since SQLite does not notice a changed byte inside a row."""

import sqlite3
import zlib
from collections.abc import Iterable, Sequence

# The columns of an event that are the same in every copy of the records.
EVENT_COLUMNS = (
    "lot_id, number, id, at, kind, person, reason, position, typed, value, data, parent, station, "
    "check_number, item"
)
_INTO_EVENTS = f"INTO events ({EVENT_COLUMNS}, digest) VALUES ({', '.join('?' * 16)})"


def digest_of(*row: object) -> int:
    """The checksum of a row of `EVENT_COLUMNS`. It is stored, so the formula must never change."""
    return zlib.crc32("\x1f".join(map(str, row)).encode())


def insert_events(
    connection: sqlite3.Connection, rows: Iterable[Sequence[object]], *, if_new: bool
) -> None:
    """Insert events with their checksums."""
    verb = "INSERT OR IGNORE" if if_new else "INSERT"
    connection.executemany(f"{verb} {_INTO_EVENTS}", [(*row, digest_of(*row)) for row in rows])


def check_digest(row: Sequence[object], digest: object) -> None:
    """Raise SQLite's corruption error if the row does not match its checksum."""
    if digest_of(*row) != digest:
        raise damage()


def damage() -> sqlite3.DatabaseError:
    """An SQLITE_CORRUPT error, for damage that SQLite itself did not detect."""
    error = sqlite3.DatabaseError()
    error.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
    return error
