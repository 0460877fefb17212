"""Judging a lot from files or lists, and the one list of a lot's warnings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate
from math import inf

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.cautions import Caution
from asplan_gui.core.inspection.counting import counted, marks_of
from asplan_gui.core.inspection.decision import Verdict, can_judge, wrong_count
from asplan_gui.core.model.numbers import check_number
from asplan_gui.core.model.origin import Method
from asplan_gui.core.model.part import MAX_CHECKS, Part
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.standard import Severity
from asplan_gui.files.measurements.questions import texts_of
from asplan_gui.files.measurements.reader import Extract
from asplan_gui.records.check_record import CheckRecord
from asplan_gui.records.events import Details, Kind, Signature, Status
from asplan_gui.records.record import Record
from asplan_gui.services import switching
from asplan_gui.services.history import local_time, status_name
from asplan_gui.services.logbook import Logbook
from asplan_gui.services.results import LotResult, PartResult, lot_result
from asplan_gui.text.cautions import caution_text
from asplan_gui.text.language import tr
from asplan_gui.text.queries import query_text
from asplan_gui.text.risks import missed_risks, shortfalls
from asplan_gui.text.standards import switch_lines

_MOST_QUERIES = 10
# By the number of each check: its readings, and each of its samples' counts.
Samples = Mapping[int, Extract]
Counts = Mapping[int, Sequence[int]]


def blank_record(part: Part, details: Details, logbook: Logbook | None = None) -> Record:
    """For a lot that is not to be recorded, and so has the severities that its file names."""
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
) -> Record:
    """The open lot of this number, if these readings carry it on, and else a new one."""
    if order is None and (
        begun := _begun(logbook, part.check_can_judge(), details, samples, counts)
    ):
        return logbook.informed(begun, details.lot)
    if part.follows_standard and details.size is None:
        raise InputError(
            tr("The lot's size chooses this part's plan, so it must be given."), "lot_size"
        )
    record = switching.new_record(part.check_can_judge(), details, logbook, order, signature)
    if switching.is_discontinued(record):
        why = " ".join(switch_lines(part, record.switches))
        raise InputError(
            f"{why} {tr('After corrective action, sign for tightened inspection.')}", "severity"
        )
    return record


def judge(record: Record, details: Details, samples: Samples, counts: Counts) -> Record:
    """The record with these whole samples, not yet stored. Its queries do not hold its verdict."""
    found = _all_readings(record, samples, counts)
    if record.stored:
        given = {name: value for name, value in vars(details).items() if value and name != "lot"}
        details = replace(record.details, **given)
    record = replace(record, holds_verdict=False).with_details(details).reviewed()
    # One table may serve samples of several sizes, so long as one of them explains its length.
    explained = {
        len(each.readings)
        for at, each in samples.items()
        if can_judge(record.part.checks[at], len(each.readings))
    }
    for at, readings in found.items():
        view, count = record.on(at), sum(each.items for each in readings)
        plan, has = view.plan, len(view.values)
        surplus = at in samples and count in explained and count > plan.stages[0].n
        if not (can_judge(plan, count) or surplus or (plan.is_sequential and count)):
            where = (
                f" ({samples[at].origin.rstrip('.')}.)"
                if at in samples and samples[at].origin
                else ""
            )
            raise InputError(with_check_name(view, f"{wrong_count(plan, count)}{where}"))
        places = accumulate((each.items for each in readings), initial=0)
        if new := [each for place, each in zip(places, readings, strict=False) if place >= has]:
            note = import_note(samples[at]) if at in samples else ""
            record = view.with_readings(new, note=note, surplus=surplus)
    return record.on(0)


def _all_readings(record: Record, samples: Samples, counts: Counts) -> dict[int, list[Reading]]:
    found = {at: each.readings for at, each in samples.items()}
    for reading in (reading for readings in found.values() for reading in readings):
        check_number(reading.value)
    for at, each in counts.items():
        sizes = [stage.n for stage in record.part.checks[at].stages]
        try:
            if at in samples:
                raise InputError(tr("It has both a count, and marks in a file. Give one of them."))
            if len(each) > len(sizes):
                raise InputError(tr("There are more counts than the plan has samples."))
            found[at] = [
                counted(str(count), count, n) for count, n in zip(each, sizes, strict=False)
            ]
        except InputError as error:
            raise InputError(with_check_name(record.on(at), str(error)), "nonconforming") from error
    return dict(sorted(found.items()))


def _begun(
    logbook: Logbook, part: Part, details: Details, samples: Samples, counts: Counts
) -> Record | None:
    for listing in logbook.with_number(details.lot):
        # A held lot is for a person to answer, and a command must not carry it past its query.
        record = (
            logbook.load(listing.id)
            if listing.status in (Status.OPEN, Status.NEXT_SAMPLE)
            else None
        )
        if record is None or not switching.is_by(record, part):
            continue
        if part.follows_standard and details.size not in (None, record.details.size):
            continue
        pairs = [
            (record.checks[at].values, _values(each))
            for at, each in _all_readings(record, samples, counts).items()
        ]
        if all(had == given[: len(had)] for had, given in pairs) and any(
            had != given for had, given in pairs
        ):
            return record
    return None


def _values(readings: Sequence[Reading]) -> tuple[Decimal, ...]:
    return tuple(value for each in readings for value in marks_of(each.value, each.items))


def as_retest(logbook: Logbook, record: Record, signature: Signature | None) -> tuple[Record, ...]:
    """The record and those that rejected its lot, linked by the reason. None is stored yet."""
    rejected = filter(None, map(logbook.load, record.background.rejections))
    return record.as_retest_of(list(rejected), signature)


def with_check_name(record: Record, text: str) -> str:
    """A text about one check, with the check's name if the part has several."""
    return f"{record.part.names[record.at]}: {text}" if record.part.has_several else text


