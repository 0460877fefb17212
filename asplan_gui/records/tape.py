"""The bench's tape on disk: an append-only log, apart from the records so that it outlives them."""

import sqlite3
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

NAME = "tape.sqlite"
_VERSION = 1
_SECONDS_TO_WAIT_FOR_LOCK = 0.2
_TABLES = (
    "CREATE TABLE IF NOT EXISTS entries (number INTEGER PRIMARY KEY, entry TEXT NOT NULL)",
    """CREATE TABLE IF NOT EXISTS lots (
        lot_id TEXT, number INTEGER, PRIMARY KEY (lot_id, number)) WITHOUT ROWID""",
    """CREATE TABLE IF NOT EXISTS files (
        path TEXT PRIMARY KEY, size INTEGER, modified INTEGER, digest TEXT, lot_id TEXT
    ) WITHOUT ROWID""",
    f"PRAGMA user_version = {_VERSION}",
)
# An entry's number, its JSON, and the ids of the lots that it bears on.
Row = tuple[int, str, Collection[str]]


class TapeFile:
    """For one thread. Every method raises `StorageError` if the file cannot be used just now."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._connection: sqlite3.Connection | None = None

    def close(self) -> None:
        """Let go of the file. The next use connects again."""
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def append(self, rows: Sequence[Row], files: Sequence[tuple[object, ...]] = ()) -> None:
        """Add all the rows and files, or none. They are on the disk itself when this returns."""
        with self._connected() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            connection.executemany("INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?, ?)", files)
            for number, entry, lots in rows:
                connection.execute("INSERT INTO entries VALUES (?, ?)", [number, entry])
                connection.executemany(
                    "INSERT INTO lots VALUES (?, ?)", [(x, number) for x in lots]
                )

    def last(self) -> str | None:
        """The latest entry, if there is one."""
        with self._connected() as connection:
            query = "SELECT entry FROM entries ORDER BY number DESC LIMIT 1"
            return next((entry for (entry,) in connection.execute(query).fetchall()), None)

    def of_lot(self, lot_id: str) -> list[str]:
        """The entries that bear on one lot, oldest first."""
        with self._connected() as connection:
            query = "SELECT entry FROM lots JOIN entries USING (number) WHERE lot_id = ?"
            return [entry for (entry,) in connection.execute(f"{query} ORDER BY number", [lot_id])]

    def files(self, start: str) -> list[tuple[Any, ...]]:
        """The watched files that were taken, of those whose paths begin so."""
        with self._connected() as connection:
            query = "SELECT * FROM files WHERE path >= ?1 AND path < ?1 || char(1114111)"
            return connection.execute(query, [start]).fetchall()

    def set_aside(self) -> Path:
        """Keep a damaged file under another name, so that a new one can begin."""
        self.close()
        aside = self.path.with_stem(f"{self.path.stem}-unread-{datetime.now():%Y%m%d-%H%M%S}")
        for ending in ("", "-wal", "-shm"):
            with suppress(OSError):
                Path(f"{self.path}{ending}").rename(f"{aside}{ending}")
        return aside

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        try:
            self._connection = self._connection or self._connect()
            yield self._connection
        except (sqlite3.Error, OSError) as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            message = tr("Cannot use the list of entries in {path}: {cause}.")
            raise StorageError(
                message.format(path=self.path, cause=getattr(error, "strerror", None) or error),
                damaged=code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB),
            ) from error

    def _connect(self) -> sqlite3.Connection:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(
            self.path, timeout=_SECONDS_TO_WAIT_FOR_LOCK, isolation_level=None
        )
        try:
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            if version > _VERSION:
                cause = tr("it was written by a newer ASPlan. Update ASPlan to use it")
                raise sqlite3.DatabaseError(cause)
            for setting in ("journal_mode = WAL", "synchronous = FULL", "fullfsync = ON"):
                connection.execute(f"PRAGMA {setting}")
            if not connection.execute(
                "SELECT 1 FROM sqlite_master WHERE name = 'files'"
            ).fetchall():
                connection.executescript(f"BEGIN; {'; '.join(_TABLES)}; COMMIT")
        except BaseException:
            connection.close()
            raise
        return connection
