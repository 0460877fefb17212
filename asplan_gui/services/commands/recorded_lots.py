"""Recorded lots for the shell and the library: finding them, listing them, and a disposition."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.part import name_key
from asplan_gui.records.details import LATER_FIELDS
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Role, Status
from asplan_gui.records.listing import Filter, Listing, id_end_in, midnight
from asplan_gui.records.record import Record
from asplan_gui.services.commands.options import Options
from asplan_gui.services.records.history import receipt_reason
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.lot_warnings import query_texts
from asplan_gui.text.figures import quoted


@dataclass(frozen=True)
class RecordedCharacteristic:
    """One characteristic of a recorded lot. The fields are the keys of ``asplan lots --json``."""

    characteristic: str
    decision: str | None
    measurements: list[float]
    nonconforming: int | None
    serials: list[str] | None
    severity: str | None
    defect_class: str | None
    defect_codes: list[str]


@dataclass(frozen=True)
class RecordedLot:
    """A lot as the records have it now. The fields are the keys of ``asplan lots --json``.

    Attributes
    ----------
    id : str
        The record's id, which never changes.
    status : str
        ``"accept"``, ``"reject"``, ``"next_sample"``, ``"open"``, ``"skipped"`` or ``"void"``. A
        lot that is on hold is open, even if it had been accepted.
    began, judged : str
        ISO times in UTC. `judged` is None until the lot is accepted or rejected.
    disposition : str or None
        What was done with a rejected lot. `quantity`, `good`, `scrapped` and `nonconformance` go
        with it.
    details : dict
        The plant's own lot details, by their names.
    """

    lot: str
    decision: str | None
    measurements: list[float]
    status: str
    id: str
    began: str
    judged: str | None
    inspector: str
    supplier: str
    part: str
    characteristic: str
    revision: str
    approver: str
    lot_size: int | None
    note: str
    queries: list[str]
    disposition: str | None
    quantity: int | None
    good: int | None
    scrapped: int | None
    nonconformance: str
    station: str
    unsettled: str | None
    characteristics: list[RecordedCharacteristic]
    drawn: list[int]
    receipt: str | None
    details: dict[str, str]
    purchase_order: str
    gauge: str


def recorded_lot(record: Record) -> RecordedLot:
    """The record under the public names."""
    status, header, details = _public(record.status), record.part.header, record.details
    verdict = record.lot_verdict if status in (Status.ACCEPT, Status.REJECT) else None
    counts = record.disposal.counts if record.disposal else {}
    return RecordedLot(
        lot=details.lot,
        decision=status.value if verdict or status is Status.NEXT_SAMPLE else None,
        measurements=[] if record.part.has_several else _measurements(record),
        status=status.value,
        id=record.id,
        began=record.events[0].at,
        judged=verdict.at if verdict else None,
        inspector=details.inspector,
        supplier=details.supplier,
        part=header.name,
        characteristic=record.part.subject[1],
        revision=header.revision,
        approver=header.approver,
        lot_size=details.size,
        note=details.note,
        queries=query_texts(record),
        disposition=record.disposition.value if record.disposition else None,
        quantity=counts.get("quantity"),
        good=counts.get("good"),
        scrapped=counts.get("scrapped"),
        nonconformance=record.disposal.nonconformance if record.disposal else "",
        station=record.events[0].station,
        unsettled=record.status.value if record.status.is_unsettled else None,
        characteristics=[_characteristic(view) for view in record.views],
        drawn=list(record.drawn),
        receipt=receipt_reason(record) or None,
        details=details.own,
        **{name: getattr(details, name) for name in LATER_FIELDS},
    )


def _public(status: Status) -> Status:
    """Released programs know no status for a held or an unsettled lot, so it is open."""
    return Status.OPEN if status is Status.HELD or status.is_unsettled else status


def _characteristic(view: Record) -> RecordedCharacteristic:
    given, decision = view.plan.specification, view.lot.decision
    serials, standard = [entry.item for entry in view.entries], view.plan.origin.standard
    return RecordedCharacteristic(
        characteristic=view.part.names[view.at],
        decision=decision.verdict.value if decision else None,
        measurements=_measurements(view),
        nonconforming=int(sum(view.values)) if given.by_attributes else None,
        serials=serials if any(serials) else None,
        severity=standard.severity.value if standard else None,
        defect_class=given.defect_class.value if given.defect_class else None,
        defect_codes=[each.code for each in view.defects if each.characteristic == view.at],
    )


def _measurements(view: Record) -> list[float]:
    return [] if view.plan.specification.by_attributes else [float(value) for value in view.values]


def filter_in(options: Options, logbook: Logbook) -> Filter:
    """The filter that the options give. Both `since` and `until` count as part of the period."""
    since, until = (options.one(name, _day) for name in ("since", "until"))
    if since and until and since > until:
        raise InputError(f"{options.spelled('since')} is after {options.spelled('until')}.")
    if (part := options.one("part", str)) is not None:
        known = (name for name, _ in logbook.current_subjects())
        part = next((name for name in known if name_key(name) == name_key(part or "")), part)
    return Filter(
        options.one("search", str) or "",
        since=midnight(since) if since else None,
        until=midnight(until + timedelta(days=1)) if until else None,
        supplier=options.one("supplier", str),
        part=part,
        awaits_disposition=options.has("awaiting_disposition"),
    )


def _day(text: str) -> date:
    try:
        day = datetime.fromisoformat(text).date()
    except ValueError:
        raise InputError(f"{quoted(text)} is not a date. Write it as 2026-03-31.") from None
    if not 1971 <= day.year < 3000:
        raise InputError("the year must be from 1971 to 2999.")
    return day


def listed(options: Options, logbook: Logbook) -> Iterator[Listing]:
    """The lots that the options choose, oldest first, in constant memory."""
    status = options.choice("status", {x.value: x for x in Status if _public(x) is x})
    lots = logbook.oldest_first(filter_in(options, logbook))
    return (each for each in lots if status in (None, _public(each.status)))


def find_record(logbook: Logbook, name: str, *, rejected: bool = False) -> tuple[Record, list[str]]:
    """A lot by its record's id, its hold tag or its number, and a warning if several have that."""
    found = _records_named(logbook, name)
    found = [each for each in found if rejected and each.status is Status.REJECT] or found
    several = (
        f"{len(found)} records have this lot number; this is the latest that is not void. "
        "For another, give its id from 'asplan lots --json'."
    )
    return min(found, key=lambda x: x.status is Status.VOID), [several] if found[1:] else []


