"""The exact OC and ASN curves of an attributes plan."""

from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.oc import GREATEST, OC, Curves
from asplan_gui.core.plans.attributes.counts import (
    accepts,
    attainable,
    most_going_on,
    population,
    stage_chances,
)

if TYPE_CHECKING:
    from asplan_gui.core.plans.attributes.plan import AttributesPlan


class AttributesOC(OC):
    """Binomial, or hypergeometric if the plan is for lots of a given size."""

    plan: "AttributesPlan"
    is_distribution_free = True

    def __init__(self, plan: "AttributesPlan") -> None:
        self.plan, self._lot_size = plan, plan.origin.lot_size

    def curves(self, p: ArrayLike) -> Curves:
        accepted, asn = stage_chances(self.plan, population(p, self._lot_size))
        return Curves(floats(p), accepted, accepted, asn)

    def largest_asn(self) -> float:
        first = self.plan.stages[0]
        later = self.plan.cumulative_sizes[-1] - first.n
        chance = later and most_going_on(first.n, first.accept, first.reject, self._lot_size)
        return float(first.n + later * chance)

    def plotted_qualities(self, count: int = 200) -> Floats:
        wanted, worst = self.plan.requirement, self.quality_accepted(0.002, GREATEST)
        worst = min(max(worst, 1.15 * float(wanted.rql) if wanted else 0), 1)
        # Close together near zero, where a plan that allows no nonconforming item falls at once.
        p = worst * np.linspace(0, 1, count) ** 1.5
        if (size := self._lot_size) is None:
            return floats(p)
        return floats(np.union1d(np.ceil(p * size), np.arange(3)).clip(max=size) / size)

    def accepts(self, quality: Decimal, side: float, bound: Decimal) -> float | Fraction:
        """A finite lot is taken to have the nearest quality that the stated one includes."""
        p = attainable(quality, self._lot_size, at_least=side == GREATEST)
        return accepts(self.plan, p, bound)

    def outgoing(self, curves: Curves, spared: Floats, lot_size: int) -> tuple[Floats, Floats]:
        """In a finite lot, a nonconforming item goes out if it is not drawn and the rest pass."""
        if self._lot_size is None:
            return super().outgoing(curves, spared, lot_size)
        lots = population(curves.p, lot_size)
        rest_accepted = stage_chances(self.plan, lots.after(1, 1))[0]
        aoq = lots.exactly(1, 1) * (spared @ rest_accepted) / lot_size
        return aoq, lot_size - spared @ stage_chances(self.plan, lots)[0]
