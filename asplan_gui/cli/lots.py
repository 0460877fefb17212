"""The commands `decide` and `lots`, and finding a recorded lot."""

import json
import re
import sys
from argparse import Namespace
from dataclasses import replace
from decimal import Decimal

from asplan_gui.cli import values
from asplan_gui.cli.output import report
from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.decision import Decision
from asplan_gui.core.inspection.decision import decide as decide_lot
from asplan_gui.core.inspection.lot import Lot
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import Reading
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError
from asplan_gui.files.measurements.reader import Extract, open_source, read
from asplan_gui.files.plan_file import open_plan
from asplan_gui.records import index, store
from asplan_gui.records.database import Database, records_path
from asplan_gui.records.record import Details, Record, Status
from asplan_gui.services.history import local_time, repeat_warnings, status_name
from asplan_gui.services.judging import plan_warnings
from asplan_gui.text import verdicts
from asplan_gui.text.cautions import caution_text, slip_text
from asplan_gui.text.figures import quoted

_HINTS = {
    "sheet": "Choose one with --sheet.",
    "column": "Choose one with --column, or take them all with --block.",
    "last_row": "Say which rows hold the readings with --rows FIRST-LAST.",
    "decimal_mark": "Say which is the decimal mark with --decimal-mark point or comma.",
}


def decide(arguments: Namespace) -> None:
    details = _details(arguments)
    plan = open_plan(arguments.plan)
    found = _extract(arguments, plan)
    lot = Lot(plan, tuple(reading.value for reading in found.readings), details.size)
    try:
        decision = decide_lot(plan, lot.readings)
    except InputError as error:
        raise InputError(f"{error} ({found.origin.rstrip('.')}.)") from error

    slips = [slip_text(at, lot.readings[at], meant) for at, meant in lot.slips.items()][:10]
    warnings = [*found.warnings, *slips, *map(caution_text, lot.cautions), *plan_warnings(plan)]
    lines = [verdicts.headline(decision), *verdicts.explanation(plan, decision), found.origin]
    record_id = None
    if arguments.record:
        with Database(records_path()) as database:
            record = _recorded(database, plan, details, found.readings)
            warnings += repeat_warnings(database, record)
        record_id = record.id
        lines.append(f"Recorded as lot {details.lot}.")
    data = _as_json(decision) | {"warnings": warnings} | ({"id": record_id} if record_id else {})
    report(arguments.json, data, lines, warnings)


def lots(arguments: Namespace) -> None:
    """Printed lot by lot, so that memory stays flat."""
    with Database(records_path()) as database:
        count = 0
        for count, listing in enumerate(index.oldest_first(database), 1):
            if arguments.json:
                record = store.load(database, listing.id)
                assert record is not None
                sys.stdout.write(("[" if count == 1 else ",\n") + json.dumps(_lot_json(record)))
            else:
                subject = f"{listing.part} {listing.characteristic}".strip()
                print(
                    f"{local_time(listing.time)}  {listing.lot:<16}  "
                    f"{status_name(listing.status):<17}  {listing.readings:>5} readings  {subject}"
                )
    if arguments.json:
        print("]" if count else "[]")
    elif not count:
        print("No lots are recorded.")


def find_record(database: Database, name: str) -> tuple[Record, list[str]]:
    """A lot by its record's id or its number, and a warning if several have that number."""
    if record := store.load(database, name):
        return record, []
    found = sorted(index.with_number(database, name), key=lambda lot: lot.status is Status.VOID)
    if not found or (record := store.load(database, found[0].id)) is None:
        raise InputError(f"no lot {quoted(name)} is recorded. 'asplan lots' lists those that are.")
    several = (
        f"{len(found)} records have this lot number; this is the latest that is not void. "
        "For another, give its id from 'asplan lots --json'."
    )
    return record, [several] if len(found) > 1 else []


def _details(arguments: Namespace) -> Details:
    texts = {
        name: (getattr(arguments, name) or "").strip()
        for name in ("lot", "inspector", "supplier", "note")
    }
    size = arguments.lot_size and values.option("lot-size", arguments.lot_size, parse_count)
    details = Details(size=size if arguments.lot_size else None, **texts)
    if arguments.record and not details.is_complete:
        raise InputError("--record needs both --lot and --inspector.")
    if not arguments.record and any(texts.values()):
        raise InputError("--lot, --inspector, --supplier and --note are kept only with --record.")
    return details


def _extract(arguments: Namespace, plan: Plan) -> Extract:
    rows = re.fullmatch(r"([1-9][0-9]{0,8})?-([1-9][0-9]{0,8})?", arguments.rows or "-")
    if rows is None:
        raise InputError("--rows: write the first and the last row, as in 5-26, 5- or -26.")
    first, last = (int(row) if row else None for row in rows.groups())
    mark = {"point": ".", "comma": ","}.get(arguments.decimal_mark)
    choice = Choice(arguments.sheet, arguments.column, arguments.block, first, last, mark)
    try:
        return read(open_source(arguments.file), choice, plan.specification)
    except ChoiceNeededError as error:
        raise InputError(f"{error} {_HINTS[error.field or '']}") from error


def _recorded(database: Database, plan: Plan, details: Details, readings: list[Reading]) -> Record:
    """A file that begins with an open lot's readings carries that lot on."""
    record, numbers = Record(plan), tuple(reading.value for reading in readings)
    for listing in index.with_number(database, details.lot):
        begun = store.load(database, listing.id) if listing.status.is_open else None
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
    return store.save(database, record.with_details(details).with_readings(readings))


def _as_json(decision: Decision) -> dict[str, object]:
    estimates = decision.estimates
    return {
        "decision": decision.verdict,
        "n": decision.n,
        "mean": float(decision.mean),
        "s": float(decision.s),
        "q_lower": _finite(decision.q_lower),
        "q_upper": _finite(decision.q_upper),
        "p_lower": estimates.lower if estimates else None,
        "p_upper": estimates.upper if estimates else None,
        "p_total": estimates.total if estimates else None,
        "m_accept": estimates.m_accept if estimates else None,
        "m_reject": estimates.m_reject if estimates else None,
        "next_n": decision.next_n,
    }


def _lot_json(record: Record) -> dict[str, object]:
    status, specification = record.status, record.plan.specification
    return {
        "lot": record.details.lot,
        "decision": None if status in (Status.OPEN, Status.VOID) else status,
        "measurements": [float(value) for value in record.lot.readings],
        "status": status,
        "id": record.id,
        "began": record.events[0].at,
        "inspector": record.details.inspector,
        "supplier": record.details.supplier,
        "part": specification.part,
        "characteristic": specification.characteristic,
    }


def _finite(value: Decimal | None) -> float | None:
    return float(value) if value is not None and value.is_finite() else None
