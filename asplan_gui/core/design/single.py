"""The smallest single plan (the paper's problem P1b)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from scipy.optimize import brentq

from asplan_gui.core.design.problem import Problem
from asplan_gui.core.design.rounding import DECIMALS, printed
from asplan_gui.core.plan import MAX_K, MIN_N

_PRODUCER, _CONSUMER = 0, 1


@dataclass(frozen=True)
class RelaxedSingle:
    """The least fractional n that meets both risks, and its constant."""

    n: float
    k: float


def approximate_size(problem: Problem) -> float:
    """The normal approximation to the least n. It is good to a few items for large plans."""
    distance = problem.to_even_scale(problem.theta)
    quantiles = problem.required_quantiles
    gap = max(float(distance[0] - distance[1]), 1e-100)
    return (float(quantiles[0] - quantiles[1]) / gap) ** 2


def relaxed_single(problem: Problem) -> RelaxedSingle:
    def spare_protection(log_n: float) -> float:
        n = math.exp(log_n)
        return float(problem.single_margins(n, _binding_k(problem, n, _PRODUCER))[_CONSUMER])

    start = math.log(max(approximate_size(problem), MIN_N))
    n = math.exp(_rising_root(spare_protection, start, 0.1, math.log(MIN_N), math.inf, 1e-9))
    return RelaxedSingle(max(n, MIN_N), _binding_k(problem, n, _PRODUCER))


def smallest_single(problem: Problem, relaxed: RelaxedSingle) -> tuple[int, Decimal]:
    """The least n for which a printable k meets both risks, with k central among those that do."""
    n = max(math.ceil(relaxed.n * (1 - 1e-8)), MIN_N)
    while True:
        ends = [_binding_k(problem, n, side) for side in (_PRODUCER, _CONSUMER)]
        middle = float(problem.from_even_scale(problem.to_even_scale(ends).mean()))
        for decimals in DECIMALS:
            k = printed(middle, decimals)
            if problem.single_margins(n, float(k)).min() >= 0:
                return n, k
        n += 1


def _binding_k(problem: Problem, n: float, side: int) -> float:
    """The k at which one of the risks is met exactly."""
    sign = -1 if side == _PRODUCER else 1

    def margin(even_k: float) -> float:
        return sign * float(problem.single_margins(n, float(problem.from_even_scale(even_k)))[side])

    step = 1 / math.sqrt(n)
    start = problem.to_even_scale(problem.theta[side]) - problem.required_quantiles[side] * step
    bound = float(problem.to_even_scale(float(MAX_K) / 2))
    root = _rising_root(margin, float(start), step / 2, -bound, bound, 1e-12)
    return float(problem.from_even_scale(root))


def _rising_root(
    function: Callable[[float], float],
    start: float,
    step: float,
    least: float,
    most: float,
    tolerance: float,
) -> float:
    """Where a rising function crosses zero, or the bound beyond which it does."""
    above = function(start) > 0
    near = start
    while True:
        far = max(near - step, least) if above else min(near + step, most)
        if far == near:
            return near
        if (function(far) > 0) != above:
            return float(brentq(function, near, far, xtol=tolerance))
        near, step = far, 2 * step
