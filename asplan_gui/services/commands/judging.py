"""Judging a lot from files or lists."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.queries import Background, Query
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.numbers import check_number
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.reading import Reading, count_reading, marks_of
from asplan_gui.core.model.standard import Severity
from asplan_gui.files.measurements.file_queries import texts_of
from asplan_gui.records.details import Details
from asplan_gui.records.events import Signature, Status
from asplan_gui.records.record import Record
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.results import LotResult, PartResult, lot_result
from asplan_gui.services.inspection.importing import Samples, import_note
from asplan_gui.services.records import switching
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.lot_warnings import (
    MOST_QUERIES,
    own_queries,
    own_warnings,
    repeat_warnings,
    with_characteristic_name,
)
from asplan_gui.services.records.receiving import is_same_delivery
from asplan_gui.text.language import tr

# The count of each sample of each characteristic, by the characteristic's number.
Counts = Mapping[int, Sequence[int]]


def blank_record(part: Part, details: Details, logbook: Logbook | None = None) -> Record:
    """A record for a lot that will not be stored, and so uses the plan file's severities."""
    if any(each.origin.per_lot for each in part.characteristics):
        switching.check_size_given(part, details)
    record = Record(switching.for_lot(part.check_can_judge(), details.size))
    return logbook.informed(record, details.lot) if logbook else record


def record_to_keep(
    part: Part,
    details: Details,
    logbook: Logbook,
    samples: Samples,
    counts: Counts,
    order: Severity | None = None,
    signature: Signature | None = None,
    doubt: Query | None = None,
) -> Record:
    """The open lot of this number, if these readings carry it on, and else a new one."""
    if order is None and (
        begun := _begun(logbook, part.check_can_judge(), details, samples, counts)
    ):
        # A lot that was only received has not been asked about its plan yet.
        background = Background(doubt=None if begun.has_readings else doubt)
        return logbook.informed(replace(begun, background=background), details.lot).not_skipped()
    return switching.new_lot(part, details, logbook, order, signature, doubt)


def judge(record: Record, details: Details, samples: Samples, counts: Counts) -> Record:
    """The record with these whole samples, not yet stored. Its queries do not hold its verdict."""
    found = _all_readings(record, samples, counts)
    record = with_given(replace(record, holds_verdict=False), details).reviewed()
    # One table may serve samples of several sizes, so long as one of them explains its length.
    explained = {
        len(each.readings)
        for at, each in samples.items()
        if record.part.characteristics[at].can_judge(len(each.readings))
    }
    for at, readings in found.items():
        view, count = record.on(at), sum(each.items for each in readings)
        plan, has = view.plan, len(view.values)
        surplus = at in samples and count in explained and count > plan.stages[0].n
        may_stop = (plan.is_sequential and count) or plan.early_rejection(_values(readings))
        if not (plan.can_judge(count) or surplus or may_stop):
            where = (
                f" ({samples[at].origin.rstrip('.')}.)"
                if at in samples and samples[at].origin
                else ""
            )
            raise InputError(with_characteristic_name(view, f"{plan.wrong_count(count)}{where}"))
        places = accumulate((each.items for each in readings), initial=0)
        if new := [each for place, each in zip(places, readings, strict=False) if place >= has]:
            note = import_note(samples[at]) if at in samples else ""
            record = view.with_readings(new, note=note, surplus=surplus)
    return record.on(0)


def with_given(record: Record, details: Details) -> Record:
    """The record with these details. One that is carried on keeps those that are not given."""
    if record.stored:
        given = {name: value for name, value in vars(details).items() if value and name != "lot"}
        given["others"] = tuple((dict(record.details.others) | dict(details.others)).items())
        details = replace(record.details, **given)
    return record.with_details(details)


def _all_readings(record: Record, samples: Samples, counts: Counts) -> dict[int, list[Reading]]:
    found = {at: each.readings for at, each in samples.items()}
    for reading in (reading for readings in found.values() for reading in readings):
        check_number(reading.value)
    for at, each in counts.items():
        plan = record.part.characteristics[at]
        sizes, of_defects = [stage.n for stage in plan.stages], plan.specification.counts_defects
        try:
            if at in samples:
                raise InputError(tr("It has both a count, and marks in a file. Give one of them."))
            if len(each) > len(sizes):
                raise InputError(tr("There are more counts than the plan has samples."))
            found[at] = [
                count_reading(count, n, of_defects=of_defects)
                for count, n in zip(each, sizes, strict=False)
            ]
        except InputError as error:
            raise InputError(
                with_characteristic_name(record.on(at), str(error)), "nonconforming"
            ) from error
    return dict(sorted(found.items()))


def _begun(
    logbook: Logbook, part: Part, details: Details, samples: Samples, counts: Counts
) -> Record | None:
    for listing in logbook.with_number(details.lot):
        # A held lot is for a person to answer, and a command must not carry it past its query.
        record = (
            logbook.load(listing.id)
            if listing.status in (Status.OPEN, Status.NEXT_SAMPLE, Status.SKIPPED)
            else None
        )
        if record is None or not switching.is_by(record, part):
            continue
        if part.needs_lot_size and details.size not in (None, record.details.size):
            continue
        if not (record.has_readings or is_same_delivery(record, details)):
            continue
        pairs = [
            (record.characteristics[at].values, _values(each))
            for at, each in _all_readings(record, samples, counts).items()
        ]
        if all(had == given[: len(had)] for had, given in pairs) and any(
            had != given for had, given in pairs
        ):
            return record
    return None


def _values(readings: Sequence[Reading]) -> tuple[Decimal, ...]:
    return tuple(value for each in readings for value in marks_of(each.value, each.items))


def check_unqueried(result: LotResult | PartResult, options: Options) -> None:
    """With the option `strict`, refuse a verdict that has a query."""
    if options.has("strict") and result.queries:
        raise InputError(f"{options.spelled('strict')}: {' '.join(result.queries)}", "strict")


def result_of(
    record: Record, samples: Samples, logbook: Logbook | None = None
) -> LotResult | PartResult:
    """A judged lot under the public names, with the warnings of its files and then its own."""
    of_lot = repeat_warnings(logbook, record) if logbook else []
    results = []
    for view in record.views:
        found = samples.get(view.at)
        asked, noted = (
            (texts_of(found.queries)[:MOST_QUERIES], found.warnings) if found else ([], [])
        )
        warnings = [*noted, *asked, *own_warnings(view)]
        warnings += [] if view.values else [tr("Nothing was given for this characteristic.")]
        results.append(lot_result(view.lot, warnings, [*asked, *own_queries(view)]))
    if not record.part.has_several:
        return replace(results[0], warnings=results[0].warnings + of_lot)

    def of_all(texts: str) -> list[str]:
        return [
            f"{each.characteristic}: {text}" for each in results for text in getattr(each, texts)
        ]

    decision = Verdict.NEXT_SAMPLE if record.status.is_open else Verdict(record.status)
    return PartResult(decision.value, results, of_all("warnings") + of_lot, of_all("queries"))
