"""A lot's record: its plan, and everything that happened to it, in order."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import Any

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.counting import CountDecision
from asplan_gui.core.inspection.decision import Decision, Verdict
from asplan_gui.core.inspection.levels import Level
from asplan_gui.core.inspection.lot import AnyLot
from asplan_gui.core.inspection.queries import (
    Background,
    Precedent,
    Query,
    QueryKind,
    lot_queries,
    reading_queries,
)
from asplan_gui.core.model.counting import AnyPlan
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.schemes.switching import Switch
from asplan_gui.records import event_data
from asplan_gui.records.branches import Branches
from asplan_gui.records.check_record import CheckRecord, Sorted, combined
from asplan_gui.records.events import (
    Details,
    Disposition,
    Event,
    Kind,
    Signature,
    SignatureNeededError,
    Status,
    new_id,
    now,
    this_station,
)
from asplan_gui.text.language import tr


@dataclass(frozen=True)
class Record:
    """Each change gives a record with more events. The first `stored` of them are on disk.

    A change to the readings is followed by the queries that it leaves open or, if there are none,
    by the verdict. Both are then read from those events, and never worked out again.

    The fields from `background` on are not stored. That is what queries are raised against.
    Unless it `holds_verdict`, the record notes its queries in the verdict and does not wait. The
    ids of new events begin with `source`, the entry on the bench's tape that they come from.
    Readings, queries and verdicts are those of the check `at`, and the status is the whole lot's.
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
    _known: Sorted | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_known", Sorted.of(self.part, self.events, self._known))

    def on(self, at: int) -> "Record":
        """The same record, looked at for another check."""
        return self if at == self.at else replace(self, at=at)

    @property
    def views(self) -> list["Record"]:
        """The record for each of its checks."""
        return [self.on(at) for at in range(len(self.part.checks))]

    @property
    def checks(self) -> tuple[CheckRecord, ...]:
        return self._sorted.checks

    @property
    def check(self) -> CheckRecord:
        return self.checks[self.at]

    @property
    def plan(self) -> AnyPlan:
        return self.part.checks[self.at]

    @property
    def precedent(self) -> Precedent:
        return self.background.of_check(self.at)

    @property
    def entries(self) -> list[Event]:
        return self.check.entries

    @property
    def values(self) -> tuple[Decimal, ...]:
        return self.check.values

    @property
    def queries(self) -> tuple[Query, ...]:
        return self.check.queries

    @property
    def stations(self) -> tuple[str, ...]:
        """Those that worked on the history on show."""
        return self._sorted.stations

    @property
    def has_readings(self) -> bool:
        """Whether any check has."""
        return any(check.entries for check in self.checks)

    @property
    def verdict(self) -> Event | None:
        """The event that gave the check's verdict which stands."""
        return None if self.queries or self._is_unsettled else self.check.last_verdict

    @cached_property
    def lot_verdict(self) -> Event | None:
        """The verdict that gave the whole lot its status: the first to reject, or else the last."""
        standing = (check.last_verdict for check in self.checks if check.status is self.status)
        verdicts = sorted(filter(None, standing), key=lambda event: event.at)
        return verdicts[0 if self.status is Status.REJECT else -1] if verdicts else None

    @cached_property
    def lot(self) -> AnyLot:
        """The check's readings, with the stored verdict."""
        return event_data.lot_in(self.verdict, self.plan, self.values, self.details.size)

    @cached_property
    def status(self) -> Status:
        if self._is_unsettled:
            return Status.INCOMPLETE if self.branches.loose else Status.CONFLICT
        if self.latest(Kind.VOID):
            return Status.VOID
        # The first check bears the queries about the whole lot, which hold even a rejection.
        if any(query.kind.is_of_lot for query in self.checks[0].queries):
            return Status.HELD
        return combined({check.status for check in self.checks})

    @property
    def switches(self) -> dict[int, Switch]:
        """The severity of each check that follows a standard, and why."""
        latest = self.latest(Kind.SEVERITY)
        return event_data.switches_in(latest.data) if latest else {}

    @property
    def drawn(self) -> tuple[int, ...]:
        """The numbers of the items to pull, if they were drawn."""
        latest = self.latest(Kind.DRAW)
        return event_data.drawn_in(latest.data) if latest else ()

    def serial_of(self, item: int) -> str:
        """The item's serial number, if some check's reading of it has one."""
        own = (
            check.entries[item].item
            for check in (self.check, *self.checks)
            if item < len(check.entries)
        )
        return next(filter(None, own), "")

    @cached_property
    def details(self) -> Details:
        latest = self.latest(Kind.DETAILS)
        return Details(**json.loads(latest.data)) if latest else Details()

    @cached_property
    def unanswered(self) -> tuple[Query, ...]:
        """The queries that hold the verdict, or those that it was given in spite of."""
        if self.verdict is None:
            return self.queries
        noted = event_data.unanswered_in(self.verdict.data)
        return (
            tuple(q for q in self._doubted() if q.position is not None) if noted is None else noted
        )

    @property
    def disposition(self) -> Disposition | None:
        """What was last said to have been done with the lot."""
        latest = self.latest(Kind.DISPOSITION)
        return Disposition(latest.typed) if latest else None

    @property
    def histories(self) -> list["Record"]:
        """Each history that a settlement could choose, as a record of its own."""
        return [self._along(each) for each in (self.events, *self.branches.rivals)]

    @property
    def set_aside(self) -> list["Record"]:
        """The histories that a settlement did not choose."""
        return [self._along(each) for each in self.branches.set_aside]

    def settled(self, choice: int, signature: Signature | None) -> "Record":
        """A person's word on which of `histories` stands. The others stay in the records."""
        if signature is None:
            raise SignatureNeededError
        others = self.histories
        chosen = others.pop(choice)
        ends = [*(each.events[-1] for each in others), *self.branches.loose]
        data = json.dumps([event.id for event in ends])
        return chosen._stamped([Event(Kind.SETTLEMENT, data=data)], signature)

    def latest(self, kind: Kind) -> Event | None:
        """The last event of a kind, of the lot or of its check."""
        return next(reversed(self.all_of(kind)), None)

    def all_of(self, *kinds: Kind) -> list[Event]:
        """The events of these kinds, which are all of the lot or all of its check."""
        events = self.check.events if kinds[0].is_of_a_check else self._sorted.of_lot
        return [event for event in events if event.kind in kinds]

    def with_switches(
        self, switches: dict[int, Switch], signature: Signature | None = None
    ) -> "Record":
        """Which severities apply. With a signature, a person has ordered those that changed now."""
        return self._plus([Event(Kind.SEVERITY, data=event_data.encoded(switches))], signature)

    def with_draw(self, items: Sequence[int]) -> "Record":
        """Once only, since to draw again until the items suit would be no random sample."""
        if self.drawn or self.has_readings:
            raise InputError(tr("Items are drawn once, before the first reading."))
        return self._plus([Event(Kind.DRAW, data=event_data.encoded(items))])

    def with_details(self, details: Details, signature: Signature | None = None) -> "Record":
        """Filling a blank in needs no signature. Rewriting what a verdict went out under does."""
        if details == self.details:
            return self
        old, new = asdict(self.details), asdict(details)
        rewrites = any(old[name] and old[name] != new[name] for name in old)
        # Another shift's inspector may take a second sample over.
        if self.status.is_open:
            rewrites = bool(old["lot"]) and old["lot"] != new["lot"] and self._is_judged
        data = json.dumps(new, ensure_ascii=False)
        event = Event(Kind.DETAILS, data=data, person=details.inspector)
        return self._plus([event], signature, rewrites)

    def with_readings(
        self, readings: Sequence[Reading], note: str = "", *, surplus: bool = False
    ) -> "Record":
        """Add readings that must fit the sample, and review the check.

        A table of several checks may have a `surplus` for one with a smaller sample, which is kept
        and not judged.
        """
        self._check_changeable()
        self.lot.check_room_for(1 if surplus else sum(reading.items for reading in readings))
        longer = self.with_rows(readings, note)
        # Readings after a sequential plan's verdict are kept, and not judged.
        return longer if self.lot.is_decided else longer.reviewed()

    def with_rows(
        self, readings: Sequence[Reading], note: str = "", signature: Signature | None = None
    ) -> "Record":
        """Add readings. `note` says where they came from, and is kept with the last of them."""
        places = accumulate((reading.items for reading in readings), initial=len(self.entries))
        events = [
            Event(Kind.READING, at, each.typed, each.value, _how(each), item=each.serial)
            for at, each in zip(places, readings, strict=False)
        ]
        events[-1] = replace(events[-1], reason=note)
        return self._plus(events, signature)

    def with_correction(
        self, index: int, reading: Reading, signature: Signature | None = None, how: str = ""
    ) -> "Record":
        """`how` is "suggested" if the value is ASPlan's own suggestion."""
        event = Event(
            Kind.CORRECTION,
            index,
            reading.typed,
            reading.value,
            _how(reading, how),
            item=self.entries[index].item,
        )
        return self._plus([event], signature, self.is_judged(index))

    def with_confirmation(self, index: int) -> "Record":
        """The answer that a queried reading is right."""
        entry = self.entries[index]
        return self._plus([Event(Kind.CONFIRMATION, index, entry.typed, entry.value)])

    def with_level_confirmed(self, level: Level) -> "Record":
        """The answer that the part's readings really are at this level."""
        return self._plus([Event(Kind.LEVEL_CONFIRMED, data=event_data.encoded(level))])

    def with_plan_confirmed(self) -> "Record":
        """The answer that the plan is meant to differ from that of the part's last lot."""
        changes = [change for query in self.checks[0].queries for change in query.changes]
        return self._plus([Event(Kind.PLAN_CONFIRMED, data=event_data.encoded(changes))])

    def as_retest_of(
        self, rejected: Sequence["Record"], signature: Signature | None
    ) -> tuple["Record", ...]:
        """This record and then the others, each of which now names the other and the reason."""
        mine = self._plus([Event(Kind.RETEST, typed=each.id) for each in rejected], signature, True)
        theirs = [each._plus([Event(Kind.RETESTED, typed=self.id)], signature) for each in rejected]
        return mine, *theirs

    def with_disposition(self, disposition: Disposition, signature: Signature | None) -> "Record":
        """What is done with a rejected lot. The verdict stays as it is."""
        if self.status is not Status.REJECT:
            raise InputError(tr("Only a rejected lot has a disposition."))
        return self._plus([Event(Kind.DISPOSITION, typed=disposition.value)], signature, True)

    def without_entries_from(self, first: int, signature: Signature | None = None) -> "Record":
        """Withdraw the reading at this index, and all after it."""
        withdrawal = Event(Kind.WITHDRAWAL, first)
        return self._plus([withdrawal], signature, self.is_judged(first))

    def copied_to(self, blank: "Record", signature: Signature | None) -> tuple["Record", "Record"]:
        """A new record of the same readings under the blank one's plan, and this one made void."""
        if signature is None:
            raise SignatureNeededError
        copy = blank.with_details(self.details)
        why = tr("Copied from record {id}, which had another plan: {reason}")
        signed = replace(signature, reason=why.format(id=self.id, reason=signature.reason))
        for view in (each for each in self.views if each.entries):
            name, by_name = (
                view.plan.specification.characteristic,
                self.part.has_several or blank.part.has_several,
            )
            copy = copy.on(blank.part.number_of(name) if by_name else 0)
            if copy.plan.specification.is_counted != view.plan.specification.is_counted:
                raise InputError(
                    tr("Measurements and counts cannot be judged by each other's plans.")
                )
            copy.lot.check_room_for(len(view.entries))
            events = [
                Event(Kind.READING, e.position, e.typed, e.value, e.data, item=e.item)
                for e in view.check.rows
            ]
            copy = copy._plus(events, signed)
        why = tr("Judged again by another plan as record {id}: {reason}")
        signed = replace(signature, reason=why.format(id=copy.id, reason=signature.reason))
        return copy, self.voided(signed)

    def voided(self, signature: Signature | None = None) -> "Record":
        """The record stays, and counts for nothing."""
        return self._plus([Event(Kind.VOID)], signature, True)

    def is_judged(self, index: int) -> bool:
        """Whether a verdict has rested on this reading, so that to change it needs a signature.

        That holds even if the verdict no longer stands, unless it was ACCEPT: no change can then
        gain anything.
        """
        last = self.latest(Kind.VERDICT)
        stands = self.check.status is Status.ACCEPT and self.status is not Status.HELD
        is_withdrawn = last is not None and last.typed == Verdict.ACCEPT and not stands
        return index < self.check.judged and not is_withdrawn

    def reviewed(self) -> "Record":
        """With the queries that are now open or, if none holds it, with the verdict."""
        is_confirmed = self.latest(Kind.PLAN_CONFIRMED) is not None
        queries = [*(self.lot_queries(is_confirmed) if self.at == 0 else ()), *self._doubted()]
        record = self.with_queries(queries if self.holds_verdict else [])
        if record.queries:
            return record
        decision, noted = self.check.lot.judged().decision, self.check.noted
        # An answer to a query that the verdict went out with is worth the verdict again.
        is_told = self.check.has_verdict(decision) and len(queries) >= len(noted)
        return record if is_told else record.with_verdict(decision, queries)

    def with_queries(self, queries: Sequence[Query]) -> "Record":
        """These hold the check's verdict from now on."""
        if tuple(queries) == self.queries:
            return self
        return self._plus([Event(Kind.QUERIES, data=event_data.encoded(queries))])

    def with_verdict(
        self, decision: Decision | CountDecision | None, unanswered: Sequence[Query] = ()
    ) -> "Record":
        """The check's verdict, if there is one, and any queries that it is given in spite of."""
        last = self.check.last_verdict
        if decision is None:
            return self
        goes_on = decision.verdict is Verdict.NEXT_SAMPLE and (
            not last or last.typed == decision.verdict
        )
        if self.plan.is_sequential and self.holds_verdict and goes_on:
            # To keep measuring is no verdict, unless it takes the place of one.
            return self
        data = event_data.verdict_data(decision, unanswered)
        return self._plus([Event(Kind.VERDICT, decision.n, decision.verdict.value, None, data)])

    def lot_queries(self, is_plan_confirmed: bool) -> list[Query]:
        """Those about the lot as a whole, which its first check bears."""
        linked = {event.typed for event in self.all_of(Kind.RETEST, Kind.RETESTED)}
        rejections = tuple(each for each in self.background.rejections if each not in linked)
        asking = any(query.kind is QueryKind.PLAN_CHANGED for query in self.checks[0].queries)
        needed_no_answer = self._is_judged and not (asking or self.latest(Kind.PLAN_CONFIRMED))
        settled = is_plan_confirmed or needed_no_answer
        return lot_queries(self.part, None if settled else self.background.last_part, rejections)

    @property
    def _sorted(self) -> Sorted:
        assert self._known is not None, "it is made with the record"
        return self._known

    @property
    def _is_judged(self) -> bool:
        return any(check.judged for check in self.checks)

    @property
    def _is_unsettled(self) -> bool:
        return bool(self.branches.rivals or self.branches.loose)

    def _along(self, events: tuple[Event, ...]) -> "Record":
        beside = self.stored + self.branches.count - len(events)
        return Record(self.part, events, len(events), self.id, Branches(count=beside), at=self.at)

    def _doubted(self) -> list[Query]:
        """The queries about the readings that no answer in this record settles."""
        confirmed = {(e.position, e.value) for e in self.all_of(Kind.CONFIRMATION)}
        levels = (event_data.level_in(e.data) for e in self.all_of(Kind.LEVEL_CONFIRMED))
        precedent = replace(self.precedent, confirmed=(*self.precedent.confirmed, *levels))
        found = reading_queries(self.plan, self.values, precedent, self.queries)
        return [query for query in found if (query.position, query.value) not in confirmed]

    def _check_changeable(self) -> None:
        if self.status is Status.VOID:
            raise InputError(tr("This lot is void, and cannot be changed."))
        if self._is_unsettled:
            raise InputError(tr("This lot's record must be settled first, in Records."))

    def _plus(
        self, events: list[Event], signature: Signature | None = None, needs_signature: bool = False
    ) -> "Record":
        self._check_changeable()
        if needs_signature and signature is None:
            raise SignatureNeededError
        return self._stamped(events, signature)

    def _stamped(self, events: list[Event], signature: Signature | None) -> "Record":
        for event in events:
            if event.value is not None:
                self.plan.specification.check_readings([event.value], (event.position or 0) + 1)
        at, reason = now(), signature.reason if signature else ""
        # A query or a verdict follows from the event before it, and is that person's.
        follows = self.events and events[0].kind in (Kind.QUERIES, Kind.VERDICT)
        usual = self.events[-1].person if follows else events[0].person or self.details.inspector
        person = signature.person if signature else usual
        stamp: dict[str, Any] = {
            "person": person,
            "at": at,
            "station": this_station(),
        }
        stamped = (
            replace(
                e,
                **stamp,
                reason=reason or e.reason,
                check=self.at * e.kind.is_of_a_check,
                id=f"{self.source}.{e.id[-12:]}" if self.source else e.id,
            )
            for e in events
        )
        return replace(self, events=(*self.events, *stamped))


def _how(reading: Reading, how: str = "") -> str:
    how = "converted" if reading.is_converted else how
    if reading.items > 1:
        return event_data.encoded({"items": reading.items})
    return how and event_data.encoded({"how": how})
