"""The bench: the lot on show, and the one way in which an entry gets onto the tape."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import TypeGuard

from msgspec.structs import replace as changed

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.model.receiving import Receiving
from asplan_gui.files.bench_file import BenchMemory
from asplan_gui.records.events import Role, Signature, SignatureNeededError, Status
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import recording, wording
from asplan_gui.services.inspection.classify import Meaning, Scene
from asplan_gui.services.inspection.entries import (
    Add,
    AnyStep,
    Detail,
    Note,
    PlanFile,
    QueryCause,
    TakenFile,
)
from asplan_gui.services.inspection.lots import BenchLot, Lots, Runner
from asplan_gui.services.inspection.sheet import Sheet
from asplan_gui.services.inspection.station import Station
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr


class Sound(StrEnum):
    """The sound after an entry, for an inspector who is looking at the part."""

    TAKEN = auto()
    LOOK = auto()
    ACCEPT = auto()
    REJECT = auto()


@dataclass(frozen=True)
class News:
    """The message about the last action. `needs_a_look` is true if the outcome is unexpected."""

    text: str = ""
    needs_a_look: bool = False


class Bench:
    """The bench's state, which `arrivals`, `opening`, `corrections` and `record_acts` act on.

    Their functions raise `ASPlanError` and change nothing, or `SignatureNeededError` if they are to
    be tried again with a signature. `chosen` is the column that the inspector has selected, and
    `thousands` the user's thousands separator.
    """

    def __init__(
        self,
        logbook: Logbook,
        first_memory: BenchMemory | None = None,
        thousands: str = ",",
        clock: Callable[[], float] = time.time,
    ) -> None:
        self.logbook, self.thousands = logbook, thousands
        self.station = Station(logbook, first_memory or BenchMemory())
        self.lots = Lots(logbook, clock)
        self.news, self.sound = News(), Sound.TAKEN
        self.chosen: int | None = None
        # What the last typed field was, and whether Tab ended it.
        self.previous: Meaning | QueryCause | None = None
        self.shares_line = False

    @property
    def lot(self) -> BenchLot:
        """The lot on show."""
        return self.lots[self.lots.shown]

    @property
    def sheet(self) -> Sheet:
        return self.lot.sheet

    @property
    def record(self) -> Record | None:
        """The lot's record, for the characteristic on show. None if the lot has no plan."""
        record, query = self.lot.record, self.lot.query
        if record is None:
            return None
        in_question = [cell.column for cell in query.cells[:1]] if query else []
        rejecting = [
            at
            for at, characteristic in enumerate(record.characteristics)
            if characteristic.status is Status.REJECT
        ]
        last = [cell.column for cell in self.sheet.cells[-1:]]
        wanted = (self.chosen, *in_question, self.turn, *rejecting, *last)
        return record.on(next((at for at in wanted if at is not None), 0))

    @property
    def wanted_part(self) -> str:
        """The name that was scanned, if it left the lot without a plan."""
        scans = (e.text for e in self.lot.entries if isinstance(e.steps[0], PlanFile))
        name = "" if self.sheet.plan else next(reversed(list(scans)), "")
        return name if self.scene.suppliers_label(name) is None else ""

    @property
    def by_column(self) -> bool:
        """Whether each characteristic is finished before the next is begun."""
        return self.station.memory.by_check and len(self.sheet.columns) > 1

    @property
    def turn(self) -> int | None:
        """The column whose result is due, if one is."""
        return self.sheet.turn(self.chosen, self.by_column)

    @property
    def awaits_serial(self) -> bool:
        """Whether the next item's serial number is due. A reading is taken even without it."""
        sheet = self.sheet
        if not (self.station.memory.asks_serials and self.lot.is_ready) or sheet.next_serial:
            return False
        if sheet.gaps:
            return not sheet.gaps[0].result.serial and sheet.gaps[0].item not in sheet.serials
        return (at := self.turn) is not None and sheet.columns[at].size not in sheet.serials

    @property
    def is_measuring(self) -> bool:
        """Whether a real lot is under way, so that a gauge may send a reading at any moment."""
        lot = self.lot
        is_begun = lot.record is not None and bool(lot.sheet.details.lot)
        return is_begun and not (lot.is_practice or lot.sheet.is_full)

    @property
    def scene(self) -> Scene:
        """The context in which the next entry will be classified."""
        lot = self.lot
        return Scene(
            lot.sheet,
            self.station.labels(replace(lot.sheet.details, inspector=self.lots.person)),
            self.station.parts,
            self.previous,
            self.shares_line,
            is_over=lot.sheet.is_full or not lot.status.is_open,
            needs_size=lot.needs_size,
            awaits_serial=self.awaits_serial,
            prefix=self.station.memory.scanner_prefix,
            receiving=lot.saved.part.header.receiving if lot.saved else Receiving(),
        )

    @contextmanager
    def acting(self) -> Iterator[None]:
        """Wrap one action: clear the news, show any `ASPlanError` as news, and set the sound."""
        self.news, before, verdicts = News(), (self.lot.id, self.lot.status), self.lot.verdicts
        try:
            yield
        except SignatureNeededError:
            raise
        except ASPlanError as error:
            self.warn(str(error))
        lot = self.lot
        is_new = lot.verdicts != verdicts and lot.id == before[0]
        is_skipped = lot.status is Status.SKIPPED and (lot.id, lot.status) != before
        needs_a_look = is_new or is_skipped or lot.needs_a_look or self.news.needs_a_look
        self.sound = Sound.LOOK if needs_a_look else Sound.TAKEN
        if is_new and lot.status is not before[1] and lot.status in (Status.ACCEPT, Status.REJECT):
            self.sound = Sound(lot.status)

    def say(self, text: str, needs_a_look: bool = False) -> None:
        """Add to the news of the act that is under way."""
        told = self.news.text if text in self.news.text else f"{self.news.text} {text}".strip()
        self.news = News(told, needs_a_look or self.news.needs_a_look)

    def warn(self, text: str) -> None:
        """Add news that the inspector must look at."""
        self.say(text, bool(text))

    def turn_to(self, column: int) -> None:
        """Show this characteristic, and give it the next result if it wants one."""
        self.chosen = column

    def commit(
        self,
        text: str,
        steps: Sequence[AnyStep],
        shown: str = "",
        signature: Signature | None = None,
        *,
        is_repair: bool = False,
        recheck: bool = False,
        run: Runner | None = None,
        person: str | None = None,
        files: Sequence[TakenFile] = (),
    ) -> None:
        """Put one entry on the tape, and bring the records level with it.

        A repair raises `SignatureNeededError` first, if it changes what a verdict rested on.
        """
        lots, left = self.lots, self.lot
        # Loading a lot may itself add an entry, which must come first.
        touched = [lots[lot_id] for lot_id in dict.fromkeys(step.lot for step in steps)]
        if signature:
            self.station.read_register()
            self.station.register.check(signature, Role.SUPERVISOR)
        names = [self._inspector(step) for step in steps if _is_inspector(step)]
        if names:
            steps = [_naming(step, names[-1], lots[step.lot].is_stored) for step in steps]
        if names and (shown or left.status.is_open):
            person = names[-1]
        entry = changed(lots.entry(text, steps, shown, signature, person), files=tuple(files))
        for lot in touched if is_repair else ():
            if lot.saved and lot.is_stored and signature is None:
                sheet = lots.sheet_with(lot.id, entry)
                if recording.needs_signature(lot.saved, lot.sheet, sheet, recheck=recheck):
                    raise SignatureNeededError
        before = {each: lots[each].status for each in (left.id, *lots.unsettled, *entry.lots)}
        lots.append(entry)
        if shown or any(isinstance(step, Add) for step in steps):
            self.chosen = None
        lots.settle(entry.lots, recheck=recheck, run=run)
        if self.lot.is_stored and not self.lot.is_practice:
            self.station.note_lot(self.lot.id, self.sheet.details)
        self._tell_of_others(left.id, before)

    def _inspector(self, step: Detail) -> str:
        """The name that a badge stands for, or "" and a warning if its owner may not inspect."""
        self.station.read_register()
        try:
            name = str(step.value or "")
            return (
                name if self.lots[step.lot].is_practice else self.station.register.inspector(name)
            )
        except InputError as error:
            self.warn(str(error))
            return ""

    def try_again(self, signature: Signature | None = None) -> None:
        """Store whatever the disk or the records have refused.

        A repair that was made while they were unreadable may turn out to need a signature.
        """
        self.lots.tape.flush()
        if signature:
            self.commit("", [Note(self.lot.id)], signature=signature)
        self.lots.settle()
        if self.lot.trouble == str(refusal := SignatureNeededError()):
            raise refusal

    def follow_records(self) -> bool:
        """Take up what a sync, a restore or a repair has added. True if the lot on show changed."""
        lot, calibrations = self.lot, self.station.register.calibrations
        self.station.read_register()
        with suppress(StorageError):
            is_level = lot.is_stored and not self.lots.unsettled
            is_level &= calibrations == self.station.register.calibrations
            if lot.is_practice or (is_level and self.logbook.load(lot.id) == lot.saved):
                return False
        self.lots.forget()
        self.lots.settle()
        is_changed = lot.is_stored and lot.record != self.lot.record
        if is_changed:
            self.warn(tr("This lot's record was changed elsewhere, and is shown as it now is."))
        return is_changed

    def _tell_of_others(self, left_id: str, before: Mapping[str, Status]) -> None:
        """Say so if a lot left the screen unfinished, or got its verdict while not on show."""
        for lot_id, status in before.items():
            lot = self.lots[lot_id]
            if lot_id == self.lots.shown or lot.is_practice:
                continue
            if lot.status is not status and not lot.status.is_open:
                self.say(wording.verdict_news(lot), lot.status is not Status.ACCEPT)
            elif lot_id == left_id and lot.sheet.cells and (lot.status.is_open or lot.query):
                self.warn(wording.parked_news(lot))


def _is_inspector(step: AnyStep) -> TypeGuard[Detail]:
    return isinstance(step, Detail) and step.name == "inspector"


def _naming(step: AnyStep, name: str, is_stored: bool) -> AnyStep:
    """The step with this name, if it gives an inspector. A recorded lot always keeps one."""
    if not _is_inspector(step):
        return step
    return changed(step, value=name) if name or not is_stored else Note(step.lot)
