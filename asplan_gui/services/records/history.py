"""A record in words."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from asplan_gui.core.inspection.queries import Query, QueryKind
from asplan_gui.core.model.changes import Change
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.records import event_data
from asplan_gui.records.details import Details, detail_name
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Event, Kind, Status
from asplan_gui.records.record import Record
from asplan_gui.text import verdicts
from asplan_gui.text.figures import first_names, share
from asplan_gui.text.language import local, tr, trc, trn
from asplan_gui.text.queries import changes_text, query_headline
from asplan_gui.text.skipping import receipt_text, receipt_word
from asplan_gui.text.standards import switch_lines
from asplan_gui.text.words import words_of


@dataclass(frozen=True)
class Step:
    """One line of a lot's history."""

    at: str
    person: str
    what: str
    reason: str
    station: str


def local_time(time: str | datetime, pattern: str = "%Y-%m-%d %H:%M") -> str:
    """A stored time on this computer's clock."""
    time = datetime.fromisoformat(time) if isinstance(time, str) else time
    return time.astimezone().strftime(pattern)


def status_name(status: Status) -> str:
    """A lot's status in a word or three."""
    return {
        Status.OPEN: tr("Open"),
        Status.HELD: tr("On hold"),
        Status.NEXT_SAMPLE: tr("Next sample due"),
        Status.ACCEPT: tr("Accepted"),
        Status.REJECT: tr("Rejected"),
        Status.SKIPPED: tr("Skipped"),
        Status.VOID: tr("Void"),
        Status.CONFLICT: tr("Conflict"),
        Status.INCOMPLETE: tr("Incomplete"),
    }[status]


def lot_headline(record: Record) -> str:
    """The whole lot's verdict, or what it still needs."""
    words = {
        Status.ACCEPT: tr("ACCEPT"),
        Status.REJECT: tr("REJECT"),
        Status.NEXT_SAMPLE: tr("TAKE A FURTHER SAMPLE"),
        Status.SKIPPED: tr("SKIPPED, not inspected"),
    }
    return words.get(record.status, tr("NO VERDICT YET"))


def lot_reason(record: Record) -> str:
    """Why a decided lot has its verdict, in plain words."""
    if record.status is Status.SKIPPED:
        return receipt_reason(record)
    if not record.part.has_several:
        return verdicts.characteristic_reason(record.lot)
    rejecting = [
        at
        for at, characteristic in enumerate(record.characteristics)
        if characteristic.status is Status.REJECT
    ]
    if not rejecting:
        return trn(
            "{count} characteristic is accepted.",
            "All {count} characteristics are accepted.",
            "count",
        ).format(count=len(record.characteristics))
    names = first_names([record.part.names[at] for at in rejecting], 5)
    if len(rejecting) > 1:
        return tr("Rejected for: {characteristics}.").format(characteristics=names)
    return f"{names}: {verdicts.characteristic_reason(record.characteristics[rejecting[0]].lot)}"


def receipt_reason(record: Record) -> str:
    """Under skip-lot, why the lot is inspected or skipped."""
    skip_lot, supplier = record.part.header.receiving.skip_lot, record.details.supplier
    return receipt_text(record.receipt, skip_lot, supplier) if record.receipt else ""


def defects_text(part: Part, defects: Sequence[event_data.Defect]) -> str:
    """Each defect code with its meaning, and how often it was given."""
    counts = Counter(str(part.header.receiving.code_named(x.code) or x.code) for x in defects)
    return "; ".join(name + f" × {n}" * (n > 1) for name, n in counts.most_common())


def progress_text(lot: Lot, *, in_words: bool = False) -> str:
    """How much of a characteristic's sample is in hand."""
    taken, most = min(len(lot.readings), lot.needed), lot.plan.cumulative_sizes[-1]
    if lot.keeps_measuring and in_words:
        text = trn(
            "{taken} of at most {most} reading", "{taken} of at most {most} readings", "most"
        )
        if lot.plan.specification.by_attributes:
            text = trn("{taken} of at most {most} item", "{taken} of at most {most} items", "most")
        return text.format(taken=taken, most=most)
    if lot.keeps_measuring:
        return tr("{taken} so far").format(taken=taken)
    if in_words:
        return words_of(lot.plan).progress(taken, lot.needed)
    return tr("{taken} of {needed}").format(taken=taken, needed=lot.needed)


def history(record: Record) -> list[Step]:
    """What happened, with both versions of all that changed. A run of readings is one step."""
    steps: list[Step] = []
    teller, run = _Teller(record), list[Event]()
    for event in record.events:
        what = teller.told(event)
        if event.kind is Kind.READING:
            if run and _hands(run[-1]) == _hands(event) and not run[-1].reason:
                steps.pop()
            else:
                run = []
            run.append(event)
            what = _of_run(record, run)
        elif what:
            run = []
        if what:
            steps.append(Step(event.at, event.person, what, event.reason, event.station))
    return steps


