"""Judging a lot and recording it, from the shell or the library."""

from dataclasses import replace
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part
from asplan_gui.records.details import Details
from asplan_gui.records.events import Role
from asplan_gui.records.record import Record
from asplan_gui.services.commands.judging import (
    Counts,
    check_unqueried,
    judge,
    record_to_keep,
    result_of,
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


def record_lot(
    path: Path, part: Part, details: Details, samples: Samples, counts: Counts, options: Options
) -> tuple[Record, LotResult | PartResult]:
    """Judge the lot by the `part` in the file at `path`, and store it."""
    by, reason = (options.one(name, str) or "" for name in ("by", "reason"))
    with Logbook() as logbook:
        details, order = as_registered(details, logbook), options.choice("switch", SEVERITIES)
        signature = options.signature(Role.SUPERVISOR, by, reason) if order else None
        doubt = doubt_about(part, path, logbook)
        blank = record_to_keep(part, details, logbook, samples, counts, order, signature, doubt)
        record, rejected = judge(blank, details, samples, counts), list[Record]()
        if (why := options.one("retest", str)) is not None:
            if not record.background.rejections:
                text = f"lot {quoted(details.lot)} of this part was not rejected."
                raise InputError(f"{options.spelled('retest')}: {text}", "retest")
            signature = options.signature(Role.SUPERVISOR, by or details.inspector, why)
            record, *rejected = as_retest(logbook, record, signature)
            record = record.reviewed()
        check_unqueried(result_of(record, samples), options)
        record = logbook.save(record, *rejected)
        return record, replace(result_of(record, samples, logbook), id=record.id)
