"""What a lot's events say of each of its characteristics."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from asplan_gui.core.inspection.queries import Query
from asplan_gui.core.model.decision import Decision
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import marks_of
from asplan_gui.records import event_data
from asplan_gui.records.events import Event, Kind, Status


@dataclass(frozen=True, eq=False)
class CharacteristicRecord:
    """One characteristic's own events."""

    plan: Plan
    events: tuple[Event, ...] = ()

    def plus(self, events: Sequence[Event]) -> "CharacteristicRecord":
        """A copy with more events. If they only add readings, the cached values are extended."""
        longer, known = CharacteristicRecord(self.plan, (*self.events, *events)), vars(self)
        added = [e for e in events if e.kind in (Kind.READING, Kind.CORRECTION, Kind.WITHDRAWAL)]
        follow = all(
            (each.kind, each.position, each.items) == (Kind.READING, at, 1)
            and each.value is not None
            for at, each in enumerate(added, len(known.get("entries", ())))
        )
        if follow and "values" in known:
            vars(longer).update(
                entries=[*self.entries, *added],
                rows=[*self.rows, *added],
                values=(*self.values, *(each.value for each in added)),
            )
        return longer

    @cached_property
    def entries(self) -> list[Event]:
        """For each item, the event that gave the value which now counts. A count has several."""
        entries: list[Event] = []
        for event in self.events:
            if event.kind in (Kind.READING, Kind.CORRECTION):
                at, items = event.position or 0, event.items
                entries[at : at + items] = [event] * items
            elif event.kind is Kind.WITHDRAWAL:
                del entries[event.position :]
        return entries

    @cached_property
    def rows(self) -> list[Event]:
        """The reading events that now count, with a count listed once and not per item."""
        return [event for at, event in enumerate(self.entries) if event.position == at]

    @cached_property
    def values(self) -> tuple[Decimal, ...]:
        """The readings that now count."""
        valued = ((event.value, event.items) for event in self.rows if event.value is not None)
        return tuple(each for value, items in valued for each in marks_of(value, items))

    @cached_property
    def queries(self) -> tuple[Query, ...]:
        """The open queries, which hold the verdict."""
        latest = next((e for e in reversed(self.events) if e.kind is Kind.QUERIES), None)
        return event_data.queries_in(latest) if latest else ()

    @cached_property
    def last_verdict(self) -> Event | None:
        """The latest verdict event, unless a reading that it rested on was withdrawn since."""
        verdict = None
        for event in self.events:
            if event.kind is Kind.VERDICT:
                verdict = event
            elif verdict and event.kind is Kind.WITHDRAWAL:
                verdict = verdict if (event.position or 0) >= (verdict.position or 0) else None
        return verdict

    @cached_property
    def noted(self) -> tuple[Query, ...]:
        """The queries that the last verdict was given in spite of."""
        return (self.last_verdict and event_data.unanswered_in(self.last_verdict.data)) or ()

    def has_verdict(self, decision: Decision | None) -> bool:
        """Whether this is the last verdict, on the same figures."""
        last = event_data.lot_in(self.last_verdict, self.plan).decision
        return decision.agrees_with(last) if decision and last else decision is last

    @cached_property
    def judged(self) -> int:
        """The most readings that any verdict has rested on, even one that no longer stands."""
        return max((e.position or 0 for e in self.events if e.kind is Kind.VERDICT), default=0)

    @cached_property
    def status(self) -> Status:
        if self.queries:
            return Status.HELD
        return Status(self.last_verdict.typed) if self.last_verdict else Status.OPEN

    @cached_property
    def lot(self) -> Lot:
        """The readings, with the verdict that stands."""
        return event_data.lot_in(
            None if self.queries else self.last_verdict, self.plan, self.values
        )

    @cached_property
    def wants_more(self) -> bool:
        """Whether it has room for a reading."""
        return self.lot.wants_more


@dataclass(frozen=True, eq=False)
class Sorted:
    """A lot's events, grouped by characteristic. `of_lot` has those about the whole lot.

    `count` and `last` are the number of events grouped so far and the last of them.
    """

    characteristics: tuple[CharacteristicRecord, ...]
    of_lot: tuple[Event, ...] = ()
    stations: tuple[str, ...] = ()
    count: int = 0
    last: Event | None = None

    @classmethod
    def of(cls, part: Part, events: Sequence[Event], known: "Sorted | None") -> "Sorted":
        """Group only the events that are new since `known`, so that adding a reading is quick."""
        if known is None or (
            known.count and tuple(events[known.count - 1 : known.count]) != (known.last,)
        ):
            known = cls(tuple(map(CharacteristicRecord, part.characteristics)))
        if not (new := events[known.count :]):
            return known
        added: dict[int, list[Event]] = {}
        for event in new:
            added.setdefault(
                event.characteristic if event.kind.is_of_a_characteristic else -1, []
            ).append(event)
        of_lot, characteristics = (*known.of_lot, *added.pop(-1, ())), list(known.characteristics)
        for at, own in added.items():
            characteristics[at] = characteristics[at].plus(own)
        stations = tuple(dict.fromkeys([*known.stations, *(event.station for event in new)]))
        return cls(tuple(characteristics), of_lot, stations, len(events), new[-1])


def combined(statuses: set[Status]) -> Status:
    """A lot is rejected as soon as one characteristic is, and accepted when all are."""
    order = (Status.REJECT, Status.HELD, Status.OPEN, Status.NEXT_SAMPLE, Status.ACCEPT)
    return next(status for status in order if status in statuses)
