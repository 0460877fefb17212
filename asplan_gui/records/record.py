"""A lot's record: its plan, and everything that happened to it, in order."""

import json
import re
import uuid
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from asplan_gui import __version__
from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.lot import Lot
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.specification import check_text
from asplan_gui.text.cautions import slip_text
from asplan_gui.text.language import tr


class Kind(StrEnum):
    DETAILS = "details"
    READING = "reading"
    CORRECTION = "correction"
    WITHDRAWAL = "withdrawal"
    CONFIRMATION = "confirmation"
    VERDICT = "verdict"
    VOID = "void"


class Status(StrEnum):
    OPEN = "open"
    NEXT_SAMPLE = "next_sample"
    ACCEPT = "accept"
    REJECT = "reject"
    VOID = "void"

    @property
    def is_open(self) -> bool:
        return self in (Status.OPEN, Status.NEXT_SAMPLE)


@dataclass(frozen=True)
class Details:
    lot: str = ""
    inspector: str = ""
    supplier: str = ""
    size: int | None = None
    note: str = ""

    def __post_init__(self) -> None:
        for name in ("lot", "inspector", "supplier", "note"):
            check_text(getattr(self, name), name, 1000 if name == "note" else 200)
        if self.size is not None and self.size < 1:
            raise InputError(tr("The lot size must be at least 1."), "size")

    @property
    def is_complete(self) -> bool:
        return bool(self.lot and self.inspector)


@dataclass(frozen=True)
class Signature:
    person: str
    reason: str

    def __post_init__(self) -> None:
        # A badge number may be a name, but what a gauge types is neither a name nor a reason.
        is_reading = re.fullmatch(r"[-+]?[0-9]*[.,][0-9]+", self.person.strip())
        if is_reading or not self.person.strip() or not any(map(str.isalpha, self.reason)):
            raise SignatureNeededError


class SignatureNeededError(InputError):
    def __init__(self) -> None:
        super().__init__(tr("This change needs a name and a reason."))


@dataclass(frozen=True)
class Event:
    """`position` is a reading's index, the first one withdrawn, or the count that was judged."""

    kind: Kind
    position: int | None = None
    typed: str = ""
    value: Decimal | None = None
    data: str = ""
    person: str = ""
    reason: str = ""
    at: str = ""
    id: str = field(default_factory=lambda: str(uuid.uuid4()))


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


@dataclass(frozen=True)
class Record:
    """Each change gives a record with more events. The first `stored` of them are on disk."""

    plan: Plan
    events: tuple[Event, ...] = ()
    stored: int = 0
    id: str = field(default_factory=lambda: str(uuid.uuid4()))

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
    def details(self) -> Details:
        latest = self.latest(Kind.DETAILS)
        return Details(**json.loads(latest.data)) if latest else Details()

    @cached_property
    def lot(self) -> Lot:
        values = tuple(event.value for event in self.entries if event.value is not None)
        return Lot(self.plan, values, self.details.size)

    @property
    def status(self) -> Status:
        if self.events and self.events[-1].kind is Kind.VOID:
            return Status.VOID
        return Status(self.lot.decision.verdict.value) if self.lot.decision else Status.OPEN

    @cached_property
    def queries(self) -> dict[int, str]:
        """The likely slips that nobody has confirmed."""
        confirmed = {(e.position, e.value) for e in self.events if e.kind is Kind.CONFIRMATION}
        slips, readings = self.lot.slips, self.lot.readings
        return {
            at: slip_text(at, readings[at], meant)
            for at, meant in slips.items()
            if (at, readings[at]) not in confirmed
        }

    def latest(self, kind: Kind) -> Event | None:
        return next((event for event in reversed(self.events) if event.kind is kind), None)

    def with_details(self, details: Details, signature: Signature | None = None) -> "Record":
        if details == self.details:
            return self
        old, new = asdict(self.details), asdict(details)
        rewrites = any(old[name] and old[name] != new[name] for name in old)
        # Another shift's inspector may take a second sample over.
        if self.status.is_open:
            rewrites = bool(old["lot"]) and old["lot"] != new["lot"] and self._judged > 0
        event = Event(Kind.DETAILS, data=json.dumps(new, ensure_ascii=False))
        return self._plus([replace(event, person=details.inspector)], signature, rewrites)

    def with_readings(self, readings: Sequence[Reading]) -> "Record":
        self._check_not_void()
        self.lot.check_room_for(len(readings))
        numbered = enumerate(readings, len(self.entries))
        return self._plus([Event(Kind.READING, at, x.typed, x.value) for at, x in numbered])

    def with_correction(
        self, index: int, reading: Reading, signature: Signature | None = None
    ) -> "Record":
        event = Event(Kind.CORRECTION, index, reading.typed, reading.value)
        return self._plus([event], signature, index < self._judged)

    def with_confirmation(self, index: int) -> "Record":
        entry = self.entries[index]
        return self._plus([Event(Kind.CONFIRMATION, index, entry.typed, entry.value)])

    def without_last_entry(self, signature: Signature | None = None) -> "Record":
        """Withdraw the last reading, or all of the last ones if they came in together."""
        arrivals = {e.position: e.at for e in self.events if e.kind is Kind.READING}
        last = first = len(self.entries) - 1
        while first > 0 and arrivals[first - 1] == arrivals[last]:
            first -= 1
        return self._plus([Event(Kind.WITHDRAWAL, first)], signature, first < self._judged)

    def judged_again(self, plan: Plan, signature: Signature | None) -> tuple["Record", "Record"]:
        """A new record of the same readings under another plan, and this one made void."""
        if signature is None:
            raise SignatureNeededError
        copy = Record(plan).with_details(self.details)
        copy.lot.check_room_for(len(self.entries))
        events = [Event(Kind.READING, at, e.typed, e.value) for at, e in enumerate(self.entries)]
        why = tr("Copied from record {id}, which had another plan: {reason}")
        copy = copy._plus(
            events, replace(signature, reason=why.format(id=self.id, reason=signature.reason))
        )
        why = tr("Judged again by another plan as record {id}: {reason}")
        return copy, self.voided(
            replace(signature, reason=why.format(id=copy.id, reason=signature.reason))
        )

    def voided(self, signature: Signature | None = None) -> "Record":
        return self._plus([Event(Kind.VOID)], signature, True)

    @property
    def _judged(self) -> int:
        """How many readings some verdict has rested on, even one that no longer stands."""
        return max((e.position or 0 for e in self.events if e.kind is Kind.VERDICT), default=0)

    def _check_not_void(self) -> None:
        if self.status is Status.VOID:
            raise InputError(tr("This lot is void, and cannot be changed."))

    def _plus(
        self, events: list[Event], signature: Signature | None = None, needs_signature: bool = False
    ) -> "Record":
        self._check_not_void()
        if needs_signature and signature is None:
            raise SignatureNeededError
        at, reason = now(), signature.reason if signature else ""
        person = signature.person if signature else events[0].person or self.details.inspector
        stamped = [replace(event, person=person, reason=reason, at=at) for event in events]
        changed = replace(self, events=(*self.events, *stamped))
        decision = changed.lot.decision
        if decision is None or decision == self.lot.decision:
            return changed
        figures = {name: str(getattr(decision, name)) for name in ("mean", "s", "q")}
        if decision.estimates is not None:
            figures["estimate"] = str(decision.estimates.total)
        data = json.dumps({**figures, "version": __version__})
        verdict = Event(Kind.VERDICT, decision.n, decision.verdict.value, None, data, person, at=at)
        return replace(changed, events=(*changed.events, verdict))
