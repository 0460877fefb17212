"""A lot's record: its plan, and everything that happened to it, in order."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.decision import Decision, Verdict
from asplan_gui.core.inspection.levels import level_of
from asplan_gui.core.inspection.lot import Lot
from asplan_gui.core.inspection.queries import (
    Precedent,
    Query,
    lot_queries,
    ordinary_readings,
    reading_queries,
)
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import Reading
from asplan_gui.records import event_data
from asplan_gui.records.branches import Branches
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

    A change to the readings ends with the queries that it leaves open or, if there are none, with
    the verdict. Both are then read from those events, and never worked out again.

    The last three fields are not stored. `precedent` is what queries are raised against.
    Unless it `holds_verdict`, the record notes its queries in the verdict and does not wait.
    """

    plan: Plan
    events: tuple[Event, ...] = ()
    stored: int = 0
    id: str = field(default_factory=new_id)
    branches: Branches = field(default_factory=Branches)
    precedent: Precedent = field(default_factory=Precedent, compare=False)
    holds_verdict: bool = field(default=True, compare=False)
    is_practice: bool = False

    @cached_property
    def entries(self) -> list[Event]:
        """For each reading that now counts, the event that gave its value."""
        entries: list[Event] = []
        for event in self.events:
            if event.kind is Kind.READING:
                entries.append(event)
            elif event.kind is Kind.CORRECTION and event.position is not None:
                entries[event.position] = event
            elif event.kind is Kind.WITHDRAWAL:
                del entries[event.position :]
        return entries

    @cached_property
    def values(self) -> tuple[Decimal, ...]:
        """The readings that now count."""
        return tuple(event.value for event in self.entries if event.value is not None)

    @cached_property
    def details(self) -> Details:
        latest = self.latest(Kind.DETAILS)
        return Details(**json.loads(latest.data)) if latest else Details()

    @cached_property
    def queries(self) -> tuple[Query, ...]:
        """Those that hold the verdict."""
        latest = self.latest(Kind.QUERIES)
        return event_data.queries_in(latest) if latest else ()

    @cached_property
    def verdict(self) -> Event | None:
        """The event that gave the verdict which stands."""
        return None if self.queries or self._is_unsettled else self._last_verdict

    @cached_property
    def lot(self) -> Lot:
        """The readings, with the stored verdict."""
        decision = event_data.decision_in(self.verdict, self.plan) if self.verdict else None
        return Lot(self.plan, self.values, self.details.size, decision)

    @cached_property
    def status(self) -> Status:
        if self._is_unsettled:
            return Status.INCOMPLETE if self.branches.loose else Status.CONFLICT
        if self.latest(Kind.VOID):
            return Status.VOID
        if self.queries:
            return Status.HELD
        return Status(self.verdict.typed) if self.verdict else Status.OPEN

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
        """The last event of a kind."""
        return next((event for event in reversed(self.events) if event.kind is kind), None)

    def with_details(self, details: Details, signature: Signature | None = None) -> "Record":
        """Filling a blank in needs no signature. Rewriting what a verdict went out under does."""
        if details == self.details:
            return self
        old, new = asdict(self.details), asdict(details)
        rewrites = any(old[name] and old[name] != new[name] for name in old)
        # Another shift's inspector may take a second sample over.
        if self.status.is_open:
            rewrites = bool(old["lot"]) and old["lot"] != new["lot"] and self._judged > 0
        data = json.dumps(new, ensure_ascii=False)
        changed = self._plus(
            [Event(Kind.DETAILS, data=data, person=details.inspector)], signature, rewrites
        )
        if self.status.is_open:
            return changed.reviewed()
        # A final verdict is not judged again, but it must not move unasked onto a rejected lot.
        renumbered = old["lot"] != new["lot"]
        return changed._holding(changed._lot_queries() if renumbered else [])

    def with_readings(
        self, readings: Sequence[Reading], ids: Sequence[str] = (), note: str = ""
    ) -> "Record":
        """`ids` name the events, so that a reading which waited cannot be stored twice.

        `note` says where they came from, and is kept with the last of them.
        """
        self._check_changeable()
        self.lot.check_room_for(len(readings))
        named = zip(readings, ids or [new_id() for _ in readings], strict=True)
        events = [
            Event(Kind.READING, at, reading.typed, reading.value, _how(reading), id=name)
            for at, (reading, name) in enumerate(named, len(self.entries))
        ]
        events[-1] = replace(events[-1], reason=note)
        # Readings after a sequential plan's verdict are kept, and not judged.
        return self._plus(events) if self.lot.is_decided else self._plus(events).reviewed()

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
        )
        return self._plus([event], signature, self.is_judged(index)).reviewed()

    def with_confirmation(self, index: int) -> "Record":
        """The answer that a queried reading is right."""
        entry = self.entries[index]
        return self._plus([Event(Kind.CONFIRMATION, index, entry.typed, entry.value)]).reviewed()

    def with_level_confirmed(self) -> "Record":
        """The answer that the part's readings really are like these."""
        level = level_of(ordinary_readings(self.plan.specification, self.values))
        return self._plus([Event(Kind.LEVEL_CONFIRMED, data=event_data.encoded(level))]).reviewed()

    def with_plan_confirmed(self) -> "Record":
        """The answer that the plan is meant to differ from that of the part's last lot."""
        changes = [change for query in self.queries for change in query.changes]
        return self._plus([Event(Kind.PLAN_CONFIRMED, data=event_data.encoded(changes))]).reviewed()

    def with_query(self, query: Query) -> "Record":
        """A doubt about a reading that the readings themselves do not show."""
        return self._holding([*self.queries, query]).reviewed()

    def as_retest_of(
        self, rejected: Sequence["Record"], signature: Signature | None
    ) -> tuple["Record", ...]:
        """This record and then the others, each of which now names the other and the reason."""
        mine = self._plus([Event(Kind.RETEST, typed=each.id) for each in rejected], signature, True)
        theirs = [each._plus([Event(Kind.RETESTED, typed=self.id)], signature) for each in rejected]
        return mine.reviewed(), *theirs

    def with_disposition(self, disposition: Disposition, signature: Signature | None) -> "Record":
        """What is done with a rejected lot. The verdict stays as it is."""
        if self.status is not Status.REJECT:
            raise InputError(tr("Only a rejected lot has a disposition."))
        return self._plus([Event(Kind.DISPOSITION, typed=disposition.value)], signature, True)

    def without_last_entry(self, signature: Signature | None = None) -> "Record":
        """Withdraw the last reading, or all of the last ones if they came in together."""
        arrivals = {e.position: e.at for e in self.events if e.kind is Kind.READING}
        last = first = len(self.entries) - 1
        while first > 0 and arrivals[first - 1] == arrivals[last]:
            first -= 1
        return self.without_entries_from(first, signature)

    def without_entries_from(self, first: int, signature: Signature | None = None) -> "Record":
        """Withdraw the reading at this index, and all after it."""
        withdrawal = Event(Kind.WITHDRAWAL, first)
        return self._plus([withdrawal], signature, self.is_judged(first)).reviewed()

    def copied_to(self, blank: "Record", signature: Signature | None) -> tuple["Record", "Record"]:
        """A new record of the same readings under the blank one's plan, and this one made void."""
        if signature is None:
            raise SignatureNeededError
        copy = blank.with_details(self.details)
        copy.lot.check_room_for(len(self.entries))
        events = [
            Event(Kind.READING, at, e.typed, e.value, e.data) for at, e in enumerate(self.entries)
        ]
        why = tr("Copied from record {id}, which had another plan: {reason}")
        copy = copy._plus(
            events, replace(signature, reason=why.format(id=self.id, reason=signature.reason))
        )
        why = tr("Judged again by another plan as record {id}: {reason}")
        voided = self.voided(
            replace(signature, reason=why.format(id=copy.id, reason=signature.reason))
        )
        return copy.reviewed(), voided

    def voided(self, signature: Signature | None = None) -> "Record":
        """The record stays, and counts for nothing."""
        return self._plus([Event(Kind.VOID)], signature, True)

    def is_judged(self, index: int) -> bool:
        """Whether some verdict has rested on this reading, even one that no longer stands."""
        return index < self._judged

    def reviewed(self) -> "Record":
        """With the queries that are now open or, if none holds it, with the verdict."""
        queries = [*self._lot_queries(), *self._doubted()]
        record = self._holding(queries if self.holds_verdict else [])
        if record.queries:
            return record
        decision, last = Lot(self.plan, self.values).judged().decision, self._last_verdict
        if decision is None:
            return record
        goes_on = decision.verdict is Verdict.NEXT_SAMPLE and (
            not last or last.typed == decision.verdict
        )
        if self.plan.is_sequential and self.holds_verdict and goes_on:
            # To keep measuring is no verdict, unless it takes the place of one.
            return record
        if last and _same(decision, event_data.decision_in(last, self.plan)):
            noted = event_data.unanswered_in(last.data) or ()
            # An answer to a query that the verdict went out with is worth the verdict again.
            if len(queries) >= len(noted):
                return record
        data = event_data.verdict_data(decision, queries)
        return record._plus([Event(Kind.VERDICT, decision.n, decision.verdict.value, None, data)])

    @property
    def _is_unsettled(self) -> bool:
        return bool(self.branches.rivals or self.branches.loose)

    def _along(self, events: tuple[Event, ...]) -> "Record":
        beside = self.stored + self.branches.count - len(events)
        return Record(self.plan, events, len(events), self.id, Branches(count=beside))

    @cached_property
    def _last_verdict(self) -> Event | None:
        """The latest, unless a reading that it rested on has been withdrawn since."""
        verdict = None
        for event in self.events:
            if event.kind is Kind.VERDICT:
                verdict = event
            elif verdict and event.kind is Kind.WITHDRAWAL:
                verdict = verdict if (event.position or 0) >= (verdict.position or 0) else None
        return verdict

    @property
    def _judged(self) -> int:
        return max((e.position or 0 for e in self.events if e.kind is Kind.VERDICT), default=0)

    def _lot_queries(self) -> list[Query]:
        linked = {e.typed for e in self.events if e.kind in (Kind.RETEST, Kind.RETESTED)}
        rejections = tuple(each for each in self.precedent.rejections if each not in linked)
        settled = self._judged or self.latest(Kind.PLAN_CONFIRMED)
        last_plan = None if settled else self.precedent.last_plan
        return lot_queries(self.plan, Precedent(last_plan=last_plan, rejections=rejections))

    def _doubted(self) -> list[Query]:
        """The queries about the readings that no answer in this record settles."""
        confirmed = {(e.position, e.value) for e in self.events if e.kind is Kind.CONFIRMATION}
        levels = (
            event_data.level_in(e.data) for e in self.events if e.kind is Kind.LEVEL_CONFIRMED
        )
        precedent = replace(self.precedent, confirmed=(*self.precedent.confirmed, *levels))
        found = reading_queries(self.plan, self.values, precedent, self.queries)
        return [query for query in found if (query.position, query.value) not in confirmed]

    def _holding(self, queries: Sequence[Query]) -> "Record":
        if tuple(queries) == self.queries:
            return self
        return self._plus([Event(Kind.QUERIES, data=event_data.encoded(queries))])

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
        stamped = (replace(e, **stamp, reason=reason or e.reason) for e in events)
        return replace(self, events=(*self.events, *stamped))


def _same(one: Decision, other: Decision) -> bool:
    return (one.verdict, one.n, one.mean, one.s) == (other.verdict, other.n, other.mean, other.s)


def _how(reading: Reading, how: str = "") -> str:
    how = "converted" if reading.is_converted else how
    return how and event_data.encoded({"how": how})
