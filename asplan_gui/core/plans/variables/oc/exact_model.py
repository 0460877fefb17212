"""An exact OC model, which goes on past two stages by the recursions of `multistage`."""

from abc import abstractmethod
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.shape import MOST_MULTIPLE_STAGES
from asplan_gui.core.plans.variables.oc.batch import Batch, StageBatch
from asplan_gui.core.plans.variables.oc.multistage.boundaries import Boundaries, Stops
from asplan_gui.core.plans.variables.oc.oc_model import OCModel
from asplan_gui.core.plans.variables.oc.quality_index import spread

Figure = Callable[[Stops], Floats]
_ZOOMS = 3


def one_index_error(stage_count: int) -> float:
    """A bound on the error in the OC of three or more stages that look at one index."""
    return 1e-7 if stage_count <= MOST_MULTIPLE_STAGES else 1e-5


class ExactOCModel(OCModel):
    """The formulas for one and two stages remain as a fast path."""

    def acceptance(self, stages: Batch, p: Floats, sides: Floats) -> Floats:
        """The chance of acceptance."""
        if len(stages) == 1 or len(stages[0].n) > 1:
            return self._acceptance_of(stages, p, sides)
        plan = tuple(floats(stages).ravel().tolist())
        return _of_one_plan(self, plan, tuple(p.tolist()), tuple(sides.tolist())).copy()

    def asn(self, stages: Batch, p: Floats) -> Floats:
        """The average sample number."""
        if len(stages) <= 2:
            return super().asn(stages, p)
        return floats([self._asn_of(plan, p) for plan in boundaries_of(stages)])

    def max_asn(self, stages: Batch, tolerance: float) -> Floats:
        """The greatest ASN over all lots."""
        if len(stages) <= 2:
            return super().max_asn(stages, tolerance)
        plans = boundaries_of(stages)
        return floats([self._asn_of(plan, floats([self.busiest(plan)]))[0] for plan in plans])

    def busiest(self, plan: Boundaries) -> float:
        """The fraction nonconforming at which the ASN is greatest."""

        def asn_at(p: Floats) -> Floats:
            return floats(np.max([stops.asn(plan) for stops in self.stops(plan, p)], axis=0))

        k = min(max(plan.accept[-1], -6), 6)
        first, last = spread(self.variance_growth, [plan.sizes[0], plan.sizes[-1]], k)
        middles = floats([plan.accept, plan.reject]).clip(-7, 7).mean(axis=0)
        # An entered plan may be busiest anywhere between its constants, or at either end.
        around = [k + last * np.arange(-3, 4), k + first * floats([-3, -1.5, 1.5, 3])]
        theta = np.unique(
            np.concatenate([*around, middles[:: len(middles) // 3], [-7, 7]]).round(6)
        )
        asn = asn_at(floats(ndtr(-theta)))
        for _ in range(_ZOOMS):
            best = int(asn.argmax())
            ends = theta[max(best - 1, 0)], theta[min(best + 1, len(theta) - 1)]
            more = np.setdiff1d(np.linspace(floats(ends), theta[best], 4)[1:-1], theta)
            order = np.argsort(np.append(theta, more))
            theta, asn = (
                np.append(theta, more)[order],
                np.append(asn, asn_at(floats(ndtr(-more))))[order],
            )
        best = int(asn.argmax())
        if 0 < best < len(theta) - 1:
            bend, slope, _ = np.polyfit(
                theta[best - 1 : best + 2] - theta[best], asn[best - 1 : best + 2], 2
            )
            theta[best] -= slope / (2 * bend) if bend < 0 else 0
        candidates = floats([ndtr(-theta[best]), 0, 1])
        return float(candidates[asn_at(candidates).argmax()])

    @abstractmethod
    def stops(self, plan: Boundaries, p: Floats) -> list[Stops]:
        """The stopping chances at each p: one `Stops`, or one for each of a few splits."""

    @abstractmethod
    def extreme(self, plan: Boundaries, figure: Figure, p: Floats, sides: Floats) -> Floats:
        """The least or the greatest of a figure from 0 to 1, among the lots of each p."""

    def _acceptance_of(self, stages: Batch, p: Floats, sides: Floats) -> Floats:
        if len(stages) <= 2:
            return super().acceptance(stages, p, sides)
        return floats([self.extreme(plan, _pa, p, sides) for plan in boundaries_of(stages)])

    def _asn_of(self, plan: Boundaries, p: Floats) -> Floats:
        most = plan.sizes[-1]
        return most * self.extreme(plan, lambda stops: stops.asn(plan) / most, p, np.ones(p.shape))


@lru_cache(maxsize=1)
def _of_one_plan(model: ExactOCModel, *figures: tuple[float, ...]) -> Floats:
    """One plan's OC, cached since a design's summary repeats its search's last call."""
    plan, p, sides = map(floats, figures)
    stages = tuple(StageBatch(*stage) for stage in plan.reshape(-1, 3, 1))
    return model._acceptance_of(stages, p, sides)


def boundaries_of(stages: Batch) -> list[Boundaries]:
    """The `Boundaries` of each plan in a batch whose sample sizes are whole."""
    plans = floats(stages).transpose(2, 1, 0)
    return [Boundaries.of(np.cumsum(n), accept, reject) for n, accept, reject in plans]


def _pa(stops: Stops) -> Floats:
    return stops.pa
