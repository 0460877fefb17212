"""The register: a plant's people, gauges, own lot details and letterhead.

It is a list of changes, to which stations only add. Each replaces the last one of the same name.
"""

import hashlib
import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

import msgspec
from msgspec import Struct

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import name_key
from asplan_gui.core.model.specification import check_text
from asplan_gui.records.digests import damage
from asplan_gui.records.events import Role, Signature, SignatureNeededError, now, this_station
from asplan_gui.records.rows import UNSOUND, RawRow, RegisterRow, check_time, columns_of, typed_row
from asplan_gui.records.store import rank_after
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_COLUMNS = columns_of(RegisterRow)


class Named(Struct, frozen=True):
    """Nothing is removed from the register. What is no longer wanted stops being active."""

    name: str
    is_active: bool = True

    def __post_init__(self) -> None:
        check_text(self.name, "name")
        if not self.key:
            raise InputError(tr("Give a name."), "name")

    @property
    def key(self) -> str:
        return name_key(self.name)


class Person(Named, frozen=True):
    """`password` is a salted hash, or "" for somebody who only inspects."""

    badge: str = ""
    role: Role = Role.INSPECTOR
    password: str = ""


class Gauge(Named, frozen=True):
    """`due` is the last day on which its calibration holds."""

    due: date | None = None


class OwnDetail(Named, frozen=True):
    """A lot detail that the plant has named, such as a heat number."""


class Company(Named, frozen=True):
    """The letterhead of reports. `logo` is a PNG file's bytes."""

    logo: bytes = b""

    @property
    def key(self) -> str:
        return "the only one"


# The names are stored.
KINDS: dict[str, type[Named]] = {
    "person": Person,
    "gauge": Gauge,
    "detail": OwnDetail,
    "company": Company,
}
T = TypeVar("T", bound=Named)


class Change(NamedTuple):
    """What an entry became, and when, by whom and at which station that was done."""

    entry: Named
    at: str
    person: str
    station: str


@dataclass(frozen=True)
class Register:
    """`changes` are oldest first, in an order that is the same at every station."""

    changes: tuple[Change, ...] = ()

    def every(self, kind: type[T]) -> list[T]:
        """The entries of one kind as they are now, in the order in which they were first made."""
        entries = (change.entry for change in self.changes)
        return list({each.key: each for each in entries if isinstance(each, kind)}.values())

    def active(self, kind: type[T]) -> list[T]:
        """As `every`, without those that are disabled or were taken off the list."""
        return [each for each in self.every(kind) if each.is_active]

    @cached_property
    def badges(self) -> frozenset[str]:
        """With people on, every name and badge as `name_key` gives it, even the disabled ones."""
        people = self.every(Person) if self.has_people else ()
        return frozenset(name_key(text) for x in people for text in (x.name, x.badge) if text)

    @cached_property
    def has_people(self) -> bool:
        """Whether people are turned on, as they are while some engineer can sign."""
        return any(each.role is Role.ENGINEER for each in self.active(Person))

    def person(self, name_or_badge: str) -> Person | None:
        """The person of this name or badge, if they are not disabled."""
        key, people = name_key(name_or_badge), self.active(Person)
        named = (each for each in people if each.key == key)
        badged = (each for each in people if key and name_key(each.badge) == key)
        return next(named, None) or next(badged, None)

    def permits(self, signature: Signature | None, needed: Role) -> bool:
        """The one rule: with people on, a signature counts only if a password proved its role."""
        return not self.has_people or bool(signature and signature.role.covers(needed))

    def check(self, signature: Signature | None, needed: Role) -> None:
        """Refuse what the rule does not permit."""
        if not self.permits(signature, needed):
            raise SignatureNeededError

    def inspector(self, name_or_badge: str) -> str:
        """The name to record for an inspector. With people on, they must be among them."""
        if not (name_or_badge and self.has_people):
            return name_or_badge
        if (person := self.person(name_or_badge)) is None:
            raise unlisted(name_or_badge)
        return person.name

    @property
    def calibrations(self) -> tuple[tuple[str, date], ...]:
        """Each gauge that has a calibration date, with that date."""
        return tuple((each.name, each.due) for each in self.active(Gauge) if each.due)

    @property
    def company(self) -> Company | None:
        return next(iter(self.active(Company)), None)


def unlisted(name: str) -> InputError:
    """The error for a name or a badge that is nobody's."""
    text = tr("{name} is not on the list of people, or is disabled. Ask an engineer.")
    return InputError(text.format(name=quoted(name)), "by")


def read_register(connection: sqlite3.Connection) -> Register:
    """A row that is not as it was written is damage, and never passed over: it may bar somebody."""
    rows = connection.execute(f"SELECT {_COLUMNS} FROM register ORDER BY rank, id")
    try:
        return Register(tuple(map(_change_in, rows)))
    except UNSOUND:
        raise damage() from None


def add_entries(connection: sqlite3.Connection, entries: Iterable[Named], person: str) -> None:
    """Store each entry as it is to be from now on, inside the caller's transaction."""
    names = {kind: name for name, kind in KINDS.items()}
    for entry in entries:
        (last,) = connection.execute("SELECT max(rank) FROM register").fetchone()
        data, at = msgspec.json.encode(entry).decode(), now()
        content = names[type(entry)], data, at, person, this_station(), rank_after(last, at)
        keep_row(connection, (id_of(content), *content))


def keep_row(connection: sqlite3.Connection, raw: RawRow) -> int:
    """Store a row, and return 1 if it is new. Raises one of `UNSOUND` if it cannot be used."""
    _change_in(raw)
    statement = f"INSERT OR IGNORE INTO register ({_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?)"
    return connection.execute(statement, raw).rowcount


def is_of_a_person(raw: RawRow) -> bool:
    """Whether a stored row changes a person."""
    return KINDS.get(raw[1]) is Person


def id_of(content: Sequence[object]) -> str:
    """A row is named by its other columns, so that damage shows."""
    return hashlib.sha256("\x1f".join(map(str, content)).encode()).hexdigest()


# The bench reads the register for each lot, and a logo is slow to check.
@lru_cache(maxsize=4096)
def _change_in(raw: RawRow) -> Change:
    row = typed_row(raw, RegisterRow)
    check_time(row.at)
    if row.id != id_of(raw[1:]):
        raise ValueError("the row has been changed")
    entry = msgspec.json.decode(row.data, type=KINDS[row.kind])
    return Change(entry, row.at, row.person, row.station)
