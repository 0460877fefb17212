"""A requirement in the terms that the searches work in."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from asplan_gui.core.oc.asn import max_asn
from asplan_gui.core.oc.model import DoublePlans, Model, theta_of
from asplan_gui.core.oc.quadrature import Floats, floats
from asplan_gui.core.plan import Requirement

# A design clears each risk by more than the quadrature's error, so that it truly holds.
_CLEARANCE = 1e-9


@dataclass(frozen=True)
class Problem:
    """A plan's two margins, the producer's and the consumer's, are ≥ 0 where it meets the risks.

    They are differences of normal quantiles, which are close to linear in the constants, as shares
    of the distance between the two required quantiles.
    """

    model: Model
    requirement: Requirement

    @cached_property
    def theta(self) -> Floats:
        return theta_of([float(self.requirement.aql), float(self.requirement.rql)])

    @cached_property
    def required_quantiles(self) -> Floats:
        alpha, beta = float(self.requirement.alpha), float(self.requirement.beta)
        return floats(ndtri([1 - alpha + _CLEARANCE, beta - _CLEARANCE]))

    def single_margins(self, n: float, k: float) -> Floats:
        return self._margins(self.model.single(n, k, self.theta))

    def double_margins(self, plans: DoublePlans) -> Floats:
        return self._margins(self.model.double(plans, self.theta))

    def cost(self, plans: DoublePlans) -> Floats:
        return max_asn(self.model, plans, tolerance=1e-7)

    def to_even_scale(self, k: ArrayLike) -> Floats:
        """A constant on the scale where Q's standard deviation is about 1/√n everywhere."""
        root = np.sqrt(self.model.variance_growth)
        return np.arcsinh(root * floats(k)) / root if root else floats(k)

    def from_even_scale(self, value: ArrayLike) -> Floats:
        root = np.sqrt(self.model.variance_growth)
        return np.sinh(root * floats(value)) / root if root else floats(value)

    def _margins(self, pa: Floats) -> Floats:
        quantiles = ndtri(np.clip(pa, 1e-15, 1 - 1e-15))
        at_aql, at_rql = self.required_quantiles
        return floats((quantiles - self.required_quantiles) * [1, -1] / (at_aql - at_rql))
