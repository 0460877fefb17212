"""A record in words."""

import json
from dataclasses import asdict, dataclass
from datetime import datetime

from asplan_gui.core.inspection.queries import QueryKind
from asplan_gui.core.model.plan import Change
from asplan_gui.records import event_data
from asplan_gui.records.events import Details, Disposition, Event, Kind, Status
from asplan_gui.records.record import Record
from asplan_gui.text.figures import share
from asplan_gui.text.language import tr
from asplan_gui.text.queries import changes_text, query_headline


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
        Status.HELD: tr("Query open"),
        Status.NEXT_SAMPLE: tr("Next sample due"),
        Status.ACCEPT: tr("Accepted"),
        Status.REJECT: tr("Rejected"),
        Status.VOID: tr("Void"),
        Status.CONFLICT: tr("Conflict"),
        Status.INCOMPLETE: tr("Incomplete"),
    }[status]


def detail_names() -> dict[str, str]:
    """The label of each field of `Details`."""
    return {
        "lot": tr("Lot number"),
        "inspector": tr("Inspector"),
        "supplier": tr("Supplier"),
        "size": tr("Lot size"),
        "note": tr("Note"),
    }


def history(record: Record) -> list[Step]:
    """What happened, with both versions of all that changed. A run of readings is one step."""
    steps: list[Step] = []
    typed: list[str] = []
    details, run_start, previous = asdict(Details()), 0, None
    asked: set[tuple[QueryKind, int | None]] = set()
    for event in record.events:
        at = event.position or 0
        if event.kind is Kind.READING:
            if previous and previous.kind is Kind.READING and _hands(previous) == _hands(event):
                steps.pop()
            else:
                run_start = at
            typed.append(event.typed)
            what = (
                tr("Readings {first} to {last} entered")
                if at > run_start
                else tr("Reading {last} entered")
            )
            what = what.format(first=run_start + 1, last=at + 1)
        elif event.kind is Kind.CORRECTION:
            what = tr("Reading {number} changed from {old} to {new}")
            what += tr(", as suggested") if "suggested" in event.data else ""
            what, typed[at] = (
                what.format(number=at + 1, old=typed[at], new=event.typed),
                event.typed,
            )
        elif event.kind is Kind.WITHDRAWAL:
            what = tr("Withdrawn from reading {number} on: {values}")
            what, typed = what.format(number=at + 1, values="; ".join(typed[at:])), typed[:at]
        elif event.kind is Kind.CONFIRMATION:
            what = tr("Reading {number}, {value}, was queried and confirmed")
            what = what.format(number=at + 1, value=event.typed)
        elif event.kind is Kind.VERDICT:
            figures = json.loads(event.data)
            what = tr("{verdict} on {n} readings, Q = {q:.4f}{estimate} (ASPlan {version})").format(
                verdict=status_name(Status(event.typed)),
                n=at,
                q=float(figures["q"]),
                estimate=_estimate_text(figures.get("estimate")),
                version=figures["version"],
            )
        elif event.kind is Kind.DETAILS:
            old, details = details, json.loads(event.data)
            what = "; ".join(
                f"{name}: {old[key]} → {details[key] or '–'}"
                if old[key]
                else f"{name}: {details[key]}"
                for key, name in detail_names().items()
                if old[key] != details[key]
            )
        elif event.kind is Kind.QUERIES:
            old_asked, asked = asked, {(q.kind, q.position) for q in event_data.queries_in(event)}
            raised = (
                q for q in event_data.queries_in(event) if (q.kind, q.position) not in old_asked
            )
            if not (what := "; ".join(f"{query_headline(q)} {q.text}".strip() for q in raised)):
                continue
            what = tr("Asked: {queries}").format(queries=what)
        else:
            what = _answer_or_order(event)
        steps.append(Step(event.at, event.person, what, event.reason, event.station))
        previous = event
    return steps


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
    return tr("{status} with {count} readings: {person} at {station}, {time}").format(
        status=status_name(record.status),
        count=len(record.values),
        person=last.person,
        station=last.station or "–",
        time=local_time(last.at),
    )


def _estimate_text(estimate: str | None) -> str:
    return "" if estimate is None else tr(", estimate {share}").format(share=share(float(estimate)))


def disposition_name(disposition: Disposition) -> str:
    """What was done with a rejected lot."""
    return {
        Disposition.RETURNED: tr("Returned"),
        Disposition.SORTED: tr("Sorted"),
        Disposition.REWORKED: tr("Reworked"),
        Disposition.SCRAPPED: tr("Scrapped"),
        Disposition.USED_AS_IS: tr("Used as is"),
    }[disposition]


def follow_ups(record: Record) -> list[str]:
    """What people did about a rejection: its retests, and its disposition."""
    events = [event for event in record.events if event.kind in (Kind.RETEST, Kind.RETESTED)]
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
        return tr("Disposition: {name}").format(name=disposition_name(Disposition(event.typed)))
    return {
        Kind.RETEST: tr("Inspected again after its rejection in record {id}"),
        Kind.RETESTED: tr("Inspected again in record {id}"),
        Kind.VOID: tr("Lot voided"),
        Kind.SETTLEMENT: tr("Settled: this history stands"),
    }[event.kind].format(id=event.typed)
