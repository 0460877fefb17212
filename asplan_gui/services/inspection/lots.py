"""The lots built from the tape's entries, and keeping their records up to date with the tape."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from msgspec.structs import replace as changed

from asplan_gui.core.errors import ASPlanError
from asplan_gui.core.inspection.queries import Query, QueryKind
from asplan_gui.core.model.part import Part
from asplan_gui.records.errors import ConflictError
from asplan_gui.records.events import Signature, Status, new_id
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import recording
from asplan_gui.services.inspection.columns import Column
from asplan_gui.services.inspection.entries import (
    LOT_CODE,
    PART_CODE,
    AnyStep,
    Copy,
    Detail,
    Entry,
    Note,
    PlanFile,
    QueryCause,
    Undo,
)
from asplan_gui.services.inspection.queries import LotQuery, entry_query
from asplan_gui.services.inspection.sheet import Sheet, after, sheet_of, standing
from asplan_gui.services.inspection.tape import Tape
from asplan_gui.services.records.in_force import InForce, plan_in_force
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.receiving import with_receipt
from asplan_gui.services.records.switching import for_lot, is_discontinued, new_record
from asplan_gui.system.errors import StorageError
from asplan_gui.system.log import failure_text

# In place of a plan file's path.
PRACTICE = "practice:"
# A wild reading may have lost its decimal point, or have ended the sample early.
_MAY_BE_OF_A_VALUE = (QueryCause.CUT_SHORT, QueryCause.SURPLUS)
# Does a slow job on another thread. It gives None if that was given up.
Runner = Callable[[Callable[[], Record]], Record | None]


@dataclass
class BenchLot:
    """`saved` is the lot's record as it is on disk, or a blank one, or None if it has no plan.

    `record` has all that the sheet says. If the two differ, `trouble` may say why.
    """

    entries: list[Entry]
    sheet: Sheet
    saved: Record | None = None
    record: Record | None = None
    query: LotQuery | None = None
    trouble: str = ""
    # The grounds of the last query on the entries, and that query. Other lots' entries leave both.
    asked: tuple[object, LotQuery | None] = (None, None)

    @property
    def id(self) -> str:
        return self.sheet.id

    @property
    def is_practice(self) -> bool:
        return self.sheet.plan.startswith(PRACTICE)

    @property
    def path(self) -> Path | None:
        """The path of the lot's plan file, if it has one."""
        return Path(self.sheet.plan) if self.sheet.plan and not self.is_practice else None

    @property
    def is_stored(self) -> bool:
        """Whether it has a record, and so keeps its plan."""
        return self.saved is not None and self.saved.stored > 0

    @property
    def is_received(self) -> bool:
        """Whether skip-lot's answer for it is in the records."""
        return self.is_stored and self.saved is not None and self.saved.receipt is not None

    @property
    def status(self) -> Status:
        return self.record.status if self.record else Status.OPEN

    @property
    def needs_size(self) -> bool:
        """Whether its plan is still to be chosen by its size."""
        by_size = self.saved is not None and self.saved.part.needs_lot_size
        return (
            by_size and self.sheet.details.size is None and not (self.is_practice or self.is_stored)
        )

    @property
    def is_ready(self) -> bool:
        """Whether it has all that it needs to be recorded and judged."""
        if self.saved is None or self.needs_size or is_discontinued(self.saved):
            return False
        is_sized = self.is_stored or all(
            c.cause is not QueryCause.MAYBE_SIZE for c in self.sheet.queried
        )
        return is_sized and (self.is_practice or self.sheet.details.is_complete)

    @property
    def is_unsettled(self) -> bool:
        """Whether it needs attention that its record does not show."""
        if self.is_practice or self.status is Status.VOID:
            return False
        if not self.is_stored:
            return bool(self.sheet.cells)
        return bool(self.trouble) or (self.query is not None and self.status is Status.REJECT)

    @property
    def needs_a_look(self) -> bool:
        """Whether more entries alone will not bring it to a verdict."""
        is_stuck = bool(self.sheet.cells) and (bool(self.trouble) or not self.is_ready)
        return is_stuck or self.query is not None or self.status.is_unsettled

    @property
    def verdicts(self) -> list[str]:
        """The ids of the standing verdicts, "next sample" included, then any final status."""
        characteristics = self.record.characteristics if self.record else ()
        given = [
            each.last_verdict.id
            for each in characteristics
            if each.last_verdict and not each.queries
        ]
        return given if self.status.is_open else [*given, self.status]


