"""Records as plain rows, in which they pass between a station, a backup and the plant."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import accumulate
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta, Struct

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.changes import Change
from asplan_gui.core.model.numbers import check_number
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.records import event_data
from asplan_gui.records.branches import Link
from asplan_gui.records.details import FIRST_FIELDS, Details
from asplan_gui.records.dispositions import Disposal
from asplan_gui.records.events import Event, Kind, now, this_station
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr
from asplan_gui.text.queries import changes_text

_Name = Annotated[str, Meta(min_length=1, max_length=200)]
_Text = Annotated[str, Meta(max_length=10_000_000)]
_Count = Annotated[int, Meta(ge=0, le=10_000_000)]
# What a row that is not sound can raise while it is checked.
UNSOUND = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, InputError)
RawRow = tuple[Any, ...]
# A first fetch looks up millions, and an enum's own look-up is slow.
_KINDS = {kind.value: kind for kind in Kind}
_WITH_A_VALUE = frozenset((Kind.READING, Kind.CORRECTION, Kind.CONFIRMATION))
_WITH_A_POSITION = _WITH_A_VALUE | {Kind.WITHDRAWAL, Kind.VERDICT}


class EventRow(Struct, array_like=True):
    """In the order of the table's columns."""

    lot_id: _Name
    number: _Count
    id: _Name
    at: _Name
    kind: str
    person: _Text
    reason: _Text
    position: _Count | None
    typed: _Text
    value: _Name | None
    data: _Text
    parent: _Name | None
    station: _Text
    check_number: _Count
    item: _Text


class LotRow(Struct, array_like=True):
    """In the order of the table's columns."""

    id: _Name
    plan_id: _Name
    rank: int


class PublicationRow(Struct, array_like=True):
    """Makes a plan its part's current one, until a publication of a higher rank replaces it."""

    id: _Name
    plan_id: _Name
    at: _Name
    person: _Text
    station: _Text
    rank: int


class RegisterRow(Struct, array_like=True):
    """One change to the register. `data` is the JSON of an entry of this `kind`."""

    id: _Name
    kind: _Name
    data: _Text
    at: _Name
    person: _Text
    station: _Text
    rank: int


Row = TypeVar("Row", EventRow, LotRow, PublicationRow, RegisterRow)


@dataclass(frozen=True)
class Place:
    """How far a table of events has been read. The id shows whether it is still that table."""

    sequence: int = 0
    id: str = ""


@dataclass(frozen=True)
class Batch:
    """Unchecked rows, with the lots and plans that they need. `end` is the last event's place."""

    events: list[RawRow] = field(default_factory=list)
    lots: list[RawRow] = field(default_factory=list)
    plans: dict[str, str] = field(default_factory=dict)
    publications: list[RawRow] = field(default_factory=list)
    register: list[RawRow] = field(default_factory=list)
    end: Place = field(default_factory=Place)


def columns_of(kind: type[Struct]) -> str:
    """The row type's column names, as a list for SQL."""
    return ", ".join(kind.__struct_fields__)


def typed_row(raw: RawRow, kind: type[Row]) -> Row:
    """Raises one of `UNSOUND` if a field has the wrong type or size."""
    return msgspec.convert(raw, kind)


def check_time(text: str) -> None:
    """Raises one of `UNSOUND` unless it is a time that every system can show."""
    time = datetime.fromisoformat(text)
    if time.tzinfo is None or not 1970 <= time.year < 3000:
        raise ValueError("not a time")


def link_of(row: RawRow) -> Link:
    """The event in a row of `EVENT_COLUMNS`."""
    _, number, name, at, kind, person, reason, position, typed, value, data, parent, *rest = row
    value = None if value is None else Decimal(value)
    event = Event(_kind(kind), position, typed, value, data, person, reason, at, name, *rest)
    return Link(event, number, parent)


def _kind(stored: str) -> Kind:
    try:
        return _KINDS[stored]
    except KeyError:
        message = tr("This lot was changed by a newer ASPlan. Update ASPlan to open it.")
        raise StorageError(message) from None


