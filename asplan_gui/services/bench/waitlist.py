"""What a person can do with the entries that wait."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import Protocol

from asplan_gui.core.errors import InputError
from asplan_gui.files.bench_file import Waiting, Why
from asplan_gui.records.events import Signature
from asplan_gui.records.record import Record
from asplan_gui.services.bench.cursor import is_of_another_check
from asplan_gui.services.bench.entries import Entry
from asplan_gui.services.bench.gauge import reading_in
from asplan_gui.services.bench.items import Items
from asplan_gui.services.bench.lots import LotChooser
from asplan_gui.services.bench.station import Station
from asplan_gui.services.bench.why_text import why_text
from asplan_gui.text.language import tr

# These ask where all that follows belongs, whichever lot is on show.
QUESTIONS = (Why.ANOTHER_LOT, Why.SEVERAL_PLANS)


class Placing(Protocol):
    """What the waitlist asks of the bench that it belongs to."""

    station: Station
    lots: LotChooser
    items: Items

    @property
    def question(self) -> Waiting | None: ...

    def check_ready(self) -> Record: ...

    def replay(self) -> None: ...


class Waitlist:
    """Each entry is taken as a reading, used as a name or thrown away."""

    def __init__(self, bench: Placing) -> None:
        self._bench, self._station = bench, bench.station

    def take(self, ids: Sequence[str]) -> None:
        """Add those of these entries that can be readings, in order, while there is room."""
        station, wanted, question = self._station, set(ids), self._bench.question
        station.release(station.logbook.stored_among(wanted))
        if question is not None and question.id in wanted:
            self._bench.items.check_ready()
            station.aim(for_a_reading=True)
            self._bench.items.store(Entry(question.text, id=question.id))
            self._set_strays_aside()
            self._bench.replay()
            return
        self._set_strays_aside()
        for entry in [each for each in self._station.waiting if each.id in wanted]:
            self._bench.check_ready()
            station.aim(for_a_reading=True)
            record = self._bench.items.check_ready()
            if (reading := reading_in(entry.text, record)) is None:
                continue
            # One gap in a run would shift all the rest into other checks.
            if (
                len(wanted) > 1
                and not record.plan.specification.is_counted
                and is_of_another_check(record, reading.value)
            ):
                raise InputError(why_text(replace(entry, why=Why.OTHER_CHECK)))
            self._bench.items.store(Entry(entry.text, id=entry.id))
            if self._bench.items.is_full:
                break

    def discard(self, ids: Sequence[str]) -> None:
        """Throw entries away. If one put a question, those queued behind it go on."""
        self._station.release(ids)
        self._set_strays_aside()
        self._bench.replay()
        if (record := self._station.record) and record.waiting_queries:
            self._station.commit(Record.with_waiting_reviewed)

    def discard_doubtful(self) -> None:
        """Throw away the entry that put the question, and all that is queued behind it."""
        own = (Why.QUEUED, self._station.lot_id)
        queued = [entry for entry in self._station.waiting if (entry.why, entry.lot_id) == own]
        self.discard([entry.id for entry in (*queued, *self._station.holding())])

    def send_on(self, question: Waiting) -> None:
        """The question's entry has named the lot on show, which gets those queued behind it."""
        later = dropwhile(lambda entry: entry.id != question.id, self._station.waiting)
        self._station.adopt(entry.id for entry in later if entry.why is Why.QUEUED)
        self.discard([question.id])

    def use_as_name(
        self, entry_id: str, signature: Signature | None = None, *, inspector: bool = False
    ) -> None:
        """The answer that a waiting entry is a lot number or, if it may be, another detail."""
        entry = next(each for each in self._station.waiting if each.id == entry_id)
        if self._station.record is None:
            raise InputError(tr("Choose a part first."))
        if inspector or entry.why in (Why.MAYBE_NAME, Why.NO_NAME):
            self._bench.lots.set_detail("inspector", entry.text, signature)
        elif entry.why is Why.MAYBE_SIZE:
            self._bench.lots.set_detail("size", entry.text)
        else:
            is_question = entry == self._bench.question
            if self._station.has_begun:
                self._bench.lots.next_lot(entry.text)
            else:
                self._bench.lots.set_detail("lot", entry.text)
            if is_question:
                self.send_on(entry)
                return
        self.discard([entry_id])

    def use_as_serial(self, entry_id: str) -> None:
        """The answer that a waiting entry is the next item's serial number."""
        self._bench.items.take_serial(
            next(each.text for each in self._station.waiting if each.id == entry_id)
        )
        self.discard([entry_id])

    def _set_strays_aside(self) -> None:
        """Another lot's queue may be losing its question. A person must then place each entry."""
        station = self._station
        if not any(entry.why in QUESTIONS for entry in station.waiting):
            station.keep(
                replace(entry, why=Why.ASKED_BEFORE)
                for entry in station.waiting
                if entry.why is Why.QUEUED and entry.lot_id != station.lot_id
            )
