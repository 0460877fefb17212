"""A plan's curve for lots and gauges that are not as it assumes, by seeded simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.estimate import estimate, index_for
from asplan_gui.core.plans.variables.plan import VariablesPlan

# At most so many lots, readings and stages of lots are simulated, but never too few lots.
_MOST_LOTS, _MOST_READINGS, _MOST_STAGES, _LEAST_LOTS = 40_000, 1e7, 2e6, 2_000
_READINGS_AT_ONCE = 200_000


class Departure(StrEnum):
    """How things may differ from what a plan assumes."""

    SKEW = auto()
    TAILS = auto()
    NOISE = auto()
    STEP = auto()


@dataclass(frozen=True)
class Scenario:
    """A departure and its size. Its lots have a mean of 0 and a standard deviation of 1.

    The size is a lognormal lot's σ of the logarithm, Student's degrees of freedom, or the gauge's
    standard deviation or step as a share of the lot's. A skew is towards the upper limit.
    """

    departure: Departure
    size: float

    def readings(self, chance: np.random.Generator, lots: int, n: int) -> Floats:
        """A row for each lot. Where the gauge's steps fall differs from lot to lot."""
        if self.departure is Departure.TAILS:
            return floats(chance.standard_t(self.size, (lots, n)) / self._t_spread)
        normal = chance.standard_normal((lots, n))
        if self.departure is Departure.STEP:
            phase = chance.random((lots, 1))
            return floats((np.round(normal / self.size + phase) - phase) * self.size)
        return self._skewed(normal) * (
            math.hypot(1, self.size) if self.departure is Departure.NOISE else 1
        )

    def limit(self, share: Floats, *, upper: bool) -> Floats:
        """The limit that has `share` of the lot's true values beyond it."""
        sign = -1 if upper else 1
        if self.departure is Departure.TAILS:
            return floats(
                np.where(share > 0, sign * stdtrit(self.size, share), -sign * np.inf)
                / self._t_spread
            )
        return floats(np.where(share > 0, self._skewed(sign * ndtri(share)), -sign * np.inf))

    def outside(self, lower: Floats, upper: Floats) -> Floats:
        """The share of a lot that is beyond two limits."""
        if self.departure is Departure.TAILS:
            return floats(stdtr(self.size, floats([lower, -upper]) * self._t_spread).sum(axis=0))
        if self.departure is Departure.SKEW:
            raw = 1 + floats([lower, upper]) * math.sqrt(math.expm1(self.size**2))
            lower, upper = np.log(np.maximum(raw, 1e-300)) / self.size + self.size / 2
        return floats(ndtr(lower) + ndtr(-upper))

    @property
    def _t_spread(self) -> float:
        return math.sqrt(self.size / (self.size - 2))

    def _skewed(self, normal: Floats) -> Floats:
        if self.departure is not Departure.SKEW:
            return normal
        return floats(
            np.expm1(self.size * (normal - self.size / 2)) / math.sqrt(math.expm1(self.size**2))
        )


@dataclass(frozen=True, eq=False)
class Simulated:
    """The least and greatest share of `lots` accepted at each p. NaN if no lot is that good."""

    scenario: Scenario
    p: Floats
    pa_min: Floats
    pa_max: Floats
    lots: int

    def error(self, pa: float) -> float:
        """The half-width of a 95% interval around one of the shares."""
        return 1.96 * math.sqrt(max(pa * (1 - pa), 1 / self.lots) / self.lots)


def simulate(plan: VariablesPlan, scenario: Scenario, p: Sequence[float] | Floats) -> Simulated:
    """Simulate the OC curve. The same lots serve every p, so the curve is smooth."""
    most, qualities = plan.cumulative_sizes[-1], floats(p)
    lots = max(
        int(min(_MOST_LOTS, _MOST_READINGS / most, _MOST_STAGES / len(plan.stages))), _LEAST_LOTS
    )
    limits, chance = limits_for(plan, scenario, qualities), np.random.default_rng(16)
    counts, step = np.zeros(limits.shape[1:]), max(_READINGS_AT_ONCE // most, 1)
    rule = FloatRule(plan)
    for first in range(0, lots, step):
        progress.report(first / lots)
        mean, s = rule.statistics(scenario.readings(chance, min(step, lots - first), most))
        for place in np.ndindex(counts.shape):
            progress.checkpoint()
            lower, upper = limits[:, *place]
            counts[place] += (
                np.nan if np.isnan(upper) else rule.accepts(mean, s, lower, upper).sum()
            )
    return Simulated(
        scenario, qualities, np.fmin.reduce(counts) / lots, np.fmax.reduce(counts) / lots, lots
    )


def limits_for(plan: VariablesPlan, scenario: Scenario, p: Floats) -> Floats:
    """The lower and upper limits that leave each p outside, with a row for each split."""
    given = plan.specification
    if (half_width := given.half_width_in_sigmas) is None:
        splits = floats([0, 0.5] if given.has_two_limits else [0])[:, None]
        return floats(
            [scenario.limit(splits * p, upper=False), scenario.limit((1 - splits) * p, upper=True)]
        )
    # A known σ fixes the distance between the limits, so the lot can only move up or down.
    centres = np.linspace(-half_width - 8, half_width + 8, 20_001)
    outside = np.log(
        np.maximum(scenario.outside(centres - half_width, centres + half_width), 1e-300)
    )
    best = int(outside.argmin())
    sides = (slice(best, None), slice(best, None, -1))
    found = floats(
        [np.interp(np.log(p), outside[each], centres[each], left=np.nan) for each in sides]
    )
    return floats([found - half_width, found + half_width])


class FloatRule:
    """A plan's rule in floating point, for many lots at once. A test holds it to `decide`."""

    def __init__(self, plan: VariablesPlan) -> None:
        self._n, self._known = floats(plan.cumulative_sizes), plan.specification.sigma_known
        self._constants, self._two = floats(plan.constants).T, plan.specification.has_two_limits
        if self._two:
            self._m = estimate(self._constants, self._n, self._known)
            # From this index on, even two like estimates are within M.
            self._surely = np.where(
                self._m < 1, index_for(self._m / 2, self._n, self._known), -np.inf
            )

    def statistics(self, readings: Floats) -> tuple[Floats, Floats]:
        """Each lot's mean and s at each stage, or for s the known σ of 1."""
        n, ends = self._n, self._n.astype(int) - 1
        mean = np.cumsum(readings, axis=1)[:, ends] / n
        if self._known:
            return mean, np.ones(mean.shape)
        squares = np.cumsum(readings**2, axis=1)[:, ends] - n * mean**2
        return mean, floats(np.sqrt(np.maximum(squares, 1e-300) / (n - 1)))

    def accepts(self, mean: Floats, s: Floats, lower: float, upper: float) -> NDArray[np.bool_]:
        """Whether each lot is accepted."""
        near = np.minimum(upper - mean, mean - lower) / s
        passes = [near >= k for k in self._constants]
        for kind, passing in enumerate(passes if self._two and math.isfinite(lower) else ()):
            lot, stage = np.nonzero(passing & (near < self._surely[kind]))
            sides = floats([upper - mean[lot, stage], mean[lot, stage] - lower]) / s[lot, stage]
            passing[lot, stage] = (
                estimate(sides, self._n[stage], self._known).sum(axis=0) <= self._m[kind, stage]
            )
        accepted, goes_on = passes
        stage = (accepted | ~goes_on).argmax(axis=1)
        return np.asarray(accepted[np.arange(len(stage)), stage])
