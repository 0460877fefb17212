"""The chances of a count: binomial, or hypergeometric for lots of a given size."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr, gammaln, xlog1py, xlogy

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.plan import MAX_N

# Floating point is trusted this far from a bound. Nearer than that, fractions decide.
CLEAR = 1e-7


class Population(Protocol):
    """What a sample is drawn from. All arguments broadcast."""

    def exactly(self, count: ArrayLike, n: ArrayLike) -> Floats:
        """The chance of so many nonconforming items among n."""

    def at_most(self, count: ArrayLike, n: ArrayLike) -> Floats:
        """The chance of at most `count` nonconforming items among n."""

    def after(self, count: ArrayLike, n: ArrayLike) -> "Population":
        """The population left after drawing n items, `count` of them nonconforming."""


@dataclass(frozen=True, eq=False)
class Binomial:
    """A lot so large that a sample leaves it as it was."""

    p: Floats

    def exactly(self, count: ArrayLike, n: ArrayLike) -> Floats:
        """From logarithms, so that nothing overflows."""
        count, rest = floats(count), np.maximum(floats(n) - floats(count), 0)
        return floats(np.exp(_log_choose(n, count) + xlogy(count, self.p) + xlog1py(rest, -self.p)))

    def at_most(self, count: ArrayLike, n: ArrayLike) -> Floats:
        """An incomplete beta function."""
        count, rest = floats(count), floats(n) - floats(count)
        inside = bdtr(np.clip(count, 0, n), np.asarray(n, dtype=int), self.p)
        return floats(np.where(count < 0, 0, np.where(rest <= 0, 1, inside)))

    def after(self, count: ArrayLike, n: ArrayLike) -> "Binomial":
        """This same population, which sampling does not change."""
        return self


@dataclass(frozen=True, eq=False)
class Hypergeometric:
    """A lot of `size` items, of which `bad` are nonconforming."""

    size: Floats
    bad: Floats

    def exactly(self, count: ArrayLike, n: ArrayLike) -> Floats:
        """Zero for a sample that the lot cannot give."""
        ways = _log_choose(self.bad, count) + _log_choose(
            self.size - self.bad, floats(n) - floats(count)
        )
        return floats(np.exp(ways - _log_choose(self.size, np.minimum(floats(n), self.size))))

    def at_most(self, count: ArrayLike, n: ArrayLike) -> Floats:
        """A sum over the counts."""
        count, total = (
            floats(count),
            np.zeros(np.broadcast(floats(count), floats(n), self.bad).shape),
        )
        for each in range(int(min(count.max(initial=0), self.bad.max(initial=0))) + 1):
            progress.checkpoint()
            total += (each <= count) * self.exactly(each, n)
        return np.minimum(total, 1)

    def after(self, count: ArrayLike, n: ArrayLike) -> "Hypergeometric":
        """The rest of the lot."""
        return Hypergeometric(self.size - floats(n), self.bad - floats(count))


@dataclass(frozen=True)
class CountModel:
    """The count of nonconforming items: binomial, or hypergeometric for lots of one size."""

    lot_size: int | None = None
    # The most that one item adds to the count, which is also the worst quality.
    most_per_item: ClassVar[float] = 1

    def lots(self, p: ArrayLike) -> Population:
        """Lots of these qualities. A finite one has the nearest whole count nonconforming."""
        if (size := self.lot_size) is None:
            return Binomial(floats(p))
        return Hypergeometric(floats(size), floats(np.floor(floats(p) * size + 0.5)))

    def attainable(self, p: Decimal, *, at_least: bool) -> Fraction:
        """The nearest quality that a lot can have: at most p, or `at_least` p."""
        if (size := self.lot_size) is None:
            return Fraction(p)
        return Fraction((math.ceil if at_least else math.floor)(p * size), size)

    def log_ways(self, n: ArrayLike, count: ArrayLike) -> Floats:
        """The logarithm of the number of ways in which n items can have this count."""
        return _log_choose(n, count)

    def exact_chance(self, ways: int, n: int, count: int, p: Fraction) -> Fraction:
        """The chance that n items have this count in one of so many given orders."""
        if (size := self.lot_size) is None:
            return ways * p**count * (1 - p) ** (n - count)
        bad = int(p * size)
        orders = math.perm(bad, count) * math.perm(size - bad, n - count)
        return Fraction(ways * orders, math.perm(size, n))

    def needs_fractions(self, chance: float, bound: Decimal) -> bool:
        """Whether a chance is too near its bound for floating point to tell which is greater."""
        return abs(chance - float(bound)) <= CLEAR

    def most_going_on(self, n: ArrayLike, accept: ArrayLike, reject: ArrayLike) -> Floats:
        """The greatest chance of a second sample, Ac < count < Re, over all lot qualities."""
        n, low, size = floats(n), floats(accept), self.lot_size
        high = np.minimum(floats(reject) - 1, n)
        # The binomial chance peaks where as much of it enters the strip as leaves it.
        log_odds = (_log_choose(n - 1, low) - _log_choose(n - 1, high)) / np.maximum(high - low, 1)
        p = 1 / (1 + np.exp(-log_odds))
        nearby = [p] if size is None else [(p + step / size).clip(0, 1) for step in range(-2, 3)]
        chances = [each.at_most(high, n) - each.at_most(low, n) for each in map(self.lots, nearby)]
        return floats(np.max(chances, axis=0))

    def least_sample(self, accept: int, quality: Decimal, risk: Decimal) -> int | None:
        """The least n that accepts lots of `quality` with chance ≤ `risk`, or None if too large."""
        return _least_sample(self, accept, quality, risk)


@lru_cache(maxsize=256)
def _least_sample(model: CountModel, accept: int, quality: Decimal, risk: Decimal) -> int | None:
    p = model.attainable(quality, at_least=True)

    def protects(n: int) -> bool:
        chance = float(model.lots(float(p)).at_most(accept, n))
        if not model.needs_fractions(chance, risk):
            return chance <= risk
        counts = range(accept + 1)
        return sum(model.exact_chance(math.comb(n, c), n, c, p) for c in counts) <= Fraction(risk)

    sizes = range(int(accept / model.most_per_item) + 1, min(model.lot_size or MAX_N, MAX_N) + 1)
    at = bisect_left(sizes, True, key=protects)
    return sizes[at] if at < len(sizes) else None


def _log_choose(n: ArrayLike, count: ArrayLike) -> Floats:
    """The logarithm of the binomial coefficient, or −∞ where that is zero."""
    n, count = floats(n), floats(count)
    possible = (count >= 0) & (count <= n)
    n, count = np.where(possible, n, 0), np.where(possible, count, 0)
    return floats(
        np.where(possible, gammaln(n + 1) - gammaln(count + 1) - gammaln(n - count + 1), -np.inf)
    )
