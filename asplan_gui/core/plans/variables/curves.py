"""The exact OC and ASN curves of a variables plan."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.oc import GREATEST, LEAST, OC, Curves
from asplan_gui.core.model.origin import Method
from asplan_gui.core.plans.variables import drawing
from asplan_gui.core.plans.variables.methods import approximations_for
from asplan_gui.core.plans.variables.oc.batch import batch_of
from asplan_gui.core.plans.variables.oc.exact_model import ExactOCModel, boundaries_of
from asplan_gui.core.plans.variables.oc.quadrature import COARSE
from asplan_gui.core.plans.variables.oc.select_model import exact_model, model_of

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.plan import VariablesPlan

_POINTS_BETWEEN_REPORTS = 250


class VariablesOC(OC):
    """A variables plan's curves by an OC model, which is the exact one unless another is given."""

    plan: "VariablesPlan"
    is_distribution_free = False

    def __init__(self, plan: "VariablesPlan", model: ExactOCModel | None = None) -> None:
        self.plan, self.model = plan, model or exact_model(plan.specification)
        self._batch = batch_of(plan.stages)

    def acceptance(self, p: ArrayLike, sides: ArrayLike = GREATEST) -> Floats:
        p = floats(p)
        sides = np.broadcast_to(floats(sides), p.shape)
        return floats(self.model.acceptance(self._batch, p, sides)[0])

    def accepts(self, quality: Decimal, side: float, bound: Decimal) -> float | Fraction:
        """The requirement's two points are taken together, as the design took them."""
        if (wanted := self.plan.requirement) is not None:
            points = [(wanted.aql, LEAST), (wanted.rql, GREATEST)]
            if (quality, side) in points:
                both = self.acceptance([float(wanted.aql), float(wanted.rql)], [LEAST, GREATEST])
                return float(both[points.index((quality, side))])
        return super().accepts(quality, side, bound)

    def asn(self, p: ArrayLike) -> Floats:
        return floats(self.model.asn(self._batch, floats(p))[0])

    def largest_asn(self) -> float:
        return float(self.model.max_asn(self._batch, 1e-10)[0])

    def curves(self, p: ArrayLike) -> Curves:
        p = floats(p)
        if self.plan.shape.is_multistage:
            return self._multistage_curves(p)
        whole = self._band(p)
        with progress.part(1, 1):
            earlier = [self._ending_at(at)._band(p) for at in range(len(self.plan.stages) - 1)]
        least, greatest = (floats(edge) for edge in zip(*earlier, whole, strict=True))
        return Curves(p, least, greatest, self.asn(p))

    def plotted_qualities(self, count: int = 200) -> Floats:
        return drawing.plotted_qualities(self.plan, count)

    def drawn(self, p: Floats) -> Curves:
        """Exact at every point, except that a band is good to about 0.001."""
        given = self.plan.specification
        if not given.has_band:
            return self.curves(p)
        one_limit = VariablesOC(replace(self.plan, specification=replace(given, lsl=None)))
        return drawing.drawn_band(one_limit, VariablesOC(self.plan, exact_model(given, COARSE)), p)

    def stopping_chances(self, p: ArrayLike) -> Floats | None:
        """Where lots of one p can differ, it is for the split that takes the most readings."""
        if not self.plan.shape.is_multistage:
            return None
        (boundaries,) = boundaries_of(self._batch)
        sampled = self.model.stops(boundaries, floats(p))
        slowest = np.argmax([stops.asn(boundaries) for stops in sampled], axis=0)
        return floats(np.choose(slowest, [stops.stopped for stops in sampled]))

    def approximations(self, p: Floats) -> dict[Method, Floats]:
        given, sides = self.plan.specification, np.full(p.shape, GREATEST)
        return {
            method: floats(model_of(method, given).acceptance(self._batch, p, sides)[0])
            for method in approximations_for(given, self.plan.shape)
            # Sommers's method has no curve of its own.
            if method is not Method.SOMMERS
        }

    def at_split(self, split: float | None) -> "VariablesOC":
        return VariablesOC(self.plan, exact_model(self.plan.specification, split=split))

    def _multistage_curves(self, p: Floats) -> Curves:
        """Over a band, acceptance before the last stage is bounded at a few splits only."""
        (boundaries,), parts = boundaries_of(self._batch), []
        step = _POINTS_BETWEEN_REPORTS // (20 if self.plan.specification.has_two_limits else 1)
        for at in range(0, len(p), step):
            progress.report(at / len(p))
            some = p[at : at + step]
            sampled = self.model.stops(boundaries, some)
            accepted = np.cumsum([stops.accepted for stops in sampled], axis=1).clip(0, 1)
            least, greatest = accepted.min(axis=0), accepted.max(axis=0)
            asn = sampled[0].asn(boundaries)
            if len(sampled) > 1:
                least[-1], greatest[-1] = (self.acceptance(some, x) for x in (LEAST, GREATEST))
                least, asn = np.minimum(least, least[-1]), self.asn(some)
            parts.append((least, greatest, asn))
        return Curves(p, *(np.concatenate(part, axis=-1) for part in zip(*parts, strict=True)))

    def _ending_at(self, number: int) -> "VariablesOC":
        """The OC of the plan that rejects every lot which this has not accepted by that stage."""
        *earlier, last = self.plan.stages[: number + 1]
        stages = (*earlier, replace(last, k_reject=last.k_accept))
        return VariablesOC(replace(self.plan, stages=stages), self.model)

    def _band(self, p: Floats) -> tuple[Floats, Floats]:
        given = self.plan.specification
        least, greatest = [], []
        step = 4 if given.has_band else _POINTS_BETWEEN_REPORTS
        for at in range(0, len(p), step):
            progress.report(at / len(p))
            some = p[at : at + step]
            greatest.append(self.acceptance(some, GREATEST))
            least.append(self.acceptance(some, LEAST) if given.has_range else greatest[-1])
        return np.concatenate(least), np.concatenate(greatest)
