"""What a plan's risks become when its assumptions fail, and which plan would keep them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_number, parse_proportion
from asplan_gui.core.model.oc import GREATEST, LEAST
from asplan_gui.core.model.plan import MAX_N, Plan
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.plans.attributes.equivalent import attributes_plan
from asplan_gui.core.plans.summary import protection_of
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.scenarios import Departure, Scenario, cases_of
from asplan_gui.core.plans.variables.what_if import Simulated, simulate
from asplan_gui.text.language import tr

# A plan of many stages is slow to simulate, and gets fewer points.
_POINTS = {False: 20, True: 10}
# The least, the usual and the greatest size.
SIZES = {
    Departure.SKEW: (0.01, 0.25, 2),
    Departure.TAILS: (2.5, 5, 100),
    Departure.STRAYS: (6, 20, 1000),
    Departure.NOISE: (0.01, 0.3, 3),
    Departure.STEP: (0.01, 0.5, 3),
    Departure.BIAS: (0.01, 0.3, 3),
}
OF_THE_GAUGE = (Departure.NOISE, Departure.STEP, Departure.BIAS)
_OF_THE_SHAPE = {Departure.SKEW, Departure.TAILS, Departure.ZERO_BOUNDED, Departure.STRAYS}


@dataclass(frozen=True)
class Outcome:
    """A scenario's curve, its two true risks, and whether each is clearly above that printed.

    A risk is NaN if the plan's limits allow no such lot.
    """

    scenario: Scenario
    curve: Simulated
    alpha: float
    beta: float
    worse: tuple[bool, bool]


@dataclass(frozen=True)
class WhatIf:
    """A plan's printed and simulated risks, at the qualities of `points`.

    The last three fields suggest safer plans, if any: a zero-bounded plan, an attributes plan
    (n, c), and a gauge ratio to design for.
    """

    points: Requirement
    printed: tuple[float, float]
    outcomes: list[Outcome]
    zero_bounded: bool
    by_attributes: tuple[int, int] | None
    gauge_ratio: Decimal | None


def usual_scenario(departure: Departure) -> Scenario:
    """The departure at a size that is often met."""
    return Scenario(departure, SIZES[departure][1] if departure in SIZES else 0)


def scenario_in(departure: Departure, text: str) -> Scenario:
    """Parse a scenario's size. A gauge's errors are typed in percent of the lot's σ."""
    in_percent = departure in OF_THE_GAUGE
    size = float(parse_proportion(text, bare_unit="%") if in_percent else parse_number(text))
    return checked_scenario(departure, size)


def checked_scenario(departure: Departure, size: float) -> Scenario:
    """Refuse a size that cannot be simulated."""
    low, _, high = SIZES[departure]
    if not low <= size <= high:
        text = tr("Give a number from {low:g} to {high:g}.")
        if departure in OF_THE_GAUGE:
            text = tr("Give from {low:.0%} to {high:.0%}.")
        raise InputError(text.format(low=low, high=high), departure)
    return Scenario(departure, size)


def what_if(
    plan: Plan, scenarios: Sequence[Scenario], drawn: tuple[float, float] | None = None
) -> WhatIf:
    """Simulate each scenario at the plan's two points, and over any qualities that are `drawn`."""
    if not isinstance(plan, VariablesPlan) or plan.is_census:
        raise InputError(
            tr(
                "This plan counts the items that fail, so it assumes nothing about the lot's "
                "distribution."
            )
        )
    if (points := protection_of(plan)) is None:
        raise InputError(
            tr("This plan cannot tell good lots from bad ones, so it has no risks to show.")
        )
    marked = float(points.aql), float(points.rql)
    shares = np.linspace(0.02, 1, _POINTS[plan.is_sequential]) ** 1.6
    grid = drawn[0] + (drawn[1] - drawn[0]) * shares if drawn else np.zeros(0)
    p = tuple(np.union1d(grid, marked).tolist())
    good = plan.oc.accepts(points.aql, LEAST, 1 - points.alpha)
    printed = 1 - float(good), float(plan.oc.accepts(points.rql, GREATEST, points.beta))
    outcomes = []
    for at, scenario in enumerate(scenarios):
        with progress.part(at / len(scenarios), (at + 1) / len(scenarios)):
            curve = _simulated(plan, scenario, p, marked)
        alpha, beta = 1 - curve.pa_min[p.index(marked[0])], curve.pa_max[p.index(marked[1])]
        # A tenth more than the printed risk is the least that is worth another plan.
        one, other = (
            bool(x - curve.error(x) > 1.1 * bound)
            for x, bound in zip((alpha, beta), printed, strict=True)
        )
        outcomes.append(Outcome(scenario, curve, float(alpha), float(beta), (one, other)))
    failing = {each.scenario.departure: each.scenario for each in outcomes if any(each.worse)}
    by_attributes = None
    if failing.keys() & _OF_THE_SHAPE:
        by_attributes = attributes_plan(*map(float, vars(points).values()))
    noise, is_bounded = failing.get(Departure.NOISE), plan.specification.is_zero_bounded
    may_allow = noise and noise.size <= 1 and plan.requirement and not is_bounded
    return WhatIf(
        points,
        printed,
        outcomes,
        Departure.ZERO_BOUNDED in failing and not is_bounded,
        by_attributes if by_attributes and by_attributes[0] <= MAX_N else None,
        Decimal(str(noise.size)) if noise and may_allow else None,
    )


# A change to one scenario leaves the others as they were.
@lru_cache(maxsize=16)
def _simulated(
    plan: VariablesPlan, scenario: Scenario, p: tuple[float, ...], marked: tuple[float, ...]
) -> Simulated:
    return simulate(plan, cases_of(scenario, plan.specification), p, marked=marked)
