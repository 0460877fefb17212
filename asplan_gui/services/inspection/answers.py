"""Answers to queries, and corrections to the readings."""

from collections.abc import Callable, Sequence

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.queries import Query, QueryKind
from asplan_gui.core.model.numbers import plain
from asplan_gui.core.model.reading import Reading
from asplan_gui.records.events import Signature, SignatureNeededError, Status
from asplan_gui.records.record import Record
from asplan_gui.services.doubts import as_retest
from asplan_gui.services.inspection.cursor import last_entry
from asplan_gui.services.inspection.entries import needs_size
from asplan_gui.services.inspection.states import Replacing
from asplan_gui.services.inspection.station import Station
from asplan_gui.services.switching import is_discontinued
from asplan_gui.text.language import tr


class Answering:
    """`discard` throws waiting entries away. `is_asking` says whether a query is on show."""

    def __init__(
        self,
        station: Station,
        discard: Callable[[Sequence[str]], None],
        is_asking: Callable[[], bool],
    ) -> None:
        self._station, self._discard, self._is_asking = station, discard, is_asking
        self._replacing: Replacing | None = None

    @property
    def queried(self) -> Record | None:
        """The record, for the check whose query is to be answered first."""
        if (record := self._station.record) is None or record.status not in (
            Status.HELD,
            Status.REJECT,
        ):
            return None
        if record.status is Status.REJECT:
            return record if record.queries else None
        return record.on(next(at for at, check in enumerate(record.checks) if check.queries))

    @property
    def replacing(self) -> Replacing | None:
        """It lapses when its lot, its check or its reading leaves the bench."""
        wanted, record = self._replacing, self._station.record
        stands = (
            wanted
            and record
            and (wanted.lot_id, wanted.check) == (record.id, record.at)
            and wanted.index < len(record.entries)
        )
        if not (stands and record and record.status is not Status.VOID):
            self._replacing = None
        return self._replacing

    def accept_suggestion(self, signature: Signature | None = None) -> None:
        """The answer that the suggested value is what was meant."""
        check, query = self._query()
        if (at := query.position) is not None and query.meant is not None:
            reading = Reading(plain(query.meant), query.meant)
            self._station.commit(
                lambda lot: lot.with_correction(at, reading, signature, "suggested"), at=check
            )

    def confirm(self, signature: Signature | None = None) -> None:
        """The answer that what is queried is right as it stands."""
        (check, query), station = self._query(), self._station
        if (at := query.position) is not None:
            station.commit(lambda record: record.with_confirmation(at), at=check)
        elif query.kind.is_of_sample:
            station.commit(Record.with_level_confirmed, at=check)
        elif query.kind is QueryKind.ENTRIES_WAITING:
            self._discard([entry.id for entry in station.holding()])
        elif query.kind is QueryKind.REJECTED_BEFORE:
            if station.record and (needs_size(station.record) or is_discontinued(station.record)):
                raise InputError(
                    tr("Give the lot size first (Alt+Z).")
                    if needs_size(station.record)
                    else tr("Inspection is discontinued.")
                )
            station.commit(lambda record: as_retest(station.logbook, record, signature))
        elif station.record is not None and not station.has_begun:
            # A draft may not even have its number yet, so the answer is stored with its readings.
            station.record = station.record.with_plan_confirmed()
        else:
            station.commit(Record.with_plan_confirmed)

    def measure_again(self, signature: Signature | None = None) -> None:
        """The answer that the queried reading, or the whole queried sample, is to be taken anew."""
        check, query = self._query()
        if query.position is not None:
            self.replace(query.position, signature, check)
        else:
            self._station.commit(lambda lot: lot.without_entries_from(0, signature), at=check)

    def replace(
        self, index: int, signature: Signature | None = None, check: int | None = None
    ) -> None:
        """Let the next reading take this one's place. It is signed first, so no dialog meets it."""
        record = self._station.record
        record = record.on(record.at if check is None else check) if record else None
        if record is None or record.status is Status.VOID or not 0 <= index < len(record.values):
            raise InputError(tr("There is no reading to correct."))
        if record.is_judged(index) and signature is None:
            raise SignatureNeededError
        self._replacing = Replacing(
            record.id, record.at, record.entries[index].position or 0, signature
        )
        self._station.turn_to(record.at)

    def take_replacement(self, reading: Reading) -> None:
        """The same value again confirms the reading."""
        wanted, record = self.replacing, self._station.record
        assert wanted is not None, "only a chosen reading is replaced"
        assert record is not None, "a replacement lapses with its lot"
        if reading.value == record.checks[wanted.check].entries[wanted.index].value:
            self._station.commit(lambda lot: lot.with_confirmation(wanted.index), at=wanted.check)
        else:
            self._station.commit(
                lambda lot: lot.with_correction(wanted.index, reading, wanted.signature),
                at=wanted.check,
            )
        self.stop_replacing()

    def stop_replacing(self) -> None:
        """Leave the reading as it is."""
        if self._replacing is not None:
            self._replacing = None
            self._station.turn_to(None)

    def withdraw(self, signature: Signature | None = None) -> None:
        """Take back the last entry, whichever check it was of."""
        if (record := self._station.record) is None or (last := last_entry(record)) is None:
            raise InputError(tr("There is no reading to withdraw."))
        self._station.commit(lambda lot: lot.without_last_entry(signature), at=last.check)
        self._station.turn_to(last.check)

    def _query(self) -> tuple[int, Query]:
        if not self._is_asking() or (record := self.queried) is None:
            raise InputError(tr("There is no query to answer."))
        return record.at, record.queries[0]
