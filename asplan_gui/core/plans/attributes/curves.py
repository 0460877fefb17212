"""The exact OC and ASN curves of an attributes plan."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.oc import GREATEST, OC, Curves
from asplan_gui.core.plans.attributes.paths import Paths, exact_acceptance
from asplan_gui.core.plans.attributes.percentage import largest_unprotected_lot

if TYPE_CHECKING:
    from asplan_gui.core.plans.attributes.plan import AttributesPlan

_paths_of = lru_cache(maxsize=16)(Paths)
_PEAK_POINTS, _PEAK_ROUNDS = 41, 4


class AttributesOC(OC):
    """The ASN is that of whole samples, though the bench stops at a count that must reject."""

    plan: "AttributesPlan"
    is_distribution_free = True

    def __init__(self, plan: "AttributesPlan") -> None:
        self.plan, self._model = plan, plan.count_model(plan.origin.lot_size)
        self._paths = _paths_of(plan, self._model)

    def curves(self, p: ArrayLike) -> Curves:
        accepted, reached = self._paths.chances(self._model.lots(p))
        asn = floats([stage.n for stage in self.plan.stages]) @ reached
        return Curves(floats(p), accepted, accepted, asn)

    def stopping_chances(self, p: ArrayLike) -> Floats | None:
        if not self.plan.shape.is_multistage:
            return None
        return floats(-np.diff(self._paths.chances(self._model.lots(p))[1], axis=0, append=0))

    def largest_unprotected_lot(self) -> int | None:
        return largest_unprotected_lot(self.plan)

    def largest_asn(self) -> float:
        if len(self.plan.stages) == 1:
            return float(self.plan.stages[0].n)
        # Beyond this quality, the first sample alone would hold several rejecting counts.
        worst = 4 * self.plan.deciding_counts[-1][1] / self.plan.stages[0].n
        worst = min(worst, self._model.most_per_item)
        p = floats(
            [0, *np.geomspace(0.01 / self.plan.cumulative_sizes[-1], worst, 4 * _PEAK_POINTS)]
        )
        for _ in range(_PEAK_ROUNDS):
            at = int(self.asn(p).argmax())
            p = np.linspace(p[max(at - 1, 0)], p[min(at + 1, len(p) - 1)], _PEAK_POINTS)
        return float(self.asn(p).max())

    def plotted_qualities(self, count: int = 200) -> Floats:
        wanted, worst = self.plan.requirement, self.quality_accepted(0.002, GREATEST)
        worst = max(worst, 1.15 * float(wanted.rql) if wanted else 0)
        # Close together near zero, where a plan that allows no nonconforming item falls at once.
        p = min(worst, self._model.most_per_item) * np.linspace(0, 1, count) ** 1.5
        if (size := self._model.lot_size) is None:
            return floats(p)
        return floats(np.union1d(np.ceil(p * size), np.arange(3)).clip(max=size) / size)

    def accepts(self, quality: Decimal, side: float, bound: Decimal) -> float | Fraction:
        """A finite lot is taken to have the nearest quality that the stated one includes."""
        p = self._model.attainable(quality, at_least=side == GREATEST)
        roughly = float(self.acceptance([float(p)])[0])
        if self._model.needs_fractions(roughly, bound):
            return exact_acceptance(self.plan, self._model, p)
        return roughly

    def outgoing(self, curves: Curves, spared: Floats, lot_size: int) -> tuple[Floats, Floats]:
        """In a finite lot, a nonconforming item goes out if it is not drawn and the rest pass."""
        if self._model.lot_size is None:
            return super().outgoing(curves, spared, lot_size)
        lots = self.plan.count_model(lot_size).lots(curves.p)
        rest_accepted = self._paths.chances(lots.after(1, 1))[0]
        aoq = lots.exactly(1, 1) * (spared @ rest_accepted) / lot_size
        return aoq, lot_size - spared @ self._paths.chances(lots)[0]
