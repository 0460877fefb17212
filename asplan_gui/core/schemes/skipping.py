"""Whether a lot may be skipped, from its supplier's lots before it (Dodge's SkSP-2)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum
from fractions import Fraction
from random import Random

from asplan_gui.core.model.receiving import SkipLot

LONGEST_GAP, LONGEST_WAIT = timedelta(days=90), timedelta(days=14)


class Cause(StrEnum):
    """Why a lot is inspected or skipped. The values are stored."""

    DRAWN = "drawn"
    TOO_FEW = "too_few"
    # An earlier lot began the count anew.
    REJECTED = "rejected"
    OTHER_PLAN = "other_plan"
    TIGHTENED = "tightened"
    UNSETTLED = "unsettled"
    GAP = "gap"
    # These concern the lot itself.
    NO_SUPPLIER = "no_supplier"
    OUT_OF_SYNC = "out_of_sync"
    PLAN_IN_DOUBT = "plan_in_doubt"
    SEEN_BEFORE = "seen_before"
    DETAILS_CHANGED = "details_changed"
    ANYWAY = "anyway"


@dataclass(frozen=True)
class Receipt:
    """What was said when a lot came in.

    So many lots in a row had been `accepted`, since any `lot` that began the count anew. `share` is
    the chance that the lot had of being drawn for inspection.
    """

    cause: Cause
    accepted: int = 0
    lot: str = ""
    share: str = "1"
    inspect: bool = True


@dataclass(frozen=True)
class Delivery:
    """An earlier lot. It either `counts` as accepted, `ends` skipping, or does neither.

    One that `is_waiting` to be inspected ends skipping once it has waited too long.
    """

    lot: str
    time: datetime
    counts: bool = False
    ends: Cause | None = None
    is_waiting: bool = False


def standing(skip_lot: SkipLot, deliveries: Iterable[Delivery], now: datetime) -> Receipt:
    """The receipt before any draw. `deliveries` are newest first, and are read only as needed."""
    found, later = Receipt(Cause.TOO_FEW), now
    for each in deliveries:
        # A lot from the future means that some clock is wrong, which may hide a gap.
        cause = Cause.GAP if abs(later - each.time) > LONGEST_GAP else each.ends
        if not cause and each.is_waiting and now - each.time > LONGEST_WAIT:
            cause = Cause.UNSETTLED
        if cause:
            found = replace(found, cause=cause, lot=each.lot)
            break
        found, later = replace(found, accepted=found.accepted + each.counts), each.time
        if found.accepted == skip_lot.clearance * len(skip_lot.shares):
            break
    share = skip_lot.share_after(found.accepted)
    return found if share == 1 else Receipt(Cause.DRAWN, found.accepted, share=str(share))


def drawn(receipt: Receipt, chance: Random) -> Receipt:
    """The receipt after the draw, which only a lot that may be skipped has."""
    share = Fraction(receipt.share)
    return replace(receipt, inspect=chance.randrange(share.denominator) < share.numerator)
