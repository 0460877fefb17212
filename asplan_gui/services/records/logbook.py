"""The records, as every other part of the program reaches them."""

import sqlite3
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from asplan_gui.core.model.part import Part, name_key
from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.core.schemes.skipping import Receipt, standing
from asplan_gui.files.station_file import load_settings
from asplan_gui.records import backup, guesses, index, store
from asplan_gui.records.database import Database, records_path
from asplan_gui.records.deliveries import deliveries
from asplan_gui.records.events import Role, Signature, now, this_station
from asplan_gui.records.exchange import Exchange
from asplan_gui.records.listing import PAGE, Filter, Listing, Subject
from asplan_gui.records.outcomes import Delivered
from asplan_gui.records.precedent import History, background_for, histories_for, suppliers_of
from asplan_gui.records.record import Record
from asplan_gui.records.recovery import Recovery
from asplan_gui.records.register import Named, Register, add_entries, read_register
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

SQLITE_VERSION = sqlite3.sqlite_version


class Logbook:
    """Access to the records from any thread. Its creator's connection is kept, others' are not.

    Every method raises `StorageError` if the records cannot be used just now. One that `only_reads`
    leaves the file as it is, whatever its version.
    """

    def __init__(self, path: Path | None = None, *, only_reads: bool = False) -> None:
        self.path, self._only_reads = path or records_path(), only_reads
        self._kept = Database(self.path, only_reads=only_reads)
        self._owner = threading.current_thread()
        self._is_set_by = False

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
        """Store the new events of all these records or of none, and return the first as stored.

        With people on, it refuses a signature below a supervisor's, and an unlisted inspector.
        """
        with self._database() as database:
            for each in (record, *together):
                self._check_people(each)
            return store.save(database, record, *together)

    def _check_people(self, record: Record) -> None:
        for signature in record.signatures:
            self.register().check(signature, Role.SUPERVISOR)
        # A signed act may be about a lot whose inspector has left.
        if not record.signatures and (name := record.new_inspector):
            self.register().inspector(name)

    def register(self) -> Register:
        """The people, gauges, own details and letterhead."""
        if not self.path.exists():
            return Register()
        with self._database() as database, database.reading() as connection:
            return read_register(connection)

    def add_to_register(self, entries: Iterable[Named], person: str) -> None:
        """Store these changes, all or none. Only `people.py` calls this, once it has checked."""
        with self._database() as database, database.writing() as connection:
            add_entries(connection, entries, person)

    def count_guess(self, person: str) -> float:
        """Count a try at a password, or return the seconds that must first be waited."""
        with Database(self.path) as database:
            return guesses.count_guess(database, person)

    def forget_guesses(self, person: str) -> None:
        """The person has given the right password."""
        with Database(self.path) as database:
            guesses.forget_guesses(database, person)

    def load(self, lot_id: str) -> Record | None:
        """The record with this id, if there is one."""
        with self._database() as database:
            return store.load(database, lot_id)

    def load_each(self, lots: Iterable[Listing]) -> Iterator[Record]:
        """The records of listed lots."""
        with self._database() as database:
            yield from filter(None, (store.load(database, lot.id) for lot in lots))

    def informed(self, record: Record, lot_number: str | None = None) -> Record:
        """The record with its background, for its own lot number or the one that it will get."""
        number = record.details.lot if lot_number is None else lot_number
        with self._database() as database:
            background = background_for(database, record.part, number, record.id)
        register = self.register()
        background = replace(
            background,
            doubt=record.background.doubt,
            calibrations=register.calibrations,
            has_people=register.has_people,
        )
        return replace(record, background=background)

    def histories(self, part: Part, supplier: str, but: str = "") -> dict[int, History]:
        """The outcomes of a supplier's latest lots under each standard, without the lot `but`."""
        with self._database() as database:
            return histories_for(database, part, supplier, but)

    def skip_lot_standing(self, record: Record, skip_lot: SkipLot) -> Receipt:
        """What the supplier's other lots have earned this one, before any draw."""
        with self._database() as database:
            lots = deliveries(database, record.part, record.details.supplier, record.id)
            return standing(skip_lot, lots, datetime.fromisoformat(now()))

    def has_joined_a_plant(self) -> bool:
        """True also if the settings cannot be read, which is the stricter guess."""
        with suppress(StorageError):
            return bool(load_settings(self.path.parent).plant)
        return True

    def awaits_first_fetch(self) -> bool:
        """Whether the station has joined a plant, and does not have all of its records yet."""
        if not self.has_joined_a_plant():
            return False
        with self.exchange() as ours:
            return not ours.marks().synced_at

    def is_out_of_sync(self, longest: timedelta) -> bool:
        """Whether the plant may have records that this station has lacked for longer than that."""
        if not self.has_joined_a_plant():
            return False
        with self.exchange() as ours:
            marks = ours.marks()
        if marks.refused or not marks.synced_at:
            return True
        return (
            abs(datetime.fromisoformat(now()) - datetime.fromisoformat(marks.synced_at)) > longest
        )

    def suppliers_of(self, part: Part) -> list[str]:
        """The suppliers of the part's latest lots."""
        with self._database() as database:
            return suppliers_of(database, part)

    def search(self, wanted: Filter, limit: int = PAGE) -> list[Listing]:
        """The first lots that match, in the filter's order."""
        with self._database() as database:
            return index.search(database, wanted, limit)

    def matching(self, wanted: Filter) -> Iterator[tuple[Listing, Record]]:
        """Every lot that matches, newest first, in constant memory."""
        with self._database() as database:
            for listing in index.every_match(database, wanted):
                record = store.load(database, listing.id)
                assert record is not None, "records are never removed"
                yield listing, record

    def oldest_first(self, wanted: Filter | None = None) -> Iterator[Listing]:
        """Every lot, or every one that matches, oldest first, in constant memory."""
        with self._database() as database:
            yield from index.oldest_first(database, wanted or Filter())

    def delivered(self, wanted: Filter) -> list[Delivered]:
        """The matching lots that count for their suppliers, oldest first."""
        with self._database() as database:
            return store.summed_up(database, index.delivered(database, wanted))

    def open_lots(self) -> list[Listing]:
        """The newest lots that have no final verdict."""
        with self._database() as database:
            return index.open_lots(database)

    def with_number(self, lot: str) -> list[Listing]:
        """The records of a lot number, newest first."""
        with self._database() as database:
            return index.with_number(database, lot)

    def with_numbers(self, lots: Iterable[str]) -> list[list[Listing]]:
        """As `with_number`, for each."""
        with self._database() as database:
            return [index.with_number(database, lot) for lot in lots]

    def subjects(self) -> list[Subject]:
        """Every part and characteristic that has a record, under its name today."""
        return sorted(set(self.current_subjects().values()))

    def current_subjects(self) -> dict[Subject, Subject]:
        """What each recorded part and characteristic is listed under today."""
        with self._database() as database:
            return index.subjects(database)

    def suppliers(self) -> list[str]:
        """Every supplier that has a record, in one of its spellings."""
        with self._database() as database:
            return list({name_key(name): name for name in index.suppliers(database)}.values())

    def stations(self) -> list[str]:
        """Every station that has worked on a lot, or none if that is this one alone."""
        with self._database() as database:
            found = index.stations(database)
        return [] if found == [this_station()] else found

    @contextmanager
    def exchange(self) -> Iterator[Exchange]:
        """This station's side of a sync."""
        with self._database() as database:
            yield Exchange(database)

    def back_up(self, target: Path) -> Recovery:
        """Write all the records to one file."""
        return backup.back_up(self.path, target)

    def restore(
        self, source: Path | None, *, is_alone: bool = True, signature: Signature | None = None
    ) -> Recovery:
        """Add a backup's lots, and repair any damage. The logbook must be `set_by` meanwhile."""
        return backup.restore(self.path, source, is_alone=is_alone, signature=signature)

    @contextmanager
    def set_by(self) -> Iterator[None]:
        """Refuse every use, since a reading could go to a file that is being replaced."""
        self.close()
        self._is_set_by = True
        try:
            yield
        finally:
            self._is_set_by = False

    @contextmanager
    def _database(self) -> Iterator[Database]:
        if self._is_set_by:
            raise StorageError(tr("The records are being restored."))
        if threading.current_thread() is self._owner:
            yield self._kept
        else:
            with Database(self.path, only_reads=self._only_reads) as borrowed:
                yield borrowed
