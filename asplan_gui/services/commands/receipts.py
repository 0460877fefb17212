"""Receiving a lot from the shell or the library."""

from dataclasses import dataclass, replace
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.part import name_key
from asplan_gui.files.plan_file import open_part
from asplan_gui.records.details import OWN, TEXT_FIELDS, Details
from asplan_gui.records.events import Status
from asplan_gui.records.register import OwnDetail
from asplan_gui.services.commands.options import Options
from asplan_gui.services.records.history import receipt_reason, status_name
from asplan_gui.services.records.in_force import doubt_about
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.lot_warnings import repeat_warnings
from asplan_gui.services.records.receiving import receive, skipped_before
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr


@dataclass(frozen=True)
class ReceiptResult:
    """Whether a lot that has come in is to be inspected.

    Attributes
    ----------
    inspect : bool
        False only for a lot that is skipped.
    reason : str
        Why.
    id : str
        The lot's record, which `asplan decide --record` and the bench carry on.
    warnings : list of str
        That the lot has a verdict already, or that its number has been seen before.
    """

    inspect: bool
    reason: str
    id: str
    warnings: list[str]


def details_in(options: Options) -> Details:
    """The lot's details, each blank if it is not given."""
    texts = {name: options.one(name, str.strip) or "" for name in TEXT_FIELDS}
    size = options.one("lot_size", lambda text: parse_count(text) if text else None)
    own = options.named("detail" if options.has("detail") else "details")
    return Details(size=size, others=tuple((OWN + k, x) for k, x in own.items() if x), **texts)


def whole_details_in(options: Options) -> Details:
    """As `details_in`, for a lot that is to be recorded."""
    if not (details := details_in(options)).is_complete:
        raise InputError(f"give both {options.spelled('lot')} and {options.spelled('inspector')}.")
    return details


def as_registered(details: Details, logbook: Logbook) -> Details:
    """The details with the register's names: the inspector's for a badge, and each own detail's."""
    register = logbook.register()
    known = {each.key: each.name for each in register.active(OwnDetail)}
    for name in (each for each in details.own if name_key(each) not in known):
        raise InputError(
            f"the plant has no lot detail {quoted(name)}. It has: "
            f"{', '.join(known.values()) or 'none'}. Add it in the window, under Station."
        )
    others = tuple((OWN + known[name_key(name)], text) for name, text in details.own.items())
    return replace(details, inspector=register.inspector(details.inspector), others=others)


def receive_lot(path: Path, options: Options) -> ReceiptResult:
    """Record the lot under the plan in this file, unless it has been received already."""
    part, details = open_part(path), whole_details_in(options)
    with Logbook() as logbook:
        details = as_registered(details, logbook)
        known = {each.id for each in logbook.with_number(details.lot)}
        record = receive(part, details, logbook, doubt_about(part, path, logbook))
        warnings = repeat_warnings(logbook, record)
    if record.status is Status.SKIPPED and record.id in known:
        warnings.append(skipped_before(record))
    if record.status not in (Status.OPEN, Status.SKIPPED):
        text = tr("This lot has been inspected before: {status}.")
        warnings.append(text.format(status=status_name(record.status)))
    reason = receipt_reason(record) or tr("Its inspection was begun without a draw.")
    if part.header.receiving.skip_lot is None and not record.receipt:
        reason = tr("This plan has no skip-lot, so every lot is inspected.")
    return ReceiptResult(record.status is not Status.SKIPPED, reason, record.id, warnings)
