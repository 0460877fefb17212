"""The double plan with the least ASN (the paper's problems P2a to P2c), in whole sample sizes."""

import math
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, product

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.origin import Criterion
from asplan_gui.core.model.plan import MAX_N
from asplan_gui.core.plans.variables.oc.batch import DoublePlans
from asplan_gui.core.plans.variables.oc.quadrature import COARSE
from asplan_gui.core.plans.variables.oc.select_model import exact_model
from asplan_gui.core.plans.variables.search.problem import Problem
from asplan_gui.core.plans.variables.search.single import RelaxedSingle, relaxed_single
from asplan_gui.core.plans.variables.search.trust_region import forecast, minimise
from asplan_gui.core.plans.variables.stages import MIN_N

# A point is (log n1, log n2, kr1, ka − kr1, kr2), less any that is tied to another. Sizes are
# shares of the single plan's n, and constants are measured from its k in standard deviations of
# its Q. In these terms the optimum hardly moves between requirements.
_TYPICAL = {
    Criterion.MAX_ASN: ([0.63, 0.5], [-0.72, 1.52, 0.02]),
    Criterion.AQL_ASN: ([0.5, 0.68], [-0.9, 1.6, 0.1]),
}
# The same for two samples of one size, and for Sommers's two constants.
_TYPICAL_EQUAL_SHARE, _TYPICAL_TIED_OFFSETS = [0.6], [-0.3, 0.9]
# Bounds on the offsets. So many deviations out a constant never acts, and ka stays above kr1.
_WIDEST, _NARROWEST_GAP = 12.0, 1e-3

# Below this single-plan size, one item is so long a step that the forecast of its extra cost is
# only good to within a factor, plus a share of the ASN.
_CLOSE_FORECAST_FROM_N, _ROUGH_FACTOR, _ROUGH_EXTRA = 8, 3, 2e-3
# A constant this near its lower bound is held there by it.
_AT_BOUND = 1e-6
# Steps in n1 and in n2. The ASN is flatter along n2, so the best pair strays further that way.
_NEIGHBOURHOOD = (range(-3, 4), range(-8, 9))
_MOST_FORECAST_PAIRS = 6
# Costs are logarithms, so these are shares of the ASN.
_TRUSTED_EXTRA, _LEAST_GAIN = 1e-4, 1e-5
# The forecast's relative error is taken to be at most this over n.
_FORECAST_ERROR = 20
# A search usually takes about this many batches, so progress shows a half after them.
_USUAL_BATCHES = 3

# The sample sizes that are free: one number if the two are equal.
Sizes = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Candidate:
    """A plan before its constants are rounded."""

    plan: DoublePlans
    cost: float
    offsets: Floats


