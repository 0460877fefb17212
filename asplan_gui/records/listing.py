"""Lots as a list shows them, and the filter that chooses them."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from enum import StrEnum

from asplan_gui.records.events import Status

PAGE = 200
HIGHEST_RANK = 2**61
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_TAG = "HOLD"
Subject = tuple[str, str]


class Sort(StrEnum):
    """What a list can be sorted by."""

    BEGAN = "began"
    LOT = "lot"
    STATUS = "status"
    PART = "part"
    SUPPLIER = "supplier"
    INSPECTOR = "inspector"
    DISPOSITION = "disposition"
    STATION = "station"


@dataclass(frozen=True)
class Listing:
    """A lot in a list. No two share `began`, which orders them whatever the clocks did.

    `station` names each station that worked on the lot. `at` is its time in microseconds from 1970.
    `disposition` is "" if the lot has none.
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
    disposition: str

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
    `part` takes every characteristic of the part.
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
    awaits_disposition: bool = False
    part: str | None = None


def tag_code(lot_id: str) -> str:
    """What a hold tag's bar code says: the random end of the record's id, which fits a label."""
    return _TAG + lot_id[-12:].upper()


def id_end_in(text: str) -> str:
    """The end of the id that a hold tag's bar code gives, or "" for any other text."""
    found = re.fullmatch(f"{_TAG}([0-9a-f]{{12}})", text.strip(), re.IGNORECASE)
    return found[1].lower() if found else ""


def time_of(microseconds: int) -> datetime:
    """The inverse of `moment`."""
    return _EPOCH + microseconds * _MICROSECOND


def midnight(day: date) -> datetime:
    """The start of a day on this computer's clock."""
    return datetime(day.year, day.month, day.day).astimezone()


def moment(time: datetime) -> int:
    """A time in microseconds from 1970."""
    return (time - _EPOCH) // _MICROSECOND
