"""The plan, the lot and the waiting entries at the bench. Nothing counts until it is on disk."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any

from asplan_gui.core.errors import ASPlanError, Fault, RefusalError
from asplan_gui.core.model.part import Part
from asplan_gui.files.bench_file import (
    BenchMemory,
    PlanListing,
    Waiting,
    Why,
    load_memory,
    save_memory,
)
from asplan_gui.files.errors import StorageError
from asplan_gui.files.plan_file import open_part
from asplan_gui.records.errors import ConflictError
from asplan_gui.records.events import Details, Kind, Status, new_id
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import catalogue
from asplan_gui.services.inspection.cursor import check_to_show, next_check
from asplan_gui.services.logbook import Logbook
from asplan_gui.services.switching import for_lot, new_record
from asplan_gui.text.language import tr

Runner = Callable[[Callable[[], Record]], Record | None]
_Changing = Callable[[Record], Record | tuple[Record, ...]]


class Station:
    """`part` is that of the next lot, from the file `path` or, for practice, from none.

    `record` is the lot on show, which keeps the plan that it began with. Until its first reading
    it is a draft that is not in the records. `trouble` says why a crash would now lose entries.
    """

    def __init__(self, logbook: Logbook, first_memory: BenchMemory) -> None:
        self.logbook = logbook
        self._file = logbook.path.with_name("bench.json")
        self.part: Part | None = None
        self.path: Path | None = None
        self.record: Record | None = None
        self.trouble = self.unread = ""
        # The ids of the queue that is being entered.
        self.replaying: Collection[str] = ()
        # The check that the inspector has turned to, and the file's part of the draft on show.
        self._chosen: int | None = None
        self._drafted: Part | None = None
        self._informed: object = None
        self._saved: BenchMemory | None = None
        try:
            self._saved = load_memory(self._file)
            self.memory = self._saved or first_memory
        except StorageError as error:
            self.memory, self.unread = BenchMemory(), str(error)

    @property
    def is_practice(self) -> bool:
        return self.record is not None and self.record.is_practice

    @property
    def has_begun(self) -> bool:
        """Whether the lot on show is more than a draft."""
        return self.record is not None and self.record.stored > 0

    @property
    def lot_id(self) -> str:
        """That of the lot on show, or "" if there is none."""
        return self.record.id if self.record else ""

    @property
    def waiting(self) -> tuple[Waiting, ...]:
        return self.memory.waiting

    def resume(self) -> None:
        """Take up the plan and the lot that were here when the program ended, however it ended."""
        memory, problem, was_draft = self.memory, None, False
        draft = Details(memory.lot, memory.inspector, memory.supplier, memory.size, memory.note)
        try:
            if memory.plan:
                self.part, self.path = read_plan(Path(memory.plan)), Path(memory.plan)
        except ASPlanError as error:
            problem = error
        try:
            # A crash may have come between storing a reading and taking it off the list.
            self.release(self.logbook.stored_among(entry.id for entry in self.waiting))
            record = self.logbook.load(memory.lot_id)
            was_draft = record is None and bool(memory.lot_id)
        except StorageError:
            # The window says what is wrong with the records. The lot stays open in them.
            record = None
            draft = replace(draft, lot="", size=None, note="")
        # A rejected lot stays until its instruction has been seen through.
        if record is not None and (
            record.status.is_open or (record.status is Status.REJECT and not record.disposition)
        ):
            self.show(record)
        else:
            self.draft(self.next_details if record else draft)
        if was_draft and self.record is not None:
            # The draft has a new id.
            self.adopt(entry.id for entry in self.waiting if entry.lot_id == memory.lot_id)
            self.give_up(self.refused())
        if problem is not None:
            raise problem

    def use(self, plan: Part | None, path: Path | None) -> None:
        """Make this the plan of the next lot."""
        self.part, self.path = plan, path
        if plan is not None and path is not None:
            others = [each for each in self.memory.recent if each.path != str(path)]
            recent = (catalogue.listing_of(plan, path), *others)[: catalogue.MOST_RECENT]
            self.remember(plan=str(path), recent=recent)
        elif plan is None:
            self.remember(plan="")

    def take_listings(
        self, in_folder: tuple[PlanListing, ...], others: tuple[PlanListing, ...]
    ) -> None:
        """What the plans folder holds, and what some other files do that the user has had open."""
        recent = {each.path: each for each in (*self.memory.recent, *others)}
        self.remember(in_folder=in_folder, recent=tuple(recent.values())[: catalogue.MOST_RECENT])

    @property
    def next_details(self) -> Details:
        """Whoever is at the bench stays there, and so does the supplier."""
        return Details(inspector=self.memory.inspector, supplier=self.memory.supplier)

    def draft(self, details: Details, *, anew: bool = False) -> None:
        """Show a lot that has no readings yet, under the plan for the next lot.

        Unless it is begun `anew`, it is the same lot as any draft on show.
        """
        old, record = self.record, None
        goes_on = old and not (old.stored or anew) and old.is_practice == (self.path is None)
        if self.part is not None:
            # Its id is on disk before its first reading is, so that a crash finds the lot again.
            same = goes_on and self._drafted == self.part
            record = self._blank(self.part, details, old.id if old and same else new_id())
            if old and same and old.latest(Kind.PLAN_CONFIRMED):
                record = record.with_plan_confirmed()
            record = record.on(old.at) if old and same else record
            self._chosen = self._chosen if same else None
        self.record, self._drafted = record, self.part
        if old is None or record is None or old.id != record.id:
            self.aim()
            if old and record and goes_on:
                self._take_over_from(old.id)
        if record is None or not record.is_practice:
            self.remember(lot_id=record.id if record else "", **vars(details))

    def _take_over_from(self, draft_id: str) -> None:
        """What came for the lot under another plan holds it, until a person places it."""
        self.set_aside(lambda entry: entry.lot_id == draft_id)
        own = [entry for entry in self.waiting if entry.lot_id == draft_id]
        self.give_up(entry for entry in own if entry.why is Why.NOT_STORED)
        # Text with no digit is no reading, and most likely this part's name mistyped.
        self.adopt(
            entry.id
            for entry in self.waiting
            if entry.lot_id == draft_id
            and entry.why.holds_verdict
            and (entry.why is not Why.MAYBE_NAME or any(map(str.isdigit, entry.text)))
        )

    def _blank(self, part: Part, details: Details, lot_id: str) -> Record:
        if self.path is not None:
            with suppress(StorageError):
                record = new_record(part, details, self.logbook, lot_id=lot_id)
                self._informed = (record.id, details.lot), record.background.precedents
                return record
        record = Record(for_lot(part, details.size), id=lot_id, is_practice=self.path is None)
        return record.with_details(details).reviewed()

    def show(self, record: Record) -> None:
        """Put a stored lot on the bench."""
        with suppress(StorageError):
            record = self._inform(record, record.details.lot)
        self._chosen = self._chosen if self.record and self.record.id == record.id else None
        self.record = record
        self.aim()
        self.remember(lot_id=record.id, lot="", size=None, note="")
        if record.takes_readings and not self.holding():
            # They may wait at another station, or have been discarded during another lot.
            texts: Counter[str] = Counter()
            for query in record.waiting_queries.values():
                texts |= Counter(query.waiting or query.text.split("; "))
            self.keep(Waiting(new_id(), x, Why.ASKED_BEFORE, record.id) for x in texts.elements())

    def turn_to(self, at: int | None) -> None:
        """Show a check, or the one in turn. The next reading is its own, if it has room for one."""
        self._chosen = at
        self.aim()

    def aim(self, *, for_a_reading: bool = False) -> None:
        """Show the check whose turn it is, unless another is being looked at."""
        if (record := self.record) is None or not record.part.has_several:
            return
        at = next_check(record, self.memory.by_check, self._chosen)
        if self._chosen is not None and not (for_a_reading and at is not None):
            at = self._chosen
        self.record = record.on(check_to_show(record) if at is None else at)

    def reload(self) -> bool:
        """Whether the lot on show had changed. Its background is looked up again either way."""
        self._informed, record = None, self.record
        if record is None or record.is_practice or not record.stored:
            return False
        stored = self.logbook.load(record.id)
        if stored is None or stored == record:
            return False
        self.show(stored)
        return True

    def commit(
        self,
        change: _Changing,
        lot_number: str | None = None,
        settled: Collection[str] = (),
        at: int | None = None,
        run: Runner | None = None,
    ) -> bool:
        """Store a change to the lot, and only then show it.

        A change may renumber the lot, and may deal with the waiting entries that are `settled`.
        It is to the check `at`, or else to the one on show.

        `run` may do the storing on another thread. If it gives up, the result is False. An entry
        that is stored meanwhile makes one of the two conflict, so neither is lost unnoticed.
        """
        if self.record is not None and not self.record.stored:
            # Afresh, so that the record begins now and not when the last lot ended.
            self.draft(self.record.details)
            if self.record.part.follows_standard and not (self.record.switches or self.is_practice):
                raise StorageError(tr("The records cannot be read, so the severity is not known."))
        if (record := self.record) is None:
            raise RefusalError(Fault.NO_LIMIT)
        record = self._inform(record, record.details.lot if lot_number is None else lot_number)
        waiting = tuple(entry.text for entry in self.holding() if entry.id not in settled)
        record = record.on(record.at if at is None else at)
        before, shown = (
            replace(record, background=replace(record.background, waiting=waiting)),
            self.record,
        )

        def store() -> Record:
            changed = change(before)
            first, *others = changed if isinstance(changed, tuple) else (changed,)
            if first.is_practice:
                return replace(first, stored=len(first.events))
            return self.logbook.save(first, *others)

        try:
            first = run(store) if run else store()
        except ConflictError:
            self.show(self.logbook.load(record.id) or record)
            raise
        if first is None or self.record is not shown:
            if not record.is_practice and (stored := self.logbook.load(record.id)):
                self.show(stored)
            return first is not None and not record.is_practice
        self.record = first
        if first.id != record.id:
            self._chosen = None
            self.adopt(entry.id for entry in self.waiting if entry.lot_id == record.id)
            self.show(self.record)
        elif any(event.kind is Kind.READING for event in first.events[len(record.events) :]):
            self._chosen = None
        self.aim()
        return True

    def holding(self) -> list[Waiting]:
        """The waiting entries that hold the verdict of the lot on show."""
        record = self.record
        own = record.id if record and record.takes_readings else None
        return [entry for entry in self.waiting if entry.lot_id == own and entry.why.holds_verdict]

    def refused(self) -> list[Waiting]:
        """The entries of the lot on show that are to be tried again, since the disk failed."""
        own = Why.NOT_STORED, self.lot_id
        return [entry for entry in self.waiting if (entry.why, entry.lot_id) == own]

    def keep(self, entries: Iterable[Waiting]) -> None:
        """Add entries to those that wait. One that waits already keeps its place."""
        listed = {entry.id: entry for entry in (*self.waiting, *entries)}
        self.remember(waiting=tuple(listed.values()))

    def adopt(self, ids: Iterable[str]) -> None:
        """Let those of these entries that still wait be of the lot on show."""
        wanted = set(ids)
        self.keep(replace(each, lot_id=self.lot_id) for each in self.waiting if each.id in wanted)

    def give_up(self, entries: Iterable[Waiting]) -> None:
        """They are not entered again, and hold their lot's verdict until a person places them."""
        self.keep(replace(entry, why=Why.ASKED_BEFORE) for entry in entries)

    def set_aside(self, chosen: Callable[[Waiting], bool]) -> None:
        """Give up queued entries, but none behind a question of which lot or part they are of."""
        before_any = takewhile(lambda entry: not entry.why.asks, self.waiting)
        self.give_up(
            entry
            for entry in before_any
            if entry.why is Why.QUEUED and entry.id not in self.replaying and chosen(entry)
        )

    def release(self, ids: Iterable[str]) -> None:
        """Take entries off the list."""
        gone = set(ids)
        self.remember(waiting=tuple(entry for entry in self.waiting if entry.id not in gone))

    def remember(self, **changes: Any) -> None:
        """Change the memory, and write it if it differs from the file."""
        self.memory = replace(self.memory, **changes)
        if self.memory != self._saved:
            try:
                save_memory(self.memory, self._file)
                self._saved, self.trouble = self.memory, ""
            except StorageError as error:
                self.trouble = str(error)

    def _inform(self, record: Record, lot_number: str) -> Record:
        """The records are asked once for each lot, and not at every reading."""
        known, key = self.record, (record.id, lot_number)
        if record.is_practice:
            return record
        if (
            known is not None
            and record.stored
            and self._informed == (key, known.background.precedents)
        ):
            return replace(record, background=known.background)
        record = self.logbook.informed(record, lot_number)
        self._informed = key, record.background.precedents
        return record


def read_plan(path: Path) -> Part:
    """A plan that can judge a lot."""
    return open_part(path).check_can_judge()
