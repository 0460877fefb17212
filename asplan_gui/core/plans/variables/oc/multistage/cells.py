"""A chance over the samples of two limits, as means over cells along a few lines.

A sample is described by y, the index of its nearer limit, and by its `lean`, half the difference
of its two indices. For a fixed angle, a step takes each line of one lean to another such line, and
is affine in y. So a cell's image needs only an antiderivative: a boundary cuts it exactly, and no
chance is lost or made.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import accumulate, pairwise

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.multistage.angles import Maps
from asplan_gui.core.plans.variables.oc.polynomials import horner
from asplan_gui.core.plans.variables.oc.region import Region
from asplan_gui.core.plans.variables.oc.spline import Spline, spline_through

# So many images of cells at a time stay in the processor's cache.
_IMAGES_AT_ONCE = 40_000
_THINNEST = 1e-12
# The lines are closest within this lean of the centre, where a region bends.
_BEND, _LAST_LINE = 0.3, 0.999


@cache
def leans(count: int) -> Floats:
    """The lean of each line. The last is so far out that its far limit plays no part."""
    return floats(_BEND * ((1 - np.linspace(0, _LAST_LINE, count)) ** -2 - 1))


def across_lines(lean: Floats, count: int) -> Floats:
    """The weights that interpolate between `count` lines, a row for each lean."""
    return _line_splines(count).at(1 - 1 / np.sqrt(1 + lean / _BEND)).T


@cache
def _line_splines(count: int) -> Spline:
    return spline_through(np.linspace(0, _LAST_LINE, count), np.eye(count))


@dataclass(frozen=True, eq=False)
class Edge:
    """A curve y(lean) that is parallel to a region's edge, or level if there is no region."""

    far_y: float
    region: Region | None = None
    stretch: float = 1.0

    def at(self, lean: Floats) -> Floats:
        """The y of each lean."""
        if self.region is None:
            return np.full(lean.shape, self.far_y)
        extra = self.region.nearer_index(lean / self.stretch) - self.region.k
        return floats(self.far_y + self.stretch * extra)

    def through(self, far_y: float) -> "Edge":
        """The parallel edge with this `far_y`."""
        return replace(self, far_y=far_y)


@dataclass(frozen=True, eq=False)
class Zone:
    """The samples between two edges, in cells that end at the same `shares` of every line."""

    low: Edge
    high: Edge
    shares: Floats

    def span(self, lean: Floats) -> tuple[Floats, Floats]:
        """The lower edge's y at each lean, and the distance from there to the upper edge."""
        low = self.low.at(lean)
        if self.low.region is self.high.region and self.low.stretch == self.high.stretch:
            return low, np.full(lean.shape, self.high.far_y - self.low.far_y)
        return low, self.high.at(lean) - low

    def y(self, lean: Floats) -> Floats:
        """The cells' ends, a row for each lean."""
        low, width = self.span(lean)
        return floats(low[:, None] + width[:, None] * self.shares)


@dataclass(frozen=True, eq=False)
class Cells:
    """`means` has a row for each line and a column for each cell. Outside the zone it is zero."""

    zone: Zone
    means: Floats

    @cached_property
    def antiderivative(self) -> Spline:
        """Over the shares, with a function for each line."""
        shares = self.zone.shares
        sums = np.zeros((len(self.means), len(shares)))
        (self.means * (shares[1:] - shares[:-1])).cumsum(axis=1, out=sums[:, 1:])
        return spline_through(shares, sums)

    def mean_over(self, maps: Maps, zones: Sequence[Zone]) -> list["Cells"]:
        """For each later sample of each zone, the mean of this chance over the earlier ones."""
        later = leans(len(self.means))
        y = np.concatenate([zone.y(later) for zone in zones], axis=1)
        scaled = later[:, None] * maps.slope
        # A mean that crosses the centre has the other limit as its nearer one.
        lean = np.abs(scaled - maps.shift)
        low, width = self.zone.span(lean)
        width = np.maximum(width, _THINNEST)
        slope, shift = maps.slope / width, (scaled - lean - low) / width
        weights = width * (maps.weights / maps.slope)

        sums, step = np.empty(y.shape), max(_IMAGES_AT_ONCE // (len(maps.slope) * y.shape[1]), 1)
        for first in range(0, len(y), step):
            progress.checkpoint()
            lines = slice(first, first + step)
            images = y[lines, None] * slope[lines, :, None]
            images += shift[lines, :, None]
            sums[lines, None] = weights[lines, None] @ self._integral_to(lean[lines], images)
        means = (sums[:, 1:] - sums[:, :-1]) / np.maximum(y[:, 1:] - y[:, :-1], _THINNEST)
        starts = [0, *accumulate(len(zone.shares) for zone in zones)]
        return [
            Cells(zone, means[:, start : stop - 1])
            for zone, (start, stop) in zip(zones, pairwise(starts), strict=True)
        ]

    def _integral_to(self, lean: Floats, share: Floats) -> Floats:
        """Over the shares from zero, with one lean to each row of `share`, which it overwrites."""
        shares, cubics = self.antiderivative
        cell = shares[1:-1].searchsorted(share.clip(0, 1, out=share))
        share -= shares.take(cell)
        cell += np.arange(lean.size).reshape(*lean.shape, 1) * (len(shares) - 1)
        across = across_lines(lean.ravel(), len(self.means)).reshape(*lean.shape, -1)
        return horner(((across @ each).take(cell) for each in cubics), share)
