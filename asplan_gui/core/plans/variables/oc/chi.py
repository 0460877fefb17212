"""The chi distribution, and the chance that two samples' sums of squares are within bounds."""

from functools import lru_cache

import numpy as np
from scipy.special import gammainccinv, gammaincinv, gammaln

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.quadrature import unit_rule

# Straight lines between so many knots are within 2e-7 of the cdf and of the density.
_KNOTS = 8192
# So many integrals at a time stay in the processor's cache.
_BATCH = 1024


class Chi:
    """The root of a chi-square, as tables, since a curve looks it up millions of times."""

    def __init__(self, freedom: float, tail: float) -> None:
        shape = freedom / 2
        self.least = float(np.sqrt(2 * gammaincinv(shape, tail)))
        self.most = float(np.sqrt(2 * gammainccinv(shape, tail)))
        self._step = (self.most - self.least) / _KNOTS
        x = self.least + self._step / 2 * np.arange(2 * _KNOTS + 3)
        log_scale = (1 - shape) * np.log(2) - gammaln(shape)
        density = np.exp(log_scale + (freedom - 1) * np.log(x) - x * x / 2)
        cdf = np.append(0.0, np.cumsum(density[1::2])) * self._step
        self._cdf, self._density = ((each, np.diff(each)) for each in (cdf, density[::2].copy()))

    def cdf(self, x: Floats) -> Floats:
        """The cdf, which is constant outside the tabulated window."""
        return self._look_up(self._cdf, x)

    def density(self, x: Floats) -> Floats:
        """The density, for `x` inside the tabulated window."""
        return self._look_up(self._density, x)

    def _look_up(self, table: tuple[Floats, Floats], x: Floats) -> Floats:
        place = x - self.least
        place *= 1 / self._step
        place.clip(0, _KNOTS, out=place)
        knot = place.astype(np.intp)
        place -= knot
        place *= table[1].take(knot)
        place += table[0].take(knot)
        return floats(place)


@lru_cache(maxsize=16)
def chi(freedom: float, tail: float) -> Chi:
    """A cached `Chi` whose window leaves out the probability `tail` on each side."""
    return Chi(freedom, tail)


def both_within(
    first: Chi, second: Chi, low: Floats, high: Floats, room: Floats, nodes: int
) -> Floats:
    """P(low < X ≤ high and X² + Y² ≤ room), for X from `first` and Y from `second`."""
    low, high = np.clip(low, first.least, first.most), np.clip(high, first.least, first.most)
    # Y surely fits while X is below `start`, and surely does not once X is above `stop`.
    start, stop = (
        np.clip(np.sqrt(np.maximum(room - y * y, 0)), low, high)
        for y in (second.most, second.least)
    )
    chance = first.cdf(start) - first.cdf(low)
    unsure = np.flatnonzero(stop > start)
    for at in range(0, len(unsure), _BATCH):
        rows = unsure[at : at + _BATCH]
        chance[rows] += _along_arc(first, second, start[rows], stop[rows], room[rows], nodes)
    return chance


def _along_arc(
    first: Chi, second: Chi, start: Floats, stop: Floats, room: Floats, nodes: int
) -> Floats:
    """Integrate along the circle in the tangent of the half angle, which has no singular end."""
    radius = np.sqrt(room)
    begin, end = (x / (radius + np.sqrt(np.maximum(room - x * x, 0))) for x in (start, stop))
    places, weights = unit_rule(nodes)
    tangent = begin + (end - begin) * places[:, None]
    share = 2 / (1 + tangent * tangent)
    across = radius * share
    y = across - radius
    integrand = first.density(across * tangent) * second.cdf(y) * (y * share)
    return floats((end - begin) * (weights @ integrand))
