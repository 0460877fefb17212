"""What a supervisor wants to know of many lots: which need a look, the trend, and each supplier."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from asplan_gui.core import progress
from asplan_gui.core.model.part import name_key
from asplan_gui.files.tables import Cell
from asplan_gui.records.characteristic_record import CharacteristicRecord
from asplan_gui.records.events import Kind, Signature, Status
from asplan_gui.records.linked_acts import settled
from asplan_gui.records.listing import PAGE, Filter, Listing, Subject
from asplan_gui.records.record import Record
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import tr, trc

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
    """A decided characteristic of a lot: its Q or its count, and the bound of acceptance."""

    lot: Listing
    accepted: bool
    figure: float
    bound: float


@dataclass
class SupplierPart:
    """One supplier's decided lots of one part. `estimates` is the sum over those that have one."""

    supplier: str
    subject: Subject
    lots: int = 0
    rejected: int = 0
    estimated: int = 0
    estimates: float = 0.0

    @property
    def nonconforming(self) -> float | None:
        """The mean of the lots' estimates."""
        return self.estimates / self.estimated if self.estimated else None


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
        tr("no disposition"): status is Status.REJECT and record.disposition is None,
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
            points.append(
                TrendPoint(listing, own.status is Status.ACCEPT, decision.statistic, float(bound))
            )
    return points[::-1]


def supplier_summary(logbook: Logbook, wanted: Filter) -> list[SupplierPart]:
    """Totals by supplier and part over the decided lots that match.

    A lot with several records counts once: as rejected if any of them is, and else by its first.
    """
    lots: dict[tuple[str, Subject, str], tuple[bool, float | None]] = {}
    today = logbook.current_subjects()
    for lot, found in logbook.matching(wanted):
        progress.checkpoint()
        record = found.rejection or found
        # Its first inspection is the one that shows what the supplier sent.
        if record.status in _FINAL and not record.latest(Kind.RETEST):
            key, is_rejected = (
                (lot.supplier, today.get(lot.subject, lot.subject), name_key(lot.lot) or lot.id),
                record.status is Status.REJECT,
            )
            if is_rejected or not lots.get(key, (False,))[0]:
                lots[key] = is_rejected, _estimate(record)
    summary: dict[tuple[str, Subject], SupplierPart] = {}
    for (supplier, subject, _), (is_rejected, estimate) in lots.items():
        part = summary.setdefault((supplier, subject), SupplierPart(supplier, subject))
        part.lots += 1
        part.rejected += is_rejected
        if estimate is not None:
            part.estimated += 1
            part.estimates += estimate
    return [summary[key] for key in sorted(summary)]


def summary_rows(logbook: Logbook, wanted: Filter) -> Iterator[list[Cell]]:
    """The supplier summary, for a spreadsheet."""
    counts = [tr("Lots"), trc("number of lots", "Rejected"), tr("Estimated nonconforming (%)")]
    yield [tr("Supplier"), tr("Part"), tr("Characteristic"), *counts]
    for each in supplier_summary(logbook, wanted):
        percent = None if each.nonconforming is None else 100 * each.nonconforming
        yield [each.supplier, *each.subject, each.lots, each.rejected, percent]


def settle(logbook: Logbook, record: Record, choice: int, signature: Signature | None) -> None:
    """Say which of a lot's histories stands."""
    logbook.save(settled(record, choice, signature))


def _decided(logbook: Logbook, wanted: Filter) -> Iterator[tuple[Listing, Record]]:
    for lot, record in logbook.matching(wanted):
        progress.checkpoint()
        if lot.status in _FINAL:
            yield lot, record


def _estimate(record: Record) -> float | None:
    """The estimated fraction nonconforming, summed over characteristics. None if any has none."""
    lots = (characteristic.lot for characteristic in record.characteristics)
    estimates = [
        lot.plan.fraction_nonconforming(lot.decision) if lot.decision else None for lot in lots
    ]
    return None if None in estimates else min(sum(filter(None, estimates)), 1.0)
