"""The bench: a state machine that takes entries and answers. Widgets only draw it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.inspection.queries import Query, QueryKind
from asplan_gui.core.model.numbers import ambiguous_mark
from asplan_gui.core.model.reading import Reading
from asplan_gui.files.bench_file import BenchMemory, PlanListing, Waiting, Why
from asplan_gui.files.errors import StorageError
from asplan_gui.files.gauge_lines import begins_line
from asplan_gui.records.events import Signature, SignatureNeededError, Status, new_id
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import catalogue
from asplan_gui.services.inspection.answers import Answering
from asplan_gui.services.inspection.batches import with_samples
from asplan_gui.services.inspection.cursor import last_entry
from asplan_gui.services.inspection.entries import (
    Entry,
    Meaning,
    Scene,
    interpret,
    needs_size,
    pieces_of,
)
from asplan_gui.services.inspection.items import Items
from asplan_gui.services.inspection.lots import LotChooser
from asplan_gui.services.inspection.states import News, State
from asplan_gui.services.inspection.station import Runner, Station
from asplan_gui.services.inspection.waitlist import Waitlist
from asplan_gui.services.inspection.why_text import why_text
from asplan_gui.services.logbook import Logbook
from asplan_gui.services.switching import is_discontinued
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_MOST_FIELDS = 4

_DETAILS = {Meaning.LOT_NUMBER: "lot", Meaning.INSPECTOR: "inspector", Meaning.LOT_SIZE: "size"}


class Bench:
    """Every entry goes into the lot on show, changes the part or the lot, or waits.

    `enter` and `keep` never fail. Other acts raise `ASPlanError` and change nothing, and
    `SignatureNeededError` if they are to be tried again with a signature.
    `thousands` is the mark that the user might put in a large number.
    """

    def __init__(
        self, logbook: Logbook, first_memory: BenchMemory | None = None, thousands: str = ","
    ) -> None:
        self.station = Station(logbook, first_memory or BenchMemory())
        self.lots = LotChooser(self.station, self.say)
        self.news, self._thousands = News(), thousands
        self.items = Items(self.station, self.say)
        self.waitlist = Waitlist(self)
        self.answers = Answering(
            self.station, self.waitlist.discard, lambda: self.state is State.QUERY
        )
        self._placing = ""
        self._before: Meaning | Why | None = None
        self._line_begun: Entry | None = None
        with self.acting():
            self.say(self.station.unread, bool(self.station.unread))
            self.station.resume()

    @property
    def record(self) -> Record | None:
        return self.station.record

    @property
    def waiting(self) -> tuple[Waiting, ...]:
        return self.station.waiting

    @property
    def parts(self) -> list[PlanListing]:
        return catalogue.all_parts(self.station.memory)

    @property
    def question(self) -> Waiting | None:
        """The entry that puts in doubt where those after it belong."""
        entries = [entry for entry in self.waiting if entry.why.asks]
        if self.record is None:
            return next((entry for entry in entries if entry.why is Why.SEVERAL_PLANS), None)
        by_item = self.record.part.has_several and not self.station.memory.by_check
        # It would only keep the lot's details out, or the reading that a correction waits for.
        if by_item and self.items.is_ready and not self.answers.replacing:
            under_way = (self._placing, self._line_begun and self._line_begun.id)
            entries += [entry for entry in self.station.holding() if entry.id not in under_way]
        return next(iter(entries), None)

    @property
    def overrun(self) -> list[Waiting]:
        """The readings that have come since the lot on show was finished."""
        closed = self.record.id if self.record and not self.record.takes_readings else None
        return [
            entry for entry in self.waiting if (entry.why, entry.lot_id) == (Why.LOT_CLOSED, closed)
        ]

    @property
    def state(self) -> State:
        if question := self.question:
            named = {Why.ANOTHER_LOT: State.WHICH_LOT, Why.SEVERAL_PLANS: State.WHICH_PART}
            return named.get(question.why, State.WHICH_CHECK)
        if (record := self.record) is None:
            return State.NO_PLAN
        if record.status.is_unsettled:
            return State.UNSETTLED
        if self.answers.replacing:
            return State.REPLACING
        if len(self.overrun) > 1:
            return State.OVERRUN
        if record.status is Status.OPEN and not (record.is_practice or record.details.is_complete):
            return State.INSPECTOR if record.details.lot else State.LOT_NUMBER
        if needs_size(record) and record.details.is_complete:
            return State.LOT_SIZE
        if is_discontinued(record):
            return State.DISCONTINUED
        if self.answers.queried:
            return State.QUERY
        return {
            Status.VOID: State.VOID,
            Status.OPEN: State.MEASURING,
            Status.NEXT_SAMPLE: State.NEXT_SAMPLE,
        }.get(record.status, State.DECIDED)

    @property
    def is_measuring(self) -> bool:
        """Whether a real lot is under way, so that a gauge may speak at any moment."""
        record = self.record
        return bool(
            record and record.details.lot and record.takes_readings and not record.is_practice
        )

    @property
    def needs_a_look(self) -> bool:
        """Whether the last act brought bad news, a question or a verdict."""
        return self.news.needs_a_look or self.state.asks or self._has_new_verdict

    @contextmanager
    def acting(self) -> Iterator[None]:
        """One act of the inspector's. Its news replaces the last, and its failure becomes news."""
        self.news = News()
        self._verdicts_before = self._verdicts()
        try:
            yield
        except SignatureNeededError:
            raise
        except ASPlanError as error:
            self.say(str(error), True)

    def say(self, text: str, needs_a_look: bool) -> None:
        """Add to the news of the act that is under way."""
        self.news = News(
            f"{self.news.text} {text}".strip() if text not in self.news.text else self.news.text,
            needs_a_look or self.news.needs_a_look,
        )

    def enter(self, entry: Entry) -> None:
        """Take one field from the keyboard, a scanner or a gauge."""
        if entry.text.strip() and self._line_begun is None:
            self._catch_up()
        self._enter(entry)

    def keep(self, texts: Sequence[str], why: Why) -> None:
        """Let texts wait that never reached the bench as entries."""
        self._wait([Entry(text.strip()) for text in texts if text.strip()], why)

    def set_detail(self, name: str, text: str, signature: Signature | None = None) -> None:
        """Change one of the lot's details. Text that is refused waits, so that it is not lost."""
        try:
            self.lots.set_detail(name, text, signature)
        except SignatureNeededError:
            raise
        except ASPlanError as error:
            self.say(str(error), True)
            self.keep([text], Why.BAD_DETAIL)

    def follow_records(self) -> None:
        """Take up what a sync, a restore or a settlement has added to the lot on show."""
        if self.station.reload():
            self.answers.stop_replacing()
            self.say(
                tr("This lot's record was changed elsewhere, and is shown as it now is."), True
            )

    def check_ready(self) -> Record:
        """The lot, if readings can go into it. Raises the reason if they cannot."""
        questions = (State.WHICH_LOT, State.WHICH_PART, State.WHICH_CHECK, State.REPLACING)
        if self.record is not None and self.state in questions:
            raise InputError(tr("Answer the question on the right first."))
        return self.items.check_ready()

    def add_samples(
        self,
        samples: Mapping[int, tuple[Sequence[Reading], str]],
        lot_id: str = "",
        run: Runner | None = None,
    ) -> bool:
        """Readings and a note for each of several checks, all or none. `run` is as for `commit`."""
        if lot_id not in ("", self.check_ready().id):
            raise InputError(tr("The lot has changed meanwhile. Nothing was added."))
        self.waitlist.set_strays_aside()
        self.station.give_up(self.station.refused())
        return self.station.commit(lambda record: with_samples(record, samples), run=run)

    def choose_check(self, at: int) -> None:
        """Turn to one of the part's checks."""
        self.answers.stop_replacing()
        self.station.turn_to(at)

    def set_habits(self, **habits: bool) -> None:
        """Whether this station goes `by_check`, and whether it `asks_serials`."""
        self.answers.stop_replacing()
        self.waitlist.set_strays_aside()
        self.station.remember(**habits)
        self.station.turn_to(None)
        self.replay()

    def choose_part(self, path: Path) -> None:
        """Open a plan. That answers a question of which part, but not one of which lot."""
        question = self.question
        self.lots.open_plan(path)
        if question is not None and question.why is Why.SEVERAL_PLANS:
            self.waitlist.send_on(question)

    def replay(self) -> None:
        """Enter those that are queued for this lot, until one of them puts another question."""
        self._catch_up()
        self._before, lot_id = None, self.station.lot_id
        queued = [each for each in self.waiting if (each.why, each.lot_id) == (Why.QUEUED, lot_id)]
        self.station.replaying = {entry.id for entry in queued}
        try:
            for done, entry in enumerate(takewhile(lambda _: self.question is None, queued), 1):
                self._enter(Entry(entry.text, entry.ends_line, id=entry.id))
                if self.station.lot_id != lot_id:
                    # The entry named another lot or part, and the rest came after it.
                    lot_id = self.station.lot_id
                    self.station.adopt(each.id for each in queued[done:])
        finally:
            self.station.replaying = ()

    def _enter(self, entry: Entry) -> None:
        if entry.from_port:
            # It has no part in the line that the keys are in the middle of.
            before, self._before = self._before, None
            self._place(entry)
            self._before = before
            return
        if (whole := self._gather_line(entry)) is None:
            return
        *stale, text = pieces_of(whole, self.record)
        outcome: Meaning | Why | None = None
        if stale and not whole.rest_by_machine:
            self.keep([*stale, text], Why.IN_PIECES)
        elif text:
            self.keep(stale, Why.UNFINISHED)
            outcome = self._place(replace(whole, text=text))
        self._before = None if whole.ends_line else outcome or self._before

    def _gather_line(self, entry: Entry) -> Entry | None:
        """A gauge may put Tab between its fields. They wait, in sight, for the line's end."""
        begun, self._line_begun = self._line_begun, None
        if begun is not None and begun.id in (each.id for each in self.waiting):
            entry = Entry(f"{begun.text}\t{entry.text}", entry.ends_line, id=begun.id)
        elif entry.ends_line or not (self.is_measuring and begins_line(entry.text)):
            return entry
        if entry.ends_line or entry.text.count("\t") >= _MOST_FIELDS:
            return entry
        self._line_begun = entry
        self.station.keep([Waiting(entry.id, entry.text, Why.UNFINISHED, self.station.lot_id)])
        return None

    def _place(self, entry: Entry) -> Meaning | Why:
        replacing = self.answers.replacing is not None
        self._placing = entry.id
        self.waitlist.set_strays_aside()
        question, self._placing = self.question, ""
        if not replacing:
            self.station.aim(for_a_reading=True)
        scene = Scene(self.record, self.parts, self._before, replacing, self.items.awaits_serial)
        # A correction that waited its turn could become one item more.
        behind = Why.ASKED_BEFORE if replacing else Why.QUEUED
        outcome = behind if question else self._in_order(entry, interpret(entry, scene), replacing)
        if isinstance(outcome, Why):
            self._wait([entry], outcome)
            self._doubt_reading_before(entry, outcome)
            return outcome
        try:
            self._carry_out(outcome, entry)
        except ASPlanError as error:
            unstored = outcome is Meaning.READING and isinstance(error, StorageError)
            why = Why.NOT_STORED if unstored and not replacing else Why.BAD_DETAIL
            self._wait([entry], why, str(error))
            return why
        self.station.release([entry.id])
        return outcome

    def _in_order(self, entry: Entry, outcome: Meaning | Why, replacing: bool) -> Meaning | Why:
        """Nothing passes a reading that is still to be stored, or a rejection that nobody saw."""
        record, leaves = self.record, outcome in (Meaning.NEXT_LOT, Meaning.PART)
        if leaves and record and not record.status.is_open and self._has_new_verdict:
            if record.status is Status.REJECT:
                return Why.LOT_CLOSED
            self.say(tr("Lot {lot} is accepted.").format(lot=record.details.lot), True)
        if leaves or replacing or (isinstance(outcome, Why) and outcome.asks):
            return outcome
        first = next(iter(self.station.refused()), entry)
        return outcome if first.id == entry.id else Why.NOT_STORED

    def _catch_up(self) -> None:
        """Enter again what the disk refused, since that decides whose turn is next."""
        station = self.station
        if not (refused := station.refused()) or self.question or self.answers.replacing:
            return
        before, self._before = self._before, None
        with suppress(StorageError):
            station.release(station.logbook.stored_among(entry.id for entry in refused))
        for entry in station.refused():
            self._enter(Entry(entry.text, entry.ends_line, id=entry.id))
            if entry in station.refused():
                self._before = before
                return

    @property
    def _has_new_verdict(self) -> bool:
        return bool(self._verdicts() - self._verdicts_before)

    def _carry_out(self, meaning: Meaning, entry: Entry) -> None:
        if meaning is Meaning.READING:
            self._take_reading(entry)
        elif meaning is Meaning.PART:
            self.lots.open_plan(Path(catalogue.named(self.parts, entry.text)[0].path))
        elif meaning is Meaning.NEXT_LOT:
            self.lots.next_lot(entry.text)
        elif meaning is Meaning.SERIAL_NUMBER:
            self.items.take_serial(entry.text)
        elif meaning in _DETAILS:
            self.lots.set_detail(_DETAILS[meaning], entry.text)

    def _verdicts(self) -> set[str]:
        checks = self.record.checks if self.record else ()
        return {
            check.last_verdict.id for check in checks if check.last_verdict and not check.queries
        }

    def _take_reading(self, entry: Entry) -> None:
        record = self.record
        assert record is not None, "without a plan, everything waits"
        if wanted := self.answers.replacing:
            self.answers.take_replacement(
                self.items.reading_of(entry, record.entries[wanted.index].items)
            )
            return
        self.items.store(entry)
        if record.lot.is_decided:
            note = tr("The lot is decided. {typed} is kept, but not judged. Measure no more.")
            self.say(note.format(typed=quoted(entry.text)), True)
        elif ambiguous_mark(entry.text) == self._thousands:
            note = tr("{typed} was read as a decimal number, not as {whole}.")
            self.say(
                note.format(typed=entry.text, whole=entry.text.replace(self._thousands, "")), False
            )

    def _doubt_reading_before(self, entry: Entry, why: Why) -> None:
        """Text on a reading's line may be another unit, or say that the gauge was not steady."""
        follows = self._before in (Meaning.READING, Meaning.OF_THE_READING)
        last = last_entry(self.record) if self.record and follows else None
        if why is Why.NOT_A_READING and last and last.items == 1:
            query = Query(QueryKind.TEXT_BESIDE, last.position, last.value, text=entry.text)
            try:
                self.station.commit(lambda record: record.with_query(query), at=last.check)
            except ASPlanError as error:
                self.say(str(error), True)

    def _wait(self, entries: Sequence[Entry], why: Why, cause: str = "") -> None:
        lot_id = self.station.lot_id
        waiting = [Waiting(each.id, each.text, why, lot_id, each.ends_line) for each in entries]
        self.station.keep(waiting)
        if waiting:
            self.say(f"{cause} {why_text(waiting[-1])}".strip(), True)


def memory_from_settings(lot_id: str, inspector: str, held: Sequence[str]) -> BenchMemory:
    """What the first release kept in its settings, for a bench that has no file of its own yet."""
    waiting = tuple(Waiting(new_id(), text, Why.EARLIER) for text in held)
    return BenchMemory(lot_id=lot_id, inspector=inspector, waiting=waiting)
