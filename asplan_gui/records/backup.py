"""Backing up, restoring and repairing the records. None of them removes a lot that can be read."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path, PurePath
from shutil import copyfile, copyfileobj
from urllib.parse import quote

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.records import schema
from asplan_gui.records.database import ONE_WRITER, Database, explained
from asplan_gui.records.digests import EVENT_COLUMNS, check_digest, damage
from asplan_gui.records.events import Role, Signature, Status
from asplan_gui.records.merging import batch_after, merge, publications_but, register_but
from asplan_gui.records.pages import apply_log, is_cut_short
from asplan_gui.records.recovery import Recovery
from asplan_gui.records.register import is_of_a_person, read_register
from asplan_gui.records.rows import Batch
from asplan_gui.records.salvage import salvage
from asplan_gui.records.store import fetch, plan_id_of
from asplan_gui.system.disk import replacing
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

_SUFFIXES = ("", "-wal", "-shm")
_ROWS_A_STEP = 1000


def back_up(records: Path, target: Path) -> Recovery:
    """Write a verified copy of the records as one file, salvaging them if they are damaged."""
    if target.resolve() in (Path(f"{records}{suffix}").resolve() for suffix in _SUFFIXES):
        raise InputError(tr("A backup cannot take the place of the records themselves."))
    # SQLite writes only to the local disk, since network file systems corrupt it.
    with tempfile.TemporaryDirectory() as folder:
        copy, outcome = Path(folder) / "backup", Recovery()
        try:
            with Database(records, only_reads=True) as database, database.reading() as source:
                _copy_whole(source, copy)
        except StorageError as error:
            if not error.damaged:
                raise
            # To open and close a live database as a plain file would drop SQLite's locks on it.
            damaged = copy if copy.exists() and copy.stat().st_size else records
            copy = Path(folder) / "salvaged"
            outcome = _merge_files([damaged], copy, damaged)
        with explained(records), closing(sqlite3.connect(copy)) as backup:
            backup.execute("PRAGMA journal_mode = DELETE")
            (count,) = backup.execute("SELECT count(*) FROM lot_index").fetchone()
        if outcome.was_damaged and not count:
            raise StorageError(tr("The records are damaged, and no lot can be read."), damaged=True)
        if not count and _holds_lots(target):
            message = tr("The records are empty, so {name} is left as it is. Restore from it.")
            raise StorageError(message.format(name=target.name))
        with replacing(target) as file, copy.open("rb") as made:
            copyfileobj(made, file)
    return replace(outcome, lots=count)


def restore(
    records: Path, backup: Path | None, *, is_alone: bool = True, signature: Signature | None = None
) -> Recovery:
    """Add all that the backup has, and repair the records if they are damaged.

    With no backup, only repair. A repair replaces the file, so no other program may have it open.
    While people are on, the backup's people are added only for an engineer's `signature`.
    """
    backups = [backup] if backup else []
    if not _is_damaged(records):
        with Database(records) as database, database.reading() as connection:
            takes_people = read_register(connection).permits(signature, Role.ENGINEER)
        return _merge_files(backups, records, records, takes_people=takes_people)
    if not is_alone:
        raise StorageError(tr("The records are damaged. Repair them in the window, or close it."))
    with explained(records), tempfile.TemporaryDirectory(dir=records.parent) as folder:
        # The backup first, since it may have a plan that a later lot has lost.
        repaired = Path(folder) / "repaired"
        outcome = _merge_files([*backups, records], repaired, records)
        aside = records.with_stem(f"{records.stem}-damaged-{datetime.now():%Y%m%d-%H%M%S-%f}")
        with ONE_WRITER:
            for suffix in _SUFFIXES:
                if (part := Path(f"{records}{suffix}")).exists():
                    part.rename(f"{aside}{suffix}")
            repaired.rename(records)
    return replace(outcome, aside=aside)


def _merge_files(
    sources: list[Path], target: Path, records: Path, *, takes_people: bool = True
) -> Recovery:
    gained: set[str] = set()
    doubtful: dict[str, str] = {}
    was_damaged = was_cut = left_people_out = False
    with Database(target) as database:
        for at, path in enumerate(sources):
            with (
                progress.part(at / len(sources), (at + 1) / len(sources)),
                _readable(path, may_be_empty=path == records) as (source, lacking),
            ):
                was_damaged |= lacking is not None
                was_cut |= lacking is not None and is_cut_short(path)
                left_people_out |= _merge_register(source, database, takes_people=takes_people)
                refused = _merge_all(source, database, gained)
                doubtful |= {lot_id: lot_id for lot_id in refused} | (lacking or {})
        with database.reading() as connection:
            gone = {lot_id for lot_id in doubtful if fetch(connection, lot_id) is None}
            statuses = [Status.INCOMPLETE.value, Status.CONFLICT.value]
            query = "SELECT lot FROM lot_index WHERE status = ? ORDER BY began"
            incomplete, conflicts = (
                tuple(lot for (lot,) in connection.execute(query, [each])) for each in statuses
            )
    lost = sorted(doubtful[lot_id] for lot_id in gone)
    count = len(gained - gone)
    return Recovery(
        count,
        was_damaged,
        tuple(lost),
        incomplete,
        conflicts,
        was_cut or (was_damaged and not count and target != records),
        left_people_out=left_people_out,
    )


def _merge_register(source: sqlite3.Connection, database: Database, *, takes_people: bool) -> bool:
    """Returns whether any change to a person was left out."""
    with database.writing() as connection:
        known = [name for (name,) in connection.execute("SELECT id FROM register")]
        rows = register_but(source, known).register
        taken = [row for row in rows if takes_people or not is_of_a_person(row)]
        merge(connection, Batch(register=taken))
    return len(taken) < len(rows)


def _merge_all(source: sqlite3.Connection, database: Database, gained: set[str]) -> set[str]:
    """Merge every row of `source`. Returns the ids of the lots that had invalid rows."""
    refused: set[str] = set()
    (last,) = source.execute("SELECT max(sequence) FROM events").fetchone()
    with database.writing() as connection:
        merge(connection, publications_but(source, ()))
        # Every plan, since another file's lot may need one that none of these does.
        merge(connection, Batch(plans=dict(source.execute("SELECT id, file FROM plans"))))
    batch = batch_after(source, 0)
    while batch.events:
        progress.report(batch.end.sequence / last)
        with database.writing() as connection:
            merged = merge(connection, batch)
        gained |= merged.lots
        refused |= set(merged.refused.values())
        batch = batch_after(source, batch.end.sequence)
    return refused


@contextmanager
def _readable(
    path: Path, may_be_empty: bool
) -> Iterator[tuple[sqlite3.Connection, dict[str, str] | None]]:
    """Yield a migrated copy and, if the file is damaged, the lots that lost rows (else None)."""
    with explained(path), tempfile.TemporaryDirectory() as folder:
        copy, lacking = Path(folder) / "copy", None
        _copy_files(path, copy)
        try:
            with explained(path), closing(sqlite3.connect(copy)) as connection:
                if schema.version_of(connection) == 0:
                    raise schema.UnusableDatabaseError(tr("it holds no records"))
                _check_whole(connection)
                schema.migrate(connection)
                connection.commit()
        except StorageError as error:
            if not error.damaged:
                raise
            _copy_files(path, raw := Path(folder) / "raw")
            apply_log(raw)
            lacking = salvage(raw, copy := Path(folder) / "salvaged")
        with closing(sqlite3.connect(copy)) as connection:
            has_events = connection.execute("SELECT 1 FROM events").fetchone()
            if lacking == {} and not (has_events or may_be_empty):
                raise schema.UnusableDatabaseError(tr("it holds no records"))
            yield connection, lacking


def _copy_files(path: Path, copy: Path) -> None:
    """Copy a database with its write-ahead log, which alone has the newest lots after a crash."""
    copyfile(path, copy)
    if Path(f"{path}-wal").exists():
        copyfile(f"{path}-wal", f"{copy}-wal")


def _copy_whole(source: sqlite3.Connection, copy: Path) -> None:
    # In one read transaction, or each lot that is stored meanwhile would restart the copy.
    with closing(sqlite3.connect(copy)) as backup, source:
        source.execute("BEGIN")
        source.execute("SELECT count(*) FROM sqlite_master").fetchone()
        source.backup(backup, pages=1000, progress=_report_pages)
        _check_whole(backup)


def _is_damaged(records: Path) -> bool:
    try:
        with Database(records) as database, database.reading() as connection:
            _check_whole(connection)
    except StorageError as error:
        if not error.damaged:
            raise
        return True
    return False


def _check_whole(connection: sqlite3.Connection) -> None:
    """Raise if SQLite's checks find damage, or the checksums do (version 1 has none)."""
    try:
        if connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
            raise damage()
        plans = connection.execute("SELECT id, file FROM plans")
        is_orphaned = connection.execute("PRAGMA foreign_key_check").fetchone()
        if is_orphaned or any(name != plan_id_of(str(file)) for name, file in plans):
            raise damage()
        if schema.version_of(connection) > 1:
            rows = connection.execute(f"SELECT digest, {EVENT_COLUMNS} FROM events")
            while some := rows.fetchmany(_ROWS_A_STEP):
                progress.checkpoint()
                for digest, *row in some:
                    check_digest(row, digest)
            connection.execute("SELECT count(*) FROM lot_words WHERE rowid = 0").fetchone()
        if schema.version_of(connection) > 3:
            read_register(connection)
    except sqlite3.OperationalError as error:
        # Damage to the schema or the search index shows as a table that cannot be used.
        if getattr(error, "sqlite_errorcode", None) != sqlite3.SQLITE_ERROR:
            raise
        raise damage() from error


def sqlite_address(path: PurePath) -> str:
    """An absolute path as a URI with an empty host. SQLite refuses a UNC path's server as one."""
    posix = path.as_posix()
    return "file://" + quote(posix if posix.startswith("/") else f"/{posix}", safe="/:")


def _holds_lots(backup: Path) -> bool:
    """Whether a backup may have any lot. Called only before an empty backup would replace it."""
    if not backup.exists():
        return False
    try:
        address = f"{sqlite_address(backup.absolute())}?immutable=1&mode=ro"
        with closing(sqlite3.connect(address, uri=True)) as connection:
            return connection.execute("SELECT 1 FROM lots").fetchone() is not None
    except sqlite3.Error as error:
        # Only a file that is plainly no database may be replaced unseen.
        return (
            getattr(error, "sqlite_errorcode", None) != sqlite3.SQLITE_NOTADB
            and backup.stat().st_size > 0
        )


def _report_pages(status: int, left: int, total: int) -> None:
    progress.report(1 - left / max(total, 1))
