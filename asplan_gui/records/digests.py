"""A checksum on each event, since SQLite does not notice a changed byte inside a row."""

import sqlite3
import zlib
from collections.abc import Sequence

# What an event says, which is the same in every copy of the records.
EVENT_COLUMNS = (
    "lot_id, number, id, at, kind, person, reason, position, typed, value, data, parent, station, "
    "check_number, item"
)


def digest_of(*row: object) -> int:
    """Of the values of `EVENT_COLUMNS`. It is stored, so its formula must never change."""
    return zlib.crc32("\x1f".join(map(str, row)).encode())


def insert_event(connection: sqlite3.Connection, row: Sequence[object], *, if_new: bool) -> int:
    """Returns the count of rows that were added."""
    statement = f"INTO events ({EVENT_COLUMNS}, digest) VALUES ({', '.join('?' * 16)})"
    verb = "INSERT OR IGNORE" if if_new else "INSERT"
    return connection.execute(f"{verb} {statement}", [*row, digest_of(*row)]).rowcount


def check_digest(row: Sequence[object], digest: object) -> None:
    """Raises as SQLite does for damage."""
    if digest_of(*row) != digest:
        raise damage()


def damage() -> sqlite3.DatabaseError:
    """For damage that SQLite itself has not raised."""
    error = sqlite3.DatabaseError()
    error.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
    return error
