"""The commands `decide` and `lots`, and finding a recorded lot."""

import json
import sys
from argparse import Namespace
from contextlib import suppress
from dataclasses import asdict

from asplan_gui.cli.output import report
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.plan import Plan
from asplan_gui.files.errors import StorageError
from asplan_gui.files.measurements.questions import texts_of
from asplan_gui.files.measurements.reader import Extract
from asplan_gui.files.plan_file import open_plan
from asplan_gui.records.events import Details, Signature, Status
from asplan_gui.records.record import Record
from asplan_gui.services.history import local_time, status_name
from asplan_gui.services.importing import read_files
from asplan_gui.services.judging import as_retest, judge, query_texts, result_of
from asplan_gui.services.logbook import Logbook
from asplan_gui.services.options import Options
from asplan_gui.text import verdicts
from asplan_gui.text.figures import quoted
from asplan_gui.text.plans import sample_line


def decide(arguments: Namespace) -> None:
    """The verdict on a file's readings, which is recorded if that is asked."""
    options = Options(vars(arguments), in_shell=True)
    details, plan = _details(arguments, options), open_plan(arguments.plan)
    found = read_files(arguments.files, plan, options, details.lot)
    with Logbook() as logbook:
        known = logbook if arguments.record or _is_readable(logbook) else None
        record, *rejected = _judged(arguments, plan, found, details, known)
        if arguments.strict and (queries := [*texts_of(found.questions), *query_texts(record)]):
            raise InputError(f"--strict: {' '.join(queries)}")
        if arguments.record:
            record = logbook.save(record, *rejected)
        result = result_of(record, found, logbook if arguments.record else None)
    data, lines = asdict(result), [verdicts.keep_measuring(), sample_line(plan), found.origin]
    if (decision := record.lot.decision) is not None:
        lines[:2] = [verdicts.headline(plan, decision), *verdicts.explanation(plan, decision)]
    if arguments.record:
        data["id"] = record.id
        lines.append(f"Recorded as lot {details.lot}.")
    report(arguments.json, data, lines, result.warnings)


def _is_readable(logbook: Logbook) -> bool:
    """A lot that is not to be recorded is decided even without records, and makes none."""
    with suppress(StorageError):
        return logbook.path.exists() and bool(logbook.subjects())
    return False


def _judged(
    arguments: Namespace, plan: Plan, found: Extract, details: Details, logbook: Logbook | None
) -> tuple[Record, ...]:
    record = judge(plan, found.readings, details, found, logbook)
    if arguments.retest is None or logbook is None:
        return (record,)
    if not record.precedent.rejections:
        raise InputError(f"--retest: lot {quoted(details.lot)} of this part was not rejected.")
    return as_retest(logbook, record, Signature(details.inspector, arguments.retest))


def lots(arguments: Namespace) -> None:
    """Printed lot by lot, so that memory stays flat."""
    with Logbook() as logbook:
        count = 0
        for count, listing in enumerate(logbook.oldest_first(), 1):
            if arguments.json:
                record = logbook.load(listing.id)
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


def find_record(logbook: Logbook, name: str) -> tuple[Record, list[str]]:
    """A lot by its record's id or its number, and a warning if several have that number."""
    if record := logbook.load(name):
        return record, []
    found = sorted(logbook.with_number(name), key=lambda lot: lot.status is Status.VOID)
    if not found or (record := logbook.load(found[0].id)) is None:
        raise InputError(f"no lot {quoted(name)} is recorded. 'asplan lots' lists those that are.")
    several = (
        f"{len(found)} records have this lot number; this is the latest that is not void. "
        "For another, give its id from 'asplan lots --json'."
    )
    return record, [several] if len(found) > 1 else []


def _details(arguments: Namespace, options: Options) -> Details:
    texts = {
        name: (getattr(arguments, name) or "").strip()
        for name in ("lot", "inspector", "supplier", "note")
    }
    size = options.one("lot_size", parse_count) if arguments.lot_size else None
    details = Details(size=size, **texts)
    if arguments.record and not details.is_complete:
        raise InputError("--record needs both --lot and --inspector.")
    if not arguments.record and any(texts.values()):
        raise InputError("--lot, --inspector, --supplier and --note are kept only with --record.")
    if not arguments.record and arguments.retest is not None:
        raise InputError("--retest is kept only with --record.")
    return details


def _lot_json(record: Record) -> dict[str, object]:
    # Programs know five statuses, so a held lot is an open one that has queries.
    has_question = record.status is Status.HELD or record.status.is_unsettled
    status = Status.OPEN if has_question else record.status
    specification = record.plan.specification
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
        "revision": specification.revision,
        "approver": specification.approver,
        "lot_size": record.details.size,
        "queries": query_texts(record),
        "disposition": record.disposition,
        "station": record.events[0].station,
        "unsettled": record.status if record.status.is_unsettled else None,
    }
