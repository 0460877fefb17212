"""The commands `decide`, `receive` and `lots`, and finding a recorded lot."""

import json
import sys
from argparse import Namespace
from contextlib import suppress
from dataclasses import asdict, replace

from asplan_gui.cli.output import report
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import open_part
from asplan_gui.records.details import LATER_FIELDS, TEXT_FIELDS, Details
from asplan_gui.records.events import Signature, Status
from asplan_gui.records.record import Record
from asplan_gui.services.commands.judging import (
    Counts,
    blank_record,
    judge,
    record_to_keep,
    result_of,
)
from asplan_gui.services.commands.lot_files import counts_given, read_files
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.plan_options import SEVERITIES
from asplan_gui.services.commands.receipts import details_in, receive_lot
from asplan_gui.services.inspection.importing import Samples
from asplan_gui.services.records.history import (
    local_time,
    lot_headline,
    receipt_reason,
    status_name,
)
from asplan_gui.services.records.in_force import doubt_about
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.lot_warnings import (
    as_retest,
    query_texts,
    with_characteristic_name,
)
from asplan_gui.services.records.switching import unheeded_switches
from asplan_gui.system.errors import StorageError
from asplan_gui.text import verdicts
from asplan_gui.text.figures import quoted
from asplan_gui.text.risks import resubmission_text
from asplan_gui.text.standards import lookup_line, switch_lines
from asplan_gui.text.words import words_of


def decide(arguments: Namespace) -> None:
    """Print the verdict on the given files and counts, and with --record record the lot."""
    options = Options(vars(arguments), in_shell=True)
    details, part = _details(arguments, options), open_part(arguments.plan)
    if not arguments.files and not arguments.nonconforming:
        raise InputError("give a FILE of readings, or a count with --nonconforming.")
    samples = read_files(arguments.files, part, options, details.lot)
    counts = counts_given(part, map(_named_counts, arguments.nonconforming))
    with Logbook(only_reads=not arguments.record) as logbook:
        record, *rejected = _judged(arguments, options, part, samples, counts, details, logbook)
        result = result_of(record, samples)
        if not arguments.record and part.follows_standard and _is_readable(logbook):
            queries = unheeded_switches(part, logbook)
            result = replace(
                result, warnings=result.warnings + queries, queries=result.queries + queries
            )
        if arguments.strict and result.queries:
            raise InputError(f"--strict: {' '.join(result.queries)}")
        if arguments.record:
            record = logbook.save(record, *rejected)
            result = result_of(record, samples, logbook)
    data, lines = asdict(result), _lines(record, samples)
    if arguments.record:
        data["id"] = record.id
        if arguments.retest is not None:
            lines.append(resubmission_text(part, len(rejected) or 1))
        lines.append(f"Recorded as lot {details.lot}.")
    report(arguments.json, data, lines, result.warnings)


def receive(arguments: Namespace) -> None:
    """Record that a lot has come in, and print whether to inspect it."""
    result = receive_lot(arguments.plan, Options(vars(arguments), in_shell=True))
    word = "INSPECT" if result.inspect else "SKIP"
    report(arguments.json, asdict(result), [word, result.reason], result.warnings)


def _named_counts(text: str) -> tuple[str | None, list[int]]:
    name, named, counts = text.rpartition("=")
    return name if named else None, Options({"nonconforming": counts}, in_shell=True).several(
        "nonconforming", parse_count
    )


def _lines(record: Record, samples: Samples) -> list[str]:
    lines = [lot_headline(record)] if record.part.has_several else []
    for view in record.views:
        lot, standard = view.lot, view.plan.origin.standard
        own = [
            verdicts.keep_measuring(view.plan) if view.values else "NOT INSPECTED",
            words_of(view.plan).sample_line(view.plan),
        ]
        if lot.decision:
            reasons = words_of(lot.plan).explanation(
                lot.plan, lot.decision, of_characteristic=record.part.has_several
            )
            own = [verdicts.headline(lot.plan, lot.decision), *reasons]
        own += [lookup_line(standard)] if standard else []
        own += [samples[view.at].origin] if view.at in samples else []
        lines += [
            with_characteristic_name(view, own[0]),
            *("  " * record.part.has_several + line for line in own[1:]),
        ]
    return lines + switch_lines(record.part, record.switches)


