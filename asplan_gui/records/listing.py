"""Lots as a list shows them, and the filter that chooses them."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import StrEnum

from asplan_gui.records.events import Status

PAGE = 200
HIGHEST_RANK = 2**61
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
Subject = tuple[str, str]


class Sort(StrEnum):
    """What a list can be sorted by."""

    BEGAN = "began"
    LOT = "lot"
    STATUS = "status"
    PART = "part"
    SUPPLIER = "supplier"
    INSPECTOR = "inspector"
    STATION = "station"


@dataclass(frozen=True)
class Listing:
    """A lot in a list. No two share `began`, which orders them whatever the clocks did.

    `station` names each station that worked on the lot. `at` is its time in microseconds from 1970.
    """

    began: int
    id: str
    lot: str
    part: str
    characteristic: str
    supplier: str
    inspector: str
    status: Status
    readings: int
    q: float | None
    station: str
    at: int

    @property
    def subject(self) -> Subject:
        return self.part, self.characteristic

    @property
    def time(self) -> datetime:
        return time_of(self.at)


@dataclass(frozen=True)
class Filter:
    """`subject` is a part and its characteristic. `before` is a value of `Listing.began`.

    Lots are in the order of the field `sort`, and the first `skip` of them are left out.
    """

    text: str = ""
    subject: Subject | None = None
    status: Status | None = None
    since: datetime | None = None
    before: int = 2**62
    until: datetime | None = None
    supplier: str | None = None
    station: str | None = None
    sort: Sort = Sort.BEGAN
    ascending: bool = False
    skip: int = 0


def time_of(microseconds: int) -> datetime:
    """The inverse of `moment`."""
    return _EPOCH + microseconds * _MICROSECOND


def moment(time: datetime) -> int:
    """A time in microseconds from 1970."""
    return (time - _EPOCH) // _MICROSECOND
