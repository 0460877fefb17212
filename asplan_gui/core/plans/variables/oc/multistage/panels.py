"""A function that is a polynomial on each of its panels, and its mean along a path."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.polynomials import horner
from asplan_gui.core.plans.variables.oc.quadrature import gauss_rule, unit_rule

# From some targets and a column of a variable for each, the points that they lead to, and their
# density up to a factor. It may overwrite the variable.
Path = Callable[[Floats, Floats], tuple[Floats, Floats]]
# So many cubics stand in for a panel's polynomial, which changes no curve by 1e-9.
_CUBICS = 128


def panel_rule(edges: Floats, nodes: int) -> tuple[Floats, Floats]:
    """Nodes and weights, a row a panel. They allow for a half power at either end of one."""
    return gauss_rule(edges[:-1], edges[1:], nodes, rough_ends=True)


@cache
def to_powers(nodes: int) -> Floats:
    """From a polynomial's values at the Gauss nodes to its coefficients, highest first."""
    return floats(np.linalg.inv(np.vander(np.polynomial.legendre.leggauss(nodes)[0])))


@cache
def _to_cubics(nodes: int) -> Floats:
    """From a panel's values to the coefficients of its cubics, by power, node and cubic.

    At the share a of a panel, its polynomial's variable is (4/π)·arcsin(w/√2), with
    w = √a − √(1 − a). Short cubics in w are as good, and spare the slow arcsine.
    """
    points = (np.polynomial.chebyshev.chebpts1(4) + 1) / 2
    w = (np.arange(_CUBICS) + points[:, None]) * (2 / _CUBICS) - 1
    local = np.arcsin(w.ravel() / np.sqrt(2)) * (4 / np.pi)
    values = (np.vander(local, nodes) @ to_powers(nodes)).reshape(4, _CUBICS, nodes)
    return floats(np.einsum("kp,pcn->knc", np.linalg.inv(np.vander(points)), values, order="C"))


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
        flat, count, nodes = targets.ravel(), targets.size, self.values.shape[1]
        ends = np.empty((count, len(cuts) + crossings.shape[1]))
        ends[:, : len(cuts)], ends[:, len(cuts) :] = cuts, crossings.clip(cuts[0], cuts[-1])
        ends.sort(axis=1)
        # From a row's last end to the next row's first is a fall, and so is no piece.
        piece = np.flatnonzero(ends.ravel()[1:] > ends.ravel()[:-1])
        row, low = piece // ends.shape[1], ends.take(piece)
        width = ends.take(piece + 1) - low

        # A column for each piece, since NumPy is slow along short rows.
        places, rule = unit_rule(nodes, rough_ends=True)
        variable = places[:, None] * width
        variable += low
        x, density = path(flat.take(row), variable)
        values = self._on_pieces(x)
        values *= density
        sums, totals = (np.bincount(row, (rule @ each) * width) for each in (values, density))
        # The rule's own error in the total would add up over hundreds of stages.
        return floats((sums / totals).reshape(targets.shape))

    def _on_pieces(self, x: Floats) -> Floats:
        """The function at `x`, each of whose columns lies within one panel. It overwrites `x`."""
        count, nodes = self.values.shape
        found = self.edges.searchsorted(x[nodes // 2])
        panel = np.minimum(np.maximum(found - 1, 0), count - 1)
        inside = ((found > 0) | self.open_below) & ((found <= count) | self.open_above)
        left, half = self.edges.take(panel), _CUBICS / 2
        x -= left
        x *= half**2 / (self.edges.take(panel + 1) - left)
        # The upper end must not count as the start of the next panel.
        place = np.sqrt(x.clip(0, half**2 * (1 - 1e-15), out=x))
        place -= np.sqrt(np.subtract(half**2, x, out=x), out=x)
        place += panel * _CUBICS + half
        at = place.astype(np.intp)
        place -= at
        values = horner((each.take(at) for each in self.values @ _to_cubics(nodes)), place)
        values *= inside
        return values
