"""The chance of passing the combined rule, for lots of a given mean between given limits.

Lengths are in units of σ, with the limits at ±half_width. Each lot is one element of the arrays.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtr, ndtri

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.chi import both_within, chi
from asplan_gui.core.plans.variables.oc.known_sigma import bivariate_cdf
from asplan_gui.core.plans.variables.oc.multistage import one_index, two_indices
from asplan_gui.core.plans.variables.oc.multistage.boundaries import Boundaries, Stops
from asplan_gui.core.plans.variables.oc.multistage.walks import KnownSigmaWalk
from asplan_gui.core.plans.variables.oc.quadrature import COARSE, FULL, Precision, unit_rule
from asplan_gui.core.plans.variables.oc.region import Region, largest_offset, region
from asplan_gui.core.progress import checkpoint

# Below this sample size the region's corners are sharp enough to need panel edges of their own.
_SMOOTH_FROM_N = 24
# Below this constant, passing is a sharper step in the mean than the mean's own density.
_GENTLE_FROM_K = 1.2
# Quantiles of s, at each of which such a step gets a panel edge.
_STEP_LEVELS = ndtr(np.array([-5.0, -2.5, 0.0, 2.5, 5.0]))
# Lots in one call share their panel edges. A tiny sample has many, so its lots go one by one.
_LOTS_AT_ONCE, _SHARED_EDGES_FROM_N = 6, 12
# These curves promise 1e-6 and not 1e-9, so their windows may leave this much more out.
_TAIL_ALLOWANCE = 100
# A mean's window is cut into this many even panels, before any corner adds an edge.
_EVEN_PANELS = 4
# The nodes of a panel, as a divisor of the precision's nodes.
_SINGLE_DIVISOR, _DOUBLE_DIVISOR, _INNER_DIVISOR = 3, 6, 2
# The window of a tiny sample's root sum of squares is narrower.
_TINY_BELOW_N, _TINY_DIVISOR = 7.5, 3
# A second sample of very few leaves creases. Along the pooled mean they are found from probes, in
# deviations. Along the first mean they are milder, and more even panels will do.
_UNCREASED_FROM_N, _CREASED_PANELS = 7.5, {2: 20, 3: 12}
_PROBES = np.linspace(-5, 5, 61)
# A bend within this many of the mean's deviations of the centre is as sharp as a corner.
_SHARP_BEND = 3


class Lots(NamedTuple):
    """Each lot's mean, from the centre, and its half-tolerance."""

    mean: Floats
    half_width: Floats

    @property
    def near(self) -> Floats:
        """The distance from the mean to the nearer limit."""
        return floats(self.half_width - np.abs(self.mean))


class CombinedRule(Protocol):
    """The chance that each lot is accepted."""

    @property
    def variance_growth(self) -> float:
        """As for `IndexDistribution`."""

    def single(self, n: float, k: float, lots: Lots) -> Floats: ...

    def double(self, plan: Sequence[float], lots: Lots) -> Floats:
        """`plan` is (n1, n2, kr1, ka, kr2)."""

    def stops(self, plan: Boundaries, lots: Lots) -> Stops:
        """Where each lot stops, under a plan of any number of stages."""


@dataclass(frozen=True)
class CombinedKnownSigma:
    """With σ known, a sample passes when its mean is near enough to the centre."""

    variance_growth = 0.0

    def single(self, n: float, k: float, lots: Lots) -> Floats:
        """The chance that the mean falls in one interval."""
        offset, root = largest_offset(n, k, lots.half_width), np.sqrt(n)
        return floats(ndtr(root * (offset - lots.mean)) - ndtr(root * (-offset - lots.mean)))

    def double(self, plan: Sequence[float], lots: Lots) -> Floats:
        """The second stage is two strips of a bivariate normal distribution."""
        n1, n2, kr1, ka, kr2 = plan
        outer, inner = largest_offset(n1, [[kr1], [ka]], lots.half_width)
        pooled = largest_offset(n1 + n2, kr2, lots.half_width)
        first = np.sqrt(n1) * (np.array([outer, inner, -inner, -outer]) - lots.mean)
        both = np.sqrt(n1 + n2) * (np.array([pooled, -pooled]) - lots.mean)
        below = bivariate_cdf(first[:, None], both, np.sqrt(floats(n1 / (n1 + n2))))
        second = floats([1, -1, 1, -1]) @ (below[:, 0] - below[:, 1])
        return floats(np.clip(ndtr(first[1]) - ndtr(first[2]) + second, 0, 1))

    def stops(self, plan: Boundaries, lots: Lots) -> Stops:
        """The rule depends on the tolerance in σ, so each one needs a recursion of its own."""
        widths, kinds = np.unique(lots.half_width, return_inverse=True)
        found = [
            one_index.stops(KnownSigmaWalk(width), plan, lots.near[kinds == at], FULL)
            for at, width in enumerate(widths.tolist())
        ]
        columns = kinds.argsort(kind="stable").argsort()
        return Stops(
            lambda: np.hstack([each.accepted for each in found])[:, columns],
            lambda: np.hstack([each.goes_on for each in found])[:, columns],
        )


