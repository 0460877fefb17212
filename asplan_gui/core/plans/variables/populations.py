"""The distributions that simulated lots are drawn from, each as a table over normal scores."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, i0e, ndtr, ndtri, stdtrit

from asplan_gui.core.arrays import Floats, floats

_REACH, _STEPS_A_SCORE = 8, 256
_SCORES = np.linspace(-_REACH, _REACH, 2 * _REACH * _STEPS_A_SCORE + 1)
_CONFIDENCE = 0.999


@dataclass(frozen=True, eq=False)
class Population:
    """`values` are a lot's quantiles at evenly spaced normal scores, in units of its σ."""

    values: Floats

    @classmethod
    def scaled(cls, values: Floats) -> "Population":
        """The lot with these quantiles in any unit. Zero stays where it is."""
        weights = np.exp(-(_SCORES**2) / 2)
        mean = np.average(values, weights=weights)
        return cls(values / np.sqrt(np.average((values - mean) ** 2, weights=weights)))

    @cached_property
    def mirrored(self) -> "Population":
        return Population(-self.values[::-1])

    @property
    def logarithms(self) -> "Population":
        return Population.scaled(np.log(np.maximum(self.values, 1e-12)))

    @property
    def median(self) -> float:
        return float(self.values[len(self.values) // 2])

    def at(self, scores: Floats) -> Floats:
        """The values of items with these normal scores."""
        place = (scores.clip(-_REACH, _REACH - 1e-9) + _REACH) * _STEPS_A_SCORE
        below = place.astype(np.intp)
        return floats(self.values[below] + (place - below) * np.diff(self.values)[below])

    def limit(self, share: ArrayLike, *, upper: bool) -> Floats:
        """The limit that has `share` of the lot beyond it."""
        sign, share = 1 if upper else -1, floats(share)
        found = np.interp(-sign * ndtri(share), _SCORES, self.values)
        return floats(np.where(share > 0, found, sign * np.inf))

    def outside(self, lower: ArrayLike, upper: ArrayLike) -> Floats:
        """The share of the lot that is beyond two limits."""
        low, high = (np.interp(floats(each), self.values, _SCORES) for each in (lower, upper))
        return floats(ndtr(low) + ndtr(-high))


NORMAL = Population(_SCORES)


def lognormal(sigma: float) -> Population:
    """A lot whose logarithms have this σ."""
    return Population.scaled(np.exp(sigma * _SCORES))


def student(freedom: float, *, folded: bool = False) -> Population:
    """Student's t or, `folded`, its size."""
    if folded:
        return Population.scaled(-floats(stdtrit(freedom, ndtr(-_SCORES) / 2)))
    return Population.scaled(floats(stdtrit(freedom, ndtr(-np.abs(_SCORES)))) * -np.sign(_SCORES))


@dataclass(frozen=True)
class ErrorLength:
    """The length of a normal error with a σ of 1: folded normal in one dimension, Rice in two."""

    dimensions: int
    offset: float

    def limit(self, share: ArrayLike) -> Floats:
        """The length that `share` of the errors exceed."""
        lengths, rarity = _tail_of(self)
        with np.errstate(divide="ignore"):
            return floats(np.interp(-np.log(floats(share)), rarity, lengths, right=np.inf))

    def scores(self, lengths: Floats) -> Floats:
        """The normal scores of these lengths."""
        known, rarity = _tail_of(self)
        return floats(-ndtri(np.exp(-np.interp(lengths, known, rarity).clip(1e-9))))

    @property
    def population(self) -> Population:
        return Population.scaled(self.limit(ndtr(-_SCORES)))


@cache
def _tail_of(error: ErrorLength) -> tuple[Floats, Floats]:
    """Lengths, and −ln of the share above each, by the trapezoid rule."""
    x = np.linspace(max(error.offset - 9, 0), error.offset + 12, 12_001)
    density = np.exp(-((x - error.offset) ** 2) / 2)
    density *= (
        x * i0e(x * error.offset) if error.dimensions == 2 else 1 + np.exp(-2 * x * error.offset)
    )
    above = np.cumsum((density[1:] + density[:-1])[::-1])[::-1]
    return x[:-1], -np.log(above / above[0])


def upper_bound(share: float, lots: int) -> float:
    """The upper 99.9% confidence bound on a chance, by Clopper and Pearson."""
    count = round(share * lots)
    return 1.0 if count >= lots else float(betaincinv(count + 1, lots - count, _CONFIDENCE))
