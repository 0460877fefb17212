"""The smallest single plan (the paper's problem P1b)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.plans.variables.oc.quality_index import theta_of
from asplan_gui.core.plans.variables.search.problem import Problem
from asplan_gui.core.plans.variables.search.rounding import DECIMALS, printed
from asplan_gui.core.plans.variables.search.trust_region import minimise

# The fractional n may be too high by this many items plus this share, so whole sizes start below.
_SLACK_ITEMS, _SLACK_SHARE = 0.02, 1e-4
# The root is bracketed from a step of this many deviations of Q, which grows by this factor.
_FIRST_STEP, _GROWTH = 0.02, 4


@dataclass(frozen=True)
class RelaxedSingle:
    """The least fractional n that meets both risks, and its constant."""

    n: float
    k: float


def approximate_single(problem: Problem) -> RelaxedSingle:
    """The normal approximation. It is good to a few items for large one-limit plans."""
    at_aql, at_rql = problem.to_even_scale(theta_of(problem.seen_qualities)).tolist()
    high, low = problem.required_quantiles(1).tolist()
    k = problem.from_even_scale((high * at_rql - low * at_aql) / (high - low))
    n = ((high - low) / max(at_aql - at_rql, 1e-100)) ** 2
    return RelaxedSingle(max(n, problem.least_n), float(np.clip(k, *problem.k_range)))


def relaxed_single(problem: Problem) -> RelaxedSingle:
    """The single plan at which both risks bind, by the problem's own OC model."""
    start = approximate_single(problem)
    root = math.sqrt(start.n)

    def figures(points: Floats) -> Floats:
        log_n, scaled_k = points.T
        margins = problem.single_margins(np.exp(log_n), problem.from_even_scale(scaled_k / root))
        return np.column_stack([log_n, margins])

    least_k, most_k = problem.to_even_scale(problem.k_range) * root
    best = minimise(
        figures,
        floats([math.log(start.n), float(problem.to_even_scale(start.k)) * root]),
        floats([math.log(problem.least_n), least_k]),
        floats([math.inf, most_k]),
    )
    if best.point[1] <= least_k + 1e-6 and problem.two_limits:
        raise RefusalError(Fault.QUALITIES_TOO_POOR, "rql")
    n = max(round(math.exp(best.point[0]), 9), problem.least_n)
    return RelaxedSingle(n, float(problem.from_even_scale(best.point[1] / root)))


def smallest_single(problem: Problem, relaxed: RelaxedSingle) -> tuple[int, Decimal]:
    """The least n, and a printable k that meets both risks with equal margins."""
    slack = _SLACK_ITEMS + _SLACK_SHARE * relaxed.n
    n = max(math.ceil(relaxed.n - slack), problem.least_n)
    while True:
        balanced, margin = _balance(problem, n, relaxed.k)
        # One margin falls with k and the other rises, so if both miss here, no k meets both.
        for decimals in DECIMALS if margin >= 0 else ():
            k = printed(balanced, decimals)
            if problem.single_margins(n, float(k)).min() >= 0:
                return n, k
        n += 1


def _balance(problem: Problem, n: int, start: float) -> tuple[float, float]:
    """The k at which the two margins are equal, and the smaller margin there."""

    @cache
    def margins(even_k: float) -> Floats:
        return floats(problem.single_margins(n, problem.from_even_scale(even_k))[0])

    def imbalance(even_k: float) -> float:
        producer, consumer = margins(even_k)
        return float(consumer - producer)

    least, most = problem.to_even_scale(problem.k_range).tolist()
    near = float(problem.to_even_scale(start))
    step = math.copysign(_FIRST_STEP / math.sqrt(n), -imbalance(near))
    while (far := min(max(near + step, least), most)) != near:
        if imbalance(far) * imbalance(near) <= 0:
            near = _root(imbalance, near, far)
            break
        near, step = far, _GROWTH * step
    return float(problem.from_even_scale(near)), float(margins(near).min())


def _root(function: Callable[[float], float], kept: float, latest: float) -> float:
    """False position (Illinois), which spares the first design the import of scipy.optimize."""
    at_kept, at_latest = function(kept), function(latest)
    while abs(at_latest) > 1e-10 and abs(latest - kept) > 1e-12:
        guess = latest - at_latest * (latest - kept) / (at_latest - at_kept)
        if function(guess) * at_latest < 0:
            kept, at_kept = latest, at_latest
        else:
            at_kept /= 2
        latest, at_latest = guess, function(guess)
    return latest
