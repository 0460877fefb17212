"""The curves of a plan that also rejects a lot for any one item outside the limits."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.oc import GREATEST, OC, Curves
from asplan_gui.core.model.specification import least_possible_p
from asplan_gui.core.plans.variables import drawing
from asplan_gui.core.plans.variables.populations import upper_bound
from asplan_gui.core.plans.variables.scenarios import assumed_cases
from asplan_gui.core.plans.variables.what_if import Simulated, lots_to_simulate, simulate

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.plan import VariablesPlan

_POINTS, _EDGE = 24, 1e-12


class OutsideRuleOC(OC):
    """Simulated at a few qualities, and interpolated. A risk is its upper 99.9% bound."""

    is_distribution_free = False

    def __init__(self, plan: "VariablesPlan", split: float | None = None) -> None:
        self.plan = self._plan = plan
        self._split = split

    @property
    def simulated_lots(self) -> int:
        return lots_to_simulate(self._plan)

    def curves(self, p: ArrayLike) -> Curves:
        found, p = _simulated(self._plan, self._split), floats(p)
        real = ~np.isnan(found.asn)
        across, wanted = ndtri(found.p[real]), ndtri(p.clip(_EDGE, 1 - _EDGE))

        def between(rows: Floats) -> Floats:
            # On normal scales an OC curve is nearly straight.
            up = ndtri(rows[:, real].clip(1e-5, 1 - 1e-5))
            return floats(ndtr([np.interp(wanted, across, each) for each in up]).round(4))

        asn = np.interp(wanted, across, found.asn[real])
        return Curves(p, between(found.accepted_min), between(found.accepted_max), floats(asn))

    def accepts(self, quality: Decimal, side: float, bound: Decimal) -> float | Fraction:
        """The rule only ever rejects more, so the plan without it bounds the chance too."""
        share, lots = float(self.acceptance([float(quality)], side)[0]), self.simulated_lots
        found = upper_bound(share, lots) if side == GREATEST else 1 - upper_bound(1 - share, lots)
        return min(found, self._plan.without_outside_rule.oc.accepts(quality, side, bound))

    def largest_asn(self) -> float:
        return float(np.nanmax(_simulated(self._plan, self._split).asn))

    def plotted_qualities(self, count: int = 200) -> Floats:
        return drawing.plotted_qualities(self._plan, count, self)

    def at_split(self, split: float | None) -> "OutsideRuleOC":
        return OutsideRuleOC(self._plan, split)


@lru_cache(maxsize=8)
def _simulated(plan: "VariablesPlan", split: float | None) -> Simulated:
    given, wanted, claim = plan.specification, plan.requirement, plan.origin.claim
    marked = [float(x) for x in ([wanted.aql, wanted.rql] if wanted else [])]
    marked += [float(claim.quality)] if claim else []
    # From where hardly any sample has an item outside, to where nearly every one has.
    best = max(0.001 / plan.cumulative_sizes[-1], 1.001 * least_possible_p(given))
    worst = max(1 - 1e-4 ** (1 / plan.stages[0].n), 2 * best)
    around = [_EDGE, *ndtr(np.linspace(ndtri(best), ndtri(min(worst, 0.999)), _POINTS)).tolist()]
    p = sorted({*around, *marked})
    splits = None if split is None else (split,)
    return simulate(plan, assumed_cases(given), p, marked=marked, splits=splits)
