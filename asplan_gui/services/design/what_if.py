"""What a plan's risks become when its assumptions fail, and which plan would keep them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from asplan_gui.core import progress
from asplan_gui.core.analysis.landmarks import attributes_plan
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_number, parse_proportion
from asplan_gui.core.model.oc import GREATEST, LEAST
from asplan_gui.core.model.plan import MAX_N, Plan
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.plans.summary import protection_of
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.what_if import Departure, Scenario, Simulated, simulate
from asplan_gui.text.language import tr

# A plan of many stages is slow to simulate, and gets fewer points.
_POINTS = {False: 30, True: 14}
_SIZES = {
    Departure.SKEW: (0.01, 2),
    Departure.TAILS: (2.5, 100),
    Departure.NOISE: (0.01, 3),
    Departure.STEP: (0.01, 3),
}


@dataclass(frozen=True)
class Outcome:
    """A scenario's curve, its two true risks, and whether each is clearly above that printed."""

    curve: Simulated
    alpha: float
    beta: float
    worse: tuple[bool, bool]


@dataclass(frozen=True)
class WhatIf:
    """A plan's printed and simulated risks, at the qualities of `points`.

    The last three fields suggest safer plans, if any: a lognormal plan, an attributes plan (n, c),
    and a gauge ratio to design for.
    """

    points: Requirement
    printed: tuple[float, float]
    outcomes: list[Outcome]
    lognormal: bool
    by_attributes: tuple[int, int] | None
    gauge_ratio: Decimal | None


def scenario_in(departure: Departure, text: str) -> Scenario:
    """Parse a scenario's size. A gauge's noise and step are typed in percent of the lot's σ."""
    in_percent = departure in (Departure.NOISE, Departure.STEP)
    size = float(parse_proportion(text, bare_unit="%") if in_percent else parse_number(text))
    low, high = _SIZES[departure]
    if not low <= size <= high:
        scale = 100 if in_percent else 1
        raise InputError(
            tr("Give a number from {low:g} to {high:g}.").format(low=low * scale, high=high * scale)
        )
    return Scenario(departure, size)


def what_if(plan: Plan, drawn: tuple[float, float], scenarios: Sequence[Scenario]) -> WhatIf:
    """Simulate each scenario over the qualities that are `drawn`."""
    assert isinstance(plan, VariablesPlan), "no other family assumes a distribution"
    if (points := protection_of(plan)) is None:
        raise InputError(
            tr("This plan cannot tell good lots from bad ones, so it has no risks to show.")
        )
    marked = float(points.aql), float(points.rql)
    grid = (
        drawn[0] + (drawn[1] - drawn[0]) * np.linspace(0.02, 1, _POINTS[plan.is_sequential]) ** 1.6
    )
    p = tuple(np.union1d(grid, marked).tolist())
    good, bad = plan.oc.acceptance(marked, [LEAST, GREATEST]).tolist()
    printed, outcomes = (1 - good, bad), []
    for at, scenario in enumerate(scenarios):
        with progress.part(at / len(scenarios), (at + 1) / len(scenarios)):
            curve = _simulated(plan, scenario, p)
        alpha, beta = 1 - curve.pa_min[p.index(marked[0])], curve.pa_max[p.index(marked[1])]
        # A tenth more than the printed risk is the least that is worth another plan.
        one, other = (
            bool(x - curve.error(x) > 1.1 * bound)
            for x, bound in zip((alpha, beta), printed, strict=True)
        )
        outcomes.append(Outcome(curve, float(alpha), float(beta), (one, other)))
    failing = {
        each.curve.scenario.departure: each.curve.scenario for each in outcomes if any(each.worse)
    }
    by_attributes = None
    if failing.keys() & {Departure.SKEW, Departure.TAILS}:
        by_attributes = attributes_plan(*map(float, vars(points).values()))
    noise = failing.get(Departure.NOISE)
    ratio = Decimal(str(noise.size)) if noise and noise.size <= 1 and plan.requirement else None
    lognormal = (skew := failing.get(Departure.SKEW)) is not None and _may_be_lognormal(
        plan, skew.size, marked[0]
    )
    return WhatIf(
        points,
        printed,
        outcomes,
        lognormal,
        by_attributes if by_attributes and by_attributes[0] <= MAX_N else None,
        ratio,
    )


# A change to one scenario leaves the others as they were.
_simulated = lru_cache(maxsize=16)(simulate)


def _may_be_lognormal(plan: VariablesPlan, skew: float, aql: float) -> bool:
    """Whether a lognormal plan would mend the skew, which is the σ of a lot's logarithms."""
    given = plan.specification
    if given.is_lognormal or min(given.limits, default=1) <= 0:
        return False
    if given.lsl is None or given.usl is None:
        # A lognormal lot's long tail is the upper one.
        return given.lsl is None
    # Between closer limits no good lot rises from zero so skewed, and logarithms change nothing.
    return math.log(given.usl / given.lsl) >= -2 * skew * float(ndtri(aql / 2))