def _of_run(record: Record, run: list[Event]) -> str:
    first, last = (run[0].position or 0) + 1, (run[-1].position or 0) + run[-1].items
    characteristic = f"{record.part.names[run[0].characteristic]}: " * record.part.has_several
    if any(event.characteristic != run[0].characteristic for event in (run[1 % len(run)], run[-1])):
        return trn("{count} reading entered", "{count} readings entered", "count").format(
            count=len(run)
        )
    return characteristic + words_of(record.part.characteristics[run[0].characteristic]).entered(
        first, last
    )


class _Teller:
    """Words each event in turn, remembering what it changed."""

    def __init__(self, record: Record) -> None:
        self._part, self._details = record.part, Details().stored
        self._typed: defaultdict[int, dict[int, str]] = defaultdict(dict)
        self._asked: dict[int, set[tuple[QueryKind, int | None]]] = {}
        self._held: defaultdict[int, list[str]] = defaultdict(list)
        self._verdicts: dict[int, str] = {}
        self._accepts: dict[int, bool] = {}

    def told(self, event: Event) -> str:
        if not event.kind.is_of_a_characteristic:
            return self._of_lot(event)
        what = self._of_characteristic(event)
        return (
            f"{self._part.names[event.characteristic]}: {what}"
            if what and self._part.has_several
            else what
        )

    def _of_lot(self, event: Event) -> str:
        if event.kind is Kind.SEVERITY:
            return " ".join(switch_lines(self._part, event_data.switches_in(event.data)))
        if event.kind is Kind.RECEIPT:
            receipt, skip_lot = (
                event_data.receipt_in(event.data),
                self._part.header.receiving.skip_lot,
            )
            why = receipt_text(receipt, skip_lot, str(self._details["supplier"]))
            return f"{receipt_word(receipt)}: {why}"
        if event.kind is Kind.DEFECTS:
            codes = defects_text(self._part, event_data.defects_in(event.data))
            return tr("Defect codes: {codes}").format(codes=codes or "–")
        if event.kind is Kind.DRAW:
            return trn(
                "{count} item drawn at random", "{count} items drawn at random", "count"
            ).format(count=len(event_data.drawn_in(event.data)))
        if event.kind is not Kind.DETAILS:
            return _answer_or_order(event)
        old, new = self._details, Details.from_json(event.data).stored
        self._details = new
        changed = (
            (detail_name(key), old.get(key), new.get(key))
            for key in old | new
            if old.get(key) != new.get(key)
        )
        return "; ".join(
            f"{name}: {was} → {now or '–'}" if was else f"{name}: {now}"
            for name, was, now in changed
        )

    def _of_characteristic(self, event: Event) -> str:
        at, typed = event.position or 0, self._typed[event.characteristic]
        if event.kind in (Kind.READING, Kind.CORRECTION):
            what = tr("Reading {number} changed from {old} to {new}")
            if "suggested" in event.data:
                what = tr("Reading {number} changed from {old} to {new}, as suggested")
            what, typed[at] = (
                what.format(number=at + 1, old=typed.get(at), new=event.typed),
                event.typed,
            )
            return what
        if event.kind is Kind.WITHDRAWAL:
            values = "; ".join([typed.pop(each) for each in sorted(typed) if each >= at])
            return tr("Withdrawn from reading {number} on: {values}").format(
                number=at + 1, values=values
            )
        if event.kind is Kind.CONFIRMATION:
            return tr("Reading {number}, {value}, was queried and confirmed").format(
                number=at + 1, value=event.typed
            )
        if event.kind is Kind.VERDICT:
            return self._of_verdict(event)
        if event.kind is not Kind.QUERIES:
            return _answer_or_order(event)
        queries, before = event_data.queries_in(event), self._asked.get(event.characteristic, set())
        self._asked[event.characteristic] = {(q.kind, q.position) for q in queries}
        raised = [
            query_headline(q)
            for q in queries
            if (q.kind, q.position) not in before and not _is_hold(q)
        ]
        told = [tr("Asked: {queries}").format(queries="; ".join(raised))] if raised else []
        told += self._of_hold(event.characteristic, queries)
        if queries and self._accepts.pop(event.characteristic, False):
            told.insert(0, tr("ACCEPT was withdrawn."))
        return " ".join(told)

    def _of_verdict(self, event: Event) -> str:
        """Describe a verdict. A rejection is stored again when a query beneath it comes or goes."""
        text = _verdict_text(event, self._part.characteristics[event.characteristic])
        before = self._verdicts.get(event.characteristic)
        self._verdicts[event.characteristic], self._accepts[event.characteristic] = (
            text,
            event.typed == Status.ACCEPT,
        )
        hold = self._of_hold(event.characteristic, event_data.unanswered_in(event.data) or ())
        return " ".join(hold if hold and text == before else [text, *hold])

    def _of_hold(self, characteristic: int, queries: Sequence[Query]) -> list[str]:
        """Describe a change of the hold, naming each entry with no place in the sample once."""
        now = [text for q in queries if _is_hold(q) for text in q.waiting or [q.text]]
        before, self._held[characteristic] = self._held[characteristic], now
        if new := list((Counter(now) - Counter(before)).elements()):
            return [tr("Entries in question: {entries}").format(entries="; ".join(new))]
        return [tr("The entries in question were settled")] if before and not now else []


