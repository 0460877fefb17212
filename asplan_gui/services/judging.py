"""Judging a lot from a file or a list, and the one list of a lot's warnings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.decision import decide
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import Reading
from asplan_gui.files.measurements.grid import ChoiceNeededError
from asplan_gui.files.measurements.reader import Extract, open_source, read
from asplan_gui.records.record import Details, Record, Status
from asplan_gui.services.history import local_time, status_name
from asplan_gui.services.logbook import Logbook
from asplan_gui.services.options import Options
from asplan_gui.services.results import LotResult, lot_result
from asplan_gui.text.cautions import caution_text
from asplan_gui.text.language import tr
from asplan_gui.text.risks import missed_risks

_MOST_QUERIES = 10


def read_file(path: Path, plan: Plan, options: Options) -> Extract:
    """A file's readings. Where it can be read in several ways, the error names the option."""
    choice = options.file_choice
    try:
        return read(open_source(path), choice, plan.specification)
    except ChoiceNeededError as error:
        hint = {
            "sheet": tr("Choose one with {sheet}."),
            "column": tr("Choose one with {column}, or take them all with {block}."),
            "last_row": tr("Say which rows hold the readings with {rows} FIRST-LAST."),
            "decimal_mark": tr("Say which is the decimal mark with {decimal_mark} point or comma."),
        }[error.field or ""]
        names = ("sheet", "column", "block", "rows", "decimal_mark")
        hint = hint.format_map({name: options.spelled(name) for name in names})
        raise InputError(f"{error} {hint}", error.field) from error


def judge(plan: Plan, readings: Sequence[Reading], details: Details, origin: str = "") -> Record:
    """A record, not yet stored, of whole samples. `origin` says where they were found."""
    try:
        decide(plan, [reading.value for reading in readings])
    except InputError as error:
        if not origin:
            raise
        raise InputError(f"{error} ({origin.rstrip('.')}.)") from error
    return Record(plan).with_details(details).with_readings(readings)


def record_lot(logbook: Logbook, plan: Plan, details: Details, readings: list[Reading]) -> Record:
    """A file that begins with an open lot's readings carries that lot on."""
    record, numbers = Record(plan), tuple(reading.value for reading in readings)
    for listing in logbook.with_number(details.lot):
        begun = logbook.load(listing.id) if listing.status.is_open else None
        count = len(begun.entries) if begun else 0
        if (
            begun
            and begun.plan == plan
            and count < len(numbers)
            and begun.lot.readings == numbers[:count]
        ):
            record, readings = begun, readings[count:]
            given = {name: value for name, value in vars(details).items() if value}
            details = replace(replace(begun.details, **given), lot=begun.details.lot)
            break
    return logbook.save(record.with_details(details).with_readings(readings))


def lot_warnings(record: Record, logbook: Logbook | None = None) -> list[str]:
    """All that a lot's screen, report and command warn of. Slow the first time for each plan."""
    from asplan_gui.core.oc.summary import risks_of

    return [
        *list(record.queries.values())[:_MOST_QUERIES],
        *map(caution_text, record.lot.cautions),
        *missed_risks(record.plan.requirement, risks_of(record.plan)),
        *(repeat_warnings(logbook, record) if logbook else []),
    ]


def repeat_warnings(logbook: Logbook, record: Record) -> list[str]:
    """That the lot's number is on another record of the same characteristic, or of another part."""
    specification = record.plan.specification
    others = [
        other
        for other in logbook.with_number(record.details.lot)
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


def result_of(
    record: Record, of_file: Sequence[str] = (), logbook: Logbook | None = None
) -> LotResult:
    """A judged lot under the public names, with the warnings of its file and then its own."""
    decision = record.lot.decision
    assert decision is not None, "only whole samples are judged"
    return lot_result(decision, [*of_file, *lot_warnings(record, logbook)])
