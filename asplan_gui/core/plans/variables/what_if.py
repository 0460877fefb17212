"""A plan's curve from simulated readings, at its worst and its best over some cases."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.float_rule import FloatRule
from asplan_gui.core.plans.variables.scenarios import EVERY_SPLIT, FEW_SPLITS, Case

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.plan import VariablesPlan

# At most so many lots, readings and stages of lots are simulated, but never too few lots.
_MOST_LOTS, _MOST_READINGS, _MOST_STAGES, _LEAST_LOTS = 40_000, 4e6, 6e5, 2_000
_READINGS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Simulated:
    """The least and greatest share of `lots` accepted by each stage (rows) at each p (columns).

    They are NaN where no lot is of that quality.
    """

    p: Floats
    accepted_min: Floats
    accepted_max: Floats
    asn: Floats
    lots: int

    @property
    def pa_min(self) -> Floats:
        return floats(self.accepted_min[-1])

    @property
    def pa_max(self) -> Floats:
        return floats(self.accepted_max[-1])

    def error(self, pa: float) -> float:
        """The half-width of a 95% interval around one of the shares."""
        return 1.96 * math.sqrt(max(pa * (1 - pa), 1 / self.lots) / self.lots)


def lots_to_simulate(plan: "VariablesPlan", most: int = _MOST_LOTS) -> int:
    """As many as take about the same time for any plan."""
    bounds = (most, _MOST_READINGS / plan.cumulative_sizes[-1], _MOST_STAGES / len(plan.stages))
    return max(int(min(bounds)), _LEAST_LOTS)


def simulate(
    plan: "VariablesPlan",
    cases: Sequence[Case],
    p: Sequence[float],
    *,
    marked: Collection[float] | None = None,
    splits: tuple[float, ...] | None = None,
    most_lots: int = _MOST_LOTS,
) -> Simulated:
    """The same lots serve every p, so the curve is smooth.

    Every split is tried at the `marked` qualities, by default all, and a few at the others.
    """
    given, sizes, rule = plan.specification, floats(plan.cumulative_sizes), FloatRule(plan)
    lots, chance = lots_to_simulate(plan, most_lots), np.random.default_rng(16)
    tried = [splits or (EVERY_SPLIT if marked is None or x in marked else FEW_SPLITS) for x in p]
    limits = [[case.limits(given, *each) for each in zip(p, tried, strict=True)] for case in cases]
    # By case, p and pair of limits: the lots accepted at each stage, and then all the readings.
    counts = np.full((max(len(cases), 1), len(p), len(EVERY_SPLIT), len(sizes) + 1), np.nan)
    step = max(_READINGS_AT_ONCE // int(sizes[-1]), 1)
    for first in range(0, lots, step):
        progress.report(first / lots)
        scores, draws = chance.standard_normal((2, min(step, lots - first), int(sizes[-1])))
        for number, case in enumerate(cases):
            for at, quality in enumerate(p):
                progress.checkpoint()
                if at == 0 or case.strays:
                    found = rule.statistics(case.readings(scores, draws, quality))
                for pair, (lower, upper) in enumerate(limits[number][at]):
                    if not np.isnan(upper):
                        accepted, stage = rule.judge(found, lower, upper)
                        new = np.bincount(stage[accepted], minlength=len(sizes))
                        so_far = np.nan_to_num(counts[number, at, pair])
                        counts[number, at, pair] = so_far + np.append(new, sizes[stage].sum())
    accepted_by = counts[..., :-1].cumsum(axis=-1) / lots
    least, most = (each.reduce(accepted_by, axis=(0, 2)).T for each in (np.fmin, np.fmax))
    asn = np.fmax.reduce(counts[..., -1], axis=(0, 2)) / lots
    return Simulated(floats(p), least, most, asn, lots)
