"""Backing the records up, and restoring a backup without losing what came after it."""

import sqlite3
import tempfile
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from shutil import copyfileobj

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.files.disk import replacing
from asplan_gui.files.errors import StorageError
from asplan_gui.records import schema
from asplan_gui.records.database import Database, explained
from asplan_gui.records.store import append, fetch
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_SUFFIXES = ("", "-wal", "-shm")


def back_up(records: Path, target: Path) -> None:
    """Write a checked copy of the records as one file."""
    if target.resolve() == records.resolve():
        raise InputError(tr("A backup cannot take the place of the records themselves."))
    # SQLite writes only to the local disk, since network file systems corrupt it.
    with Database(records) as database, tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "backup"
        with database.reading() as source, closing(sqlite3.connect(copy)) as backup:
            source.backup(backup, pages=1000, progress=_report_pages)
            backup.execute("PRAGMA journal_mode = DELETE")
            _check_whole(backup)
        with replacing(target) as file, copy.open("rb") as made:
            copyfileobj(made, file)


def restore(records: Path, backup: Path) -> tuple[int, Path | None]:
    """Add all that the backup has and the records lack.

    Returns the count of lots that gained something, and where damaged records were set aside.
    No other connection to the records may be open.
    """
    with tempfile.TemporaryDirectory() as folder:
        # A copy, which can be migrated while the backup itself stays as it is.
        copy = Path(folder) / "backup"
        with explained(backup):
            with backup.open("rb") as original, copy.open("wb") as file:
                copyfileobj(original, file)
            with closing(sqlite3.connect(copy)) as connection:
                if schema.version_of(connection) == 0:
                    raise schema.UnusableDatabaseError(tr("it holds no records"))
                _check_whole(connection)
        aside = set_aside_if_damaged(records)
        with Database(copy) as old, Database(records) as current:
            return _merge(old, current), aside


def set_aside_if_damaged(records: Path) -> Path | None:
    """Rename damaged records out of the way, and return their new name."""
    try:
        with Database(records) as database, database.reading() as connection:
            _check_whole(connection)
    except StorageError as error:
        if not error.damaged:
            raise
        aside = records.with_stem(f"{records.stem}-damaged-{datetime.now():%Y%m%d-%H%M%S}")
        with explained(records):
            for suffix in _SUFFIXES:
                if (part := Path(f"{records}{suffix}")).exists():
                    part.rename(f"{aside}{suffix}")
        return aside
    return None


def _merge(old: Database, current: Database) -> int:
    gained = 0
    with old.reading() as source, current.writing() as target:
        (count,) = source.execute("SELECT count(*) FROM lots").fetchone()
        for done, (lot_id,) in enumerate(
            source.execute("SELECT lot_id FROM events WHERE number = 0 ORDER BY sequence")
        ):
            progress.report(done / count)
            theirs, ours = fetch(source, lot_id), fetch(target, lot_id)
            assert theirs is not None
            events = ours.events if ours else ()
            if any(a.id != b.id for a, b in zip(events, theirs.events, strict=False)):
                message = tr(
                    "Lot {lot} was continued differently here and in the backup. "
                    "Nothing was restored, and both are unchanged."
                )
                raise InputError(message.format(lot=quoted(theirs.details.lot)))
            if len(theirs.events) > len(events):
                append(target, replace(theirs, stored=len(events)))
                gained += 1
    return gained


def _check_whole(connection: sqlite3.Connection) -> None:
    if connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        error = sqlite3.DatabaseError()
        error.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
        raise error


def _report_pages(status: int, left: int, total: int) -> None:
    progress.report(1 - left / max(total, 1))
