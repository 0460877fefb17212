"""The bench: a state machine that takes entries and answers. Widgets only draw it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.inspection.queries import Query, QueryKind
from asplan_gui.core.model.numbers import ambiguous_mark, plain
from asplan_gui.core.model.reading import Reading
from asplan_gui.files.bench_file import BenchMemory, PlanListing, Waiting, Why
from asplan_gui.files.errors import StorageError
from asplan_gui.files.gauge_lines import begins_line
from asplan_gui.records.events import Signature, SignatureNeededError, Status, new_id
from asplan_gui.records.record import Record
from asplan_gui.services.bench import catalogue
from asplan_gui.services.bench.entries import Entry, Meaning, Scene, interpret, pieces_of
from asplan_gui.services.bench.gauge import reading_in
from asplan_gui.services.bench.lots import LotChooser
from asplan_gui.services.bench.states import News, Replacing, State
from asplan_gui.services.bench.station import Station
from asplan_gui.services.bench.why_text import why_text
from asplan_gui.services.judging import as_retest
from asplan_gui.services.logbook import Logbook
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_MOST_FIELDS = 4
_QUESTIONS = (Why.ANOTHER_LOT, Why.SEVERAL_PLANS)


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
        self._replacing: Replacing | None = None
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
        asking = _QUESTIONS if self.record else (Why.SEVERAL_PLANS,)
        return next((entry for entry in self.waiting if entry.why in asking), None)

    @property
    def overrun(self) -> list[Waiting]:
        """The readings that have come since the lot on show was finished."""
        closed = self.record.id if self.record and not self.record.status.is_open else None
        return [
            entry for entry in self.waiting if (entry.why, entry.lot_id) == (Why.LOT_CLOSED, closed)
        ]

    @property
    def replacing(self) -> Replacing | None:
        """It lapses when its lot or its reading leaves the bench."""
        wanted, record = self._replacing, self.record
        stands = (
            wanted and record and wanted.lot_id == record.id and wanted.index < len(record.values)
        )
        return wanted if stands and record and record.status is not Status.VOID else None

    @property
    def state(self) -> State:
        if question := self.question:
            return State.WHICH_LOT if question.why is Why.ANOTHER_LOT else State.WHICH_PART
        if (record := self.record) is None:
            return State.NO_PLAN
        if record.status.is_unsettled:
            return State.UNSETTLED
        if self.replacing:
            return State.REPLACING
        if len(self.overrun) > 1:
            return State.OVERRUN
        if record.status is Status.OPEN and not (record.is_practice or record.details.is_complete):
            return State.INSPECTOR if record.details.lot else State.LOT_NUMBER
        return {
            Status.VOID: State.VOID,
            Status.HELD: State.QUERY,
            Status.OPEN: State.MEASURING,
            Status.NEXT_SAMPLE: State.NEXT_SAMPLE,
        }.get(record.status, State.DECIDED)

    @property
    def is_measuring(self) -> bool:
        """Whether a real lot is under way, so that a gauge may speak at any moment."""
        record = self.record
        return bool(
            record and record.details.lot and record.status.is_open and not record.is_practice
        )

    @property
    def needs_a_look(self) -> bool:
        """Whether the last act brought bad news, a question or a verdict."""
        verdict = self.record.verdict if self.record else None
        asks = self.state in (State.QUERY, State.WHICH_LOT, State.WHICH_PART, State.UNSETTLED)
        return self.news.needs_a_look or asks or verdict not in (None, self._verdict_before)

    @contextmanager
    def acting(self) -> Iterator[None]:
        """One act of the inspector's. Its news replaces the last, and its failure becomes news."""
        self.news = News()
        self._verdict_before = self.record.verdict if self.record else None
        try:
            yield
        except SignatureNeededError:
            raise
        except ASPlanError as error:
            self.say(str(error), True)
        self._replacing = self.replacing

    def say(self, text: str, needs_a_look: bool) -> None:
        """Add to the news of the act that is under way."""
        self.news = News(
            f"{self.news.text} {text}".strip() if text not in self.news.text else self.news.text,
            needs_a_look or self.news.needs_a_look,
        )

    def enter(self, entry: Entry) -> None:
        """Take one field from the keyboard, a scanner or a gauge."""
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
            self._replacing = None
            self.say(
                tr("This lot's record was changed elsewhere, and is shown as it now is."), True
            )

    def check_ready(self) -> Record:
        """The lot, if readings can go into it. Raises the reason if they cannot."""
        record, state = self.record, self.state
        if record is None:
            raise InputError(tr("Choose a part first."))
        if state in (State.WHICH_LOT, State.WHICH_PART, State.REPLACING):
            raise InputError(tr("Answer the question on the right first."))
        if not (record.is_practice or record.details.is_complete):
            raise InputError(tr("Give the lot number and your name first."))
        return record

    def add_readings(self, readings: Sequence[Reading], note: str = "", lot_id: str = "") -> None:
        """A paste or a file, whole or not at all. `lot_id` is the lot that it was read for."""
        if lot_id not in ("", self.check_ready().id):
            raise InputError(tr("The lot has changed meanwhile. Nothing was added."))
        self.station.commit(lambda record: record.with_readings(readings, note=note))

    def take_waiting(self, ids: Sequence[str]) -> None:
        """Add those of these entries that can be readings, in order, while there is room."""
        station, wanted, question = self.station, set(ids), self.question
        station.release(station.logbook.stored_among(wanted))
        if question is not None and question.id in wanted:
            self._store([Entry(question.text, id=question.id)])
            self._replay()
            return
        left = [e for e in self.waiting if e.id in wanted and reading_in(e.text, self.record)]
        while left:
            lot = self.check_ready().lot
            room = len(left) if lot.plan.is_sequential else max(lot.needed - len(lot.readings), 1)
            self._store([Entry(entry.text, id=entry.id) for entry in left[:room]])
            left = left[room:]
            if self.record and len(self.record.values) >= self.record.lot.needed:
                break

    def discard(self, ids: Sequence[str]) -> None:
        """Throw entries away. If one put a question, those queued behind it go on."""
        self.station.release(ids)
        self._replay()
        if self.record and any(q.kind is QueryKind.ENTRIES_WAITING for q in self.record.queries):
            self.station.commit(Record.reviewed)

    def use_as_name(
        self, entry_id: str, signature: Signature | None = None, *, inspector: bool = False
    ) -> None:
        """The answer that a waiting entry is a lot number or, if it may be, the inspector."""
        entry = next(each for each in self.waiting if each.id == entry_id)
        if self.record is None:
            raise InputError(tr("Choose a part first."))
        if inspector or entry.why in (Why.MAYBE_NAME, Why.NO_NAME):
            self.lots.set_detail("inspector", entry.text, signature)
        elif self.station.has_begun:
            self.lots.next_lot(entry.text)
        else:
            self.lots.set_detail("lot", entry.text)
        self.discard([entry_id])

    def choose_part(self, path: Path) -> None:
        """Open a plan. That answers a question of which part, but not one of which lot."""
        question = self.question
        self.lots.open_plan(path)
        if question is not None and question.why is Why.SEVERAL_PLANS:
            self.discard([question.id])

    def accept_suggestion(self, signature: Signature | None = None) -> None:
        """The answer that the suggested value is what was meant."""
        query = self._query()
        if (at := query.position) is not None and query.meant is not None:
            reading = Reading(plain(query.meant), query.meant)
            self.station.commit(
                lambda lot: lot.with_correction(at, reading, signature, "suggested")
            )

    def confirm(self, signature: Signature | None = None) -> None:
        """The answer that what is queried is right as it stands."""
        query, station = self._query(), self.station
        if (at := query.position) is not None:
            station.commit(lambda record: record.with_confirmation(at))
        elif query.kind.is_of_sample:
            station.commit(Record.with_level_confirmed)
        elif query.kind is QueryKind.ENTRIES_WAITING:
            self.discard([entry.id for entry in station.holding()])
        elif query.kind is QueryKind.REJECTED_BEFORE:
            station.commit(lambda record: as_retest(station.logbook, record, signature))
        elif station.record is not None and not station.has_begun:
            # A draft may not even have its number yet, so the answer is stored with its readings.
            station.record = station.record.with_plan_confirmed()
        else:
            station.commit(Record.with_plan_confirmed)

    def replace(self, index: int, signature: Signature | None = None) -> None:
        """Let the next reading take this one's place. It is signed first, so no dialog meets it."""
        record = self.record
        if record is None or record.status is Status.VOID or not 0 <= index < len(record.values):
            raise InputError(tr("There is no reading to correct."))
        if record.is_judged(index) and signature is None:
            raise SignatureNeededError
        self._replacing = Replacing(record.id, index, signature)

    def stop_replacing(self) -> None:
        """Leave the reading as it is."""
        self._replacing = None

    def withdraw(self, signature: Signature | None = None, *, everything: bool = False) -> None:
        """Take back the last entry, or every reading."""
        if self.record is None or not self.record.values:
            raise InputError(tr("There is no reading to withdraw."))
        self.station.commit(
            lambda lot: (
                lot.without_entries_from(0, signature)
                if everything
                else lot.without_last_entry(signature)
            )
        )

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
        self.station.keep(
            [Waiting(entry.id, entry.text, Why.UNFINISHED, self.record.id if self.record else "")]
        )
        return None

    def _query(self) -> Query:
        if self.state is not State.QUERY or self.record is None:
            raise InputError(tr("There is no query to answer."))
        return self.record.queries[0]

    def _place(self, entry: Entry) -> Meaning | Why:
        scene = Scene(self.record, self.parts, self._before, self.replacing is not None)
        outcome = Why.QUEUED if self.question else interpret(entry, scene)
        if isinstance(outcome, Why):
            self._wait([entry], outcome)
            self._doubt_reading_before(entry, outcome)
            return outcome
        try:
            self._carry_out(outcome, entry)
        except ASPlanError as error:
            unstored = outcome is Meaning.READING and isinstance(error, StorageError)
            why = Why.NOT_STORED if unstored and not self.replacing else Why.BAD_DETAIL
            self._wait([entry], why, str(error))
            return why
        self.station.release([entry.id])
        return outcome

    def _carry_out(self, meaning: Meaning, entry: Entry) -> None:
        if meaning is Meaning.READING:
            self._take_reading(entry)
        elif meaning is Meaning.PART:
            self.lots.open_plan(Path(catalogue.named(self.parts, entry.text)[0].path))
        elif meaning is Meaning.NEXT_LOT:
            self.lots.next_lot(entry.text)
        elif meaning in (Meaning.LOT_NUMBER, Meaning.INSPECTOR):
            self.lots.set_detail(
                "lot" if meaning is Meaning.LOT_NUMBER else "inspector", entry.text
            )

    def _take_reading(self, entry: Entry) -> None:
        reading, record = self._reading(entry), self.record
        assert record is not None, "without a plan, everything waits"
        if wanted := self.replacing:
            if reading.value == record.values[wanted.index]:
                self.station.commit(lambda lot: lot.with_confirmation(wanted.index))
            else:
                self.station.commit(
                    lambda lot: lot.with_correction(wanted.index, reading, wanted.signature)
                )
            self._replacing = None
            return
        # Readings that the disk refused go first, but unasked only into the lot they came for.
        if behind := [
            e.id for e in self.waiting if (e.why, e.lot_id) == (Why.NOT_STORED, record.id)
        ]:
            self.take_waiting(behind)
        self._store([entry])
        if record.lot.is_decided:
            note = tr("The lot is decided. {typed} is kept, but not judged. Measure no more.")
            self.say(note.format(typed=quoted(entry.text)), True)
        elif ambiguous_mark(entry.text) == self._thousands:
            note = tr("{typed} was read as a decimal number, not as {whole}.")
            self.say(
                note.format(typed=entry.text, whole=entry.text.replace(self._thousands, "")), False
            )

    def _reading(self, entry: Entry) -> Reading:
        if (reading := reading_in(entry.text, self.record)) is None:
            raise InputError(tr("{text} is not a number.").format(text=quoted(entry.text)))
        return reading

    def _store(self, entries: Sequence[Entry]) -> None:
        readings = [self._reading(entry) for entry in entries]
        ids = [entry.id for entry in entries]
        self.station.commit(lambda record: record.with_readings(readings, ids), settled=ids)
        self.station.release(ids)

    def _doubt_reading_before(self, entry: Entry, why: Why) -> None:
        """Text on a reading's line may be another unit, or say that the gauge was not steady."""
        record = self.record
        if (
            why is Why.NOT_A_READING
            and self._before in (Meaning.READING, Meaning.OF_THE_READING)
            and record
            and record.values
        ):
            at = len(record.values) - 1
            query = Query(QueryKind.TEXT_BESIDE, at, record.values[at], text=entry.text)
            try:
                self.station.commit(lambda record: record.with_query(query))
            except ASPlanError as error:
                self.say(str(error), True)

    def _wait(self, entries: Sequence[Entry], why: Why, cause: str = "") -> None:
        lot_id = self.record.id if self.record else ""
        waiting = [Waiting(each.id, each.text, why, lot_id, each.ends_line) for each in entries]
        self.station.keep(waiting)
        if waiting:
            self.say(f"{cause} {why_text(waiting[-1])}".strip(), True)

    def _replay(self) -> None:
        self._before = None
        queued = [entry for entry in self.waiting if entry.why is Why.QUEUED]
        for entry in takewhile(lambda _: self.question is None, queued):
            self.enter(Entry(entry.text, entry.ends_line, id=entry.id))


def memory_from_settings(lot_id: str, inspector: str, held: Sequence[str]) -> BenchMemory:
    """What the first release kept in its settings, for a bench that has no file of its own yet."""
    waiting = tuple(Waiting(new_id(), text, Why.EARLIER) for text in held)
    return BenchMemory(lot_id=lot_id, inspector=inspector, waiting=waiting)
