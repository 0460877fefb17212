"""A requirement in the terms that the searches work in."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.oc import GREATEST, LEAST
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.variables.oc.batch import Batch, DoublePlans, StageBatch
from asplan_gui.core.plans.variables.oc.oc_model import OCModel
from asplan_gui.core.plans.variables.stages import MAX_K, MIN_N, MIN_N_TWO_LIMITS

# The last step to the peak is extrapolated, which leaves a far smaller error than this.
_PEAK_TOLERANCE = 2e-5
_WORST_SIDES = np.array([LEAST, GREATEST])
# Clear of zero, which the combined rule's constants must exceed, even after rounding.
_LEAST_K_TWO_LIMITS = 0.02
# In a half-tolerance of this many σ, the far limit plays no part.
_WIDE = 10


@dataclass(frozen=True)
class Problem:
    """A plan's two margins, the producer's and the consumer's, are ≥ 0 where it meets the risks.

    They are differences of normal quantiles, which are close to linear in the constants, as shares
    of the distance between the two required quantiles.
    """

    model: OCModel
    requirement: Requirement
    specification: Specification
    origin: Origin

    @property
    def two_limits(self) -> bool:
        return self.specification.has_two_limits

    @property
    def constant_count(self) -> int:
        """How many of kr1, ka and kr2 are free. Sommers ties kr2 to kr1."""
        return 2 if self.origin.method is Method.SOMMERS else 3

    def plans(self, sizes: Floats, constants: Floats) -> DoublePlans:
        """Double plans from rows of two sizes and rows of their free constants."""
        return DoublePlans.from_rows(np.hstack([sizes, constants, constants[:, :1]])[:, :5])

    @property
    def least_n(self) -> int:
        return MIN_N_TWO_LIMITS if self.two_limits else MIN_N

    @property
    def k_range(self) -> tuple[float, float]:
        most = float(MAX_K) / 2
        return (_LEAST_K_TWO_LIMITS if self.two_limits else -most), most

    @cached_property
    def qualities(self) -> Floats:
        return floats([float(self.requirement.aql), float(self.requirement.rql)])

    @cached_property
    def seen_qualities(self) -> Floats:
        """The apparent AQL and RQL through the worst gauge for each. They only steer searches."""
        given, (good, bad) = self.specification, self.qualities.tolist()
        if given.gauge_ratio is None:
            return self.qualities
        return floats([max(good, *_seen(good, given)), min(bad, *_seen(bad, given))])

    def required_quantiles(self, stage_count: int) -> Floats:
        """The normal quantiles of 1 − α and β.

        Each is tightened by the OC model's error, so that the risk truly holds.
        """
        alpha, beta = float(self.requirement.alpha), float(self.requirement.beta)
        error = self.model.error(stage_count)
        return floats(ndtri([1 - alpha + error, beta - error]))

    def single_margins(self, n: ArrayLike, k: ArrayLike) -> Floats:
        """A row of the two margins for each single plan."""
        n, k = np.atleast_1d(floats(n), floats(k))
        return self._margins(
            self.model.acceptance((StageBatch(n, k, k),), self.qualities, _WORST_SIDES), 1
        )

    def figures(self, stages: Batch) -> Floats:
        """A row for each plan: the logarithm of its cost, then its margins."""
        margins = self._margins(
            self.model.acceptance(stages, self.qualities, _WORST_SIDES), len(stages)
        )
        if self.origin.criterion is Criterion.AQL_ASN:
            return np.column_stack([np.log(self.model.asn(stages, self.qualities[:1])), margins])
        return np.column_stack([np.log(self.model.max_asn(stages, _PEAK_TOLERANCE)), margins])

    def to_even_scale(self, k: ArrayLike) -> Floats:
        """A constant on the scale where Q's standard deviation is about 1/√n everywhere."""
        root = np.sqrt(self.model.variance_growth)
        return np.arcsinh(root * floats(k)) / root if root else floats(k)

    def from_even_scale(self, value: ArrayLike) -> Floats:
        """The inverse of `to_even_scale`."""
        root = np.sqrt(self.model.variance_growth)
        return np.sinh(root * floats(value)) / root if root else floats(value)

    def to_search_scale(self, k: float, n: float) -> float:
        """A constant on the scale on which double plans are searched.

        With σ known and two limits, that is the least distance from the mean to the nearer limit.
        Near the centre of a tight tolerance, a tiny change in k moves it a long way.
        """
        if (half_width := self.specification.half_width_in_sigmas) is None or half_width > _WIDE:
            return float(self.to_even_scale(k))
        from asplan_gui.core.plans.variables.oc.region import largest_offset

        return half_width - float(largest_offset(n, k, half_width))

    def from_search_scale(self, scaled: Floats, n: Floats) -> Floats:
        """The inverse of `to_search_scale`."""
        if (half_width := self.specification.half_width_in_sigmas) is None or half_width > _WIDE:
            return self.from_even_scale(scaled)
        near, stretch = np.minimum(scaled, half_width), np.sqrt(n / (n - 1))
        outside = ndtr(-near * stretch) + ndtr((near - 2 * half_width) * stretch)
        return floats(np.maximum(-ndtri(outside) / stretch, _LEAST_K_TWO_LIMITS))

    def _margins(self, pa: Floats, stage_count: int) -> Floats:
        required = self.required_quantiles(stage_count)
        quantiles = ndtri(np.clip(pa, 1e-15, 1 - 1e-15))
        return floats((required - quantiles) * _WORST_SIDES / (required[0] - required[1]))


def _seen(p: float, given: Specification) -> list[float]:
    """The share of readings outside the limits, for the most different splits that there can be."""
    widening = given.widening
    if (width := given.half_width_in_sigmas) is not None:
        from asplan_gui.core.plans.variables.oc.region import offset_for_fraction

        mean = float(offset_for_fraction(np.log([p]), width * widening)[0]) / widening
        return [float(ndtr(mean - width) + ndtr(-mean - width))]
    return [
        sides * float(ndtr(ndtri(p / sides) / widening))
        for sides in range(1, 2 + given.has_two_limits)
    ]
