"""The OC model for one limit, where a lot's quality alone fixes its chance of acceptance."""

from dataclasses import dataclass

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.batch import DoublePlans
from asplan_gui.core.plans.variables.oc.exact_model import ExactOCModel, Figure, one_index_error
from asplan_gui.core.plans.variables.oc.multistage.boundaries import Boundaries, Stops
from asplan_gui.core.plans.variables.oc.peak import busiest_theta, climb
from asplan_gui.core.plans.variables.oc.quality_index import IndexDistribution, spread, theta_of


@dataclass(frozen=True)
class OneLimit(ExactOCModel):
    """The exact OC model of Q ≥ k."""

    index: IndexDistribution

    @property
    def variance_growth(self) -> float:
        return self.index.variance_growth

    def error(self, stage_count: int) -> float:
        """The same for every single and double plan."""
        return 1e-9 if stage_count <= 2 else one_index_error(stage_count)

    def stops(self, plan: Boundaries, p: Floats) -> list[Stops]:
        """There is no split."""
        return [self.index.stops(plan, theta_of(p))]

    def extreme(self, plan: Boundaries, figure: Figure, p: Floats, sides: Floats) -> Floats:
        """All lots of one p fare alike."""
        return figure(self.index.stops(plan, theta_of(p)))

    def _single(self, n: Floats, k: Floats, p: Floats, sides: Floats) -> Floats:
        return self.index.single(n[:, None], k[:, None], theta_of(p))

    def _double(self, plans: DoublePlans, p: Floats, sides: Floats) -> Floats:
        return self.index.double(plans, theta_of(p))

    def _double_asn(self, plans: DoublePlans, p: Floats) -> Floats:
        return floats(plans.n1[:, None] + plans.n2[:, None] * self._goes_on(plans, theta_of(p)))

    def _double_max_asn(self, plans: DoublePlans, tolerance: float) -> Floats:
        chance = climb(
            lambda theta: self._goes_on(plans, theta),
            busiest_theta(self.variance_growth, plans.kr1, plans.ka),
            lambda theta: spread(self.variance_growth, plans.n1, theta),
            tolerance,
        )
        return floats(plans.n1 + plans.n2 * chance)

    def _goes_on(self, plans: DoublePlans, theta: Floats) -> Floats:
        """P(kr1 ≤ Q1 < ka). `theta` is one row, or a row for each plan."""
        constants = np.stack([plans.kr1, plans.ka])[..., None]
        not_rejected, accepted = self.index.single(plans.n1[:, None], constants, theta)
        return floats(np.maximum(not_rejected - accepted, 0.0))
