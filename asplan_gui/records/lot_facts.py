"""What a lot's events add up to: its readings, its queries, its verdict and its status."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Self

from asplan_gui.core.inspection.queries import (
    Background,
    Precedent,
    Query,
    QueryKind,
    lot_queries,
    reading_queries,
)
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.part import Part, name_key
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.schemes.skipping import Receipt
from asplan_gui.core.schemes.switching import Switch
from asplan_gui.records import event_data
from asplan_gui.records.branches import Branches
from asplan_gui.records.characteristic_record import CharacteristicRecord, Sorted, combined
from asplan_gui.records.details import Details
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Event, Kind, Signature, Status, new_id, now


@dataclass(frozen=True)
class LotFacts:
    """A lot's plan and its events, of which the first `stored` are on disk.

    Queries and verdicts are read from their events, and never worked out again. Readings, queries
    and verdicts are those of the characteristic `at`, and the status is the whole lot's.

    The fields from `background` on are not stored. `background` is the part's history, against
    which queries are raised. If `holds_verdict` is false, queries are noted in the verdict and do
    not hold it. The ids of new events begin with `source`, the id of the tape entry that caused
    them. That entry's text, `source_text`, is the reason given for withdrawn readings.
    `signatures` are those of the events that are not stored yet.
    """

    part: Part
    events: tuple[Event, ...] = ()
    stored: int = 0
    id: str = field(default_factory=new_id)
    branches: Branches = field(default_factory=Branches)
    background: Background = field(default_factory=Background, compare=False)
    holds_verdict: bool = field(default=True, compare=False)
    is_practice: bool = False
    at: int = field(default=0, compare=False)
    source: str = field(default="", compare=False)
    source_text: str = field(default="", compare=False)
    signatures: tuple[Signature, ...] = field(default=(), compare=False)
    _known: Sorted | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_known", Sorted.of(self.part, self.events, self._known))

    def on(self, at: int) -> Self:
        """The same record, looked at for another characteristic."""
        return self if at == self.at else replace(self, at=at)

    @property
    def views(self) -> list[Self]:
        """One view of the record for each characteristic."""
        return [self.on(at) for at in range(len(self.part.characteristics))]

    @property
    def characteristics(self) -> tuple[CharacteristicRecord, ...]:
        return self._sorted.characteristics

    @property
    def characteristic(self) -> CharacteristicRecord:
        return self.characteristics[self.at]

    @property
    def plan(self) -> Plan:
        return self.part.characteristics[self.at]

    @property
    def precedent(self) -> Precedent:
        return self.background.of_characteristic(self.at)

    @property
    def entries(self) -> list[Event]:
        return self.characteristic.entries

    @property
    def values(self) -> tuple[Decimal, ...]:
        return self.characteristic.values

    @property
    def queries(self) -> tuple[Query, ...]:
        return self.characteristic.queries

    @property
    def stations(self) -> tuple[str, ...]:
        """The stations that worked on the history on show."""
        return self._sorted.stations

    @property
    def has_readings(self) -> bool:
        """Whether any characteristic has a reading."""
        return any(characteristic.entries for characteristic in self.characteristics)

    @property
    def verdict(self) -> Event | None:
        """The characteristic's verdict event, or None while it is held or the lot is unsettled."""
        return None if self.queries or self._is_unsettled else self.characteristic.last_verdict

    @cached_property
    def lot_verdict(self) -> Event | None:
        """The verdict that gave the whole lot its status: the first to reject, or else the last."""
        standing = (
            characteristic.last_verdict
            for characteristic in self.characteristics
            if characteristic.status is self.status
        )
        verdicts = sorted(filter(None, standing), key=lambda event: event.at)
        return verdicts[0 if self.status is Status.REJECT else -1] if verdicts else None

    @cached_property
    def lot(self) -> Lot:
        """The characteristic's readings, with the stored verdict."""
        return event_data.lot_in(self.verdict, self.plan, self.values, self.details.size)

    @cached_property
    def status(self) -> Status:
        if self._is_unsettled:
            return Status.INCOMPLETE if self.branches.loose else Status.CONFLICT
        if self.latest(Kind.VOID):
            return Status.VOID
        # Queries about the whole lot are on the first characteristic, and hold even a rejection.
        if any(query.kind.is_of_lot for query in self.characteristics[0].queries):
            return Status.HELD
        status = combined({characteristic.status for characteristic in self.characteristics})
        return Status.SKIPPED if status is Status.OPEN and self.is_to_skip else status

    @cached_property
    def receipt(self) -> Receipt | None:
        """Under skip-lot, whether the lot is to be inspected, and why."""
        latest = self.latest(Kind.RECEIPT)
        return event_data.receipt_in(latest.data) if latest else None

    @property
    def is_to_skip(self) -> bool:
        """Whether the draw said to skip the lot, and nobody has chosen to inspect it anyway."""
        return self.receipt is not None and not self.receipt.inspect

    @property
    def defects(self) -> tuple[event_data.Defect, ...]:
        """The defect codes of the failed items."""
        latest = self.latest(Kind.DEFECTS)
        return event_data.defects_in(latest.data) if latest else ()

    @property
    def switches(self) -> dict[int, Switch]:
        """The severity of each characteristic that follows a standard, and why."""
        latest = self.latest(Kind.SEVERITY)
        return event_data.switches_in(latest.data) if latest else {}

    @property
    def drawn(self) -> tuple[int, ...]:
        """The numbers of the items to pull, if they were drawn."""
        latest = self.latest(Kind.DRAW)
        return event_data.drawn_in(latest.data) if latest else ()

    def serial_of(self, item: int) -> str:
        """The item's serial number, if some characteristic's reading of it has one."""
        own = (
            characteristic.entries[item].item
            for characteristic in (self.characteristic, *self.characteristics)
            if item < len(characteristic.entries)
        )
        return next(filter(None, own), "")

    @cached_property
    def details(self) -> Details:
        latest = self.latest(Kind.DETAILS)
        return Details.from_json(latest.data) if latest else Details()

    @property
    def new_inspector(self) -> str:
        """The inspector, if the stored events do not have this one yet."""
        if all(event.kind is not Kind.DETAILS for event in self.events[self.stored :]):
            return ""
        stored = (e for e in reversed(self.events[: self.stored]) if e.kind is Kind.DETAILS)
        old = next((Details.from_json(event.data).inspector for event in stored), "")
        return "" if self.details.inspector == old else self.details.inspector

    @cached_property
    def unanswered(self) -> tuple[Query, ...]:
        """The queries that hold the verdict, or those that it was given in spite of."""
        if self.verdict is None:
            return self.queries
        noted = event_data.unanswered_in(self.verdict.data)
        return (
            tuple(q for q in self._queried() if q.position is not None) if noted is None else noted
        )

    @property
    def disposal(self) -> Disposal | None:
        """The latest disposition recorded for the lot, with its quantities."""
        latest = self.latest(Kind.DISPOSITION)
        return Disposal.from_event(latest.typed, latest.data) if latest else None

    @property
    def disposition(self) -> Disposition | None:
        return disposal.disposition if (disposal := self.disposal) else None

    @property
    def overdue_gauges(self) -> dict[str, date]:
        """The lot's gauges whose calibration has run out and that nobody has signed for.

        A lot that is decided is asked about the day of its verdict.
        """
        if not (self.background.calibrations and self.details.gauge):
            return {}
        answers = self.all_of(Kind.GAUGE_CONFIRMED)
        signed = {name_key(name) for each in answers for name in event_data.names_in(each.data)}
        verdict = None if self.status.is_open else self.lot_verdict
        day = datetime.fromisoformat(verdict.at if verdict else now()).astimezone().date()
        used = set(map(name_key, self.details.gauges)) - signed
        return {
            name: due
            for name, due in self.background.calibrations
            if name_key(name) in used and due < day
        }

    @property
    def passes_over_approval(self) -> bool:
        """Whether people are on, and the lot's plan may stand in place of one that was approved."""
        last, doubt = self.background.last_part, self.background.doubt
        is_unapproved = bool(last and last.header.approver and not self.part.header.approver)
        return self.background.has_people and (is_unapproved or doubt is not None)

    @property
    def histories(self) -> list[Self]:
        """Each history that a settlement could choose, as a record of its own."""
        return [self._along(each) for each in (self.events, *self.branches.rivals)]

    @property
    def rejection(self) -> Self | None:
        """A history that rejects the lot. It counts even while another one contradicts it."""
        live = self.histories if self._is_unsettled else [self]
        return next((each for each in live if each.status is Status.REJECT), None)

    @property
    def set_aside(self) -> list[Self]:
        """The histories that a settlement did not choose."""
        return [self._along(each) for each in self.branches.set_aside]

    def latest(self, kind: Kind) -> Event | None:
        """The last event of a kind, of the lot or of its characteristic."""
        return next(reversed(self.all_of(kind)), None)

    def all_of(self, *kinds: Kind) -> list[Event]:
        """The events of these kinds. Do not mix the lot's kinds with a characteristic's."""
        events = (
            self.characteristic.events if kinds[0].is_of_a_characteristic else self._sorted.of_lot
        )
        return [event for event in events if event.kind in kinds]

    def is_judged(self, index: int) -> bool:
        """Whether a verdict has rested on this reading, so that to change it needs a signature.

        That holds even if the verdict no longer stands, unless it was ACCEPT: no change can then
        gain anything.
        """
        last = self.latest(Kind.VERDICT)
        stands = self.characteristic.status is Status.ACCEPT and self.status is not Status.HELD
        is_withdrawn = last is not None and last.typed == Verdict.ACCEPT and not stands
        return index < self.characteristic.judged and not is_withdrawn

    def lot_queries(self, is_plan_confirmed: bool) -> list[Query]:
        """The queries about the whole lot, which are stored with its first characteristic."""
        linked = {event.typed for event in self.all_of(Kind.RETEST, Kind.RETESTED)}
        rejections = tuple(each for each in self.background.rejections if each not in linked)
        asking = any(
            query.kind is QueryKind.PLAN_CHANGED for query in self.characteristics[0].queries
        )
        needed_no_answer = self._is_judged and not (asking or self.latest(Kind.PLAN_CONFIRMED))
        settled = is_plan_confirmed or needed_no_answer
        # The plan's file is not in the record, so a doubt about it stays until it is answered.
        stored = (
            q
            for q in self.characteristics[0].queries
            if q.kind is QueryKind.PLAN_CHANGED and q.text
        )
        gauges = [
            Query(QueryKind.GAUGE_OVERDUE, text=name, due=due)
            for name, due in self.overdue_gauges.items()
        ]
        if (doubt := next(stored, self.background.doubt)) and not is_plan_confirmed:
            return [doubt, *lot_queries(self.part, None, rejections), *gauges]
        last_part = None if settled else self.background.last_part
        return [*lot_queries(self.part, last_part, rejections), *gauges]

    @property
    def _sorted(self) -> Sorted:
        assert self._known is not None, "it is made with the record"
        return self._known

    @property
    def _is_judged(self) -> bool:
        return any(characteristic.judged for characteristic in self.characteristics)

    @property
    def _is_unsettled(self) -> bool:
        return bool(self.branches.rivals or self.branches.loose)

    def _along(self, events: tuple[Event, ...]) -> Self:
        beside = self.stored + self.branches.count - len(events)
        branches = Branches(count=beside)
        return type(self)(self.part, events, len(events), self.id, branches, at=self.at)

    def _queried(self) -> list[Query]:
        """The queries about the readings that no answer in this record settles."""
        confirmed = {(e.position, e.value) for e in self.all_of(Kind.CONFIRMATION)}
        levels = (event_data.level_in(e.data) for e in self.all_of(Kind.LEVEL_CONFIRMED))
        precedent = replace(self.precedent, confirmed=(*self.precedent.confirmed, *levels))
        found = reading_queries(self.plan, self.values, precedent, self.queries)
        return [query for query in found if (query.position, query.value) not in confirmed]
