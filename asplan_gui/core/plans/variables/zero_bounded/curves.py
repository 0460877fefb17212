"""A zero-bounded plan's curves: a band over the offset.

A sample is accepted from some limit upwards, so one sorted list of those limits gives every p.
"""

from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.oc import GREATEST, OC, Curves
from asplan_gui.core.plans.variables import drawing
from asplan_gui.core.plans.variables.populations import ErrorLength, upper_bound
from asplan_gui.core.plans.variables.stages import Stages
from asplan_gui.core.plans.variables.zero_bounded.samples import Values, lots_for, samples

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.plan import VariablesPlan


class _Limits(NamedTuple):
    """Sorted: the least limits for being accepted by each stage, and not rejected at the first."""

    lot: ErrorLength
    accepted: list[Values]
    not_rejected: Values

    def shares(self, p: Floats) -> Floats:
        """A row for each stage, and a last one for `not_rejected`."""
        limit = self.lot.limit(p).astype(np.float32)
        counts = [each.searchsorted(limit, "right") for each in (*self.accepted, self.not_rejected)]
        return floats(counts) / len(self.not_rejected)


class ZeroBoundedOC(OC):
    """The curves are estimates. A risk is its upper 99.9% bound, at the worst offset."""

    is_distribution_free = False

    def __init__(self, plan: "VariablesPlan") -> None:
        self.plan = self._plan = plan

    @property
    def simulated_lots(self) -> int:
        return lots_for(self.plan.cumulative_sizes[-1])

    def curves(self, p: ArrayLike) -> Curves:
        p, (first, *later) = floats(p), self.plan.stages
        shares = floats([each.shares(p) for each in _limits(self._plan.stages)])
        goes_on = (shares[:, -1] - shares[:, 0]).max(axis=0)
        asn = first.n + goes_on * sum(stage.n for stage in later)
        return Curves(p, shares[:, :-1].min(axis=0), shares[:, :-1].max(axis=0), asn)

    def accepts(self, quality: Decimal, side: float, bound: Decimal) -> float:
        share, lots = float(self.acceptance([float(quality)], side)[0]), self.simulated_lots
        return upper_bound(share, lots) if side == GREATEST else 1 - upper_bound(1 - share, lots)

    def largest_asn(self) -> float:
        return float(self.asn(ndtr(np.linspace(-6, 6, 1201))).max())

    def plotted_qualities(self, count: int = 200) -> Floats:
        return drawing.plotted_qualities(self._plan, count, self)


@lru_cache(maxsize=2)
def _limits(stages: Stages) -> list[_Limits]:
    first, last, total = stages[0], stages[-1], sum(stage.n for stage in stages)
    lots, a, found = lots_for(total), float(first.correction), []
    for one, both in zip(samples(lots, first.n), samples(lots, total), strict=True):
        accept = one.least_limit(float(first.k_accept), a)
        if len(stages) == 1:
            found.append(_Limits(one.lot, [accept := np.sort(accept)], accept))
            continue
        reject, pooled = (
            each.least_limit(float(k), a)
            for each, k in ((one, first.k_reject), (both, last.k_accept))
        )
        at_last = np.minimum(accept, np.maximum(reject, pooled))
        found.append(_Limits(one.lot, [np.sort(accept), np.sort(at_last)], np.sort(reject)))
    return found
