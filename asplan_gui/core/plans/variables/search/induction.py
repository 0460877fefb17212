"""The best boundaries for given sample sizes, by backward induction.

A plan's cost is its ASN at one quality, plus each of its two risks times a Lagrange multiplier. The
plan of least cost has the least ASN of all plans with those sizes and no greater risks.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.multistage.angles import Maps
from asplan_gui.core.plans.variables.oc.multistage.walks import Walk
from asplan_gui.core.plans.variables.oc.polynomials import horner

_TAIL = 1e-6
# With few readings, an acceptance boundary that under this share of good lots reach is left out.
_UNREACHED = 1e-3
# The lattice's step: at most a share of the index's deviation, and of one stage's step.
_OF_DEVIATION, _OF_STEP = 0.04, 0.5
# A boundary is first sought within so many steps of the next stage's.
_NEARBY_STEPS = 4
# From the values at −1, 0, 1 and 2 to the cubic through them.
_CUBIC = np.linalg.inv(np.vander(floats([-1, 0, 1, 2])))


class Multipliers(NamedTuple):
    """The Lagrange multiplier of each risk, in items, and the θ at which the ASN is minimised."""

    producer: float
    consumer: float
    theta: float


class _Stage(NamedTuple):
    """A stage's boundaries, and the gain from continuing at each lattice point from `first`."""

    n: int
    step: float
    reject: float
    accept: float
    first: int
    gain: Floats


