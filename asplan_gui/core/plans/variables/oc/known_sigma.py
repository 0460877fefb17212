"""σ known: Q is normal, and both curves have closed forms (L1 and L4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, owens_t

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.batch import DoublePlans
from asplan_gui.core.plans.variables.oc.multistage import one_index
from asplan_gui.core.plans.variables.oc.multistage.boundaries import Boundaries, Stops
from asplan_gui.core.plans.variables.oc.multistage.walks import KnownSigmaWalk
from asplan_gui.core.plans.variables.oc.quadrature import FULL


@dataclass(frozen=True)
class KnownSigma:
    """The distribution of Q when σ takes the place of s."""

    variance_growth = 0.0

    def single(self, n: ArrayLike, k: ArrayLike, theta: ArrayLike) -> Floats:
        """Eq. 5."""
        return floats(ndtr(np.sqrt(floats(n)) * (floats(theta) - floats(k))))

    def double(self, plans: DoublePlans, theta: Floats) -> Floats:
        """Eq. 33, whose integral is a strip of a bivariate normal distribution."""
        n1, n2, kr1, ka, kr2 = (column[:, None] for column in plans)
        pooled = np.sqrt(n1 + n2) * (theta - kr2)
        correlation = np.sqrt(n1 / (n1 + n2))
        strip = bivariate_cdf(np.sqrt(n1) * (theta - kr1), pooled, correlation)
        strip -= bivariate_cdf(np.sqrt(n1) * (theta - ka), pooled, correlation)
        return np.clip(self.single(n1, ka, theta) + strip, 0.0, 1.0)

    def stops(self, plan: Boundaries, theta: Floats) -> Stops:
        """The recursion of group-sequential tests on a normal mean."""
        return one_index.stops(KnownSigmaWalk(), plan, theta, FULL)


def bivariate_cdf(x: Floats, y: Floats, correlation: Floats) -> Floats:
    """P(X ≤ x, Y ≤ y) for standard normal X and Y, by Owen's T function."""
    # The formula divides by both, and is continuous at zero.
    x, y = (np.where(np.abs(value) < 1e-100, 1e-100, value) for value in (x, y))
    root = np.sqrt(1 - correlation**2)
    return floats(
        (ndtr(x) + ndtr(y) - (x * y < 0)) / 2
        - owens_t(x, (y / x - correlation) / root)
        - owens_t(y, (x / y - correlation) / root)
    )
