"""The plan, the lot and the waiting entries at the bench. Nothing counts until it is on disk."""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from asplan_gui.core.errors import ASPlanError, Fault, RefusalError
from asplan_gui.core.model.plan import Plan
from asplan_gui.files.bench_file import BenchMemory, PlanListing, Waiting, load_memory, save_memory
from asplan_gui.files.errors import StorageError
from asplan_gui.files.plan_file import open_plan
from asplan_gui.records.errors import ConflictError
from asplan_gui.records.events import Details, Kind, Status
from asplan_gui.records.record import Record
from asplan_gui.services.bench import catalogue
from asplan_gui.services.logbook import Logbook

_Changing = Callable[[Record], Record | tuple[Record, ...]]


class Station:
    """`plan` is that of the next lot, from the file `path` or, for practice, from none.

    `record` is the lot on show, which keeps the plan that it began with. Until its first reading
    it is a draft that is not in the records. `trouble` says why a crash would now lose entries.
    """

    def __init__(self, logbook: Logbook, first_memory: BenchMemory) -> None:
        self.logbook = logbook
        self._file = logbook.path.with_name("bench.json")
        self.plan: Plan | None = None
        self.path: Path | None = None
        self.record: Record | None = None
        self.trouble = self.unread = ""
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
    def waiting(self) -> tuple[Waiting, ...]:
        return self.memory.waiting

    def resume(self) -> None:
        """Take up the plan and the lot that were here when the program ended, however it ended."""
        memory, problem = self.memory, None
        draft = Details(memory.lot, memory.inspector, memory.supplier, memory.size, memory.note)
        try:
            if memory.plan:
                self.plan, self.path = read_plan(Path(memory.plan)), Path(memory.plan)
        except ASPlanError as error:
            problem = error
        try:
            # A crash may have come between storing a reading and taking it off the list.
            self.release(self.logbook.stored_among(entry.id for entry in self.waiting))
            record = self.logbook.load(memory.lot_id)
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
        if problem is not None:
            raise problem

    def use(self, plan: Plan | None, path: Path | None) -> None:
        """Make this the plan of the next lot."""
        self.plan, self.path = plan, path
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

    def draft(self, details: Details) -> None:
        """Show a lot that has no readings yet, under the plan for the next lot."""
        old, record = self.record, None
        if self.plan is not None:
            record = Record(self.plan, is_practice=self.path is None)
            # Its id is on disk before its first reading is, so that a crash finds the lot again.
            same = old is not None and not old.stored and old.plan == self.plan
            record = replace(record, id=old.id) if old and same else record
            with suppress(StorageError):
                record = self._inform(record, details.lot)
            record = record.with_details(details).reviewed()
            if old and same and old.latest(Kind.PLAN_CONFIRMED):
                record = record.with_plan_confirmed()
        self.record = record
        if record is None or not record.is_practice:
            self.remember(lot_id=record.id if record else "", **vars(details))

    def show(self, record: Record) -> None:
        """Put a stored lot on the bench."""
        with suppress(StorageError):
            record = self._inform(record, record.details.lot)
        self.record = record
        self.remember(lot_id=record.id, lot="", size=None, note="")

    def reload(self) -> bool:
        """Whether the lot on show had changed. Its precedent is looked up again either way."""
        self._informed, record = None, self.record
        if record is None or record.is_practice or not record.stored:
            return False
        stored = self.logbook.load(record.id)
        if stored is None or stored == record:
            return False
        self.show(stored)
        return True

    def commit(
        self, change: _Changing, lot_number: str | None = None, settled: Collection[str] = ()
    ) -> None:
        """Store a change to the lot, and only then show it.

        A change may renumber the lot, and may deal with the waiting entries that are `settled`.
        """
        if self.record is not None and not self.record.stored:
            # Afresh, so that the record begins now and not when the last lot ended.
            self.draft(self.record.details)
        if (record := self.record) is None:
            raise RefusalError(Fault.NO_LIMIT)
        record = self._inform(record, record.details.lot if lot_number is None else lot_number)
        waiting = tuple(entry.text for entry in self.holding() if entry.id not in settled)
        changed = change(replace(record, precedent=replace(record.precedent, waiting=waiting)))
        first, *others = changed if isinstance(changed, tuple) else (changed,)
        if first.is_practice:
            self.record = replace(first, stored=len(first.events))
            return
        try:
            self.record = self.logbook.save(first, *others)
        except ConflictError:
            self.show(self.logbook.load(record.id) or record)
            raise
        if first.id != record.id:
            self.show(self.record)

    def holding(self) -> list[Waiting]:
        """The waiting entries that hold the verdict of the lot on show."""
        record = self.record
        own = record.id if record and record.status.is_open else None
        return [entry for entry in self.waiting if entry.lot_id == own and entry.why.holds_verdict]

    def keep(self, entries: Iterable[Waiting]) -> None:
        """Add entries to those that wait. One that waits already keeps its place."""
        listed = {entry.id: entry for entry in (*self.waiting, *entries)}
        self.remember(waiting=tuple(listed.values()))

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
            and self._informed == (key, replace(known.precedent, waiting=()))
        ):
            return replace(record, precedent=known.precedent)
        record = self.logbook.informed(record, lot_number)
        self._informed = key, record.precedent
        return record


def read_plan(path: Path) -> Plan:
    """A plan that can judge a lot."""
    return usable(open_plan(path))


def usable(plan: Plan) -> Plan:
    """Refuses a plan that has no limit."""
    if not plan.specification.has_limit:
        raise RefusalError(Fault.NO_LIMIT)
    return plan
