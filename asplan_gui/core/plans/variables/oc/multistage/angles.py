"""The two angles that lead from the index of n readings back to that of the first m.

With c = √(m/n) and s = √(1 − m/n), the earlier x is (c·x + s·sin t)/(cos t·cos β). The angle t
holds the difference of the two means, and β the later readings' own scatter. Both are independent
of the later x and of the lot, and β is zero after a single reading. docs/method.md derives this.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import betainccinv, betaincinv, betaln, ndtr, ndtri

from asplan_gui.core.arrays import Floats, floats

_GOLDEN = (math.sqrt(5) - 1) / 2
# Where a Gauss rule's panels end, in standard deviations of a normal distribution.
_PANEL_ENDS = np.array([-4.2, -2.1, 0.0, 2.1, 4.2])


@dataclass(frozen=True, eq=False)
class Angle:
    """An angle whose density is proportional to a power of its cosine times one of its sine.

    `cuts` are quantiles. The outer two bound all but a negligible tail.
    """

    cos_power: int
    sin_power: int
    log_scale: float
    cuts: Floats

    def density(self, cos: Floats, sin: Floats) -> Floats:
        """From the cosine and the sine, which the caller has anyway."""
        exponent = self.cos_power * np.log(cos) - self.log_scale
        return floats(
            np.exp(exponent + self.sin_power * np.log(sin) if self.sin_power else exponent)
        )

    def even_rule(self, count: int, offset: float) -> tuple[Floats, Floats, Floats]:
        """The cosine, the sine and the weight of evenly spaced nodes."""
        angle = self.cuts[0] + (self.cuts[-1] - self.cuts[0]) * (np.arange(count) + offset) / count
        cos, sin = np.cos(angle), np.sin(angle)
        density = self.density(cos, sin)
        return cos, sin, density / density.sum()


def _levels(tail: float) -> Floats:
    return floats(
        ndtr([ndtri(tail), *_PANEL_ENDS[np.abs(_PANEL_ENDS) < -ndtri(tail)], -ndtri(tail)])
    )


@lru_cache(maxsize=8192)
def between(n: int, tail: float) -> Angle:
    """t, for which √(n − 2)·tan t is Student's t on n − 2 degrees of freedom."""
    levels = _levels(tail)
    outer = 2 * np.minimum(levels, 1 - levels)
    cuts = np.sign(levels - 0.5) * np.arccos(np.sqrt(betaincinv((n - 2) / 2, 0.5, outer)))
    return Angle(n - 3, 0, float(betaln((n - 2) / 2, 0.5)), cuts)


@lru_cache(maxsize=256)
def within(m: int, n: int, tail: float) -> Angle:
    """β, for which cos² β is Beta((m − 1)/2, (n − m − 1)/2)."""
    first, later = (m - 1) / 2, (n - m - 1) / 2
    cuts = np.arccos(np.sqrt(betainccinv(first, later, _levels(tail))))
    return Angle(m - 2, n - m - 2, float(betaln(first, later)) - math.log(2), cuts)


def shares_of(m: int, n: int) -> tuple[float, float]:
    """c = √(m/n) and s = √(1 − m/n)."""
    return math.sqrt(m / n), math.sqrt(1 - m / n)


def highest_later(x: float, m: int, n: int, tail: float) -> float:
    """The most that the index can be after n readings if it was at most x after m."""
    if n > m + 1:
        x = float(np.max(x * np.cos(within(m, n, tail).cuts[[0, -1]])))
    (c, s), widest = shares_of(m, n), float(between(n, tail).cuts[-1])
    t = min(math.atan2(s, x), widest)
    return (x * math.cos(t) + s * math.sin(t)) / c


class Maps(NamedTuple):
    """A rule for an angle. At each node, the earlier x is `slope` times the later plus `shift`."""

    slope: Floats
    shift: Floats
    weights: Floats


def maps_between(m: int, n: int, count: int, tail: float) -> Maps:
    """Even nodes in t. They move from stage to stage, so that errors at creases do not add up."""
    (c, s), offset = shares_of(m, n), 0.05 + 0.9 * (n * _GOLDEN % 1)
    cos, sin, weights = between(n, tail).even_rule(count, offset)
    return Maps(c / cos, s * sin / cos, weights)


def maps_within(m: int, n: int, count: int, tail: float) -> Maps:
    """Even nodes in β."""
    cos, _, weights = within(m, n, tail).even_rule(count, 0.5)
    return Maps(1 / cos, np.zeros(count), weights)
