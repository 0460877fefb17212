"""The records as a table, for a spreadsheet."""

from collections.abc import Iterator

from asplan_gui.core.model.numbers import finite
from asplan_gui.files.tables import Cell
from asplan_gui.records.details import FIRST_FIELDS, LATER_FIELDS, detail_names
from asplan_gui.records.events import Kind, Status
from asplan_gui.records.listing import Filter, Listing
from asplan_gui.records.record import Record
from asplan_gui.services.records.history import (
    defects_text,
    disposition_name,
    local_time,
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
    yield [*shared, *(_reading_headings() if each_reading else _characteristic_headings())]
    for listing, record in logbook.matching(wanted):
        for view in record.views:
            given, time = view.plan.specification, local_time(listing.time)
            start: list[Cell] = [
                time,
                record.details.lot,
                record.part.name,
                given.characteristic,
                given.unit,
                status_name(record.status),
            ]
            for cells in _readings(view) if each_reading else [_characteristic_row(view, listing)]:
                yield [*start, *cells]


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
        at, when = entry.position or 0, local_time(entry.at, "%Y-%m-%d %H:%M:%S")
        first: list[Cell] = [at + 1, entry.value, entry.typed, when, entry.person, entry.reason]
        yield [*first, view.id, tr("yes") if at < judged else tr("no"), entry.items, entry.item]


def _characteristic_headings() -> list[str]:
    figures = [tr("Lower limit"), tr("Upper limit"), "n", tr("Mean"), "s", "Q", tr("Changes")]
    of_lot = [tr("Record"), tr("Revision"), tr("Approver"), tr("Disposition"), tr("Station")]
    return [
        *(detail_names()[name] for name in FIRST_FIELDS[1:]),
        *figures,
        *of_lot,
        tr("Check's status"),
        tr("Failed"),
        tr("Severity"),
        # At the end, so that no column moves.
        tr("Class"),
        tr("Defect codes"),
        *(detail_names()[name] for name in LATER_FIELDS),
    ]


def _characteristic_row(view: Record, listing: Listing) -> list[Cell]:
    given, decision, standard = (
        view.plan.specification,
        view.lot.decision,
        view.plan.origin.standard,
    )
    figures = decision.recorded if decision else {}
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
        *(getattr(view.details, name) for name in LATER_FIELDS),
    ]
