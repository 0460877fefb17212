"""Judging a lot and recording it, from the shell or the library."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.queries import QueryKind
from asplan_gui.core.model.part import Part
from asplan_gui.records.details import Details
from asplan_gui.records.events import Kind, Role, Signature
from asplan_gui.records.record import Record
from asplan_gui.services.commands.judging import (
    Counts,
    check_unqueried,
    judge,
    record_to_keep,
    result_of,
    with_given,
)
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.plan_options import SEVERITIES
from asplan_gui.services.commands.receipts import as_registered
from asplan_gui.services.commands.results import LotResult, PartResult
from asplan_gui.services.inspection.importing import Samples
from asplan_gui.services.records.in_force import doubt_about
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.lot_warnings import as_retest
from asplan_gui.text.figures import quoted
from asplan_gui.text.queries import query_text


def record_lot(
    path: Path, part: Part, details: Details, samples: Samples, counts: Counts, options: Options
) -> tuple[Record, LotResult | PartResult]:
    """Judge the lot by the `part` in the file at `path`, and store it."""
    by, reason = (options.one(name, str) or "" for name in ("by", "reason"))
    sign = cache(partial(options.signature, Role.SUPERVISOR))
    with Logbook() as logbook:
        details, order = as_registered(details, logbook), options.choice("switch", SEVERITIES)
        signature = sign(by, reason) if order else None
        doubt = doubt_about(part, path, logbook)
        blank = record_to_keep(part, details, logbook, samples, counts, order, signature, doubt)
        blank = _signed_for(with_given(blank, details), partial(sign, by, reason), options)
        record, rejected = judge(blank, details, samples, counts), list[Record]()
        if (why := options.one("retest", str)) is not None:
            if not record.background.rejections:
                text = f"lot {quoted(details.lot)} of this part was not rejected."
                raise InputError(f"{options.spelled('retest')}: {text}", "retest")
            record, *rejected = as_retest(logbook, record, sign(by or details.inspector, why))
            record = record.reviewed()
        check_unqueried(result_of(record, samples), options)
        record = logbook.save(record, *rejected)
        return record, replace(result_of(record, samples, logbook), id=record.id)


def _signed_for(record: Record, sign: Callable[[], Signature], options: Options) -> Record:
    """Answer the queries that take a signature at the bench. With people on, none may stay open."""
    queries = [
        each
        for each in record.lot_queries(record.latest(Kind.PLAN_CONFIRMED) is not None)
        if each.kind is not QueryKind.PLAN_CHANGED or record.passes_over_approval
    ]
    for query in queries if record.background.has_people else ():
        how = "retest" if query.kind is QueryKind.REJECTED_BEFORE else "reason"
        if not options.has(how):
            raise InputError(
                f"{query_text(query, record.lot)} Nothing was recorded. A supervisor can sign for "
                f"it with {options.spelled('by')} and {options.spelled(how)}."
            )
    kinds = {each.kind for each in queries if options.has("reason")} - {QueryKind.REJECTED_BEFORE}
    if options.has("reason") and not (kinds or options.has("switch")):
        names = (options.spelled(name) for name in ("by", "reason", "switch"))
        text = "{} and {} go together with {}, an overdue gauge or a plan that is not approved."
        raise InputError(text.format(*names), "reason")
    if QueryKind.GAUGE_OVERDUE in kinds:
        record = record.with_gauges_confirmed(sign())
    return record.with_plan_confirmed(sign()) if QueryKind.PLAN_CHANGED in kinds else record
