"""A supplier's earlier lots of a part, as skip-lot counts them."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import datetime
from itertools import islice

from asplan_gui.core.model.changes import rule_changes
from asplan_gui.core.model.part import Part, name_key
from asplan_gui.core.model.standard import Severity
from asplan_gui.core.schemes.skipping import Cause, Delivery
from asplan_gui.records.database import Database
from asplan_gui.records.events import Kind, Status
from asplan_gui.records.listing import time_of
from asplan_gui.records.precedent import EarlierLot, LotEvents, earlier_lots

# Enough for the longest clearance at both levels, with the least share of lots inspected.
_MOST_LOTS, _MOST_REJECTIONS = 5000, 50
_JUDGED = "SELECT max(at) FROM events WHERE lot_id = ? AND kind = 'verdict'"


def deliveries(database: Database, part: Part, supplier: str, but: str) -> Iterator[Delivery]:
    """The supplier's lots, newest first, without the lot `but`. Each is read only when asked for.

    A bad lot that names no supplier may be this one's, and so is among them.
    """
    with database.reading() as connection:
        with closing(earlier_lots(connection, part, but)) as every:
            theirs = (
                lot
                for lot in every
                if name_key(lot.supplier) == name_key(supplier)
                or (_ends_skipping(lot) and not lot.supplier.strip())
            )
            lots = list(islice(theirs, _MOST_LOTS))
        # An old lot may be rejected long after it came in, as when a skipped one is inspected.
        rejected = [lot for lot in lots if lot.status == Status.REJECT][:_MOST_REJECTIONS]
        last_rejection = max(((_judged(connection, x), x.lot) for x in rejected), default=None)
        yield from _as_deliveries(connection, part, lots, last_rejection)


def _as_deliveries(
    connection: sqlite3.Connection,
    part: Part,
    lots: Sequence[EarlierLot],
    last_rejection: tuple[datetime, str] | None,
) -> Iterator[Delivery]:
    # Only a lot's first record counts, since a lot that comes again is resubmitted.
    firsts = {name_key(lot.lot): lot.id for lot in lots}
    for lot in lots:
        time = time_of(lot.time)
        if lot.status != Status.ACCEPT:
            is_waiting = Status(lot.status).is_open
            yield Delivery(lot.lot, time, ends=_ends_skipping(lot), is_waiting=is_waiting)
        elif last_rejection and _judged(connection, lot) < last_rejection[0]:
            yield Delivery(last_rejection[1], time, ends=Cause.REJECTED)
        else:
            events = LotEvents.of(connection, lot)
            is_first = firsts[name_key(lot.lot)] == lot.id and (Kind.RETEST, 0) not in events.latest
            yield Delivery(lot.lot, time, is_first, _unlike(part, events))


def _ends_skipping(lot: EarlierLot) -> Cause | None:
    # A sample that looks bad must not be put by while the supplier's next lots are skipped.
    is_begun = Status(lot.status).is_open and lot.readings
    if is_begun or lot.status == Status.HELD or Status(lot.status).is_unsettled:
        return Cause.UNSETTLED
    return Cause.REJECTED if lot.status == Status.REJECT else None


def _unlike(part: Part, accepted: LotEvents) -> Cause | None:
    """Why a lot that was accepted says nothing for the lots under today's plan."""
    then = accepted.part
    if then.header.revision != part.header.revision or rule_changes(then, part):
        return Cause.OTHER_PLAN
    is_tightened = any(each.severity is Severity.TIGHTENED for each in then.standards.values())
    return Cause.TIGHTENED if is_tightened else None


def _judged(connection: sqlite3.Connection, lot: EarlierLot) -> datetime:
    (at,) = connection.execute(_JUDGED, [lot.id]).fetchone()
    return datetime.fromisoformat(at) if at else time_of(lot.time)
