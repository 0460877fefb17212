"""What a person can do with the entries that wait."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import Protocol

from asplan_gui.core.errors import InputError
from asplan_gui.files.bench_file import Waiting, Why
from asplan_gui.records.events import Signature
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.cursor import is_of_another_check
from asplan_gui.services.inspection.entries import Entry
from asplan_gui.services.inspection.gauge import reading_in
from asplan_gui.services.inspection.items import Items
from asplan_gui.services.inspection.lots import LotChooser
from asplan_gui.services.inspection.station import Station
from asplan_gui.services.inspection.why_text import why_text
from asplan_gui.text.language import tr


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
        station, bench = self._station, self._bench
        station.release(station.logbook.stored_among(ids))
        self.set_strays_aside()
        chosen = set(ids)
        # Nothing may pass them unseen.
        station.give_up(entry for entry in station.refused() if entry.id not in chosen)
        wanted = [entry for entry in station.waiting if entry.id in chosen]
        if bench.question not in wanted:
            self._add(wanted)
            return
        # Each may be the next question. Those that are queued go on by themselves.
        while (question := bench.question) is not None and question in wanted:
            wanted.remove(question)
            bench.items.check_ready()
            station.aim(for_a_reading=True)
            self._check_place(question, is_of_run=len(ids) > 1)
            bench.items.store(Entry(question.text, id=question.id))
            self._carry_on()
            if bench.items.is_full or not (
                bench.question and reading_in(bench.question.text, station.record)
            ):
                break

    def discard(self, ids: Sequence[str]) -> None:
        """Throw entries away. If one put a question, those queued behind it go on."""
        self.set_strays_aside()
        self._let_go(ids)

    def discard_doubtful(self) -> None:
        """Throw away the entry that put the question, and all that is queued behind it."""
        own = (Why.QUEUED, self._station.lot_id)
        queued = [entry for entry in self._station.waiting if (entry.why, entry.lot_id) == own]
        self.discard([entry.id for entry in (*queued, *self._station.holding())])

    def send_on(self, question: Waiting) -> None:
        """The question's entry has named the lot on show, which gets those queued behind it."""
        later = dropwhile(lambda entry: entry.id != question.id, self._station.waiting)
        self._station.adopt(
            entry.id
            for entry in later
            if (entry.why, entry.lot_id) == (Why.QUEUED, question.lot_id)
        )
        self._let_go([question.id])

    def use_as_name(
        self, entry_id: str, signature: Signature | None = None, *, inspector: bool = False
    ) -> None:
        """The answer that a waiting entry is a lot number or, if it may be, another detail."""
        station, lots = self._station, self._bench.lots
        entry = next(each for each in station.waiting if each.id == entry_id)
        if (record := station.record) is None:
            raise InputError(tr("Choose a part first."))
        self.set_strays_aside()
        if inspector or entry.why in (Why.MAYBE_NAME, Why.NO_NAME):
            lots.set_detail("inspector", entry.text, signature)
        elif entry.why is Why.MAYBE_SIZE:
            lots.set_detail("size", entry.text)
        else:
            # Once the bench has turned to something else, the queue may be of another part.
            leads_queue = entry == self._bench.question and entry.lot_id == record.id
            if station.has_begun:
                lots.next_lot(entry.text)
            else:
                # The number may be a correction, or another lot's.
                station.give_up(station.refused())
                lots.set_detail("lot", entry.text)
            if leads_queue:
                self.send_on(entry)
                return
        self._let_go([entry_id])

    def use_as_serial(self, entry_id: str) -> None:
        """The answer that a waiting entry is the next item's serial number."""
        entry = next(each for each in self._station.waiting if each.id == entry_id)
        self._bench.items.take_serial(entry.text)
        self.discard([entry_id])

    def set_strays_aside(self) -> None:
        """Before anything can pass a queue that has lost its question, or take that away."""
        lot_id = self._station.lot_id if self._bench.question else None
        self._station.set_aside(lambda entry: entry.lot_id != lot_id)

    def _let_go(self, ids: Sequence[str]) -> None:
        self._station.release(ids)
        self._carry_on()
        if (record := self._station.record) and record.waiting_queries:
            self._station.commit(Record.with_waiting_reviewed)

    def _carry_on(self) -> None:
        self._station.set_aside(lambda entry: entry.lot_id != self._station.lot_id)
        self._bench.replay()

    def _add(self, entries: Sequence[Waiting]) -> None:
        for entry in entries:
            self._bench.check_ready()
            self._station.aim(for_a_reading=True)
            if reading_in(entry.text, self._station.record) is not None:
                self._check_place(entry, is_of_run=len(entries) > 1)
                self._bench.items.store(Entry(entry.text, id=entry.id))
                if self._bench.items.is_full:
                    break

    def _check_place(self, entry: Waiting, *, is_of_run: bool) -> None:
        """One gap in a run would shift all the rest into other checks."""
        record = self._station.record
        if not is_of_run or record is None or record.plan.specification.is_counted:
            return
        reading = reading_in(entry.text, record)
        if reading is not None and is_of_another_check(record, reading.value):
            raise InputError(why_text(replace(entry, why=Why.OTHER_CHECK)))
