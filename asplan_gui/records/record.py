"""A lot's record, and the changes that add events to it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.levels import Level
from asplan_gui.core.inspection.queries import (
    Query,
)
from asplan_gui.core.model.decision import Decision, Verdict
from asplan_gui.core.model.part import name_key
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.schemes.skipping import Cause, Receipt
from asplan_gui.core.schemes.switching import Switch
from asplan_gui.records import event_data
from asplan_gui.records.details import Details
from asplan_gui.records.dispositions import Disposal
from asplan_gui.records.events import (
    Event,
    Kind,
    Signature,
    SignatureNeededError,
    Status,
    now,
    this_station,
)
from asplan_gui.records.lot_facts import LotFacts
from asplan_gui.text.language import tr

# In JSON: an escaped backslash, which is passed over, or an escaped NUL.
_ESCAPE = re.compile(r"\\\\|\\u0000")


@dataclass(frozen=True)
class Record(LotFacts):
    """Each change gives a new record with more events. No event is ever changed or removed."""

    def with_switches(
        self, switches: dict[int, Switch], signature: Signature | None = None
    ) -> "Record":
        """Record the severities. A signature means that a person ordered the change."""
        return self.with_events(
            [Event(Kind.SEVERITY, data=event_data.encoded(switches))], signature
        )

    def with_draw(self, items: Sequence[int]) -> "Record":
        """Record the items to pull. Once only, since redrawing until they suit is not random."""
        if self.drawn or self.has_readings:
            raise InputError(tr("Items are drawn once, before the first reading."))
        return self.with_events([Event(Kind.DRAW, data=event_data.encoded(items))])

    def with_receipt(self, receipt: Receipt) -> "Record":
        """Record whether the lot is to be inspected."""
        typed, data = "inspect" if receipt.inspect else "skip", event_data.encoded(receipt)
        return self.with_events([Event(Kind.RECEIPT, typed=typed, data=data)])

    def not_skipped(self, cause: Cause = Cause.ANYWAY) -> "Record":
        """The record of a lot that is to be inspected, even if it was to be skipped."""
        return self.with_receipt(Receipt(cause)) if self.is_to_skip else self

    def with_defects(self, defects: Sequence[event_data.Defect]) -> "Record":
        """Set the defect codes. They have no part in the verdict, and need no signature."""
        if tuple(defects) == self.defects:
            return self
        return self.with_events([Event(Kind.DEFECTS, data=event_data.encoded(defects))])

    def with_details(self, details: Details, signature: Signature | None = None) -> "Record":
        """Set the details. Rewriting a judged lot's needs a signature. Filling a blank does not."""
        if details == self.details:
            return self
        old, new = self.details.stored, details.stored
        rewrites = any(old[name] and old[name] != new.get(name) for name in old)
        # Another shift's inspector may take a second sample over.
        if self.status.is_open or self.status is Status.SKIPPED:
            # A lot that is given another number could be scanned for a second draw.
            is_bound = self._is_judged or (self.receipt and self.receipt.cause is Cause.DRAWN)
            rewrites = bool(old["lot"] and is_bound) and old["lot"] != new["lot"]
        # The readings so far were taken with the overdue gauge, whatever the lot names next.
        dropped = set(map(name_key, self.overdue_gauges)) - set(map(name_key, details.gauges))
        rewrites |= bool(dropped) and self.has_readings
        event = Event(Kind.DETAILS, data=details.to_json(), person=details.inspector)
        record = self.with_events([event], signature, rewrites)
        is_same = all(name_key(str(old[x])) == name_key(str(new[x])) for x in ("lot", "supplier"))
        return record if is_same else record.not_skipped(Cause.DETAILS_CHANGED)

    def with_readings(
        self, readings: Sequence[Reading], note: str = "", *, surplus: bool = False
    ) -> "Record":
        """Add readings that must fit the sample, and review the characteristic.

        A table of several characteristics may have a `surplus` for one with a smaller sample, which
        is kept and not judged.
        """
        self._check_changeable()
        self.lot.check_room_for(1 if surplus else sum(reading.items for reading in readings))
        longer = self.with_rows(readings, note)
        # Readings after a sequential plan's verdict are kept, and not judged.
        return longer if self.lot.is_decided and not self.lot.wants_more else longer.reviewed()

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
        return self.with_events(events, signature)

    def with_correction(
        self, index: int, reading: Reading, signature: Signature | None = None, how: str = ""
    ) -> "Record":
        """Replace a reading. `how` is "suggested" if the value is ASPlan's own suggestion."""
        event = Event(
            Kind.CORRECTION,
            index,
            reading.typed,
            reading.value,
            _how(reading, how),
            item=self.entries[index].item,
        )
        return self.with_events([event], signature, self.is_judged(index))

    def with_confirmation(self, index: int) -> "Record":
        """The answer that a queried reading is right."""
        entry = self.entries[index]
        return self.with_events([Event(Kind.CONFIRMATION, index, entry.typed, entry.value)])

    def with_level_confirmed(self, level: Level) -> "Record":
        """The answer that the part's readings really are at this level."""
        return self.with_events([Event(Kind.LEVEL_CONFIRMED, data=event_data.encoded(level))])

    def with_plan_confirmed(self, signature: Signature | None = None) -> "Record":
        """The answer that the plan is meant to differ from that of the part's last lot."""
        changes = [change for query in self.characteristics[0].queries for change in query.changes]
        event, is_needed = (
            Event(Kind.PLAN_CONFIRMED, data=event_data.encoded(changes)),
            self.passes_over_approval,
        )
        return self.with_events([event], signature if is_needed else None, is_needed)

    def with_gauges_confirmed(self, signature: Signature | None) -> "Record":
        """The signed answer that the lot's overdue gauges may be used for it."""
        event = Event(Kind.GAUGE_CONFIRMED, data=event_data.encoded(list(self.overdue_gauges)))
        return self.with_events([event], signature, True)

    def with_disposition(self, disposal: Disposal, signature: Signature | None) -> "Record":
        """Record what is done with a rejected lot. The verdict stays as it is."""
        if self.status is not Status.REJECT:
            raise InputError(tr("Only a rejected lot has a disposition."))
        disposal.check_fits(self.details.size)
        event = Event(Kind.DISPOSITION, typed=disposal.disposition.value, data=disposal.data)
        return self.with_events([event], signature, True)

    def without_entries_from(self, first: int, signature: Signature | None = None) -> "Record":
        """Withdraw the reading at this index, and all after it."""
        withdrawal = Event(Kind.WITHDRAWAL, first, reason=self.source_text)
        return self.with_events([withdrawal], signature, self.is_judged(first))

    def voided(self, signature: Signature | None = None) -> "Record":
        """Void the lot. Its record stays, and counts for nothing."""
        return self.with_events([Event(Kind.VOID)], signature, True)

    def reviewed(self) -> "Record":
        """Add the queries that are now open or, if none holds the verdict, add the verdict."""
        is_confirmed = self.latest(Kind.PLAN_CONFIRMED) is not None
        queries = [*(self.lot_queries(is_confirmed) if self.at == 0 else ()), *self._queried()]
        record = self.with_queries(queries if self.holds_verdict else [])
        if record.queries:
            return record
        lot = self.characteristic.lot.judged(rejects_early=self.background.rejects_early)
        decision, noted = lot.decision, self.characteristic.noted
        # Store the verdict again if a query that was noted in it has since been answered.
        is_told = self.characteristic.has_verdict(decision) and len(queries) >= len(noted)
        return record if is_told else record.with_verdict(decision, queries)

    def with_queries(self, queries: Sequence[Query]) -> "Record":
        """Set the queries that hold the characteristic's verdict from now on."""
        if tuple(queries) == self.queries:
            return self
        return self.with_events([Event(Kind.QUERIES, data=event_data.encoded(queries))])

    def with_verdict(
        self,
        decision: Decision | None,
        unanswered: Sequence[Query] = (),
    ) -> "Record":
        """Add the verdict, if there is one, with any queries that are `unanswered` at the time."""
        last = self.characteristic.last_verdict
        if decision is None:
            return self
        goes_on = decision.verdict is Verdict.NEXT_SAMPLE and (
            not last or last.typed == decision.verdict
        )
        if self.plan.is_sequential and self.holds_verdict and goes_on:
            # "Keep measuring" is stored only when it replaces an accept or a reject.
            return self
        data = event_data.verdict_data(decision, unanswered)
        return self.with_events(
            [Event(Kind.VERDICT, decision.n, decision.verdict.value, None, data)]
        )

    def _check_changeable(self) -> None:
        if self.status is Status.VOID:
            raise InputError(tr("This lot is void, and cannot be changed."))
        if self._is_unsettled:
            raise InputError(tr("This lot's record must be settled first, in Records."))

    def with_events(
        self, events: list[Event], signature: Signature | None = None, needs_signature: bool = False
    ) -> "Record":
        """Add events, unless the lot is void or unsettled, or a needed signature is missing."""
        self._check_changeable()
        if needs_signature and signature is None:
            raise SignatureNeededError
        return self.stamped(events, signature)

    def stamped(self, events: list[Event], signature: Signature | None) -> "Record":
        """Add events with their person, time and station, whatever the lot's status."""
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
        added = (
            replace(
                e,
                **stamp,
                reason=reason or e.reason,
                characteristic=self.at * e.kind.is_of_a_characteristic,
                id=f"{self.source}.{e.id[-12:]}" if self.source else e.id,
            )
            for e in events
        )
        signatures = (*self.signatures, signature) if signature else self.signatures
        longer = (*self.events, *map(_without_nul, added))
        return replace(self, events=longer, signatures=signatures)


def _without_nul(event: Event) -> Event:
    """A NUL can be pasted, but the plant's database can neither store nor search it."""
    texts: dict[str, Any] = {
        name: text.replace("\0", "\ufffd")
        for name in ("typed", "person", "reason", "item")
        if "\0" in (text := getattr(event, name))
    }
    if "\\u0000" in event.data:
        texts["data"] = _ESCAPE.sub(lambda found: found[0].replace("u0000", "ufffd"), event.data)
    return replace(event, **texts) if texts else event


def _how(reading: Reading, how: str = "") -> str:
    how = "converted" if reading.is_converted else how
    if reading.items > 1:
        return event_data.encoded({"items": reading.items})
    return how and event_data.encoded({"how": how})
