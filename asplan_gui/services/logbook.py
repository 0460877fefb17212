"""The records, as every other part of the program reaches them."""

import sqlite3
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from asplan_gui.records import backup, index, store
from asplan_gui.records.database import Database, records_path
from asplan_gui.records.listing import PAGE, Filter, Listing, Subject
from asplan_gui.records.precedent import precedent_for
from asplan_gui.records.record import Record

SQLITE_VERSION = sqlite3.sqlite_version


class Logbook:
    """Any thread may use it. The thread that made it keeps its connection, and others borrow one.

    Every method raises `StorageError` if the records cannot be used just now.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or records_path()
        self._kept, self._owner = Database(self.path), threading.current_thread()

    def __enter__(self) -> "Logbook":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the file. The next use connects again."""
        self._kept.close()

    def check(self) -> None:
        """Connect, which makes or migrates the file if need be."""
        with self._database() as database, database.reading():
            pass

    def save(self, record: Record, *together: Record) -> Record:
        """Store the new events of all these records or of none, and return the first as stored."""
        with self._database() as database:
            return store.save(database, record, *together)

    def load(self, lot_id: str) -> Record | None:
        """The record with this id, if there is one."""
        with self._database() as database:
            return store.load(database, lot_id)

    def stored_among(self, event_ids: Iterable[str]) -> set[str]:
        """Those of the ids that some stored event has."""
        with self._database() as database:
            return store.stored_among(database, event_ids)

    def informed(self, record: Record, lot_number: str | None = None) -> Record:
        """The record with its precedent, for its own lot number or for the one that it will get."""
        number = record.details.lot if lot_number is None else lot_number
        with self._database() as database:
            return replace(
                record, precedent=precedent_for(database, record.plan, number, record.id)
            )

    def search(self, wanted: Filter, limit: int = PAGE) -> list[Listing]:
        """The newest lots that match."""
        with self._database() as database:
            return index.search(database, wanted, limit)

    def matching(self, wanted: Filter) -> Iterator[tuple[Listing, Record]]:
        """Every lot that matches, newest first, in flat memory."""
        with self._database() as database:
            for listing in index.every_match(database, wanted):
                record = store.load(database, listing.id)
                assert record is not None, "records are never removed"
                yield listing, record

    def oldest_first(self) -> Iterator[Listing]:
        """Every lot, in flat memory."""
        with self._database() as database:
            yield from index.oldest_first(database)

    def open_lots(self) -> list[Listing]:
        """The newest lots that have no final verdict."""
        with self._database() as database:
            return index.open_lots(database)

    def with_number(self, lot: str) -> list[Listing]:
        """The records of a lot number, newest first."""
        with self._database() as database:
            return index.with_number(database, lot)

    def decided(self, subject: Subject) -> list[Listing]:
        """The newest accepted and rejected lots of a part."""
        with self._database() as database:
            return index.decided(database, subject)

    def subjects(self) -> list[Subject]:
        """Every part and characteristic that has a record."""
        with self._database() as database:
            return index.subjects(database)

    def back_up(self, target: Path) -> None:
        """Write all the records to one file."""
        backup.back_up(self.path, target)

    def restore(self, source: Path) -> tuple[int, Path | None]:
        """As `records.backup.restore`. Close the logbook first."""
        return backup.restore(self.path, source)

    def set_aside_if_damaged(self) -> Path | None:
        """Where the damaged file is now kept, if it was damaged. Close the logbook first."""
        return backup.set_aside_if_damaged(self.path)

    @contextmanager
    def _database(self) -> Iterator[Database]:
        if threading.current_thread() is self._owner:
            yield self._kept
        else:
            with Database(self.path) as borrowed:
                yield borrowed