class DoubleSearch:
    """Solves the problem with fractional sample sizes, then the whole ones around that optimum."""

    def __init__(self, problem: Problem, single: RelaxedSingle) -> None:
        self._problem, self._single = problem, single
        self._centre = problem.to_search_scale(single.k, single.n)
        self._batches, self._to_beat = 0, math.inf
        self._size_count = sizes = 1 if problem.origin.equal_sizes else 2
        constants = problem.constant_count

        least_k = float(problem.to_even_scale(problem.k_range[0]))
        lowest = max((least_k - self._centre) * math.sqrt(single.n), -_WIDEST)
        self._least = np.append(
            np.log([problem.least_n, MIN_N][:sizes]), [lowest, _NARROWEST_GAP, lowest][:constants]
        )
        self._most = np.append(np.log([MAX_N] * sizes), [_WIDEST, 2 * _WIDEST, _WIDEST][:constants])
        shares, offsets = _TYPICAL[problem.origin.criterion]
        shares = shares if sizes == 2 else _TYPICAL_EQUAL_SHARE
        self._typical = floats(offsets if constants == 3 else _TYPICAL_TIED_OFFSETS)
        start = np.append(np.log(single.n * floats(shares)), self._typical)
        if problem.specification.has_band:
            start = self._start_from_one_limit()
        self._relaxed = minimise(self._figures, start, self._least, self._most)

    @property
    def relaxed_cost(self) -> float:
        """A lower bound for plans with whole sample sizes."""
        return math.exp(self._relaxed.cost)

    def candidates(self) -> list[Candidate]:
        """Plans with whole sample sizes that meet both risks, best first."""
        nearby = self._sizes_nearby()
        if not nearby:
            return []
        if self._single.n >= _CLOSE_FORECAST_FROM_N:
            return _ranked(self._by_forecast(nearby)) or _ranked(self._by_trial(nearby))
        if self._problem.origin.equal_sizes:
            # There are at most four, and their costs may have two dips.
            return _ranked([self._solve(each, self._typical) for each in nearby])
        return _ranked(self._in_turn(nearby))

    def _start_from_one_limit(self) -> Floats:
        """In these terms the far limit hardly moves the optimum, and one limit is much quicker."""
        given = replace(self._problem.specification, lsl=None)
        plain = replace(self._problem, specification=given, model=exact_model(given, COARSE))
        with progress.part(0, 0):
            single = relaxed_single(plain)
            start = DoubleSearch(plain, single)._relaxed.point.copy()
        start[: self._size_count] += math.log(self._single.n / single.n)
        return start

    def _forecast(self, nearby: list[Sizes]) -> tuple[Floats, Floats]:
        return forecast(
            self._relaxed, np.log(nearby), self._relaxed.point <= self._least + _AT_BOUND
        )

    def _by_forecast(self, nearby: list[Sizes]) -> list[Candidate]:
        count = self._size_count
        extra, points = self._forecast(nearby)
        # The forecast's relative error falls as 1/n, so only near rivals need solving.
        slack = abs(extra.min()) * _FORECAST_ERROR / self._single.n
        rivals = [at for at in np.argsort(extra) if extra[at] <= extra.min() + slack]
        if len(rivals) == 1 and 0 <= extra.min() < _TRUSTED_EXTRA and not self._problem.two_limits:
            # So short a step needs no second solve: rounding checks it on the exact curve anyway.
            cost = math.exp(self._relaxed.cost + extra.min())
            return [Candidate(self._plans(points[rivals]), cost, points[rivals[0], count:])]
        solved = [
            self._solve(nearby[at], points[at, count:]) for at in rivals[:_MOST_FORECAST_PAIRS]
        ]
        found = min(math.log(candidate.cost) for candidate in solved) - self._relaxed.cost
        if found > 2 * max(extra.min(), 0) + _TRUSTED_EXTRA:
            # The forecast fails at a crease, as where the worst split jumps. Try the nearest too.
            sizes, constants = np.exp(self._relaxed.point[:count]), self._relaxed.point[count:]
            nearest = [each for each in nearby if np.abs(sizes - each).max() < 1]
            solved += [self._solve(each, constants) for each in nearest]
        return solved

    def _in_turn(self, nearby: list[Sizes]) -> list[Candidate]:
        """Solve pairs in the forecast's order while they might win, or by trial if it fails."""
        if math.isinf(self._relaxed.cost):
            return self._by_trial(nearby)
        extra, points = self._forecast(nearby)
        solved: list[Candidate] = []
        for at in np.argsort(extra):
            if extra[at] > _rough_bound(self._to_beat - self._relaxed.cost):
                break
            solved.append(self._solve(nearby[at], points[at, self._size_count :]))
            if self._to_beat - self._relaxed.cost > _rough_bound(extra.min()):
                self._to_beat = math.inf
                return solved + self._by_trial(nearby)
        return solved

    def _by_trial(self, nearby: list[Sizes]) -> list[Candidate]:
        found: list[Candidate] = []
        # The cost falls and then rises, both as n1 shrinks and as n2 grows.
        for _, row in groupby(nearby, key=lambda sizes: sizes[0]):
            best = self._best_of(list(row))
            if found and best.cost > found[-1].cost:
                break
            found.append(best)
        return found

    def _best_of(self, row: list[Sizes]) -> Candidate:
        best = self._solve(row[0], self._typical)
        for smaller, sizes in pairwise(row):
            is_feasible = math.isfinite(best.cost)
            candidate = self._solve(sizes, best.offsets if is_feasible else self._typical)
            if not is_feasible and math.isfinite(candidate.cost):
                # The typical constants can lead astray where a neighbour's do not.
                best = self._solve(smaller, candidate.offsets)
            if candidate.cost > best.cost * (1 - _LEAST_GAIN) and math.isfinite(best.cost):
                break
            best = candidate
        return best

    def _sizes_nearby(self) -> list[Sizes]:
        nearest = [round(math.exp(log_n)) for log_n in self._relaxed.point[: self._size_count]]
        around = (
            [n + step for step in steps if MIN_N <= n + step <= MAX_N]
            for n, steps in zip(nearest, _NEIGHBOURHOOD, strict=False)
        )
        # No rule on N readings discriminates better than the single plan of N.
        least, single_n = self._problem.least_n, self._single.n
        useful = [
            each for each in product(*around) if least <= each[0] < single_n < each[0] + each[-1]
        ]
        return sorted(useful, key=lambda sizes: (-sizes[0], sizes[-1]))

    def _solve(self, sizes: Sizes, start: Floats) -> Candidate:
        def with_sizes(constants: Floats) -> Floats:
            return np.hstack([np.tile(np.log(sizes), (len(constants), 1)), constants])

        least, most = self._least[len(sizes) :], self._most[len(sizes) :]
        best = minimise(
            lambda rows: self._figures(with_sizes(rows)), start, least, most, self._to_beat
        )
        self._to_beat = min(self._to_beat, best.cost)
        return Candidate(self._plans(with_sizes(best.point[None])), math.exp(best.cost), best.point)

    def _plans(self, points: Floats) -> DoublePlans:
        count = self._size_count
        # Whole sizes must come back whole from their logarithms.
        sizes = np.maximum(np.exp(points[:, [0, count - 1]]).round(9), MIN_N)
        offsets = points[:, count:].copy()
        offsets[:, 1] += offsets[:, 0]
        scaled = self._centre + offsets / math.sqrt(self._single.n)
        in_hand = np.cumsum(sizes, axis=1)[:, [0, 0, 1][: scaled.shape[1]]]
        return self._problem.plans(sizes, self._problem.from_search_scale(scaled, in_hand))

    def _figures(self, points: Floats) -> Floats:
        self._batches += 1
        progress.report(self._batches / (self._batches + _USUAL_BATCHES))
        return self._problem.figures(self._plans(points).stages)


def _rough_bound(extra: float) -> float:
    """The most that a small plan's extra cost can be if this is its forecast, or the reverse."""
    return _ROUGH_FACTOR * max(extra, 0) + _ROUGH_EXTRA


def _ranked(candidates: list[Candidate]) -> list[Candidate]:
    feasible = (candidate for candidate in candidates if math.isfinite(candidate.cost))
    return sorted(feasible, key=lambda candidate: candidate.cost)
