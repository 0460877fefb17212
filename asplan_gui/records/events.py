"""The things that happen to a lot, and the values that they carry."""

import json
import os
import re
import socket
import time
import uuid
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Decimal
from enum import StrEnum

from asplan_gui.core.errors import InputError
from asplan_gui.text.language import tr


class Kind(StrEnum):
    """What an event is. The values are stored."""

    DETAILS = "details"
    READING = "reading"
    CORRECTION = "correction"
    WITHDRAWAL = "withdrawal"
    CONFIRMATION = "confirmation"
    VERDICT = "verdict"
    VOID = "void"
    QUERIES = "queries"
    LEVEL_CONFIRMED = "level_confirmed"
    PLAN_CONFIRMED = "plan_confirmed"
    # A signed leave to use the gauges that it names, although their calibration is overdue.
    GAUGE_CONFIRMED = "gauge_confirmed"
    RETEST = "retest"
    RETESTED = "retested"
    DISPOSITION = "disposition"
    SETTLEMENT = "settlement"
    # The severity that applies to each characteristic by a standard, and why. It may be signed for.
    SEVERITY = "severity"
    # The numbers of the items to pull.
    DRAW = "draw"
    # Under skip-lot: whether the lot is to be inspected, and why. The latest stands.
    RECEIPT = "receipt"
    # Every defect code that the lot's failed items now have.
    DEFECTS = "defects"
    # The lot is known to have had an event of this number, which is missing.
    LOSS = "loss"

    @property
    def is_of_a_characteristic(self) -> bool:
        """Whether such an event belongs to one characteristic, and not to the lot as a whole."""
        return self in _OF_A_CHARACTERISTIC


_OF_A_CHARACTERISTIC = frozenset(
    (
        Kind.READING,
        Kind.CORRECTION,
        Kind.WITHDRAWAL,
        Kind.CONFIRMATION,
        Kind.VERDICT,
        Kind.QUERIES,
        Kind.LEVEL_CONFIRMED,
    )
)


class Status(StrEnum):
    """Where a lot stands. A held one has a query that nobody has answered."""

    OPEN = "open"
    HELD = "held"
    NEXT_SAMPLE = "next_sample"
    ACCEPT = "accept"
    REJECT = "reject"
    SKIPPED = "skipped"
    VOID = "void"
    CONFLICT = "conflict"
    INCOMPLETE = "incomplete"

    @property
    def is_open(self) -> bool:
        """Whether the lot still awaits its final verdict."""
        return self in (Status.OPEN, Status.HELD, Status.NEXT_SAMPLE)

    @property
    def is_unsettled(self) -> bool:
        """Whether the lot has several histories, or one with a gap, and so no verdict."""
        return self in (Status.CONFLICT, Status.INCOMPLETE)


class Role(StrEnum):
    """What a person may sign for. Each may do all that those before it may. Values are stored."""

    INSPECTOR = "inspector"
    SUPERVISOR = "supervisor"
    ENGINEER = "engineer"

    def covers(self, needed: "Role") -> bool:
        """Whether somebody in this role may do what the other may."""
        return list(Role).index(self) >= list(Role).index(needed)


@dataclass(frozen=True)
class Signature:
    """Who makes a change, and why. `role` is what their password has proved them to be."""

    person: str
    reason: str
    role: Role = Role.INSPECTOR

    def __post_init__(self) -> None:
        # A badge number may be a name, but what a gauge types is neither a name nor a reason.
        is_reading = re.fullmatch(r"[-+]?[0-9]*[.,][0-9]+", self.person.strip())
        if is_reading or not self.person.strip() or not any(map(str.isalpha, self.reason)):
            raise SignatureNeededError


class SignatureNeededError(InputError):
    """The change was not made. Ask for a signature, and try it again with that."""

    def __init__(self) -> None:
        super().__init__(tr("This change needs a name and a reason."))


def new_id() -> str:
    """An id that is unique across stations: a version 7 UUID, which begins with the time.

    Nothing may rely on that order. It only keeps new rows together in the indexes, which makes
    storing many of them several times quicker.
    """
    milliseconds, chance = time.time_ns() // 10**6 % 2**48, uuid.uuid4().hex
    return str(uuid.UUID(f"{milliseconds:012x}7{chance[13:]}"))


@dataclass(frozen=True)
class Event:
    """One thing that happened to a lot.

    `position` is a reading's index, the first index withdrawn, or the number of readings judged.
    `characteristic` is an index from 0, and `item` the serial number of the item that was read.
    """

    kind: Kind
    position: int | None = None
    typed: str = ""
    value: Decimal | None = None
    data: str = ""
    person: str = ""
    reason: str = ""
    at: str = ""
    id: str = field(default_factory=new_id)
    station: str = ""
    characteristic: int = 0
    item: str = ""

    @property
    def items(self) -> int:
        """How many items a reading covers. Only a count covers more than one."""
        return int(json.loads(self.data)["items"]) if '"items"' in self.data else 1


def now() -> str:
    """The current UTC time in ISO format, as events store it."""
    return datetime.now(UTC).isoformat(timespec="microseconds")


def this_station() -> str:
    """The computer's name, unless ASPLAN_STATION gives another."""
    return os.environ.get("ASPLAN_STATION", "").strip()[:200] or socket.gethostname()
