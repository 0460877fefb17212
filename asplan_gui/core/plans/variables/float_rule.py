"""A plan's rule in floating point, for many lots at once. A test holds it to `decide`."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.estimate import estimate, index_for
from asplan_gui.core.plans.variables.stages import MOST_RATIO

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.plan import VariablesPlan


class Statistics(NamedTuple):
    """A row for each lot and a column for each stage. `less` is what is taken off Q.

    `least` and `most` are the extreme readings so far, if the rule looks at them.
    """

    mean: Floats
    s: Floats
    less: Floats | float
    least: Floats | None
    most: Floats | None


class FloatRule:
    """Readings and limits are in units of the lot's σ, so a known σ is 1."""

    def __init__(self, plan: "VariablesPlan") -> None:
        self._given, self._n = plan.specification, floats(plan.cumulative_sizes)
        self._constants, self._correction = floats(plan.constants).T, float(plan.correction)
        if self._given.has_two_limits:
            known = self._given.sigma_known
            self._m = estimate(self._constants, self._n, known)
            # From this index on, even two like estimates are within M.
            self._surely = np.where(self._m < 1, index_for(self._m / 2, self._n, known), -np.inf)

    def statistics(self, readings: Floats) -> Statistics:
        """`readings` has a row for each lot."""
        n, starts = self._n, [0, *self._n[:-1].astype(int)]

        def so_far(combine: np.ufunc, values: Floats) -> Floats:
            samples = combine.reduceat(values[:, : int(n[-1])], starts, axis=1)
            return floats(combine.accumulate(samples, axis=1))

        readings = np.abs(readings) if self._given.is_zero_bounded else readings
        mean = so_far(np.add, readings) / n
        s = np.ones(mean.shape)
        if not self._given.sigma_known:
            squares = so_far(np.add, readings**2) - n * mean**2
            s = np.sqrt(np.maximum(squares, 1e-30) / (n - 1))
        less = self._correction and self._correction * (s / np.maximum(mean, s / MOST_RATIO)) ** 3
        least, most = (
            so_far(each, readings) if self._given.rejects_outside else None
            for each in (np.minimum, np.maximum)
        )
        return Statistics(mean, s, less, least, most)

    def judge(
        self, found: Statistics, lower: float, upper: float
    ) -> tuple[NDArray[np.bool_], NDArray[np.intp]]:
        """Whether each lot is accepted, and the stage at which it is decided."""
        mean, s = found.mean, found.s
        near = np.minimum(upper - mean, mean - lower) / s - found.less
        passes = [near >= k for k in self._constants]
        has_two = self._given.has_two_limits and math.isfinite(upper - lower)
        for kind, passing in enumerate(passes if has_two else ()):
            lot, stage = np.nonzero(passing & (near < self._surely[kind]))
            sides = floats([upper - mean[lot, stage], mean[lot, stage] - lower]) / s[lot, stage]
            total = estimate(sides, self._n[stage], self._given.sigma_known).sum(axis=0)
            passing[lot, stage] = total <= self._m[kind, stage]
        accepted, goes_on = passes
        if found.least is not None and found.most is not None:
            inside = (found.least >= lower) & (found.most <= upper)
            accepted, goes_on = accepted & inside, goes_on & inside
        stage = (accepted | ~goes_on).argmax(axis=1)
        return np.asarray(accepted[np.arange(len(stage)), stage]), stage
