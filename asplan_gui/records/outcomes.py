"""What each lot says of its supplier. The index keeps it, so that a scorecard reads no events."""

from typing import NamedTuple

import msgspec

from asplan_gui.core.model.part import name_key
from asplan_gui.records.events import Kind, Status
from asplan_gui.records.record import Record

_COUNTED = (Status.ACCEPT, Status.REJECT, Status.SKIPPED)


class Faults(NamedTuple):
    """The characteristics that rejected a lot, and a defect code for each item that has one."""

    characteristics: list[str]
    codes: list[str]


class Outcome(NamedTuple):
    """`status` is "" for a lot that does not count, and `faults` is JSON, or "" for none.

    The `estimate` rests on so many `items`. `purchase_order` tells deliveries of one lot apart.
    """

    status: str = ""
    estimate: float | None = None
    faults: str = ""
    items: int = 0
    purchase_order: str = ""


class Delivered(NamedTuple):
    """A lot that counts, with its `Outcome`. `time` is in microseconds from 1970."""

    id: str
    lot: str
    lot_key: str
    part: str
    characteristic: str
    supplier: str
    time: int
    status: str
    estimate: float | None
    faults: str
    items: int
    purchase_order: str


def outcome_of(record: Record) -> Outcome:
    """A rejection in any live history counts. A resubmitted lot counts by its first inspection."""
    record = record.rejection or record
    if record.status not in _COUNTED or record.latest(Kind.RETEST):
        return Outcome()
    own = zip(record.part.names, record.characteristics, strict=True)
    failed = [name for name, each in own if each.status is Status.REJECT]
    named = record.part.header.receiving.code_named
    codes = [str(named(each.code) or each.code) for each in record.defects]
    faults = msgspec.json.encode(Faults(failed, codes)).decode() if failed or codes else ""
    order = name_key(record.details.purchase_order)
    sizes = (each.lot.decision.n for each in record.characteristics if each.lot.decision)
    return Outcome(record.status.value, _estimate(record), faults, min(sizes, default=0), order)


def faults_in(lot: Delivered) -> Faults:
    """What was wrong with a lot that has `faults`."""
    return msgspec.json.decode(lot.faults, type=Faults)


def _estimate(record: Record) -> float | None:
    """The estimated fraction nonconforming, summed over the characteristics that have one."""
    lots = (each.lot for each in record.characteristics)
    found = (lot.plan.fraction_nonconforming(lot.decision) for lot in lots if lot.decision)
    estimates = [each for each in found if each is not None]
    return min(sum(estimates), 1.0) if estimates else None
