"""Judging a lot from a file or a list, and the one list of a lot's warnings."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from math import inf

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.decision import decide
from asplan_gui.core.model.numbers import check_number
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import Reading
from asplan_gui.files.measurements.questions import texts_of
from asplan_gui.files.measurements.reader import Extract
from asplan_gui.records.events import Details, Kind, Signature, Status
from asplan_gui.records.record import Record
from asplan_gui.services.history import local_time, status_name
from asplan_gui.services.logbook import Logbook
from asplan_gui.services.results import LotResult, early_result, lot_result
from asplan_gui.text.cautions import caution_text
from asplan_gui.text.language import tr
from asplan_gui.text.queries import query_text
from asplan_gui.text.risks import missed_risks

_MOST_QUERIES = 10


def judge(
    plan: Plan,
    readings: Sequence[Reading],
    details: Details,
    found: Extract | None = None,
    logbook: Logbook | None = None,
) -> Record:
    """A record, not yet stored, of whole samples. Its queries do not hold its verdict.

    `found` is the file that they came from, if any. With a logbook they are queried against the
    part's earlier lots, and if they begin with those of an open lot of this number, they carry
    it on.
    """
    values = tuple(reading.value for reading in readings)
    try:
        if plan.is_sequential and values and plan.specification.has_limit:
            values = tuple(map(check_number, values))
        else:
            decide(plan, values)
    except InputError as error:
        if found is None:
            raise
        raise InputError(f"{error} ({found.origin.rstrip('.')}.)") from error
    record = Record(plan)
    if logbook is not None:
        record = _begun(logbook, plan, details.lot, values) or record
        record = logbook.informed(record, details.lot)
    if record.stored:
        given = {name: value for name, value in vars(details).items() if value and name != "lot"}
        details = replace(record.details, **given)
    record = replace(record, holds_verdict=False).with_details(details)
    return record.with_readings(
        readings[len(record.values) :], note=import_note(found) if found else ""
    )


def _begun(logbook: Logbook, plan: Plan, lot: str, values: tuple[Decimal, ...]) -> Record | None:
    for listing in logbook.with_number(lot):
        # A held lot is for a person to answer, and a command must not carry it past its query.
        may_go_on = listing.status in (Status.OPEN, Status.NEXT_SAMPLE)
        record = logbook.load(listing.id) if may_go_on else None
        count = len(record.values) if record else 0
        if (
            record
            and record.plan == plan
            and count < len(values)
            and record.values == values[:count]
        ):
            return record
    return None


def as_retest(logbook: Logbook, record: Record, signature: Signature | None) -> tuple[Record, ...]:
    """The record and those that rejected its lot, linked by the reason. None is stored yet."""
    rejected = filter(None, map(logbook.load, record.precedent.rejections))
    return record.as_retest_of(list(rejected), signature)


def query_texts(record: Record) -> list[str]:
    """The first of the lot's unanswered queries."""
    return [query_text(query, record.lot) for query in record.unanswered[:_MOST_QUERIES]]


def result_of(
    record: Record, found: Extract | None = None, logbook: Logbook | None = None
) -> LotResult:
    """A judged lot under the public names, with the warnings of its file and then its own."""
    asked, noted = (
        (texts_of(found.questions)[:_MOST_QUERIES], found.warnings) if found else ([], [])
    )
    warnings = [*noted, *asked, *lot_warnings(record, logbook)]
    queries = [*asked, *query_texts(record)]
    if (decision := record.lot.decision) is None:
        return early_result(record.values, record.plan.stages[0].n, warnings, queries)
    return lot_result(decision, warnings, queries)


def lot_warnings(record: Record, logbook: Logbook | None = None) -> list[str]:
    """All that a lot's screen, report and command warn of. Slow the first time for each plan.

    A query that holds the verdict is not among them, since it stands in the verdict's place.
    """
    from asplan_gui.core.oc.summary import risks_of

    missed = missed_risks(record.plan.requirement, risks_of(record.plan))
    return [
        *(query_texts(record) if record.verdict else []),
        *map(caution_text, record.lot.cautions),
        *(f"{text} {tr('Tell the engineer.')}" for text in missed),
        *(repeat_warnings(logbook, record) if logbook and not record.is_practice else []),
    ]


def repeat_warnings(logbook: Logbook, record: Record) -> list[str]:
    """That the lot's number is on another record of the same characteristic, or of another part."""
    specification = record.plan.specification
    linked = {record.id, *(event.typed for event in record.events if event.kind is Kind.RETEST)}
    found = logbook.with_number(record.details.lot)
    own = next((each.began for each in found if each.id == record.id), inf)
    earlier = (other for other in found if other.began < own and other.id not in linked)
    others = [other for other in earlier if other.status is not Status.VOID]
    if not others:
        return []
    other = next((each for each in others if each.part == specification.part), others[0])
    return [
        tr("Lot number {lot} has been seen before, on {time}: {what}. Check the number.").format(
            lot=record.details.lot,
            time=local_time(other.time),
            what=", ".join(
                filter(None, [other.part, other.characteristic, status_name(other.status).lower()])
            ),
        )
    ]


def import_note(found: Extract) -> str:
    """For the record: where readings came from, and what was asked about them."""
    return " ".join([found.origin, *texts_of(found.questions)[:_MOST_QUERIES]])
