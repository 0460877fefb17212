"""The double plan with the least maximum ASN (the paper's problem P2c), in whole sample sizes."""

import math
from dataclasses import dataclass
from itertools import groupby, product

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.design.optimiser import forecast, minimise
from asplan_gui.core.design.problem import Problem
from asplan_gui.core.design.single import RelaxedSingle
from asplan_gui.core.oc.model import DoublePlans
from asplan_gui.core.oc.quadrature import Floats
from asplan_gui.core.plan import MAX_N, MIN_N

# A point is (log n1, log n2, kr1, ka − kr1, kr2), with constants measured from the single plan's k
# in standard deviations of its Q. In these terms the optimum hardly moves between requirements.
_TYPICAL_SHARES = np.array([0.63, 0.5])
_TYPICAL_CONSTANTS = np.array([-0.72, 1.52, 0.02])
_MOST = np.array([math.log(MAX_N), math.log(MAX_N), 12, 24, 12])

# Below this single-plan size, one item is too long a step for the forecast, so all pairs are tried.
_FORECAST_FROM_N = 8
_NEIGHBOURHOOD = range(-3, 4)
_MOST_FORECAST_PAIRS = 6


@dataclass(frozen=True, eq=False)
class Candidate:
    """A plan before its constants are rounded."""

    plan: DoublePlans
    cost: float


class DoubleSearch:
    """Solves the problem with fractional sample sizes, then the whole ones around that optimum."""

    def __init__(self, problem: Problem, single: RelaxedSingle) -> None:
        self._problem, self._single = problem, single
        self._centre = float(problem.to_even_scale(single.k))
        least_k = float(problem.to_even_scale(problem.k_range[0]))
        lowest = max((least_k - self._centre) * math.sqrt(single.n), -12.0)
        self._least = np.array([math.log(problem.least_n), math.log(MIN_N), lowest, 1e-3, lowest])
        self._batches = 0
        sizes = np.clip(single.n * _TYPICAL_SHARES, MIN_N, MAX_N)
        start = np.append(np.log(sizes), _TYPICAL_CONSTANTS)
        self._relaxed = minimise(self._figures, start, self._least, _MOST)

    @property
    def relaxed_cost(self) -> float:
        """A lower bound for plans with whole sample sizes."""
        return math.exp(self._relaxed.cost)

    def candidates(self) -> list[Candidate]:
        """Plans with whole sample sizes that meet both risks, best first."""
        found = self._by_forecast() if self._single.n >= _FORECAST_FROM_N else []
        return sorted(found or self._by_trial(), key=lambda candidate: candidate.cost)

    def _by_forecast(self) -> list[Candidate]:
        if not (pairs := self._pairs_nearby()):
            return []
        extra, points = forecast(self._relaxed, np.log(pairs))
        # The forecast's relative error falls as 1/n, so only near rivals need solving.
        doubt = abs(extra.min()) * 20 / self._single.n
        rivals = [i for i in np.argsort(extra) if extra[i] <= extra.min() + doubt]
        solved = [self._solve(pairs[i], points[i, 2:]) for i in rivals[:_MOST_FORECAST_PAIRS]]
        found = min(math.log(candidate.cost) for candidate in solved) - self._relaxed.cost
        if found > 2 * max(extra.min(), 0) + 1e-4:
            # The forecast fails at a crease, as where the worst split jumps. Try the nearest too.
            sizes, constants = np.exp(self._relaxed.point[:2]), self._relaxed.point[2:]
            nearest = [pair for pair in pairs if np.abs(sizes - pair).max() < 1]
            solved += [self._solve(pair, constants) for pair in nearest]
        return [candidate for candidate in solved if math.isfinite(candidate.cost)]

    def _by_trial(self) -> list[Candidate]:
        found: list[Candidate] = []
        # The cost falls and then rises, both as n1 shrinks and as n2 grows.
        for _, pairs in groupby(self._pairs_nearby(), key=lambda pair: pair[0]):
            best = Candidate(self._plans(self._relaxed.point[None]), math.inf)
            for pair in pairs:
                candidate = self._solve(pair, _TYPICAL_CONSTANTS)
                if candidate.cost > best.cost:
                    break
                best = candidate
            if found and best.cost > found[-1].cost:
                break
            found.append(best)
        return [candidate for candidate in found if math.isfinite(candidate.cost)]

    def _pairs_nearby(self) -> list[tuple[int, int]]:
        nearest = (round(math.exp(log_n)) for log_n in self._relaxed.point[:2])
        around = ([n + d for d in _NEIGHBOURHOOD if MIN_N <= n + d <= MAX_N] for n in nearest)
        # No rule on N readings discriminates better than the single plan of N.
        least = self._problem.least_n
        pairs = [(n1, n2) for n1, n2 in product(*around) if least <= n1 < self._single.n < n1 + n2]
        return sorted(pairs, key=lambda pair: (-pair[0], pair[1]))

    def _solve(self, sizes: tuple[int, int], start: Floats) -> Candidate:
        def with_sizes(constants: Floats) -> Floats:
            return np.hstack([np.tile(np.log(sizes), (len(constants), 1)), constants])

        best = minimise(
            lambda constants: self._figures(with_sizes(constants)),
            start,
            self._least[2:],
            _MOST[2:],
        )
        return Candidate(self._plans(with_sizes(best.point[None])), math.exp(best.cost))

    def _plans(self, points: Floats) -> DoublePlans:
        offsets = points[:, 2:].copy()
        offsets[:, 1] += offsets[:, 0]
        even = self._centre + offsets / math.sqrt(self._single.n)
        # Whole sizes must come back whole from their logarithms.
        sizes = np.maximum(np.exp(points[:, :2]).round(9), MIN_N)
        return DoublePlans.from_rows(np.hstack([sizes, self._problem.from_even_scale(even)]))

    def _figures(self, points: Floats) -> Floats:
        self._batches += 1
        progress.report(self._batches / (self._batches + 3))
        return self._problem.double_figures(self._plans(points))
