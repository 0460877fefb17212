"""A stage's rule under two limits, drawn in the plane of the sample's mean and s."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.region import largest_offset, region
from asplan_gui.core.plans.variables.plan import VariablesPlan

_POINTS = 401


@dataclass(frozen=True, eq=False)
class Outline:
    """A sample passes on or below this line. With σ known, any s will do."""

    mean: Floats
    s: Floats

    @property
    def largest_s(self) -> float:
        return float(self.s.max())


def outline(plan: VariablesPlan, stage: int, k: Decimal) -> Outline:
    """The edge of the samples that pass k at a stage, on the scale that the plan judges by."""
    specification, n = plan.specification, plan.cumulative_sizes[stage]
    low, high = map(specification.scaled, specification.limits)
    centre, half_width = float((low + high) / 2), float((high - low) / 2)
    if k.is_infinite():
        return Outline(centre + half_width * floats([-1, 1]), np.full(2, np.inf if k < 0 else 0))
    if specification.sigma is not None:
        sigma = float(specification.sigma)
        offset = sigma * float(largest_offset(n, float(k), half_width / sigma))
        return Outline(centre + offset * floats([-1, -1, 1, 1]), floats([0, np.inf, np.inf, 0]))
    offsets = np.linspace(-half_width, half_width, _POINTS)
    return Outline(centre + offsets, region(n, float(k)).largest_s(offsets, half_width))


def largest_s(plan: VariablesPlan, stage: int, k: Decimal, offsets: Floats) -> Floats:
    """σ unknown: the greatest s that passes a finite k, for means this far from the centre."""
    low, high = map(plan.specification.scaled, plan.specification.limits)
    passing = region(plan.cumulative_sizes[stage], float(k))
    return passing.largest_s(offsets, float((high - low) / 2))
