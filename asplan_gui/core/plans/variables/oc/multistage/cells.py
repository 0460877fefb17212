"""A chance over the samples of two limits, as means over cells along a few lines.

A sample is described by y, the index of its nearer limit, and by its `lean`, half the difference
of its two indices. For a fixed angle, a step takes each line of one lean to another such line, and
is affine in y. So a cell's image needs only an antiderivative: a boundary cuts it exactly, and no
chance is lost or made.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.multistage.angles import Maps
from asplan_gui.core.plans.variables.oc.region import Region

_IMAGES_AT_ONCE = 1500
_THINNEST = 1e-12
# The lines are closest within this lean of the centre, where a region bends.
_BEND, _LAST_LINE = 0.3, 0.999


def leans(count: int) -> Floats:
    """The lean of each line. The last is so far out that its far limit plays no part."""
    return floats(_BEND * ((1 - np.linspace(0, _LAST_LINE, count)) ** -2 - 1))


def across_lines(lean: Floats, count: int) -> Floats:
    """The weights that interpolate between `count` lines, a row for each lean."""
    return floats(_line_splines(count)(1 - (1 + lean / _BEND) ** -0.5))


@cache
def _line_splines(count: int) -> "CubicSpline[np.float64]":
    return CubicSpline(np.linspace(0, _LAST_LINE, count), np.eye(count))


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

    def y(self, lean: Floats, shares: Floats) -> Floats:
        """A row for each lean."""
        low = self.low.at(lean)[:, None]
        return floats(low + (self.high.at(lean)[:, None] - low) * shares)


@dataclass(frozen=True, eq=False)
class Cells:
    """`means` has a row for each line and a column for each cell. Outside the zone it is zero."""

    zone: Zone
    means: Floats

    @cached_property
    def antiderivative(self) -> "CubicSpline[np.float64]":
        """Over the shares, with a column for each line."""
        sums = np.cumsum(self.means * np.diff(self.zone.shares), axis=1)
        return CubicSpline(self.zone.shares, np.vstack([np.zeros(len(sums)), sums.T]))

    def mean_over(self, maps: Maps, zone: Zone) -> "Cells":
        """For each later sample of `zone`, the mean of this chance over the earlier ones."""
        later = leans(len(self.means))
        y, step, sums = zone.y(later, zone.shares), max(_IMAGES_AT_ONCE // len(maps.slope), 1), []
        for first in range(0, len(y), step):
            progress.checkpoint()
            lines = slice(first, first + step)
            scaled = later[lines, None] * maps.slope
            # A mean that crosses the centre has the other limit as its nearer one.
            lean = np.abs(scaled - maps.shift)
            images = y[lines, None] * maps.slope[:, None] + (scaled - lean)[..., None]
            integrals = self._integral_to(lean.ravel(), images.reshape(lean.size, -1))
            sums.append((maps.weights / maps.slope) @ integrals.reshape(images.shape))
        return Cells(zone, np.diff(np.vstack(sums)) / np.maximum(np.diff(y), _THINNEST))

    def _integral_to(self, lean: Floats, y: Floats) -> Floats:
        """Over y from the zone's lower edge, with one lean to each row of `y`."""
        low, shares = self.zone.low.at(lean)[:, None], self.zone.shares
        width = np.maximum(self.zone.high.at(lean)[:, None] - low, _THINNEST)
        share = ((y - low) / width).clip(0, 1)
        cell = np.searchsorted(shares[1:-1], share)
        share -= shares[cell]
        cell += np.arange(len(lean))[:, None] * (len(shares) - 1)
        across = across_lines(lean, len(self.means))
        value = np.zeros(share.shape)
        for coefficients in self.antiderivative.c:
            value *= share
            value += (across @ coefficients.T).take(cell)
        return floats(value * width)
