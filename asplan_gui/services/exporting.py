"""The records as a table, for a spreadsheet."""

from collections.abc import Iterator
from dataclasses import asdict

from asplan_gui.files.tables import Cell
from asplan_gui.records.events import Kind
from asplan_gui.records.listing import Filter
from asplan_gui.services.history import detail_names, disposition_name, local_time, status_name
from asplan_gui.services.logbook import Logbook
from asplan_gui.services.results import finite
from asplan_gui.text.language import tr


def export_rows(logbook: Logbook, wanted: Filter, *, each_reading: bool) -> Iterator[list[Cell]]:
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
            tr("Revision"),
            tr("Approver"),
            tr("Disposition"),
            tr("Station"),
        ]
    for listing, record in logbook.matching(wanted):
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
            *map(finite, figures),
            changes,
            record.id,
            given.revision,
            given.approver,
            disposition_name(record.disposition) if record.disposition else "",
            listing.station,
        ]
