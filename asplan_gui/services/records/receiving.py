"""Whether a lot that comes in is inspected or skipped. The answer is given once, and recorded."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from random import SystemRandom

from asplan_gui.core.inspection.queries import Query
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.standard import Severity
from asplan_gui.core.schemes.skipping import LONGEST_GAP, Cause, Receipt, drawn
from asplan_gui.records.details import Details
from asplan_gui.records.events import Status, now
from asplan_gui.records.record import Record
from asplan_gui.services.records.history import local_time
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.switching import new_lot
from asplan_gui.text.language import tr

# Another station may have rejected one of the supplier's lots meanwhile.
LONGEST_OUT_OF_SYNC = timedelta(hours=24)
_STRICTER = (Severity.TIGHTENED, Severity.DISCONTINUED)


def receive(part: Part, details: Details, logbook: Logbook, doubt: Query | None = None) -> Record:
    """The stored record of a lot that has come in. It is a new one unless the lot came before."""
    known = [
        each
        for each in _same_number(logbook, part, details.lot)
        if each.status is not Status.VOID and is_same_delivery(each, details)
    ]
    if known:
        # Two stations that had not synced may each have drawn it.
        return min(known, key=lambda each: each.status is Status.SKIPPED)
    record = replace(new_lot(part, details, logbook, doubt=doubt), holds_verdict=False)
    return logbook.save(with_receipt(record.reviewed(), logbook))


def is_same_delivery(record: Record, details: Details) -> bool:
    """Whether a lot of this number that comes in now, with these details, is that one."""
    age = datetime.fromisoformat(now()) - datetime.fromisoformat(record.events[0].at)
    return record.details.may_be(details) and abs(age) <= LONGEST_GAP


def skipped_before(record: Record) -> str:
    """The warning for a skipped lot that is scanned again, which may be a further delivery."""
    return tr(
        "This lot was skipped on {time}, and keeps that answer. If more of it has come since, "
        "inspect it anyway."
    ).format(time=local_time(record.events[0].at))


def with_receipt(record: Record, logbook: Logbook) -> Record:
    """A new record with its answer. Show that only once it is stored, or it could be redrawn."""
    if (receipt := before_the_draw(record, logbook)) is None:
        return record
    if receipt.cause is not Cause.DRAWN:
        return record.with_receipt(receipt)
    if record.has_readings:
        return record.with_receipt(Receipt(Cause.ANYWAY))
    others = [
        x for x in _same_number(logbook, record.part, record.details.lot) if x.id != record.id
    ]
    return record.with_receipt(
        _as_before(record, others) if others else drawn(receipt, SystemRandom())
    )


def before_the_draw(record: Record, logbook: Logbook) -> Receipt | None:
    """What its supplier has earned a new lot, or None if the plan has no skip-lot."""
    if (skip_lot := record.part.header.receiving.skip_lot) is None:
        return None
    cause = _doubt_about(record, logbook)
    return Receipt(cause) if cause else logbook.skip_lot_standing(record, skip_lot)


def _doubt_about(record: Record, logbook: Logbook) -> Cause | None:
    if not record.details.supplier.strip():
        return Cause.NO_SUPPLIER
    if any(each.severity in _STRICTER for each in record.switches.values()):
        return Cause.TIGHTENED
    if record.background.doubt:
        return Cause.PLAN_IN_DOUBT
    return Cause.OUT_OF_SYNC if logbook.is_out_of_sync(LONGEST_OUT_OF_SYNC) else None


def _as_before(record: Record, others: Sequence[Record]) -> Receipt:
    """The answer for a lot number that has a record, if only a void one. It is never a new draw."""
    were_skipped = all(
        each.status is Status.VOID
        and each.is_to_skip
        and not each.has_readings
        and is_same_delivery(each, record.details)
        for each in others
    )
    return others[0].receipt if were_skipped and others[0].receipt else Receipt(Cause.SEEN_BEFORE)


def _same_number(logbook: Logbook, part: Part, lot: str) -> list[Record]:
    found = logbook.load_each(logbook.with_number(lot))
    return [
        each
        for each in found
        if each.part.header.is_of_same_part(part.header) or each.part.subject == part.subject
    ]
