"""The records as a table, for a spreadsheet."""

from collections.abc import Iterator
from datetime import datetime

from asplan_gui.core.model.numbers import finite
from asplan_gui.files.tables import Cell
from asplan_gui.records.details import FIRST_FIELDS, LATER_FIELDS, OWN, detail_name
from asplan_gui.records.events import Kind, Status
from asplan_gui.records.listing import Filter, Listing
from asplan_gui.records.record import Record
from asplan_gui.records.register import OwnDetail
from asplan_gui.services.records.history import (
    defects_text,
    disposition_name,
    quantity_names,
    status_name,
)
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import tr, trc
from asplan_gui.text.parts import class_name
from asplan_gui.text.standards import severity_name


def export_rows(logbook: Logbook, wanted: Filter, *, each_reading: bool) -> Iterator[list[Cell]]:
    """A row for each characteristic of each lot that matches, or for each of their readings."""
    shared = [
        tr("Began"),
        tr("Lot number"),
        tr("Part"),
        tr("Characteristic"),
        tr("Unit"),
        tr("Status"),
    ]
    # Even those that were taken off the list, since earlier lots have them.
    own = [each.name for each in logbook.register().every(OwnDetail)]
    later = [*LATER_FIELDS, *(OWN + name for name in own)]
    headings = _reading_headings() if each_reading else _characteristic_headings()
    yield [*shared, *headings, *map(detail_name, later)]
    for listing, record in logbook.matching(wanted):
        for view in record.views:
            given, time = view.plan.specification, _on_this_clock(listing.time)
            start: list[Cell] = [
                time,
                record.details.lot,
                record.part.name,
                given.characteristic,
                given.unit,
                status_name(record.status),
            ]
            for cells in _readings(view) if each_reading else [_characteristic_row(view, listing)]:
                yield [*start, *cells, *map(record.details.value_of, later)]


def _on_this_clock(time: datetime) -> datetime:
    return time.astimezone().replace(tzinfo=None, microsecond=0)


def _reading_headings() -> list[str]:
    first = [
        tr("No."),
        tr("Reading"),
        tr("As typed"),
        trc("time of a reading", "Entered"),
        tr("By"),
        tr("Reason for change"),
    ]
    return [*first, tr("Record"), tr("Judged"), tr("Items"), tr("Serial number")]


def _readings(view: Record) -> Iterator[list[Cell]]:
    judged = view.lot.decision.n if view.lot.decision else 0
    for entry in view.characteristic.rows:
        at, when = entry.position or 0, _on_this_clock(datetime.fromisoformat(entry.at))
        first: list[Cell] = [at + 1, entry.value, entry.typed, when, entry.person, entry.reason]
        yield [*first, view.id, tr("yes") if at < judged else tr("no"), entry.items, entry.item]


def _characteristic_headings() -> list[str]:
    figures = [tr("Lower limit"), tr("Upper limit"), "n", tr("Mean"), "s", "Q", tr("Changes")]
    of_lot = [tr("Record"), tr("Revision"), tr("Approver"), tr("Disposition"), tr("Station")]
    return [
        *map(detail_name, FIRST_FIELDS[1:]),
        *figures,
        *of_lot,
        tr("Check's status"),
        tr("Failed"),
        tr("Severity"),
        # At the end, so that no column moves.
        tr("Class"),
        tr("Defect codes"),
        *quantity_names().values(),
        tr("Nonconformance no."),
    ]


def _characteristic_row(view: Record, listing: Listing) -> list[Cell]:
    given, decision, standard = (
        view.plan.specification,
        view.lot.decision,
        view.plan.origin.standard,
    )
    figures, disposal = decision.recorded if decision else {}, view.disposal
    return [
        *(getattr(view.details, name) for name in FIRST_FIELDS[1:]),
        given.lsl,
        given.usl,
        decision.n if decision else len(view.entries),
        *(finite(figures.get(name)) for name in ("mean", "s", "q")),
        len(view.all_of(Kind.CORRECTION, Kind.WITHDRAWAL)),
        view.id,
        view.part.header.revision,
        view.part.header.approver,
        disposition_name(view.disposition) if view.disposition else "",
        listing.station,
        status_name(view.status if view.status is Status.SKIPPED else view.characteristic.status),
        int(sum(view.values)) if given.by_attributes else None,
        severity_name(standard.severity) if standard else "",
        class_name(given.defect_class) if given.defect_class else "",
        defects_text(view.part, [x for x in view.defects if x.characteristic == view.at]),
        *(disposal.counts.get(name) if disposal else None for name in quantity_names()),
        disposal.nonconformance if disposal else "",
    ]