def _is_readable(logbook: Logbook) -> bool:
    """Whether readable records exist. Without --record, `decide` neither needs nor creates them."""
    with suppress(StorageError):
        return logbook.path.exists() and bool(logbook.subjects())
    return False


def _judged(
    arguments: Namespace,
    options: Options,
    part: Part,
    samples: Samples,
    counts: Counts,
    details: Details,
    logbook: Logbook,
) -> tuple[Record, ...]:
    if not arguments.record:
        blank = blank_record(part, details, logbook if _is_readable(logbook) else None)
        return (judge(blank, details, samples, counts),)
    order = options.choice("switch", SEVERITIES)
    signature = Signature(arguments.by or "", arguments.reason or "") if order else None
    doubt = doubt_about(part, arguments.plan, logbook)
    blank = record_to_keep(part, details, logbook, samples, counts, order, signature, doubt)
    record = judge(blank, details, samples, counts)
    if arguments.retest is None:
        return (record,)
    if not record.background.rejections:
        raise InputError(f"--retest: lot {quoted(details.lot)} of this part was not rejected.")
    retest, *rejected = as_retest(logbook, record, Signature(details.inspector, arguments.retest))
    return retest.reviewed(), *rejected


def lots(arguments: Namespace) -> None:
    """List the recorded lots, printing one at a time so that memory stays flat."""
    with Logbook(only_reads=True) as logbook:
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
    details = details_in(options)
    if arguments.record and not details.is_complete:
        raise InputError("--record needs both --lot and --inspector.")
    if not arguments.record and replace(details, size=None) != Details():
        *others, last = map(options.spelled, TEXT_FIELDS)
        raise InputError(f"{', '.join(others)} and {last} are kept only with --record.")
    for name in ("retest", "switch"):
        if not arguments.record and getattr(arguments, name) is not None:
            raise InputError(f"--{name} is kept only with --record.")
    if len({bool(each) for each in (arguments.switch, arguments.by, arguments.reason)}) > 1:
        raise InputError("--switch, --by and --reason go together.")
    return details


def _lot_json(record: Record) -> dict[str, object]:
    # Released programs know no status for a held or an unsettled lot, so it is open.
    has_query = record.status is Status.HELD or record.status.is_unsettled
    status = Status.OPEN if has_query else record.status
    header, several = record.part.header, record.part.has_several
    return {
        "lot": record.details.lot,
        "decision": None if status in (Status.OPEN, Status.VOID, Status.SKIPPED) else status,
        "measurements": [] if several else _measurements(record),
        "status": status,
        "id": record.id,
        "began": record.events[0].at,
        "inspector": record.details.inspector,
        "supplier": record.details.supplier,
        "part": header.name,
        "characteristic": record.part.subject[1],
        "revision": header.revision,
        "approver": header.approver,
        "lot_size": record.details.size,
        "queries": query_texts(record),
        "disposition": record.disposition,
        "station": record.events[0].station,
        "unsettled": record.status if record.status.is_unsettled else None,
        "characteristics": [_characteristic_json(view) for view in record.views],
        "drawn": record.drawn,
        "receipt": receipt_reason(record) or None,
        **{name: getattr(record.details, name) for name in LATER_FIELDS},
    }


def _characteristic_json(view: Record) -> dict[str, object]:
    decision, standard = view.lot.decision, view.plan.origin.standard
    return {
        "characteristic": view.part.names[view.at],
        "decision": decision and decision.verdict,
        "measurements": _measurements(view),
        "nonconforming": int(sum(view.values)) if view.plan.specification.by_attributes else None,
        "serials": [entry.item for entry in view.entries]
        if any(entry.item for entry in view.entries)
        else None,
        "severity": standard and standard.severity,
        "defect_class": view.plan.specification.defect_class,
        "defect_codes": [each.code for each in view.defects if each.characteristic == view.at],
    }


def _measurements(view: Record) -> list[float]:
    return [] if view.plan.specification.by_attributes else [float(value) for value in view.values]
