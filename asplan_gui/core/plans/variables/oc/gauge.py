"""The OC model for a gauge that adds normal noise of its own, up to a share of the lot's spread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtri_exp

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.batch import Batch, DoublePlans, StageBatch
from asplan_gui.core.plans.variables.oc.exact_model import ExactOCModel, Figure
from asplan_gui.core.plans.variables.oc.multistage.boundaries import Boundaries, Stops
from asplan_gui.core.plans.variables.oc.quality_index import IndexDistribution

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.oc.combined_rule import CombinedRule, Lots

# In a half-tolerance of this many σ, the far limit plays no part.
_WIDE = 40


@dataclass(frozen=True)
class NoisyIndex:
    """Q's distribution through a noisy gauge, which divides θ by `widening`."""

    index: IndexDistribution
    widening: float

    @property
    def variance_growth(self) -> float:
        return self.index.variance_growth

    def single(self, n: ArrayLike, k: ArrayLike, theta: ArrayLike) -> Floats:
        """As for `IndexDistribution`."""
        return self.index.single(n, k, floats(theta) / self.widening)

    def double(self, plans: DoublePlans, theta: Floats) -> Floats:
        """As for `IndexDistribution`."""
        return self.index.double(plans, theta / self.widening)

    def stops(self, plan: Boundaries, theta: Floats) -> Stops:
        """As for `IndexDistribution`."""
        return self.index.stops(plan, theta / self.widening)


@dataclass(frozen=True)
class NoisyRule:
    """The combined rule through a noisy gauge, which divides both distances by `widening`."""

    rule: "CombinedRule"
    widening: float

    @property
    def variance_growth(self) -> float:
        return self.rule.variance_growth

    def single(self, n: float, k: float, lots: "Lots") -> Floats:
        """As for `CombinedRule`."""
        return self.rule.single(n, k, self._seen(lots))

    def double(self, plan: Sequence[float], lots: "Lots") -> Floats:
        """As for `CombinedRule`."""
        return self.rule.double(plan, self._seen(lots))

    def stops(self, plan: Boundaries, lots: "Lots") -> Stops:
        """As for `CombinedRule`."""
        return self.rule.stops(plan, self._seen(lots))

    def _seen(self, lots: "Lots") -> "Lots":
        return lots._replace(
            mean=lots.mean / self.widening, half_width=lots.half_width / self.widening
        )


@dataclass(frozen=True)
class View:
    """An OC model for one gauge.

    A known σ that is the lot's own is smaller than that of the readings by `shrink`. The plan then
    acts as one with other constants would. Two limits give the `half_width` in that σ.
    """

    model: ExactOCModel
    shrink: float = 1.0
    half_width: float = np.inf

    def batch(self, stages: Batch) -> Batch:
        """The plans with the constants that they effectively have through this gauge."""
        sizes = np.cumsum([stage.n for stage in stages], axis=0)
        return tuple(
            StageBatch(
                stage.n, self._constant(n, stage.k_accept), self._constant(n, stage.k_reject)
            )
            for stage, n in zip(stages, sizes, strict=True)
        )

    def boundaries(self, plan: Boundaries) -> Boundaries:
        """The plan with the constants that it effectively has through this gauge."""
        n = floats(plan.sizes)
        return Boundaries.of(n, *(self._constant(n, floats(k)) for k in (plan.accept, plan.reject)))

    def _constant(self, n: Floats, k: Floats) -> Floats:
        if self.shrink == 1 or self.half_width > _WIDE:
            return k / self.shrink
        from asplan_gui.core.plans.variables.oc.region import largest_offset

        acts, stretch = np.isfinite(k), np.sqrt(n / (n - 1))
        offset = largest_offset(n, np.where(acts, k, 1), self.half_width)
        sides = (
            log_ndtr((each - self.half_width) * stretch / self.shrink) for each in (offset, -offset)
        )
        return floats(np.where(acts, -ndtri_exp(np.logaddexp(*sides)) / stretch, k))


@dataclass(frozen=True)
class AnyGauge(ExactOCModel):
    """The worst of a `perfect` gauge and the `noisy` views, the first of which gives the ASN."""

    perfect: ExactOCModel
    noisy: tuple[View, ...]

    @property
    def variance_growth(self) -> float:
        return self.perfect.variance_growth

    def error(self, stage_count: int) -> float:
        """The perfect gauge's error bound, since noise only moves a lot along the same curve."""
        return self.perfect.error(stage_count)

    def stops(self, plan: Boundaries, p: Floats) -> list[Stops]:
        """For each gauge, and for each split that is sampled."""
        return [each for view in self._views for each in view.model.stops(view.boundaries(plan), p)]

    def extreme(self, plan: Boundaries, figure: Figure, p: Floats, sides: Floats) -> Floats:
        """For a figure that rises and falls with the chance of acceptance."""
        return floats(
            self._worst(
                lambda view, *at: view.model.extreme(view.boundaries(plan), figure, *at)[None],
                p,
                sides,
            )[0]
        )

    def asn(self, stages: Batch, p: Floats) -> Floats:
        """With the noisiest gauge, which takes the most items from a good lot."""
        return self.noisy[0].model.asn(stages, p)

    def max_asn(self, stages: Batch, tolerance: float) -> Floats:
        """The same for every gauge."""
        return self.perfect.max_asn(stages, tolerance)

    @property
    def _views(self) -> tuple[View, ...]:
        return View(self.perfect), *self.noisy

    def _single(self, n: Floats, k: Floats, p: Floats, sides: Floats) -> Floats:
        return self._acceptance((StageBatch(n, k, k),), p, sides)

    def _double(self, plans: DoublePlans, p: Floats, sides: Floats) -> Floats:
        return self._acceptance(plans.stages, p, sides)

    def _double_asn(self, plans: DoublePlans, p: Floats) -> Floats:
        return self.asn(plans.stages, p)

    def _double_max_asn(self, plans: DoublePlans, tolerance: float) -> Floats:
        return self.max_asn(plans.stages, tolerance)

    def _acceptance(self, stages: Batch, p: Floats, sides: Floats) -> Floats:
        return self._worst(
            lambda view, *at: view.model.acceptance(view.batch(stages), *at), p, sides
        )

    def _worst(
        self, chance: Callable[[View, Floats, Floats], Floats], p: Floats, sides: Floats
    ) -> Floats:
        found = np.full((1, len(p)), -np.inf)
        for number, view in enumerate(self._views):
            # With σ unknown, noise can only make a lot look worse if most of it conforms.
            matters = (self.variance_growth == 0) | (p >= 0.5) | ((sides < 0) == (number > 0))
            if matters.any():
                signed = sides[matters] * chance(view, p[matters], sides[matters])
                found = np.broadcast_to(found, (len(signed), len(p))).copy()
                found[:, matters] = np.maximum(found[:, matters], signed)
        return floats(sides * found)