class Lots:
    """`shown` is the id of the lot on show, and `person` the inspector who is at the bench."""

    def __init__(self, logbook: Logbook, clock: Callable[[], float] = time.time) -> None:
        self.logbook, self.clock, self.tape = logbook, clock, Tape(logbook.path.parent)
        last = self.tape.last
        self.shown, self.person = (last.shown, last.person) if last else (new_id(), "")
        self.unsettled = list(last.unsettled) if last else []
        # By path, as they were last read.
        self.in_force: dict[str, InForce] = {}
        self._loaded: dict[str, BenchLot] = {}
        self._is_waiting = False

    def __getitem__(self, lot_id: str) -> BenchLot:
        if lot_id not in self._loaded:
            self._loaded[lot_id] = lot = BenchLot(self.tape.entries_of(lot_id), Sheet(lot_id))
            self._guarded(lot, self._load)
        return self._loaded[lot_id]

    def read_plan(self, path: str) -> Part:
        """The plan now in force for this file. Raises `ASPlanError` unless it can judge a lot."""
        found = plan_in_force(Path(path), self.logbook)
        found.part.check_can_judge()
        self.in_force[path] = found
        return found.part

    def issued(self, path: str) -> Part | None:
        """The plan that was in force for this file when it was last read."""
        return self.in_force[path].part if path in self.in_force else None

    def forget(self, *lot_ids: str) -> None:
        """Read these lots, or all, again when they are next wanted."""
        self._loaded = {
            k: lot
            for k, lot in self._loaded.items()
            if (lot_ids and k not in lot_ids) or lot.is_practice
        }

    def entry(
        self,
        text: str,
        steps: Sequence[AnyStep],
        shown: str = "",
        signature: Signature | None = None,
        person: str | None = None,
    ) -> Entry:
        """The tape's next entry, not yet on it."""
        shown, number = shown or self.shown, self.tape.next_number
        unsettled = tuple(dict.fromkeys([*self.unsettled, *(step.lot for step in steps)]))
        person = self.person if person is None else person
        head = new_id(), number, self.clock(), text
        return Entry(*head, tuple(steps), self.shown, shown, person, signature, unsettled)

    def append(self, entry: Entry) -> None:
        """Write the entry to the tape, and then apply it to each loaded lot that it affects."""
        self.tape.append(entry)
        self.shown, self.person, self.unsettled = entry.shown, entry.person, list(entry.unsettled)
        for lot in filter(None, map(self._loaded.get, entry.lots)):
            lot.entries.append(entry)
            self._guarded(lot, self._extend)

    def sheet_with(self, lot_id: str, entry: Entry) -> Sheet:
        """The lot's sheet as this entry would leave it."""
        lot = self[lot_id]
        if isinstance(entry.steps[0], Undo):
            return sheet_of(lot_id, _columns_of(lot.saved), [*lot.entries, entry])
        return after(lot.sheet, entry.steps, entry.number, entry.signature)

    def settle(
        self, first: Iterable[str] = (), *, recheck: bool = False, run: Runner | None = None
    ) -> None:
        """Bring the records level with the tape. `recheck` is for the lots named `first`."""
        if self._is_waiting:
            return
        if missed := self.tape.take_missed():
            self.unsettled += [*missed.unsettled, missed.shown]
            self.forget()
            self.append(self.entry("", [Note(self.shown)]))
        named, refusal = list(first), ""
        due = list(dict.fromkeys([*self.unsettled, *named, *self._beside(named), self.shown]))
        for lot_id in due:
            # One wait for a locked database is enough.
            refusal = self._settle(lot_id, recheck and lot_id in named, run, refusal) or refusal
        self.unsettled = [each for each in due if self[each].is_unsettled]
        # A lot's neighbours are looked at again with its next entry.
        kept = {*due, *self._beside(due)}
        self._loaded = {
            each: lot for each, lot in self._loaded.items() if each in kept or lot.is_practice
        }

    def _beside(self, lot_ids: Iterable[str]) -> list[str]:
        """The lots that a label joins to these."""
        return [boundary.other for each in lot_ids for _, boundary in self[each].sheet.boundaries]

    def _settle(self, lot_id: str, recheck: bool, run: Runner | None, refusal: str) -> str:
        """Bring one lot's record up to date. Returns why the records refused it, or ""."""
        for is_last_try in (False, True):
            if self[lot_id].trouble and not refusal:
                self.forget(lot_id)
            lot = self[lot_id]
            try:
                if self._record(lot, recheck, run, refusal) or is_last_try:
                    break
            except ConflictError as error:
                lot.trouble = str(error)
            except Exception as error:
                self._hold(lot, error)
                return lot.trouble if isinstance(error, StorageError) else ""
            self.forget(lot_id)
            run = None
        return ""

    def _record(self, lot: BenchLot, recheck: bool, run: Runner | None, refusal: str) -> bool:
        """Store the lot's new events. False if other work intervened, so it must be reloaded."""
        saved, sheet, count = lot.saved, lot.sheet, len(lot.entries)
        if saved is None or saved.status is Status.VOID or saved.status.is_unsettled:
            lot.record, lot.query = saved, None
            return True
        neighbours = {each.other: self[each.other].sheet for _, each in sheet.boundaries}
        if (grounds := (sheet, neighbours, saved.is_to_skip)) != lot.asked[0]:
            lot.asked = grounds, entry_query(sheet, neighbours, is_skipped=saved.is_to_skip)
        lot.query = query = lot.asked[1]
        source, why = next(((each.id, each.text) for each in lot.entries[-1:]), ("", ""))
        if lot.trouble:
            raise StorageError(lot.trouble)

        def level() -> Record:
            since = recording.last_recorded(saved, lot.entries) + 1 if sheet.signed else 0
            record = recording.written(
                replace(saved, source=source, source_text=why),
                sheet,
                query,
                sheet.signature_since(since),
                judges=lot.is_ready,
                recheck=recheck,
            )
            is_begun = record.has_readings
            if lot.is_ready and not (lot.is_stored or lot.is_practice):
                record, is_begun = self._received(record, sheet)
            if len(record.events) == saved.stored or not (
                lot.is_stored or (lot.is_ready and is_begun)
            ):
                return record
            if lot.is_practice:
                return replace(record, stored=len(record.events))
            if refusal:
                raise StorageError(refusal)
            return self.logbook.save(record)

        self._is_waiting = True
        try:
            record = run(level) if run else level()
        finally:
            self._is_waiting = False
        if record is None or len(lot.entries) != count:
            return False
        lot.record, lot.saved = record, record if record.stored == len(record.events) else saved
        gap = query if sheet.gaps else None
        of_lot = recording.query_in(record, sheet, of_lot=True)
        of_value = recording.query_in(record, sheet, of_lot=False)
        is_cause = query and query.cause in _MAY_BE_OF_A_VALUE and of_value and of_value.cells
        lot.query = gap or of_lot or (of_value if is_cause else query or of_value)
        return True

    def _received(self, record: Record, sheet: Sheet) -> tuple[Record, bool]:
        """A new lot's record with skip-lot's answer, if that is due, and whether to store it now.

        A lot without its supplier is not stored yet, so that it is drawn once it has one.
        """
        has_lot, has_part = (
            sheet.is_vouched(x, QueryCause.LABEL_UNCLEAR) for x in (LOT_CODE, PART_CODE)
        )
        # Until a label's own code for the part has come, the lot may be another part's.
        if (sheet.cells or (has_lot and not has_part)) and not record.has_readings:
            return record, False
        record = with_receipt(record, self.logbook)
        return record, record.has_readings or bool(record.receipt and record.details.supplier)

    def _hold(self, lot: BenchLot, error: Exception) -> None:
        """Note a failure and hold any ACCEPT, since the tape has an entry that the record lacks."""
        lot.trouble = failure_text(error)
        lot.record = lot.saved
        if lot.saved is None or lot.saved.status is not Status.ACCEPT or not lot.entries:
            return
        hold = Query(QueryKind.ENTRIES_WAITING, text=lot.entries[-1].text)
        lot.record = replace(lot.saved, source=lot.entries[-1].id).on(0).with_queries([hold])
        if not (isinstance(error, StorageError) or lot.is_practice):
            with suppress(StorageError):
                lot.saved = self.logbook.save(lot.record)

    def _guarded(self, lot: BenchLot, change: Callable[[BenchLot], None]) -> None:
        try:
            change(lot)
        except Exception as error:
            lot.sheet = sheet_of(lot.id, (), lot.entries)
            self._hold(lot, error)

    def _load(self, lot: BenchLot) -> None:
        try:
            if stored := self.logbook.load(lot.id):
                lot.saved = stored
                self._take_copy(lot, stored)
        except StorageError as error:
            lot.trouble = str(error)
        self._lay_out(lot)
        lot.record = lot.saved

    def _take_copy(self, lot: BenchLot, stored: Record) -> None:
        """A lot that was changed elsewhere is carried on as its record has it."""
        if stored.status.is_unsettled and lot.entries:
            return
        if copy := recording.copy_of(stored, lot.entries):
            if self.tape.trouble:
                # The lot may have entries that cannot be read now, and the record has them.
                copy = changed(copy, after=self.tape.next_number - 1)
            entry = self.entry("", [copy])
            self.tape.append(entry)
            for each in filter(None, map(self._loaded.get, entry.lots)):
                each.entries.append(entry)

    def _extend(self, lot: BenchLot) -> None:
        entry = lot.entries[-1]
        is_anew = any(isinstance(step, Undo | Detail | PlanFile) for step in entry.steps)
        if is_anew or not lot.is_stored:
            self._lay_out(lot)
        else:
            lot.sheet = after(lot.sheet, entry.steps, entry.number, entry.signature)

    def _lay_out(self, lot: BenchLot) -> None:
        """Until a lot has a record, its plan follows its file, its size and its supplier."""
        head = Sheet(lot.id)
        for entry in standing(lot.entries):
            head = after(head, (s for s in entry.steps if isinstance(s, PlanFile | Detail | Copy)))
        if not lot.is_stored:
            lot.saved = self._blank(lot, head)
        elif lot.saved and not lot.saved.is_practice:
            with suppress(StorageError):
                lot.saved = self.logbook.informed(lot.saved, head.details.lot)
        lot.sheet = sheet_of(lot.id, _columns_of(lot.saved), lot.entries)

    def _blank(self, lot: BenchLot, head: Sheet) -> Record | None:
        is_practice = head.plan.startswith(PRACTICE)
        if head.plan and head.plan not in self.in_force and not is_practice:
            with suppress(ASPlanError):
                self.read_plan(head.plan)
        if head.plan not in self.in_force:
            return None
        part, doubt = self.in_force[head.plan]
        try:
            if not is_practice:
                return new_record(part, head.details, self.logbook, lot_id=lot.id, doubt=doubt)
            part = for_lot(part, head.details.size)
        except ASPlanError as error:
            lot.trouble = str(error)
        return Record(part, id=lot.id, is_practice=is_practice).with_details(head.details)


def _columns_of(record: Record | None) -> list[Column]:
    if record is None:
        return []
    known = (record.background.of_characteristic(at) for at in range(len(record.characteristics)))
    pairs = zip(record.part.characteristics, known, strict=True)
    early = record.background.rejects_early
    return [Column(plan, (*each.levels, *each.confirmed), early) for plan, each in pairs]