def _records_named(logbook: Logbook, name: str) -> list[Record]:
    if record := logbook.load(name):
        return [record]
    tagged = logbook.search(Filter(name)) if id_end_in(name) else []
    if not (found := list(logbook.load_each(tagged or logbook.with_number(name)))):
        raise InputError(f"no lot {quoted(name)} is recorded. 'asplan lots' lists those that are.")
    return found


def dispose(options: Options) -> Record:
    """Record the disposition of the lot that the options name. It never guesses between lots."""
    disposition = options.choice("disposition", {each.value: each for each in Disposition})
    if disposition is None:
        raise InputError(f"disposition: give one of {', '.join(Disposition)}.", "disposition")
    quantity, good, scrapped = (
        options.one(name, parse_count) for name in ("quantity", "good", "scrapped")
    )
    number = options.one("nonconformance", str.strip) or ""
    disposal = Disposal(disposition, quantity, good, scrapped, number)
    name, by, reason = (options.one(each, str) or "" for each in ("lot", "by", "reason"))
    with Logbook(only_reads=True) as logbook:
        found = _records_named(logbook, name)
    if len(rejected := [each for each in found if each.status is Status.REJECT]) > 1:
        raise InputError(
            f"{len(rejected)} rejected lots have the number {quoted(name)}. Give the id of one: "
            f"{', '.join(f'{each.id} ({each.part.name})' for each in rejected[:5])}."
        )
    signature = options.signature(Role.SUPERVISOR, by, reason)
    record = (rejected or found)[0].with_disposition(disposal, signature)
    with Logbook() as logbook:
        return logbook.save(record)
