"""The next item: its serial number, and the storing of its reading."""

from collections.abc import Callable
from dataclasses import replace

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.specification import check_text
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.entries import Entry, needs_size
from asplan_gui.services.inspection.gauge import reading_in
from asplan_gui.services.inspection.marks import count_in
from asplan_gui.services.inspection.station import Station
from asplan_gui.services.switching import is_discontinued
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr


class Items:
    """`say` gives the inspector news."""

    def __init__(self, station: Station, say: Callable[[str, bool], None]) -> None:
        self._station, self._say = station, say
        # A scanned serial number, with the lot and the item whose first reading is to bear it.
        self._serial: tuple[str, int, str] | None = None

    @property
    def serial(self) -> str:
        """That of the item whose reading comes next, if it is known."""
        if (record := self._station.record) is None:
            return ""
        scanned = (
            self._serial[2]
            if self._serial and self._serial[:2] == (record.id, len(record.values))
            else ""
        )
        return scanned or record.serial_of(len(record.values))

    @property
    def awaits_serial(self) -> bool:
        """Whether the next item is to be named first. A reading is taken even if it is not."""
        record, asks = self._station.record, self._station.memory.asks_serials
        if not asks or record is None or not (record.takes_readings and record.check.wants_more):
            return False
        return self.is_ready and not self.serial

    @property
    def is_ready(self) -> bool:
        """Whether there is a lot, with all that it needs to take a reading."""
        return self._station.record is not None and not _lack(self._station.record)

    @property
    def is_full(self) -> bool:
        """Whether no check has room for another reading."""
        record = self._station.record
        if record is None or (record.plan.is_sequential and not record.part.has_several):
            return False
        return not any(check.wants_more for check in record.checks)

    def check_ready(self) -> Record:
        """The lot, if it has all that it needs to take a reading. Raises what it lacks."""
        if (record := self._station.record) is None:
            raise InputError(tr("Choose a part first."))
        if lack := _lack(record):
            raise InputError(lack)
        return record

    def take_serial(self, text: str) -> None:
        """Name the item whose reading comes next."""
        record = self._station.record
        assert record is not None, "without a plan, everything waits"
        check_text(text := text.strip(), "item")
        if any(entry.item == text for check in record.checks for entry in check.rows):
            raise InputError(tr("That item is in this sample already."))
        self._serial = record.id, len(record.values), text

    def reading_of(self, entry: Entry, items: int | None = None) -> Reading:
        """For the check on show. A count is of so many `items`, or of all that are left."""
        record = self._station.record
        if record is not None and record.plan.specification.is_counted:
            return count_in(entry.text, record, items)
        if (reading := reading_in(entry.text, record)) is None:
            raise InputError(tr("{text} is not a number.").format(text=quoted(entry.text)))
        return reading

    def store(self, entry: Entry) -> None:
        """Add the entry to the check on show, and take it off the waiting list."""
        reading, before = self.reading_of(entry), self._station.record
        reading = replace(reading, serial=self.serial if reading.items == 1 else "")
        self._station.commit(
            lambda record: record.with_readings([reading], [entry.id]).with_waiting_reviewed(),
            settled=[entry.id],
        )
        self._station.release([entry.id])
        record = self._station.record
        if before and record and record.takes_readings and record.checks[before.at].lot.is_decided:
            self._say(tr("{check} is finished.").format(check=record.part.names[before.at]), False)


def _lack(record: Record) -> str:
    if not (record.is_practice or record.details.is_complete):
        return tr("Give the lot number and your name first.")
    if needs_size(record):
        return tr("Give the lot size first.")
    return tr("Inspection is discontinued.") if is_discontinued(record) else ""
