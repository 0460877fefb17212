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
        knots = x[::2]
        self._cdf, self._density = _lines(knots, cdf), _lines(knots, density[::2])

    def cdf(self, x: Floats) -> Floats:
        """The cdf, which is constant outside the tabulated window."""
        return self.cdf_inside(self.clipped(x))

    def clipped(self, x: Floats) -> Floats:
        """The nearest values inside the tabulated window."""
        return np.minimum(np.maximum(x, self.least), self.most)

    def cdf_inside(self, x: Floats) -> Floats:
        """The cdf, for `x` inside the tabulated window."""
        return self._look_up(self._cdf, x)

    def density(self, x: Floats) -> Floats:
        """The density, for `x` inside the tabulated window."""
        return self._look_up(self._density, x)

    def _look_up(self, lines: tuple[Floats, Floats], x: Floats) -> Floats:
        place = x - self.least
        place *= 1 / self._step
        knot = place.astype(np.intp)
        value = lines[0].take(knot, mode="clip")
        value *= x
        value += lines[1].take(knot, mode="clip")
        return value


def _lines(knots: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The slope and the intercept of the line from each knot to the next."""
    slopes = np.diff(values) / (knots[1] - knots[0])
    return slopes, values[:-1] - slopes * knots[:-1]


@lru_cache(maxsize=16)
def chi(freedom: float, tail: float) -> Chi:
    """A cached `Chi` whose window leaves out the probability `tail` on each side."""
    return Chi(freedom, tail)


def both_within(
    first: Chi, second: Chi, low: Floats, high: Floats, room: Floats, nodes: int
) -> Floats:
    """P(low < X ≤ high and X² + Y² ≤ room), for X from `first` and Y from `second`."""
    low, high = first.clipped(low), first.clipped(high)
    # Y surely fits while X is below `start`, and surely does not once X is above `stop`.
    start, stop = (
        np.minimum(np.maximum(np.sqrt(np.maximum(room - y * y, 0)), low), high)
        for y in (second.most, second.least)
    )
    chance = first.cdf_inside(start) - first.cdf_inside(low)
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
    tangent = (end - begin) * places[:, None]
    tangent += begin
    across = tangent * tangent
    across += 1
    np.divide(2 * radius, across, out=across)
    y = across - radius
    integrand = first.density(across * tangent)
    integrand *= second.cdf_inside(y)
    integrand *= y
    integrand *= across
    return floats((end - begin) / radius * (weights @ integrand))
