"""The JSON in an event's `data`. Decimals are strings, so that every digit is kept."""

import json
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import msgspec

from asplan_gui import __version__
from asplan_gui.core.inspection.levels import Level
from asplan_gui.core.inspection.queries import Query
from asplan_gui.core.model.lot import AttributesLot, Lot, VariablesLot
from asplan_gui.core.plans.attributes.decision import AttributesDecision
from asplan_gui.core.plans.attributes.plan import AttributesPlan, Plan
from asplan_gui.core.plans.variables.decision import (
    Estimates,
    VariablesDecision,
    Verdict,
    estimated_fractions,
)
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.schemes.switching import Switch
from asplan_gui.records.events import Event


def encoded(value: object) -> str:
    """Any of the core's values as JSON."""
    return msgspec.json.encode(value).decode()


def queries_in(event: Event) -> tuple[Query, ...]:
    """The queries that are open from this event on."""
    return msgspec.json.decode(event.data, type=tuple[Query, ...])


def level_in(data: str) -> Level:
    """The level that a person confirmed."""
    return msgspec.json.decode(data, type=Level)


def verdict_data(
    decision: VariablesDecision | AttributesDecision, unanswered: Sequence[Query]
) -> str:
    """A verdict's figures as JSON, with the `unanswered` queries that it was given in spite of."""
    noted = {"unanswered": unanswered, "version": __version__}
    if isinstance(decision, AttributesDecision):
        return encoded({"count": decision.count, "marginal": decision.marginal} | noted)
    figures: dict[str, object] = {"mean": decision.mean, "s": decision.s, "q": decision.q}
    figures |= {"logs": decision.logs} if decision.logs else {}
    if (estimates := decision.estimates) is not None:
        figures |= {"q_lower": decision.q_lower, "q_upper": decision.q_upper}
        figures |= {"estimate": str(estimates.total), "estimates": estimates}
    return encoded(figures | noted)


def unanswered_in(data: str) -> tuple[Query, ...] | None:
    """The queries that a verdict was given in spite of. None for version 1, which stored none."""
    return msgspec.convert(json.loads(data).get("unanswered"), tuple[Query, ...] | None)


def switches_in(data: str) -> dict[int, Switch]:
    """The severity of each characteristic that follows a standard, by characteristic number."""
    return msgspec.json.decode(data, type=dict[int, Switch])


def drawn_in(data: str) -> tuple[int, ...]:
    """The items to pull, in order."""
    return msgspec.json.decode(data, type=tuple[int, ...])


def lot_in(
    verdict: Event | None, plan: Plan, values: tuple[Decimal, ...] = (), size: int | None = None
) -> Lot:
    """A characteristic's readings with a stored verdict."""
    if isinstance(plan, AttributesPlan):
        return AttributesLot(plan, values, size, _count_in(verdict, plan) if verdict else None)
    return VariablesLot(plan, values, size, _decision_in(verdict, plan) if verdict else None)


def _count_in(event: Event, plan: AttributesPlan) -> AttributesDecision:
    figures, verdict, n = json.loads(event.data), Verdict(event.typed), event.position or 0
    stage = plan.cumulative_sizes.index(n)
    next_n = plan.stages[stage + 1].n if verdict is Verdict.NEXT_SAMPLE else None
    return AttributesDecision(
        verdict, stage, n, int(figures["count"]), next_n, bool(figures["marginal"])
    )


def _decision_in(event: Event, plan: VariablesPlan) -> VariablesDecision:
    """The verdict as it was stored. No reading is looked at, so no later code can change it."""
    figures, verdict, n = json.loads(event.data), Verdict(event.typed), event.position or 0
    mean, s, q = (Decimal(figures[name]) for name in ("mean", "s", "q"))
    stage, given = plan.cumulative_sizes.index(n), plan.specification
    lower, upper = (None if limit is None else q for limit in (given.lsl, given.usl))
    estimates = None
    if given.has_two_limits:
        figures = figures if "estimates" in figures else _both_sides(plan, stage, mean, s, q)
        lower, upper = Decimal(figures["q_lower"]), Decimal(figures["q_upper"])
        estimates = Estimates(**figures["estimates"])
    next_n = plan.stages[stage + 1].n if verdict is Verdict.NEXT_SAMPLE else None
    logs = msgspec.convert(figures["logs"], tuple[Decimal, Decimal]) if given.is_lognormal else None
    return VariablesDecision(verdict, stage, n, mean, s, lower, upper, estimates, next_n, logs)


def _both_sides(
    plan: VariablesPlan, stage: int, mean: Decimal, s: Decimal, q: Decimal
) -> dict[str, Any]:
    """Version 1 kept the nearer limit's Q alone. The other follows from the stored mean and s."""
    (lsl, usl), spread = plan.specification.limits, plan.specification.sigma or s
    near, far = sorted([mean - lsl, usl - mean])
    other = far / spread if spread else Decimal("Infinity")
    lower, upper = (q, other) if near == mean - lsl else (other, q)
    constants = plan.stages[stage].k_accept, plan.stages[stage].k_reject
    estimates = Estimates(*estimated_fractions(plan, stage, [lower, upper, *constants]))
    return {"q_lower": lower, "q_upper": upper, "estimates": vars(estimates)}
