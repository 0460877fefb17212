"""The commands `decide` and `receive`."""

from argparse import Namespace
from contextlib import suppress
from dataclasses import asdict, replace

from asplan_gui.cli.output import report
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import open_part
from asplan_gui.records.details import TEXT_FIELDS, Details
from asplan_gui.records.record import Record
from asplan_gui.services.commands.judging import (
    Counts,
    blank_record,
    check_unqueried,
    judge,
    result_of,
)
from asplan_gui.services.commands.lot_files import counts_given, read_files
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.receipts import details_in, receive_lot
from asplan_gui.services.commands.recording import record_lot
from asplan_gui.services.commands.results import LotResult, PartResult
from asplan_gui.services.inspection.importing import Samples
from asplan_gui.services.records.history import (
    lot_headline,
)
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.lot_warnings import (
    with_characteristic_name,
)
from asplan_gui.services.records.switching import unheeded_switches
from asplan_gui.system.errors import StorageError
from asplan_gui.text import verdicts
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
    if arguments.record:
        record, result = record_lot(arguments.plan, part, details, samples, counts, options)
    else:
        record, result = _unrecorded(part, samples, counts, details)
        check_unqueried(result, options)
    lines = _lines(record, samples)
    if arguments.retest is not None:
        lines.append(resubmission_text(part, len(record.background.rejections)))
    lines += [f"Recorded as lot {details.lot}."] * arguments.record
    report(arguments.json, asdict(result), lines, result.warnings)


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


def _unrecorded(
    part: Part, samples: Samples, counts: Counts, details: Details
) -> tuple[Record, LotResult | PartResult]:
    with Logbook(only_reads=True) as logbook:
        known = logbook if _is_readable(logbook) else None
        record = judge(blank_record(part, details, known), details, samples, counts)
        queries = unheeded_switches(part, logbook) if known and part.follows_standard else []
    result = result_of(record, samples)
    return record, replace(
        result, warnings=result.warnings + queries, queries=result.queries + queries
    )


def _details(arguments: Namespace, options: Options) -> Details:
    details = details_in(options)
    if arguments.record and not details.is_complete:
        raise InputError("--record needs both --lot and --inspector.")
    if not arguments.record and replace(details, size=None) != Details():
        *others, last = map(options.spelled, (*TEXT_FIELDS, "detail"))
        raise InputError(f"{', '.join(others)} and {last} are kept only with --record.")
    for name in ("retest", "switch"):
        if not arguments.record and getattr(arguments, name) is not None:
            raise InputError(f"--{name} is kept only with --record.")
    by, reason = arguments.by, arguments.reason
    is_whole = bool(by and reason and arguments.record)
    if not is_whole and (arguments.switch or reason or (by and arguments.retest is None)):
        raise InputError("--switch, --by and --reason go together.")
    return details
