"""Two seeded searches for the least of a cost that jumps, as one of whole numbers does.

A cost takes a column of genes for each candidate, and itself keeps the best that it has seen.
"""

from collections.abc import Callable
from heapq import nsmallest
from typing import Any

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats

Cost = Callable[[Floats], Floats]
_CANDIDATES, _BROOD, _ROUNDS = 120, 200, 110


def evolve(cost: Cost, bounds: list[tuple[float, float]], generations: int, **more: Any) -> None:
    """Differential evolution within the bounds."""
    # Late, since scipy.optimize is slow to load and most plans never need it.
    from scipy.optimize import differential_evolution

    def checked(genes: Floats) -> Floats:
        progress.checkpoint()
        return cost(genes)

    options = {"popsize": _CANDIDATES // len(bounds), "tol": 0, "polish": False, **more}
    run: Callable[..., object] = differential_evolution
    run(
        checked, bounds, maxiter=generations, rng=0, vectorized=True, updating="deferred", **options
    )


def evolve_near(cost: Cost, start: Floats, spread: float, generations: int) -> None:
    """Differential evolution from candidates that are scattered about a good one."""
    scatter = np.random.default_rng(0).normal(size=(_CANDIDATES, len(start))) * spread
    scatter[0] = 0
    bounds = list(zip(start - 8 * spread, start + 8 * spread, strict=True))
    evolve(cost, bounds, generations, init=start + scatter)


class Niches:
    """The best candidate so far for each value of the first `count` genes, which are whole."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._best: dict[tuple[float, ...], tuple[float, list[float]]] = {}

    def note(self, genes: Floats, costs: Floats) -> Floats:
        """Keep each candidate that is the best of its niche. Returns the costs."""
        for candidate, cost in zip(genes.T.tolist(), costs.tolist(), strict=True):
            niche = tuple(candidate[: self._count])
            self._best[niche] = min(self._best.get(niche, (np.inf, [])), (cost, candidate))
        return costs

    def breed(self, cost: Cost, spread: Floats) -> None:
        """Try whole numbers near the best of many niches, and by and by of only a few."""
        chance = np.random.default_rng(0)
        for at, count in enumerate(np.geomspace(150, 15, _ROUNDS).astype(int)):
            progress.report(at / _ROUNDS)
            parents = floats([genes for _, genes in nsmallest(count, self._best.values())])
            chosen = parents[(chance.random(_BROOD) ** 2 * len(parents)).astype(int)]
            scales = spread * chance.choice([0.3, 1, 2], (_BROOD, 1))
            genes = (chosen + chance.normal(size=chosen.shape) * scales).round().T
            self.note(genes, cost(genes))
