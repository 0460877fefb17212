"""The JSON in an event's `data`. Decimals are strings, so that every digit is kept."""

import json
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import msgspec

from asplan_gui import __version__
from asplan_gui.core.inspection.levels import Level
from asplan_gui.core.inspection.queries import Query
from asplan_gui.core.model.decision import Decision, Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.schemes.skipping import Receipt
from asplan_gui.core.schemes.switching import Switch
from asplan_gui.records.events import Event


class _Verdict(msgspec.Struct):
    unanswered: tuple[Query, ...] | None = None


_VERDICT = msgspec.json.Decoder(_Verdict)


def encoded(value: object) -> str:
    """Any of the core's values as JSON."""
    return msgspec.json.encode(value).decode()


def queries_in(event: Event) -> tuple[Query, ...]:
    """The queries that are open from this event on."""
    return msgspec.json.decode(event.data, type=tuple[Query, ...])


def level_in(data: str) -> Level:
    """The level that a person confirmed."""
    return msgspec.json.decode(data, type=Level)


def verdict_data(decision: Decision, unanswered: Sequence[Query]) -> str:
    """A verdict's figures as JSON, with the `unanswered` queries that it was given in spite of."""
    noted = {"unanswered": unanswered, "version": __version__}
    return encoded(decision.recorded | noted)


def unanswered_in(data: str) -> tuple[Query, ...] | None:
    """The queries that a verdict was given in spite of. None for version 1, which stored none."""
    return _VERDICT.decode(data).unanswered


def switches_in(data: str) -> dict[int, Switch]:
    """The severity of each characteristic that follows a standard, by characteristic number."""
    return msgspec.json.decode(data, type=dict[int, Switch])


def receipt_in(data: str) -> Receipt:
    """Whether the lot is to be inspected, and why."""
    return msgspec.json.decode(data, type=Receipt)


class Defect(NamedTuple):
    """A defect code, with the indices of the characteristic and of the entry's first item."""

    characteristic: int
    position: int
    code: str


def defects_in(data: str) -> tuple[Defect, ...]:
    """The defect codes of the lot's failed items."""
    return msgspec.json.decode(data, type=tuple[Defect, ...])


def names_in(data: str) -> tuple[str, ...]:
    """The gauges that were signed for."""
    return msgspec.json.decode(data, type=tuple[str, ...])


def drawn_in(data: str) -> tuple[int, ...]:
    """The items to pull, in order."""
    return msgspec.json.decode(data, type=tuple[int, ...])


def lot_in(
    verdict: Event | None, plan: Plan, values: tuple[Decimal, ...] = (), size: int | None = None
) -> Lot:
    """A characteristic's readings with a stored verdict."""
    if verdict is None:
        return Lot(plan, values, size)
    decision = plan.recall(Verdict(verdict.typed), verdict.position or 0, json.loads(verdict.data))
    return Lot(plan, values, size, decision)