@dataclass(frozen=True)
class CombinedUnknownSigma:
    """With σ unknown, a sample passes when its s is small enough for its mean."""

    precision: Precision
    variance_growth = 0.5

    def single(self, n: float, k: float, lots: Lots) -> Floats:
        """One integral of a chi-square cdf over the mean."""
        passing, width = self._region(n, k), lots.half_width
        mean, weights = self._mean_rule(
            lots.mean, n**-0.5, _edges(n, [passing], width), self.precision.nodes // _SINGLE_DIVISOR
        )
        squares = (n - 1) * passing.largest_s(mean, width[:, None]) ** 2
        return floats(np.minimum((weights * gammainc((n - 1) / 2, squares / 2)).sum(axis=1), 1))

    def double(self, plan: Sequence[float], lots: Lots) -> Floats:
        """Acceptance on the first sample, plus that on the second."""
        step = (
            _LOTS_AT_ONCE
            if min(plan[:2]) >= _SHARED_EDGES_FROM_N or not self.precision.is_full
            else 1
        )
        second = [
            self._second_stage(plan, Lots(*(part[at : at + step] for part in lots)))
            for at in range(0, len(lots.mean), step)
        ]
        return floats(np.clip(self.single(plan[0], plan[3], lots) + np.concatenate(second), 0, 1))

    def stops(self, plan: Boundaries, lots: Lots) -> Stops:
        """Plots ask for the coarse rule, but the full recursion is usually at hand for them."""
        precision = FULL if self.precision == COARSE else self.precision
        return two_indices.stops(plan, lots.near, 2 * lots.half_width - lots.near, precision)

    def _second_stage(self, plan: Sequence[float], lots: Lots) -> Floats:
        """Given both means, the stage accepts when two sums of squares lie within bounds."""
        n1, n2, kr1, ka, kr2 = plan
        total, tail = n1 + n2, self.precision.tail * _TAIL_ALLOWANCE
        nodes = self.precision.nodes // _DOUBLE_DIVISOR + 1
        is_creased = self.precision.is_full and n2 < _UNCREASED_FROM_N
        panels = _CREASED_PANELS.get(round(n2), _EVEN_PANELS + 2) if is_creased else _EVEN_PANELS
        checkpoint()
        first_regions = [self._region(n1, ka), self._region(n1, kr1)]
        pooled_region = self._region(total, kr2)
        first_chi, second_chi = chi(n1 - 1, tail), chi(n2 - 1, tail)

        # The first sample's mean, and the range of its root sum of squares that goes on.
        edges = _edges(n1, first_regions, lots.half_width)
        first, weights = self._mean_rule(lots.mean, n1**-0.5, edges, nodes, panels)
        low, high = (
            np.sqrt(n1 - 1) * each.largest_s(first, lots.half_width[:, None])
            for each in first_regions
        )
        lot, node = np.nonzero(weights * (first_chi.cdf(high) - first_chi.cdf(low)) > tail)
        first, weights, low, high = (part[lot, node] for part in (first, weights, low, high))
        width = lots.half_width[lot]

        # The pooled mean, and the room that it leaves for the two samples' sums of squares.
        centre = (n1 * first + n2 * lots.mean[lot]) / total
        edges = _edges(total, [pooled_region], width)
        deviation = np.sqrt(n2) / total

        def room_at(pooled: Floats, first: Floats, width: Floats) -> Floats:
            allowed = (total - 1) * pooled_region.largest_s(pooled, width) ** 2
            return floats(allowed - n1 * total / n2 * (pooled - first) ** 2)

        if is_creased:
            probes = centre[:, None] + deviation * _PROBES
            room = room_at(probes, first[:, None], width[:, None])
            edges = np.hstack([edges, _creases(probes, room, low, high)])
        pooled, inner = self._mean_rule(centre, deviation, edges, nodes)
        inner *= weights[:, None]
        # There are more of these nodes than of the first mean's, so each may drop less.
        weighty = np.flatnonzero(inner > tail / 10)
        row = weighty // pooled.shape[1]
        room = room_at(pooled.take(weighty), first.take(row), width.take(row))
        fits = np.flatnonzero(room > (low * low).take(row))
        row, room, inner = row.take(fits), room.take(fits), inner.take(weighty.take(fits))

        chance = both_within(
            first_chi,
            second_chi,
            low[row],
            high[row],
            room,
            self.precision.nodes
            // (_TINY_DIVISOR if max(n1, n2) < _TINY_BELOW_N else _INNER_DIVISOR),
        )
        return floats(np.bincount(lot[row], inner * chance, len(lots.mean)))

    def _region(self, n: float, k: float) -> Region:
        # A spline converges more slowly than a Gauss rule, so its knots grow as the cube.
        return region(n, k, self.precision.nodes**3 // 192)

    def _mean_rule(
        self,
        centre: Floats,
        deviation: float,
        edges: Floats,
        nodes: int,
        panels: int = _EVEN_PANELS,
    ) -> tuple[Floats, Floats]:
        """For each row, a normal quadrature rule whose panels also break at that row's `edges`."""
        even = _even_cuts(self.precision.tail * _TAIL_ALLOWANCE, panels)
        cuts = np.empty((len(centre), len(even) + edges.shape[1]))
        corners = (edges - centre[:, None]) / deviation
        # Each row's edges outside the window go to its end, where most can be dropped.
        corners[np.abs(corners) >= even[-1]] = even[-1]
        cuts[:, : len(even)], cuts[:, len(even) :] = even, corners
        cuts.sort()
        count = int(np.count_nonzero(cuts.min(axis=0, initial=even[-1]) < even[-1])) or 1
        places, rule = _normal_panels(nodes, count)
        widths = (cuts[:, 1 : count + 1] - cuts[:, :count]).repeat(nodes, axis=1)
        z = cuts[:, :count].repeat(nodes, axis=1) + widths * places
        return centre[:, None] + deviation * z, np.exp(-0.5 * z * z) * widths * rule


@cache
def _normal_panels(nodes: int, count: int) -> tuple[Floats, Floats]:
    """A unit rule for each of `count` panels in one long row, which NumPy is fastest along."""
    places, weights = unit_rule(nodes)
    return np.tile(places, count), np.tile(weights / np.sqrt(2 * np.pi), count)


@lru_cache(maxsize=16)
def _even_cuts(tail: float, panels: int) -> Floats:
    return floats(np.linspace(ndtri(tail), -ndtri(tail), panels + 1))


@lru_cache(maxsize=64)
def _steps_of_s(n: float) -> Floats:
    return floats(np.sqrt(gammaincinv((n - 1) / 2, _STEP_LEVELS) / ((n - 1) / 2)))


def _edges(n: float, regions: list[Region], half_width: Floats) -> Floats:
    """The means at which the chance of passing has a corner or a sharp step."""
    width = half_width[:, None]
    edges = [width]
    for each in regions:
        if n < _SMOOTH_FROM_N or each.bend < _SHARP_BEND / np.sqrt(n):
            edges.append(each.bend * width)
        if each.k < _GENTLE_FROM_K:
            edges.append(each.offset_of(_steps_of_s(n), width))
    right = np.concatenate(edges, axis=1)
    return np.concatenate([right, -right], axis=1)


def _creases(means: Floats, room: Floats, low: Floats, high: Floats) -> Floats:
    """In each row, the first and last mean at which the room is the square of each bound."""
    rows, found = np.arange(len(means)), []
    for bound in (low, high):
        spare = room - (bound * bound)[:, None]
        for at, excess in ((means, spare), (means[:, ::-1], spare[:, ::-1])):
            inside = (excess > 0).argmax(axis=1)
            outside = np.maximum(inside - 1, 0)
            here, before = excess[rows, inside], excess[rows, outside]
            share = here / np.where(inside > 0, here - before, np.inf)
            found.append(at[rows, inside] + share * (at[rows, outside] - at[rows, inside]))
    return np.column_stack(found)
