"""The chances of a count of defects, which is Poisson."""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, pdtr, xlogy

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.attributes.counts import CountModel
from asplan_gui.core.plans.attributes.curves import AttributesOC


@dataclass(frozen=True, eq=False)
class Poisson:
    """Lots with `rate` defects on an item, on average."""

    rate: Floats

    def exactly(self, count: ArrayLike, n: ArrayLike) -> Floats:
        """The chance of so many defects on n items."""
        mean = self.rate * floats(n)
        return floats(np.exp(_log_ways(mean, count) - mean))

    def at_most(self, count: ArrayLike, n: ArrayLike) -> Floats:
        """An incomplete gamma function."""
        count = floats(count)
        return floats(np.where(count < 0, 0, pdtr(count.clip(min=0), self.rate * floats(n))))

    def after(self, count: ArrayLike, n: ArrayLike) -> "Poisson":
        """This same population, which sampling does not change."""
        return self


@dataclass(frozen=True)
class PoissonModel(CountModel):
    """Defects fall on the items independently of each other."""

    most_per_item = math.inf

    def lots(self, p: ArrayLike) -> Poisson:
        return Poisson(floats(p))

    def log_ways(self, n: ArrayLike, count: ArrayLike) -> Floats:
        return _log_ways(n, count)

    def needs_fractions(self, chance: float, bound: Decimal) -> bool:
        """Never, since a Poisson chance is irrational and so cannot equal its bound."""
        return False

    def most_going_on(self, n: ArrayLike, accept: ArrayLike, reject: ArrayLike) -> Floats:
        low, high = floats(accept), floats(reject) - 1
        # The chance peaks where as much of it enters the strip as leaves it.
        mean = np.exp((gammaln(high + 1) - gammaln(low + 1)) / np.maximum(high - low, 1))
        return floats(pdtr(high, mean) - pdtr(low, mean))


class DefectsOC(AttributesOC):
    """Its qualities are not bounded by 1."""

    def quality_accepted(self, level: float, side: float) -> float:
        # Late, since scipy.optimize is slow to load and most plans never need it.
        from scipy.optimize import brentq

        worst = 10 * (self.plan.deciding_counts[-1][1] + 10) / self.plan.stages[0].n
        return float(brentq(lambda p: self.acceptance([p])[0] - level, 0, worst, xtol=1e-15))


def _log_ways(n: ArrayLike, count: ArrayLike) -> Floats:
    """The logarithm of n^count / count!, or −∞ for a negative count."""
    whole = floats(count).clip(min=0)
    return floats(
        np.where(floats(count) < 0, -np.inf, xlogy(whole, floats(n)) - gammaln(whole + 1))
    )
