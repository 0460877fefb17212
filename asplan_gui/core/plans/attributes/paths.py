"""The paths that a count can take through a plan's stages, and their chances.

Given the count among all items so far, every order of the items is as likely as any other. So the
chance that a lot with that count has come this far is the same at every quality, and is worked out
once.
"""

import math
from collections import Counter
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.attributes.counts import CountModel, Population

if TYPE_CHECKING:
    from asplan_gui.core.plans.attributes.plan import AttributesPlan

_POINTS_AT_ONCE = 2000


class Paths:
    """Each stage and count at which a lot goes on, or is accepted after the first stage."""

    def __init__(self, plan: "AttributesPlan", model: CountModel) -> None:
        self._plan, points = plan, [np.zeros((4, 0))]
        counts, come, before = floats([0]), floats([1]), 0
        for at, total in enumerate(plan.cumulative_sizes):
            progress.checkpoint()
            accept, reject = plan.deciding_counts[at]
            least = counts[0] if at else accept + 1
            later = np.arange(least, min(reject, model.most_per_item * total + 1), dtype=float)
            ways = model.log_ways(total - before, later[:, None] - counts)
            ways += model.log_ways(before, counts) - model.log_ways(total, later)[:, None]
            come, goes_on = np.exp(ways) @ come, later > accept
            points.append(floats([np.full(len(later), at), later, come, goes_on]))
            counts, come, before = later[goes_on], come[goes_on], total
            if not len(counts):
                break
        self._points = np.hstack(points)

    def chances(self, lots: Population) -> tuple[Floats, Floats]:
        """The chance of acceptance by the end of each stage, and of reaching it: a row a stage."""
        sizes = floats(self._plan.cumulative_sizes)
        first = lots.at_most(self._plan.deciding_counts[0][0], sizes[0])
        accepted, going_on = sums = np.zeros((2, len(sizes), *first.shape))
        accepted[0] = first
        for start in range(0, self._points.shape[1], _POINTS_AT_ONCE):
            progress.checkpoint()
            at, counts, come, goes_on = self._points[:, start : start + _POINTS_AT_ONCE]
            stage = at.astype(int)
            found = come[:, None] * lots.exactly(counts[:, None], sizes[stage, None])
            np.add.at(sums, (goes_on.astype(int), stage), found)
        reached = np.concatenate([np.ones((1, *first.shape)), going_on[:-1]])
        return np.minimum(accepted.cumsum(axis=0), 1), reached


def exact_acceptance(plan: "AttributesPlan", model: CountModel, p: Fraction) -> Fraction:
    """The chance of acceptance as a fraction, from the whole number of orders on each path."""
    orders, chance = Counter({0: 1}), Fraction(0)
    stages = zip(plan.stages, plan.cumulative_sizes, plan.deciding_counts, strict=True)
    for stage, total, (accept, reject) in stages:
        progress.checkpoint()
        earlier, orders = orders, Counter()
        for count, ways in earlier.items():
            for more in range(min(reject - count, stage.n + 1)):
                orders[count + more] += ways * math.comb(stage.n, more)
        for count in [count for count in orders if count <= accept]:
            chance += model.exact_chance(orders.pop(count), total, count, p)
    return chance
