"""The chance, for lots between two limits, of the samples that some cells describe."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtri

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.multistage.cells import Cells, across_lines
from asplan_gui.core.plans.variables.oc.multistage.density import index_deviation, index_range
from asplan_gui.core.plans.variables.oc.multistage.mesh import Grading
from asplan_gui.core.plans.variables.oc.multistage.panels import to_powers
from asplan_gui.core.plans.variables.oc.quadrature import gauss_rule

TAIL = 1e-7
# A far limit that is this many σ farther than the near one plays no part.
FARTHER = 5.0
# Below this many readings the rule's region has corners away from the centre.
SMOOTH_FROM_N = 12
# The density is interpolated on panels of so many deviations, with so many nodes each.
_PANEL_DEVIATIONS, _PANEL_NODES = 2.5, 7
# Nodes crowd towards the centre, where a region may have a corner, within so many steps of it.
_CROWDED_STEPS = 3
# Past the corners of a small sample's region, the steps are this many times as long.
_LONGER_STEPS = 5
# So many densities at a time stay in the processor's cache.
_DENSITIES_AT_ONCE = 40_000
# A smaller density is as good as zero, and would be slow to compute with.
_LEAST_EXPONENT = -60


class CellRule(NamedTuple):
    """Nodes for the integral of a chance times a lot's density.

    The density's logarithm is a sum of four `terms` of the node, each times a factor of the lot.
    """

    n: int
    terms: Floats
    weights: NDArray[np.float32]

    def integrals(self, factors: Floats) -> Floats:
        """One for each row of `factors`."""
        sums, step = np.zeros(len(factors)), max(_DENSITIES_AT_ONCE // max(len(factors), 1), 1)
        for first in range(0, len(self.weights), step):
            progress.checkpoint()
            nodes = slice(first, first + step)
            # The terms cancel, so they need double precision. Their sum's exponential is four times
            # faster in single, whose error of 1e-7 is a thousandth of what these curves allow.
            density = (factors @ self.terms[:, nodes]).astype(np.float32)
            np.maximum(density, _LEAST_EXPONENT, out=density)
            sums += np.exp(density, out=density) @ self.weights[nodes]
        return sums


def masses(rules: Sequence[CellRule | None], mean: Floats, half_width: Floats) -> Floats:
    """Each rule's integral (rows) for each lot, whose mean and half-tolerance are in σ."""
    count, order = len(mean), mean.argsort()
    mean, half_width = mean[order], half_width[order]
    constant = np.log(half_width) - mean * mean / 2
    factors = np.column_stack([np.ones(count), constant, half_width**2, half_width * mean])
    # Samples beyond the centre are those of the lot's mirror image, which only near lots need.
    factors = np.vstack([factors, factors * [1, 1, 1, -1]])
    found, reach = np.zeros((len(rules), 2 * count)), -float(ndtri(TAIL))
    for at, rule in enumerate(rules):
        if rule is not None:
            needed = count + mean.searchsorted(reach / math.sqrt(rule.n))
            found[at, :needed] = rule.integrals(factors[:needed])
    return floats((found[:, :count] + found[:, count:])[:, order.argsort()])


def cell_rule(cells: Cells, n: int, k: float, fineness: float) -> CellRule:
    """A rule for every lot that a plan with constants about k leaves in doubt."""
    shares, by_line = _along_lines(cells, n, k, fineness)
    lean, weights = _over_leans(n, k, fineness)
    low, width = cells.zone.span(lean)
    weights = (across_lines(lean, len(by_line)) @ by_line) * (weights * width)[:, None]
    half = (low + lean)[:, None] + width[:, None] * shares
    kept = (half > 0) & (np.abs(weights) > TAIL * 1e-4)
    lean, half = np.broadcast_to(lean[:, None], half.shape)[kept], half[kept]
    squares = -n * (1 + lean**2) / (2 * half**2)
    scale = (3 - n) / 2 * math.log(2) - math.lgamma((n - 1) / 2) - math.log(2 * math.pi) / 2
    constant = scale + n / 2 * math.log(n) - (n + 1) * np.log(half)
    terms = [constant, np.full(len(half), n), squares, n * lean / half]
    return CellRule(n, floats(terms), weights[kept].astype(np.float32))


def _along_lines(cells: Cells, n: int, k: float, fineness: float) -> tuple[Floats, Floats]:
    """Nodes and weights along each line.

    The density is smooth, so the cells' many nodes pass their weights to a few.
    """
    low, high = cells.zone.low.far_y, cells.zone.high.far_y
    # Near the centre, a low index is sharper than it would be against one limit.
    sharpness = math.sqrt(2 + k * k) / max(k, 0.67)
    grading = Grading(0, 0, _PANEL_DEVIATIONS / sharpness / fineness)
    edges = (grading.edges([low, high], [], lambda y: index_deviation(n, y)) - low) / (high - low)
    shares = gauss_rule(edges[:-1], edges[1:], _PANEL_NODES)[0]

    ends = np.union1d(edges, cells.zone.shares)
    fine, weights = (part.ravel() for part in gauss_rule(ends[:-1], ends[1:], 4))
    panel = edges[1:-1].searchsorted(fine)
    left, right = edges.take(panel), edges.take(panel + 1)
    powers = np.vander((2 * fine - left - right) / (right - left), _PANEL_NODES)
    chance = cells.antiderivative.slope_at(fine) * weights
    starts = fine.searchsorted(edges).tolist()
    moments = floats([chance[:, a:b] @ powers[a:b] for a, b in pairwise(starts)])
    return shares.ravel(), np.concatenate(moments @ to_powers(_PANEL_NODES), axis=1)


def _over_leans(n: int, k: float, fineness: float) -> tuple[Floats, Floats]:
    """The midpoint rule, on a scale where the density is equally wide at every lean."""
    unit, widest = 0.7 * math.sqrt(2 + k * k), index_range(n, 0, FARTHER / 2, TAIL)[1]
    step = 1 / (math.sqrt(n * (2 + k * k)) * fineness * (8 if n < SMOOTH_FROM_N else 1))
    crowded, last = _CROWDED_STEPS * step, math.asinh(widest / unit)
    even = np.arange(step / 2, last + crowded + step, step)
    bend = np.tanh(even / crowded)
    even, steps = even - crowded * bend, bend**2 * step
    if n < SMOOTH_FROM_N:
        # The estimate is zero past √(n − 1), so every corner has a lean below half of that.
        # Well beyond it the steps grow smoothly.
        past = (even - math.asinh(math.sqrt(n) / unit)) / crowded
        even = even + (_LONGER_STEPS - 1) * crowded * np.logaddexp(0, past)
        steps *= 1 + (_LONGER_STEPS - 1) * expit(past)
        even, steps = even[even < last + crowded], steps[even < last + crowded]
    return unit * np.sinh(even), unit * np.cosh(even) * steps
