"""Tests on many lots of one characteristic: their shape, and whether σ is steady.

Each lot is measured against its own mean and s, so lots may differ in both.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache

import numpy as np
from scipy.special import chdtrc, chdtri, ndtr, ndtri, stdtr

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.populations import ErrorLength

LEAST_READINGS, LEAST_LOTS, LEAST_LOTS_FOR_SIGMA = 50, 3, 10
# Fewer readings than this would often miss a mild skew.
TELLING_READINGS = 300
_LEVEL = 0.01
# The coarsest gauge step, in σ, at which the distribution's shape still shows.
_COARSEST = 1.4
# σ is steady if, with 90% confidence, it varies from lot to lot by no more than this share.
MOST_VARIATION = 0.15
# Estimating each lot's offset moves the skewness and the kurtosis of its scores by up to this much.
_FITTING_BIAS = 0.1
_OFFSETS = floats([0, *np.arange(0.75, 4, 0.25), 4, 5, 6, 8])


class Steadiness(Enum):
    """Whether σ is steady from lot to lot."""

    STEADY = auto()
    VARIES = auto()
    UNSURE = auto()


@dataclass(frozen=True, eq=False)
class Fit:
    """How normal some lots are. `scores` are their pooled readings, sorted, as normal scores."""

    skewness: float
    p_skewness: float
    p_tails: float
    scores: Floats

    @property
    def is_skewed(self) -> bool:
        return self.p_skewness < _LEVEL

    @property
    def fits(self) -> bool:
        # The kurtosis has a long tail of its own, so its level is set lower to keep near 1%.
        return not self.is_skewed and self.p_tails >= _LEVEL / 5


@dataclass(frozen=True)
class Spread:
    """The pooled σ with its relative error at 95%, and the most that it varies between lots."""

    sigma: float
    error: float
    variation: float
    steadiness: Steadiness


def fit_of(lots: Sequence[Floats], allowed: float = 0) -> Fit | None:
    """Each lot's skewness and kurtosis, added up against their exact normal moments.

    An average excess of up to `allowed` does not count.
    """
    lots = [lot - lot.mean() for lot in lots if len(lot) > 2 and np.ptp(lot)]
    n = floats([len(lot) for lot in lots])
    if len(lots) < LEAST_LOTS or n.sum() < LEAST_READINGS:
        return None
    standard = [lot / lot.std() for lot in lots]
    skew, kurtosis = (floats([np.mean(lot**power) for lot in standard]) for power in (3, 4))
    skew_variance = 6 * (n - 2) / ((n + 1) * (n + 3))
    tails_variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) ** 2 * (n + 3) * (n + 5))

    def p_value(excess: Floats, variance: Floats) -> float:
        total = max(abs(n @ excess) - allowed * n.sum(), 0)
        return 2 * float(ndtr(-total / max(math.sqrt(n**2 @ variance), 1e-6)))

    return Fit(
        float(np.average(skew * np.sqrt(n * (n - 1)) / (n - 2), weights=n)),
        p_value(skew, skew_variance),
        p_value(kurtosis - 3 * (n - 1) / (n + 1), tails_variance),
        np.sort(np.concatenate([_normal_scores(lot) for lot in standard])),
    )


def zero_bounded_fit(lots: Sequence[Floats], step: float) -> Fit | None:
    """The better fit of folded-normal and Rice lots. Each lot has its own offset and scale."""
    # Spread over the gauge's step, or the readings of 0 would pass for a cut tail.
    within = np.random.default_rng(0).uniform
    sizes = [np.abs(lot + step * within(-0.5, 0.5, len(lot))) for lot in lots if np.ptp(lot)]
    fits = (fit_of([_as_scores(lot, each) for lot in sizes], _FITTING_BIAS) for each in (1, 2))
    return max(filter(None, fits), key=lambda fit: min(fit.p_skewness, fit.p_tails), default=None)


def _as_scores(lot: Floats, dimensions: int) -> Floats:
    """Normal scores under the offset whose mean is the same share of the root mean square."""
    root = math.sqrt(np.mean(lot**2))
    shares = _mean_shares(dimensions)
    if lot.mean() / root > shares[-1]:
        # So far from zero, a lot is normal.
        return lot
    offset = float(_OFFSETS[np.abs(shares - lot.mean() / root).argmin()])
    return ErrorLength(dimensions, offset).scores(lot / root * math.sqrt(dimensions + offset**2))


@cache
def _mean_shares(dimensions: int) -> Floats:
    evenly = (np.arange(2000) + 0.5) / 2000
    lengths = floats([ErrorLength(dimensions, float(x)).limit(evenly) for x in _OFFSETS])
    return floats(lengths.mean(axis=1) / np.sqrt((lengths**2).mean(axis=1)))


def spread_of(lots: Sequence[Floats], step: float) -> Spread | None:
    """The pooled σ and Bartlett's test. Each variance is at least that of rounding to `step`."""
    lots = [lot for lot in lots if len(lot) > 1]
    if len(lots) < LEAST_LOTS:
        return None
    freedom, count = floats([len(lot) - 1 for lot in lots]), len(lots)
    variances = np.maximum([lot.var(ddof=1) for lot in lots], step**2 / 12)
    pooled = float(np.average(variances, weights=freedom))
    correction = 1 + ((1 / freedom).sum() - 1 / freedom.sum()) / (3 * (count - 1))
    statistic = float(freedom @ np.log(pooled / variances) / correction)
    # If σ varies by a share v, the statistic grows by about the factor 1 + 2·freedom·v².
    variation = math.sqrt(max(statistic / chdtri(count - 1, 0.9) - 1, 0) / (2 * freedom.mean()))
    steadiness = Steadiness.UNSURE
    if chdtrc(count - 1, statistic) < _LEVEL:
        steadiness = Steadiness.VARIES
    elif (
        count >= LEAST_LOTS_FOR_SIGMA
        and variation <= MOST_VARIATION
        and freedom.sum() >= 2 * LEAST_READINGS
        and pooled > step**2
    ):
        steadiness = Steadiness.STEADY
    return Spread(math.sqrt(pooled), 1.96 / math.sqrt(2 * freedom.sum()), variation, steadiness)


def is_too_coarse(lots: Sequence[Floats], step: float) -> bool:
    """Whether the gauge's step is too coarse for the readings to show the process's shape."""
    return not step or float(np.median([lot.std() for lot in lots])) < step / _COARSEST


def _normal_scores(standard: Floats) -> Floats:
    """Studentised readings as normal scores, undoing the bound set by their own mean and s."""
    n = len(standard)
    share = np.clip(standard / math.sqrt(n - 1), -1 + 1e-6, 1 - 1e-6)
    t = share * math.sqrt(n - 2) / np.sqrt(1 - share**2)
    return floats(-np.sign(t) * ndtri(np.maximum(stdtr(n - 2, -np.abs(t)), 1e-15)))
