"""The chances of a count: binomial, or hypergeometric for lots of a given size."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr, gammaln, xlog1py, xlogy

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats

if TYPE_CHECKING:
    from asplan_gui.core.plans.attributes.plan import AttributesPlan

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


def population(p: ArrayLike, lot_size: int | None) -> Population:
    """Binomial, or for a `lot_size` hypergeometric with the nearest whole count nonconforming."""
    if lot_size is None:
        return Binomial(floats(p))
    return Hypergeometric(floats(lot_size), floats(np.floor(floats(p) * lot_size + 0.5)))


def attainable(p: Decimal, lot_size: int | None, *, at_least: bool) -> Fraction:
    """The nearest quality that such a lot can have: at most p, or `at_least` p."""
    if lot_size is None:
        return Fraction(p)
    return Fraction((math.ceil if at_least else math.floor)(p * lot_size), lot_size)


def stage_chances(plan: "AttributesPlan", lots: Population) -> tuple[Floats, Floats]:
    """The chance of acceptance by the end of each stage, a row each, and the ASN."""
    first, last = plan.stages[0], plan.stages[-1]
    if len(plan.stages) == 1:
        accepted = lots.at_most(first.reject - 1, first.n)
        return accepted[None], np.full(accepted.shape, float(first.n))
    accepted = lots.at_most(first.accept, first.n)
    later, goes_on = np.zeros((2, *accepted.shape))
    for count in range(first.accept + 1, min(first.reject, first.n + 1)):
        progress.checkpoint()
        chance = lots.exactly(count, first.n)
        later += chance * lots.after(count, first.n).at_most(last.reject - 1 - count, last.n)
        goes_on += chance
    return floats([accepted, np.minimum(accepted + later, 1)]), first.n + last.n * goes_on


def accepts(plan: "AttributesPlan", p: Fraction, bound: Decimal) -> float | Fraction:
    """The chance of acceptance, exact if it is near enough to `bound` for that to matter."""
    size = plan.origin.lot_size
    roughly = float(stage_chances(plan, population([float(p)], size))[0][-1, 0])
    if abs(roughly - float(bound)) > CLEAR:
        return roughly

    def exactly(count: int, n: int, found: int = 0, taken: int = 0) -> Fraction:
        if count > n:
            return Fraction(0)
        if size is None:
            return math.comb(n, count) * p**count * (1 - p) ** (n - count)
        bad, left = int(p * size) - found, size - taken
        return Fraction(
            math.comb(bad, count) * math.comb(left - bad, n - count), math.comb(left, n)
        )

    first, last, total = plan.stages[0], plan.stages[-1], Fraction(0)
    for count in range(first.reject):
        progress.checkpoint()
        if (chance := exactly(count, first.n)) and len(plan.stages) > 1 and count > first.accept:
            chance *= sum(
                exactly(more, last.n, count, first.n) for more in range(last.reject - count)
            )
        total += chance
    return total


def most_going_on(
    n: ArrayLike, accept: ArrayLike, reject: ArrayLike, lot_size: int | None
) -> Floats:
    """The greatest chance of a second sample, Ac < count < Re, over all lot qualities."""
    n, low = floats(n), floats(accept)
    high = np.minimum(floats(reject) - 1, n)
    # The binomial chance peaks where as much of it enters the strip as leaves it.
    log_odds = (_log_choose(n - 1, low) - _log_choose(n - 1, high)) / np.maximum(high - low, 1)
    p = 1 / (1 + np.exp(-log_odds))
    nearby = (
        [p] if lot_size is None else [(p + step / lot_size).clip(0, 1) for step in range(-2, 3)]
    )
    lots = (population(each, lot_size) for each in nearby)
    return floats(np.max([each.at_most(high, n) - each.at_most(low, n) for each in lots], axis=0))


def _log_choose(n: ArrayLike, count: ArrayLike) -> Floats:
    """The logarithm of the binomial coefficient, or −∞ where that is zero."""
    n, count = floats(n), floats(count)
    possible = (count >= 0) & (count <= n)
    n, count = np.where(possible, n, 0), np.where(possible, count, 0)
    return floats(
        np.where(possible, gammaln(n + 1) - gammaln(count + 1) - gammaln(n - count + 1), -np.inf)
    )