def _is_hold(query: Query) -> bool:
    return query.kind is QueryKind.ENTRIES_WAITING


def _verdict_text(event: Event, plan: Plan) -> str:
    figures, verdict = json.loads(event.data), status_name(Status(event.typed))
    if "count" in figures:
        found = words_of(plan).found(plan, event_data.lot_in(event, plan).decision)
        return trn(
            "{verdict}: {n} item, {found} (ASPlan {version})",
            "{verdict}: {n} items, {found} (ASPlan {version})",
            "n",
        ).format(verdict=verdict, n=event.position, found=found, **figures)
    q = float(figures["q"])
    text = trn(
        "{verdict}: {n} reading, Q = {q} (ASPlan {version})",
        "{verdict}: {n} readings, Q = {q} (ASPlan {version})",
        "n",
    )
    if "estimate" in figures:
        text = trn(
            "{verdict}: {n} reading, Q = {q}, estimate {estimate} (ASPlan {version})",
            "{verdict}: {n} readings, Q = {q}, estimate {estimate} (ASPlan {version})",
            "n",
        )
    return text.format(
        verdict=verdict,
        n=event.position,
        q=local(f"{q:.4f}").replace("inf", "∞"),
        estimate=share(float(figures.get("estimate", 0))),
        version=figures["version"],
    )


def _hands(event: Event) -> tuple[str, str]:
    return event.person, event.station


def unsettled_text(status: Status) -> str:
    """Why a lot shows no verdict, and what to do."""
    if status is Status.CONFLICT:
        return tr(
            "Two stations carried this lot on differently. Hold it, and settle it in Records."
        )
    return tr("Part of this lot's record is missing. Restore a backup, or settle it in Records.")


def history_summary(record: Record) -> str:
    """One of a lot's histories, by how it ends."""
    last = record.events[-1]
    return trn(
        "{status} with {count} reading: {person} at {station}, {time}",
        "{status} with {count} readings: {person} at {station}, {time}",
        "count",
    ).format(
        status=status_name(record.status),
        count=sum(len(characteristic.entries) for characteristic in record.characteristics),
        person=last.person,
        station=last.station or "–",
        time=local_time(last.at),
    )


def disposition_name(disposition: Disposition) -> str:
    """What was done with a rejected lot."""
    return {
        Disposition.RETURNED: tr("Returned"),
        Disposition.SORTED: tr("Sorted"),
        Disposition.REWORKED: tr("Reworked"),
        Disposition.SCRAPPED: tr("Scrapped"),
        Disposition.USED_AS_IS: tr("Used as is"),
    }[disposition]


def quantity_names() -> dict[str, str]:
    """The label of each quantity that a disposition can have."""
    return {
        "quantity": tr("Quantity"),
        "good": trc("number of items", "Good"),
        "scrapped": trc("number of items", "Scrapped"),
    }


def disposal_text(disposal: Disposal) -> str:
    """A disposition with its quantities and its nonconformance number."""
    facts = [f"{quantity_names()[name]}: {count}" for name, count in disposal.counts.items()]
    number = tr("Nonconformance no. {number}").format(number=disposal.nonconformance)
    facts += [number] * bool(disposal.nonconformance)
    return disposition_name(disposal.disposition) + f" ({', '.join(facts)})" * bool(facts)


def follow_ups(record: Record) -> list[str]:
    """What people signed for: an overdue gauge, any retests, and the disposition."""
    events = record.all_of(Kind.GAUGE_CONFIRMED, Kind.RETEST, Kind.RETESTED)
    events += filter(None, [record.latest(Kind.DISPOSITION)])
    text = tr("{what}. Signed by {person} on {time}: {reason}")
    return [
        text.format(
            what=_answer_or_order(e), person=e.person, time=local_time(e.at), reason=e.reason
        )
        for e in events
    ]


def _answer_or_order(event: Event) -> str:
    if event.kind is Kind.LEVEL_CONFIRMED:
        text = tr("Readings around {mean:.6g} were queried and confirmed")
        return text.format(mean=event_data.level_in(event.data).mean)
    if event.kind is Kind.PLAN_CONFIRMED:
        changes = changes_text([Change(**each) for each in json.loads(event.data)])
        return tr("The changed plan was confirmed: {changes}").format(changes=changes)
    if event.kind is Kind.DISPOSITION:
        disposal = Disposal.from_event(event.typed, event.data)
        return tr("Disposition: {name}").format(name=disposal_text(disposal))
    if event.kind is Kind.GAUGE_CONFIRMED:
        text = tr("Signed for measuring with an overdue gauge: {names}")
        return text.format(names=", ".join(event_data.names_in(event.data)))
    return {
        Kind.RETEST: tr("Inspected again after its rejection in record {id}"),
        Kind.RETESTED: tr("Inspected again in record {id}"),
        Kind.VOID: tr("Lot voided"),
        Kind.SETTLEMENT: tr("Settled: this history stands")
        if event.person
        else tr("Two stations' changes were joined, since neither contradicts the other"),
    }[event.kind].format(id=event.typed)
