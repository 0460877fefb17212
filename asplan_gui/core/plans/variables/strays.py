"""The price of accepting early: strays in an otherwise good lot may not have shown up yet."""

import math
from dataclasses import dataclass
from functools import lru_cache

from asplan_gui.core.model.plan import Plan
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.scenarios import Departure, Scenario, cases_of
from asplan_gui.core.plans.variables.what_if import simulate

USUAL_STRAYS = Scenario(Departure.STRAYS, 20)
_LOTS = 4_000


@dataclass(frozen=True)
class StrayRisk:
    """The share of lots accepted when the RQL's share of their items are strays.

    A sequential plan whose first sample has `first` readings holds that to `level`.
    """

    accepted: float
    level: float
    first: int


@lru_cache(maxsize=64)
def stray_risk(plan: Plan) -> StrayRisk | None:
    """None for a plan with no requirement, and for one that counts."""
    if not isinstance(plan, VariablesPlan) or (wanted := plan.requirement) is None:
        return None
    rql, level = float(wanted.rql), min(2 * float(wanted.beta), 0.5)
    found = simulate(plan, cases_of(USUAL_STRAYS, plan.specification), [rql], most_lots=_LOTS)
    return StrayRisk(float(found.pa_max[0]), level, readings_to_hold(rql, level))


def readings_to_hold(strays: float, level: float) -> int:
    """The fewest readings among which no stray shows only with the chance `level`."""
    return math.ceil(math.log(level) / math.log1p(-strays))
