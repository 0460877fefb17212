"""Lots as a list shows them, and the filter that chooses them."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from asplan_gui.records.events import Status

PAGE = 200
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
Subject = tuple[str, str]


@dataclass(frozen=True)
class Listing:
    """A lot in a list. `began` counts microseconds from 1970, and no two lots share it."""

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

    @property
    def time(self) -> datetime:
        return _EPOCH + self.began * _MICROSECOND


@dataclass(frozen=True)
class Filter:
    """`subject` is a part and its characteristic. `before` is a value of `Listing.began`."""

    text: str = ""
    subject: Subject | None = None
    status: Status | None = None
    since: datetime | None = None
    before: int = 2**62


def moment(time: datetime) -> int:
    """A time as `Listing.began` counts it."""
    return (time - _EPOCH) // _MICROSECOND
