"""A record in words and in tables."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import datetime

from asplan_gui.files.tables import Cell
from asplan_gui.records.database import Database
from asplan_gui.records.index import every_match, with_number
from asplan_gui.records.listing import Filter
from asplan_gui.records.record import Details, Kind, Record, Status
from asplan_gui.records.store import load
from asplan_gui.text.figures import share
from asplan_gui.text.language import tr


@dataclass(frozen=True)
class Step:
    at: str
    person: str
    what: str
    reason: str


def local_time(time: str | datetime, pattern: str = "%Y-%m-%d %H:%M") -> str:
    time = datetime.fromisoformat(time) if isinstance(time, str) else time
    return time.astimezone().strftime(pattern)


def status_name(status: Status) -> str:
    return {
        Status.OPEN: tr("Open"),
        Status.NEXT_SAMPLE: tr("Second sample due"),
        Status.ACCEPT: tr("Accepted"),
        Status.REJECT: tr("Rejected"),
        Status.VOID: tr("Void"),
    }[status]


def detail_names() -> dict[str, str]:
    return {
        "lot": tr("Lot number"),
        "inspector": tr("Inspector"),
        "supplier": tr("Supplier"),
        "size": tr("Lot size"),
        "note": tr("Note"),
    }


def repeat_warnings(database: Database, record: Record) -> list[str]:
    """That the lot's number is on another record of the same characteristic, or of another part."""
    specification = record.plan.specification
    others = [
        other
        for other in with_number(database, record.details.lot)
        if other.id != record.id
        and other.status is not Status.VOID
        and (not record.stored or other.time < datetime.fromisoformat(record.events[0].at))
    ]
    if not others:
        return []
    other = next((each for each in others if each.part == specification.part), others[0])
    return [
        tr("Lot number {lot} has been seen before, on {time}: {what}.").format(
            lot=record.details.lot,
            time=local_time(other.time),
            what=", ".join(
                filter(None, [other.part, other.characteristic, status_name(other.status).lower()])
            ),
        )
    ]


def history(record: Record) -> list[Step]:
    """What happened, with both versions of all that changed. A run of readings is one step."""
    steps: list[Step] = []
    typed: list[str] = []
    details, run_start, previous = asdict(Details()), 0, None
    for event in record.events:
        at = event.position or 0
        if event.kind is Kind.READING:
            if previous and (previous.kind, previous.person) == (Kind.READING, event.person):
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
        else:
            what = tr("Lot voided")
        steps.append(Step(event.at, event.person, what, event.reason))
        previous = event
    return steps


def _estimate_text(estimate: str | None) -> str:
    return "" if estimate is None else tr(", estimate {share}").format(share=share(float(estimate)))


def export_rows(database: Database, wanted: Filter, *, each_reading: bool) -> Iterator[list[Cell]]:
    """A row for each lot that matches, or for each of their readings."""
    shared = [
        tr("Began"),
        tr("Lot number"),
        tr("Part"),
        tr("Characteristic"),
        tr("Unit"),
        tr("Status"),
    ]
    if each_reading:
        yield [
            *shared,
            tr("No."),
            tr("Reading"),
            tr("As typed"),
            tr("Entered"),
            tr("By"),
            tr("Reason for change"),
            tr("Record"),
        ]
    else:
        yield [
            *shared,
            *list(detail_names().values())[1:],
            tr("Lower limit"),
            tr("Upper limit"),
            "n",
            tr("Mean"),
            "s",
            "Q",
            tr("Changes"),
            tr("Record"),
        ]
    for listing in every_match(database, wanted):
        record = load(database, listing.id)
        assert record is not None
        details, given, decision = record.details, record.plan.specification, record.lot.decision
        start: list[Cell] = [
            local_time(listing.time),
            details.lot,
            given.part,
            given.characteristic,
            given.unit,
            status_name(record.status),
        ]
        if each_reading:
            for number, entry in enumerate(record.entries, 1):
                when = local_time(entry.at, "%Y-%m-%d %H:%M:%S")
                yield [
                    *start,
                    number,
                    entry.value,
                    entry.typed,
                    when,
                    entry.person,
                    entry.reason,
                    record.id,
                ]
            continue
        figures = [decision.mean, decision.s, decision.q] if decision else [None] * 3
        changes = sum(event.kind in (Kind.CORRECTION, Kind.WITHDRAWAL) for event in record.events)
        yield [
            *start,
            *list(asdict(details).values())[1:],
            given.lsl,
            given.usl,
            len(record.entries),
            *(float(x) if x is not None and x.is_finite() else None for x in figures),
            changes,
            record.id,
        ]
