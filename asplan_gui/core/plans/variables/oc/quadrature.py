"""Gauss rules laid over arrays of intervals."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from asplan_gui.core.arrays import Floats, floats


@dataclass(frozen=True)
class Precision:
    """The nodes per axis, and the probability that an integration window may leave out.

    Under two limits, the worst split may be sought at the lower precision of a `scout`.
    """

    nodes: int
    tail: float
    scout: "Precision | None" = None

    @property
    def is_full(self) -> bool:
        return self.nodes >= FULL.nodes


# Every figure that is reported, saved or verified uses FULL. Searches and plots may use the others.
FULL = Precision(nodes=48, tail=1e-12)
COARSE = Precision(nodes=24, tail=1e-8)
ROUGH = Precision(nodes=14, tail=1e-6)
# For a search's last step: full precision, but only at the split that a coarse rule finds worst.
SCOUTED = replace(FULL, scout=COARSE)


@cache
def unit_rule(nodes: int, rough_ends: bool = False) -> tuple[Floats, Floats]:
    """Nodes and weights from 0 to 1."""
    x, weights = np.polynomial.legendre.leggauss(nodes)
    if rough_ends:
        # This substitution turns half-integer powers of the distance to an end into whole ones.
        x, weights = np.sin(x * np.pi / 2), weights * np.cos(x * np.pi / 2) * np.pi / 2
    return floats((x + 1) / 2), floats(weights / 2)


def gauss_rule(
    low: Floats, high: Floats, nodes: int, *, rough_ends: bool = False
) -> tuple[Floats, Floats]:
    """Nodes and weights along a new last axis. An empty interval gets zero weights."""
    x, weights = unit_rule(nodes, rough_ends)
    width = np.maximum(high - low, 0.0)[..., None]
    return low[..., None] + width * x, width * weights