def checked_link(raw: RawRow, part: Part) -> Link:
    """The row's event. Raises one of `UNSOUND` unless every later reader can rely on it."""
    row = typed_row(raw, EventRow)
    kind, plan = _KINDS[row.kind], part.characteristics[row.check_number]
    check_time(row.at)
    figures = msgspec.json.decode(row.data) if row.data else {}
    event = (link := link_of(raw)).event
    value = None if event.value is None else check_number(event.value)
    has_value, has_position = kind in _WITH_A_VALUE, kind in _WITH_A_POSITION
    if (has_value and value is None) or (has_position and row.position is None):
        raise ValueError("a field is missing")
    if has_value and value is not None:
        _check_items(event, value, plan)
    elif kind is Kind.VERDICT:
        event_data.lot_in(event, plan)
        event_data.unanswered_in(row.data)
        float(figures.get("estimate", 0))
        msgspec.convert(figures["version"], str)
    elif kind is Kind.DETAILS:
        Details.from_json(row.data)
    elif kind is Kind.QUERIES:
        event_data.queries_in(event)
    elif kind is Kind.LEVEL_CONFIRMED:
        event_data.level_in(row.data)
    elif kind is Kind.PLAN_CONFIRMED:
        changes_text([Change(**each) for each in json.loads(row.data)])
    elif kind is Kind.DISPOSITION:
        Disposal.from_event(row.typed, row.data)
    elif kind is Kind.GAUGE_CONFIRMED:
        event_data.names_in(row.data)
    elif kind is Kind.SETTLEMENT:
        msgspec.json.decode(row.data, type=list[str])
    elif kind is Kind.RECEIPT:
        event_data.receipt_in(row.data)
    elif kind is Kind.DEFECTS:
        if not all(0 <= at < len(part.names) for at, _, _ in event_data.defects_in(row.data)):
            raise ValueError("a defect of no characteristic")
    elif kind is Kind.DRAW:
        event_data.drawn_in(row.data)
    elif kind is Kind.SEVERITY and not all(
        at >= 0 and part.characteristics[at].origin.standard
        for at in event_data.switches_in(row.data)
    ):
        raise ValueError("a severity without a standard")
    return link


def _check_items(event: Event, value: Decimal, plan: Plan) -> None:
    by_attributes = plan.specification.by_attributes
    if not 1 <= event.items <= (plan.cumulative_sizes[-1] if by_attributes else 1):
        raise ValueError("more items than the plan takes")
    most = event.items if plan.specification.is_pass_or_fail else value
    if by_attributes and not (value == int(value) and 0 <= value <= most):
        raise ValueError("no count of those items")


def is_beyond_version_2(batch: Batch) -> bool:
    """Whether release 0.2 would take any of the rows, which are this station's own, for damage."""
    if any(json.loads(file)["version"] > 2 for file in batch.plans.values()):
        return True
    files = {lot_id: batch.plans[plan_id] for lot_id, plan_id, _ in batch.lots}
    return any(_is_new(row := EventRow(*raw), files[row.lot_id]) for raw in batch.events)


def _is_new(row: EventRow, file: str) -> bool:
    if row.kind == Kind.DETAILS:
        return bool(json.loads(row.data).keys() != set(FIRST_FIELDS))
    if row.kind == Kind.VERDICT and '"count"' in row.data:
        sizes = (stage["n"] for stage in json.loads(file)["checks"][row.check_number]["stages"])
        return row.position not in accumulate(sizes)
    return False


def loss_row(lot_id: str, number: int) -> RawRow:
    """A `loss` event, which marks the lot's event of this number as missing."""
    name, kind = f"loss {number} {lot_id}"[:200], Kind.LOSS.value
    return (
        lot_id,
        number,
        name,
        now(),
        kind,
        "",
        "",
        None,
        "",
        None,
        "",
        None,
        this_station(),
        0,
        "",
    )
