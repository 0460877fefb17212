"""The connection to the records, and its failures in plain words."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from asplan_gui.records import schema
from asplan_gui.system.errors import StorageError
from asplan_gui.system.locations import data_folder
from asplan_gui.text.language import tr

_SECONDS_TO_WAIT_FOR_LOCK = 1.0
_BULK_CACHE_KILOBYTES, _LOG_BYTES_KEPT = 16_000, 16_000_000
# SQLite has no queue of writers, so a long sync's many short transactions could starve the bench.
ONE_WRITER = threading.RLock()


def records_path() -> Path:
    """The user's own records."""
    return data_folder() / "records.sqlite"


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn SQLite's and the system's errors into a `StorageError` that says what to do."""
    try:
        yield
    except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        is_garbled = isinstance(error, UnicodeError) or "Could not decode" in str(error)
        damaged = is_garbled or code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
        if damaged:
            cause = tr(
                "the file is damaged. Use File > Check and repair records, or 'asplan repair'"
            )
        elif code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            cause = tr("another program has locked them. Close it, and try again")
        elif code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            cause = tr("the disk is full or failing. Free some space, and try again")
        elif code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            cause = tr("the file cannot be opened for writing")
        else:
            cause = getattr(error, "strerror", None) or str(error)
        message = tr("Cannot use the records in {path}: {cause}.").format(path=path, cause=cause)
        raise StorageError(message, damaged=damaged) from error


class Database:
    """One thread's connection. It opens on first use, so a failed open can be retried.

    One that `only_reads` neither makes nor migrates the file: an earlier ASPlan may need it.
    """

    def __init__(self, path: Path, *, only_reads: bool = False) -> None:
        self.path, self.only_reads = path, only_reads
        self._connection: sqlite3.Connection | None = None

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the file. The next use connects again."""
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with explained(self.path):
            yield self._connection or self._connect()

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction, which is on the disk itself when the block ends."""
        with ONE_WRITER, self.reading() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def in_bulk(self) -> Iterator[None]:
        """Go to the disk only after the block's many transactions, whose rows can be had again.

        A power cut may undo the last of them, each whole. An open reader holds off every
        connection's checkpoints, so that a page that changes often is copied once.
        """
        with self.reading() as connection:
            connection.execute(f"PRAGMA cache_size = -{_BULK_CACHE_KILOBYTES}")
            with closing(sqlite3.connect(self.path)) as reader:
                reader.execute("BEGIN")
                reader.execute("SELECT 1 FROM marks").fetchall()
                connection.execute("PRAGMA synchronous = NORMAL")
                try:
                    yield
                finally:
                    connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA wal_checkpoint")
            # The log is reused only once all of it is copied, and the bench may have added to it.
            with ONE_WRITER:
                connection.execute("PRAGMA wal_checkpoint")

    def _connect(self) -> sqlite3.Connection:
        if not self.only_reads:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        name = "" if self.only_reads and not self.path.exists() else self.path
        connection = sqlite3.connect(name, timeout=_SECONDS_TO_WAIT_FOR_LOCK, isolation_level=None)
        try:
            ready = _for_reading if self.only_reads else _for_writing
            self._connection = ready(connection, schema.version_of(connection))
        except BaseException:
            connection.close()
            raise
        return self._connection


def _for_writing(connection: sqlite3.Connection, version: int) -> sqlite3.Connection:
    # With a write-ahead log, a long export never holds a reading up. Only FULL makes that log
    # survive a power cut, and on macOS only with fullfsync.
    for setting in ("journal_mode = WAL", "synchronous = FULL", "fullfsync = ON"):
        connection.execute(f"PRAGMA {setting}")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES_KEPT}")
    if version < schema.VERSION:
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            schema.migrate(connection)
    # Or each insert would copy the pages that it changes to a temporary file.
    connection.execute("PRAGMA temp_store = MEMORY")
    return connection


def _for_reading(connection: sqlite3.Connection, version: int) -> sqlite3.Connection:
    """Make the connection read-only. A schema too old to read is migrated in a temporary copy."""
    if version < schema.LEAST_READABLE:
        with closing(connection) as original:
            original.backup(connection := sqlite3.connect("", isolation_level=None))
        _for_writing(connection, version)
    elif version < schema.VERSION:
        connection.executescript(schema.AS_THIS_VERSION)
    connection.execute("PRAGMA query_only = ON")
    return connection