def query_texts(record: Record) -> list[str]:
    """The first of the unanswered queries of each of the lot's checks."""
    return [with_check_name(view, text) for view in record.views for text in _own_queries(view)]


def result_of(
    record: Record, samples: Samples, logbook: Logbook | None = None
) -> LotResult | PartResult:
    """A judged lot under the public names, with the warnings of its files and then its own."""
    of_lot = repeat_warnings(logbook, record) if logbook else []
    results = []
    for view in record.views:
        found = samples.get(view.at)
        asked, noted = (
            (texts_of(found.questions)[:_MOST_QUERIES], found.warnings) if found else ([], [])
        )
        warnings = [*noted, *asked, *_own_warnings(view)]
        warnings += [] if view.values else [tr("Nothing was given for this check.")]
        results.append(lot_result(view.lot, warnings, [*asked, *_own_queries(view)]))
    if not record.part.has_several:
        return replace(results[0], warnings=results[0].warnings + of_lot)

    def of_all(texts: str) -> list[str]:
        return [
            f"{each.characteristic}: {text}" for each in results for text in getattr(each, texts)
        ]

    decision = Verdict.NEXT_SAMPLE if record.status.is_open else Verdict(record.status)
    return PartResult(decision.value, results, of_all("warnings") + of_lot, of_all("queries"))


def lot_warnings(record: Record, logbook: Logbook | None = None) -> list[str]:
    """All that a lot's screen and report warn of. Slow the first time for each plan.

    A query that holds the verdict is not among them, since it stands in the verdict's place.
    """
    begun = (
        record.on(at) for at, check in enumerate(record.checks) if check.events or at == record.at
    )
    own = [with_check_name(view, text) for view in begun for text in _own_warnings(view)]
    return own + (repeat_warnings(logbook, record) if logbook and not record.is_practice else [])


