"""Two histories of a lot become one by themselves if neither contradicts the other.

One history gets copies of the other's events, and a settlement that names nobody. The new rows
follow from the old ones alone, so stations that join the same histories write the same rows.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

from asplan_gui.records.details import FIRST_FIELDS
from asplan_gui.records.events import Event, Kind
from asplan_gui.records.record import Record

_LINKS = (Kind.RETEST, Kind.RETESTED)


def joined(record: Record) -> Record | None:
    """The record with one rival history joined to the one on show, or None if none can be."""
    ours = record.histories[0]
    for rival in () if record.branches.loose else record.branches.rivals:
        shared = len(
            list(takewhile(lambda pair: pair[0] == pair[1], zip(ours.events, rival, strict=False)))
        )
        mine, theirs = _changes(ours.events, shared), _changes(rival, shared)
        only_mine, only_theirs = _without(mine, theirs), _without(theirs, mine)
        if shared and not any(_contradict(a, b) for a in only_mine for b in only_theirs):
            return _with_copies(ours, only_theirs, rival[-1])
    return None


class _Change(NamedTuple):
    """An event, and for one of details the fields that it changed."""

    event: Event
    fields: dict[str, Any]

    @property
    def content(self) -> object:
        """What a copy shares with its original."""
        return replace(
            self.event, id="", data="" if self.event.kind is Kind.DETAILS else self.event.data
        )


def _changes(history: Sequence[Event], first: int) -> list[_Change]:
    changes, details = [], dict[str, Any]()
    for number, event in enumerate(history):
        before, details = details, json.loads(event.data) if event.kind is Kind.DETAILS else details
        if number >= first and (event.person or event.kind is not Kind.SETTLEMENT):
            names = (name for name in before | details if before.get(name) != details.get(name))
            changes.append(_Change(event, {name: details.get(name) for name in names}))
    return changes


def _without(changes: list[_Change], others: list[_Change]) -> list[_Change]:
    known = {each.content for each in others}
    return [each for each in changes if each.content not in known]


def _contradict(one: _Change, other: _Change) -> bool:
    a, b = one.event, other.event
    kinds = {a.kind, b.kind}
    if Kind.SETTLEMENT in kinds or kinds == {Kind.RETEST}:
        return True
    if Kind.VOID in kinds:
        return kinds != {Kind.VOID}
    if kinds == {Kind.DETAILS}:
        # Each station names its own inspector, and every event keeps its person anyway.
        names = one.fields.keys() & other.fields.keys() - {"inspector"}
        return any(one.fields[name] != other.fields[name] for name in names)
    if a.kind.is_of_a_characteristic and b.kind.is_of_a_characteristic:
        return a.characteristic == b.characteristic
    if any(kind.is_of_a_characteristic for kind in kinds):
        # A disposition, a draw or another lot number holds only for the readings so far.
        (lots,) = (each for each in (one, other) if not each.event.kind.is_of_a_characteristic)
        is_note = lots.event.kind is Kind.DETAILS and not lots.fields.keys() & {
            "lot",
            "size",
            "supplier",
        }
        return not (is_note or lots.event.kind is Kind.PLAN_CONFIRMED)
    return a.kind is b.kind and a.kind not in _LINKS and (a.typed, a.data) != (b.typed, b.data)


def _with_copies(record: Record, changes: list[_Change], end: Event) -> Record:
    events, details = list(record.events), json.loads(record.details.to_json())
    at = max(each.at for each in (*events, end))
    settlement = Event(Kind.SETTLEMENT, data=json.dumps([end.id]), at=at, id=end.id)
    for event, fields in (*changes, _Change(settlement, {})):
        details = {
            name: x
            for name, x in (details | fields).items()
            if x is not None or name in FIRST_FIELDS
        }
        data = json.dumps(details) if event.kind is Kind.DETAILS else event.data
        # The id keeps the beginning by which a bench knows its own entries.
        tag = hashlib.sha256(f"{events[-1].id} {event.id}".encode()).hexdigest()[:16]
        source = event.id.rpartition(".")[0] if event is not settlement else ""
        events.append(replace(event, data=data, id=f"{source}.{tag}".lstrip(".")))
    return replace(record, events=tuple(events))
