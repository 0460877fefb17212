"""A function that is a polynomial on each of its panels, and its mean along a path."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.quadrature import gauss_rule

# From the rows of some targets and a variable, the point that each leads to, and its density
# up to a factor.
Path = Callable[[Floats, Floats], tuple[Floats, Floats]]


def panel_rule(edges: Floats, nodes: int) -> tuple[Floats, Floats]:
    """Nodes and weights, a row a panel. They allow for a half power at either end of one."""
    return gauss_rule(edges[:-1], edges[1:], nodes, rough_ends=True)


@cache
def to_powers(nodes: int) -> Floats:
    """From a polynomial's values at the Gauss nodes to its coefficients, highest first."""
    return floats(np.linalg.inv(np.vander(np.polynomial.legendre.leggauss(nodes)[0])))


@dataclass(frozen=True, eq=False)
class Panels:
    """`values` are those at `panel_rule`'s nodes.

    Past an end the function is zero, or stays level if the end is open: only a window's edge.
    """

    edges: Floats
    values: Floats
    open_below: bool = False
    open_above: bool = False

    def mirrored(self, centre: float) -> "Panels":
        """This function, which lies below `centre`, together with its image above."""
        gap = np.zeros((int(self.edges[-1] < centre), self.values.shape[1]))
        image = 2 * centre - self.edges[::-1]
        return Panels(
            np.concatenate([self.edges, image[1 - len(gap) :]]),
            np.vstack([self.values, gap, self.values[::-1, ::-1]]),
            self.open_below,
            self.open_below,
        )

    def mean_along(self, path: Path, targets: Floats, cuts: Floats, crossings: Floats) -> Floats:
        """For each target, the mean of the function over a variable that runs between `cuts`.

        `crossings` has a row for each target: where its path meets an edge. The integral is split
        there, so that every piece is smooth.
        """
        flat = targets.reshape(-1, 1)
        ends = np.empty((len(flat), len(cuts) + crossings.shape[1]))
        ends[:, : len(cuts)], ends[:, len(cuts) :] = cuts, crossings.clip(cuts[0], cuts[-1])
        ends.sort(axis=1)
        row, piece = np.nonzero(ends[:, 1:] > ends[:, :-1])
        low, high = ends[row, piece], ends[row, piece + 1]

        middle, _ = path(flat[row], (low + high)[:, None] / 2)
        panel, last = np.searchsorted(self.edges, middle[:, 0]) - 1, len(self.values) - 1
        inside = ((panel >= 0) | self.open_below) & ((panel <= last) | self.open_above)
        panel = panel.clip(0, last)

        nodes = self.values.shape[1]
        variable, weights = gauss_rule(low, high, nodes, rough_ends=True)
        x, density = path(flat[row], variable)
        weights *= density
        left, right = self.edges[panel, None], self.edges[panel + 1, None]
        local = np.arcsin(((2 * x - (left + right)) / (right - left)).clip(-1, 1)) * (2 / np.pi)
        value = np.zeros(local.shape)
        for coefficients in (to_powers(nodes) @ self.values.T)[:, panel, None]:
            value *= local
            value += coefficients
        sums = np.bincount(row, np.einsum("pn,pn->p", value, weights) * inside)
        # The rule's own error in the total would add up over hundreds of stages.
        return floats((sums / np.bincount(row, weights.sum(axis=1))).reshape(targets.shape))
