"""The chance, for lots between two limits, of the samples that some cells describe."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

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


class CellRule(NamedTuple):
    """Nodes for the integral of a chance times a lot's density, whose logarithm is in `terms`."""

    n: int
    terms: Floats
    weights: Floats

    def mass(self, mean: Floats, half_width: Floats) -> Floats:
        """The integral for each lot, whose mean from the centre and half-tolerance are in σ."""
        n = self.n
        log_scale = (3 - n) / 2 * math.log(2) - math.lgamma((n - 1) / 2) - math.log(2 * math.pi) / 2
        constant = log_scale + n * (np.log(math.sqrt(n) * half_width) - mean * mean / 2)
        factors = np.column_stack([constant, np.ones(len(mean)), half_width**2, half_width * mean])
        # Samples beyond the centre are those of the lot's mirror image.
        crosses = mean * math.sqrt(n) < -ndtri(TAIL)
        factors = np.vstack([factors, factors[crosses] * [1, 1, 1, -1]])
        mass = np.exp((factors @ self.terms).clip(-60)) @ self.weights
        mass[: len(mean)][crosses] += mass[len(mean) :]
        return floats(mass[: len(mean)])


def cell_rule(cells: Cells, n: int, k: float, fineness: float) -> CellRule:
    """A rule for every lot that a plan with constants about k leaves in doubt."""
    zone = cells.zone
    shares, by_line = _along_lines(cells, n, k, fineness)
    lean, weights = _over_leans(n, k, fineness)
    weights *= zone.high.at(lean) - zone.low.at(lean)
    weights = (across_lines(lean, len(by_line)) @ by_line) * weights[:, None]
    half = zone.y(lean, shares) + lean[:, None]
    kept = (half > 0) & (np.abs(weights) > TAIL * 1e-4)
    lean, half = np.broadcast_to(lean[:, None], half.shape)[kept], half[kept]
    squares = -n * (1 + lean**2) / (2 * half**2)
    terms = [np.ones(len(half)), -(n + 1) * np.log(half), squares, n * lean / half]
    return CellRule(n, floats(terms), weights[kept])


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
    panel = np.searchsorted(edges[1:-1], fine)
    local = 2 * (fine - edges[panel]) / np.diff(edges)[panel] - 1
    handed = np.zeros((len(fine), *shares.shape))
    handed[np.arange(len(fine)), panel] = np.vander(local, _PANEL_NODES) @ to_powers(_PANEL_NODES)
    chance = cells.antiderivative(fine, 1).T
    return shares.ravel(), floats((chance * weights) @ handed.reshape(len(fine), -1))


def _over_leans(n: int, k: float, fineness: float) -> tuple[Floats, Floats]:
    """The midpoint rule, on a scale where the density is equally wide at every lean."""
    unit, widest = 0.7 * math.sqrt(2 + k * k), index_range(n, 0, FARTHER / 2, TAIL)[1]
    step = 1 / (math.sqrt(n * (2 + k * k)) * fineness * (8 if n < SMOOTH_FROM_N else 1))
    crowded = _CROWDED_STEPS * step
    even = np.arange(step / 2, math.asinh(widest / unit) + crowded + step, step)
    bend = np.tanh(even / crowded)
    even -= crowded * bend
    return unit * np.sinh(even), unit * np.cosh(even) * bend**2 * step