@dataclass(frozen=True)
class Induction:
    """`good` and `bad` are the θ of the AQL and the RQL. Two limits with σ known have a `centre`.

    Costs are densities over the index, and are measured from the cost of accepting.
    """

    walk: Walk
    variance_growth: float
    good: float
    bad: float
    centre: float = math.inf

    def solve(self, sizes: Sequence[int], multipliers: Multipliers) -> Floats:
        """The boundaries of acceptance and of rejection, for the readings in hand at each stage.

        They are on the walk's scale, and infinite where they never act.
        """
        stages: list[_Stage] = []
        for n in reversed(sizes):
            progress.checkpoint()
            later = stages[-1] if stages else None
            stage = self._stage(n, later, multipliers, True) or self._stage(
                n, later, multipliers, False
            )
            assert stage is not None, "the whole window holds both boundaries"
            stages.append(stage)
        return floats([(each.accept, each.reject) for each in reversed(stages)]).T

    def _stage(
        self, n: int, later: _Stage | None, multipliers: Multipliers, nearby: bool
    ) -> _Stage | None:
        """Solve one stage. None if `nearby` is set and a boundary is not near the later stage's."""
        move = math.sqrt(1 / n - 1 / later.n) if later else math.inf
        step = min(_OF_DEVIATION / math.sqrt(n), _OF_STEP * move)
        window = self.walk.window(n, self.bad, self.good, _TAIL)
        lowest, highest = low, high = [self._even(end) for end in window]
        if later and nearby:
            reach = _NEARBY_STEPS * move
            ends = self._even(later.reject) - reach, self._even(later.accept) + reach
            low, high = (min(max(end, lowest), highest) for end in ends)
        first = math.floor(low / step) - 1
        x = self._lattice(first, math.ceil(high / step) + 2, step)
        good, bad, counted = self.walk.density(
            n, x, floats([self.good, self.bad, multipliers.theta])
        )
        producer, consumer = multipliers.producer * good, multipliers.consumer * bad
        rejecting = producer - consumer
        going_on: Floats | float = math.inf
        if later:
            going_on = (later.n - n) * counted + self._expected(x, n, later, multipliers)
        gain = np.minimum(rejecting, 0) - going_on

        # Far out, all three costs are tiny and their order is noise. So start from the middle.
        scale, real = producer + consumer + 1e-300, x <= self.centre
        middle = int(np.where(real, gain, -np.inf).argmax())
        if gain[middle] <= 0:
            sides = rejecting / scale
            at = int(np.cumsum(rejecting * real).argmin())
            if at in (0, len(x) - 1) and (low, high) != (lowest, highest):
                return None
            k = min(_crossing(x, sides, min(at, len(x) - 2)), self.centre)
            return _Stage(n, step, k, k, first, np.zeros(x.shape))
        stops = gain <= 0
        (below,), (above,) = stops[:middle].nonzero(), (stops & real)[middle:].nonzero()
        if (not len(below) and low > lowest) or (not len(above) and high < highest):
            return None
        start = below[-1] + 1 if len(below) else 0
        stop = middle + above[0] if len(above) else len(x)
        scaled = gain / scale
        reject = _crossing(x, scaled, start - 1) if len(below) else -math.inf
        accept = _crossing(x, scaled, stop - 1) if len(above) else math.inf
        if (
            self.variance_growth
            and accept > self.walk.window(n, self.bad, self.good, _UNREACHED)[1]
        ):
            accept = math.inf
        gain[:start], gain[stop:] = 0, 0
        return _Stage(n, step, reject, accept, first, np.maximum(gain, 0))

    def _expected(self, x: Floats, n: int, later: _Stage, multipliers: Multipliers) -> Floats:
        """The cost at the later stage, carried back to each x."""
        between, *scatter = self.walk.steps(n, later.n, _TAIL)
        through, first = x, 0
        if scatter:
            scattered = _images(x, scatter[0])
            first, through = self._lattice_over(scattered, later.step)
        images = _images(through, between)
        if math.isfinite(self.centre):
            images = np.minimum(images, 2 * self.centre - images)
        start, points = self._lattice_over(images, later.step)
        good, bad = self.walk.density(later.n, points, floats([self.good, self.bad]))
        cost = np.minimum(multipliers.producer * good - multipliers.consumer * bad, 0)
        offset = later.first - start
        held = cost[max(offset, 0) : max(offset + len(later.gain), 0)]
        held -= later.gain[max(-offset, 0) :][: len(held)]
        cost = self._mean(cost, start, later.step, images, between)
        return self._mean(cost, first, later.step, scattered, scatter[0]) if scatter else cost

    def _lattice_over(self, x: Floats, step: float) -> tuple[int, Floats]:
        low, high = self._even(x.min()) / step, self._even(x.max()) / step
        first = math.floor(low) - 2
        return first, self._lattice(first, math.ceil(high) + 3, step)

    def _mean(self, values: Floats, first: int, step: float, images: Floats, maps: Maps) -> Floats:
        """The weighted sum, down each column of `images`, of a density held on a lattice."""
        root = math.sqrt(self.variance_growth)
        place = _arcsinh(root * images) / (root * step) if root else images / step
        place -= first + 1
        at = place.astype(np.intp)
        place -= at
        cubics = _CUBIC @ floats([values[:-3], values[1:-2], values[2:-1], values[3:]])
        return floats((maps.weights / maps.slope) @ horner(cubics.take(at, axis=1), place))

    def _even(self, x: float) -> float:
        root = math.sqrt(self.variance_growth)
        return math.asinh(root * x) / root if root else x

    def _lattice(self, first: int, stop: int, step: float) -> Floats:
        root, even = math.sqrt(self.variance_growth), np.arange(first, stop) * step
        return floats(np.sinh(root * even) / root) if root else floats(even)


def _images(x: Floats, maps: Maps) -> Floats:
    """The later index that each node leads to from each earlier one."""
    return floats((x - maps.shift[:, None]) / maps.slope[:, None])


def _arcsinh(x: Floats) -> Floats:
    """Twice as fast as NumPy's, which also keeps the last digits of a tiny x."""
    return floats(np.copysign(np.log(np.abs(x) + np.sqrt(x * x + 1)), x))


def _crossing(x: Floats, values: Floats, at: int) -> float:
    """Where the values pass zero, between this point and the next."""
    fall = values[at] - values[at + 1]
    return (
        float(x[at] + (x[at + 1] - x[at]) * min(max(values[at] / fall, 0), 1))
        if fall
        else float(x[at])
    )