def warning_inputs(record: Record | None) -> tuple[object, object]:
    """The lot with its verdicts, and all else that `lot_warnings` depends on."""
    if record is None:
        return None, None
    standing = [None if check.queries else check.last_verdict for check in record.checks]
    unused = [len(check.entries) for check in record.checks if not check.wants_more]
    begun = sum(bool(check.events) for check in record.checks)
    return (record.id, record.part, standing), (record.details, record.status, unused, begun)


@lru_cache(maxsize=2 * MAX_CHECKS)
def _cautions(check: CheckRecord, size: int | None) -> tuple[Caution, ...]:
    """Remembered, since a reading changes one check and leaves the others as they were."""
    return replace(check.lot, size=size).cautions


def _own_queries(view: Record) -> list[str]:
    return [query_text(query, view.lot) for query in view.unanswered[:_MOST_QUERIES]]


def _own_warnings(view: Record) -> Iterator[str]:
    from asplan_gui.core.oc.summary import risks_of, summarise

    progress.checkpoint()
    plan = view.plan
    yield from _own_queries(view) if view.verdict else ()
    yield from map(
        caution_text,
        _cautions(view.check, view.details.size) if view.verdict else view.lot.cautions,
    )
    risks = risks_of(plan)
    if risks and plan.origin.method is Method.ZERO_ACCEPTANCE:
        # Its engineer chose to do without the producer's risk.
        risks = replace(risks, producer_met=True)
    missed = missed_risks(plan.requirement, risks)
    missed += shortfalls(summarise(plan)) if plan.origin.claim else []
    yield from (f"{text} {tr('Tell the engineer.')}" for text in missed)


def repeat_warnings(logbook: Logbook, record: Record) -> list[str]:
    """That the lot's number is on another record of the same characteristic, or of another part."""
    linked = {record.id, *(event.typed for event in record.all_of(Kind.RETEST))}
    found = logbook.with_number(record.details.lot)
    own = next((each.began for each in found if each.id == record.id), inf)
    earlier = (other for other in found if other.began < own and other.id not in linked)
    others = [other for other in earlier if other.status is not Status.VOID]
    if not others:
        return []
    other = next((each for each in others if each.part == record.part.name), others[0])
    return [
        tr("Lot number {lot} has been seen before, on {time}: {what}. Check the number.").format(
            lot=record.details.lot,
            time=local_time(other.time),
            what=", ".join(
                filter(None, [other.part, other.characteristic, status_name(other.status).lower()])
            ),
        )
    ]


def import_news(record: Record, found: Samples) -> str:
    """What came of a paste or of some files."""
    warnings = list(dict.fromkeys(warning for each in found.values() for warning in each.warnings))
    if len(found) == 1:
        ((at, one),) = found.items()
        return " ".join([with_check_name(record.on(at), one.origin), *warnings])
    count = sum(len(each.readings) for each in found.values())
    return " ".join(
        [
            tr("{count} readings of {checks} checks.").format(count=count, checks=len(found)),
            *warnings,
        ]
    )


def import_note(found: Extract) -> str:
    """For the record: where readings came from, and what was asked about them."""
    return " ".join([found.origin, *texts_of(found.questions)[:_MOST_QUERIES]])


def with_samples(record: Record, samples: Mapping[int, tuple[Sequence[Reading], str]]) -> Record:
    """Add readings, with a note, to each of some checks.

    One table may serve samples of several sizes, so long as one of them explains its length.
    """
    totals = {
        at: len(record.checks[at].entries) + len(readings) for at, (readings, _) in samples.items()
    }
    explained = {
        total for at, total in totals.items() if total in record.part.checks[at].cumulative_sizes
    }
    shown = record.at
    for at, (readings, note) in samples.items():
        try:
            surplus = record.part.has_several and totals[at] in explained
            record = record.on(at).with_readings(readings, note=note, surplus=surplus)
        except InputError as error:
            if not record.part.has_several:
                raise
            raise InputError(with_check_name(record.on(at), str(error))) from error
    return record.on(shown)
