"""What a supervisor wants to know of many lots: which need a look, and a part's trend."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from asplan_gui.core import progress
from asplan_gui.core.analysis.sample_figures import SampleFigures, sample_figures
from asplan_gui.core.model.specification import Specification
from asplan_gui.records.characteristic_record import CharacteristicRecord
from asplan_gui.records.dispositions import Disposal
from asplan_gui.records.events import Kind, Signature, Status
from asplan_gui.records.linked_acts import settled
from asplan_gui.records.listing import PAGE, Filter, Listing, Subject
from asplan_gui.records.record import Record
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import tr

_FINAL = (Status.ACCEPT, Status.REJECT)


@dataclass(frozen=True)
class Page:
    """A page of lots with the remarks on each, and the choices for the filters."""

    lots: list[Listing]
    remarks: list[list[str]]
    has_more: bool
    subjects: list[Subject]
    suppliers: list[str]
    stations: list[str]


@dataclass(frozen=True)
class TrendPoint:
    """A decided characteristic of a lot: its Q or its count, and the bound of acceptance.

    `given` has the limits that this lot was judged by.
    """

    lot: Listing
    accepted: bool
    figure: float
    bound: float
    sample: SampleFigures
    given: Specification


def page_of(logbook: Logbook, wanted: Filter) -> Page:
    """The first page that the filter gives."""
    found = logbook.search(wanted, PAGE + 1)
    records = list(logbook.load_each(found[:PAGE]))
    numbered = logbook.with_numbers(record.details.lot for record in records)
    remarks = list(map(remarks_on, records, numbered))
    choices = logbook.subjects(), logbook.suppliers(), logbook.stations()
    return Page(found[:PAGE], remarks, len(found) > PAGE, *choices)


def remarks_on(record: Record, same_number: list[Listing]) -> list[str]:
    """Why a lot may need a supervisor's look."""
    progress.checkpoint()
    status = record.status
    changed = any(
        event.kind is Kind.VERDICT
        and event.typed in _FINAL
        and event.typed != characteristic.status
        for characteristic in record.characteristics
        for event in characteristic.events
    )
    # Two stations that had not synced could not ask why the lot was inspected again.
    linked = {e.typed for e in record.events if e.kind in (Kind.RETEST, Kind.RETESTED)}
    verdicts = {
        other.status
        for other in same_number
        if (other.part, other.characteristic) == record.part.subject and other.id not in linked
    }
    remarks = {
        tr("to be settled"): status.is_unsettled,
        tr("verdict changed"): changed and (status.is_open or status in _FINAL),
        tr("other verdict elsewhere"): status in _FINAL and verdicts >= set(_FINAL),
        tr("warning"): status in _FINAL
        and any(view.unanswered or view.lot.warnings for view in record.views),
    }
    return [remark for remark, applies in remarks.items() if applies]


def decided_characteristics(
    logbook: Logbook, wanted: Filter, subject: Subject, characteristic: str
) -> Iterator[tuple[Listing, CharacteristicRecord]]:
    """One characteristic of the part's latest decided lots that the filter gives, newest first."""
    for listing, record in islice(_decided(logbook, replace(wanted, subject=subject)), PAGE):
        if (
            characteristic in record.part.names
            and (
                own := record.characteristics[record.part.names.index(characteristic)]
            ).lot.is_decided
        ):
            yield listing, own


def trend_of(
    logbook: Logbook, wanted: Filter, subject: Subject, characteristic: str
) -> list[TrendPoint]:
    """A trend point for each of `decided_characteristics`, oldest first."""
    points = []
    for listing, own in decided_characteristics(logbook, wanted, subject, characteristic):
        if decision := own.lot.decision:
            bound, _ = own.plan.stages[decision.stage].bounds
            judged = own.status is Status.ACCEPT, decision.statistic, float(bound)
            sample = sample_figures(own.lot), own.plan.specification
            points.append(TrendPoint(listing, *judged, *sample))
    # Figures in another unit, or of another family, would not belong on the same axis.
    kinds = [(each.given.family, each.given.unit) for each in points]
    return [each for each, kind in zip(points, kinds, strict=True) if kind == kinds[0]][::-1]


def dispose(logbook: Logbook, record: Record, disposal: Disposal, signature: Signature) -> None:
    """Record what is done with a rejected lot."""
    logbook.save(record.with_disposition(disposal, signature))


def settle(logbook: Logbook, record: Record, choice: int, signature: Signature | None) -> None:
    """Say which of a lot's histories stands."""
    logbook.save(settled(record, choice, signature))


def _decided(logbook: Logbook, wanted: Filter) -> Iterator[tuple[Listing, Record]]:
    for lot, record in logbook.matching(wanted):
        progress.checkpoint()
        if lot.status in _FINAL:
            yield lot, record
