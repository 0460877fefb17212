"""The paper's normal approximations for σ unknown: L3 (Wallis), L5 and L6.

Each is the σ-known curve of a smaller sample. For double plans that sample is n/(1 + k²/2), the
form that the paper's Tables 2 and 3 were computed with, and not the 2n − 1 form of Eq. 36–50.
"""

from dataclasses import dataclass

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.batch import DoublePlans, StageBatch
from asplan_gui.core.plans.variables.oc.known_sigma import KnownSigma
from asplan_gui.core.plans.variables.oc.oc_model import OCModel
from asplan_gui.core.plans.variables.oc.one_limit import OneLimit

_KNOWN = OneLimit(KnownSigma())


@dataclass(frozen=True)
class Approximate(OCModel):
    """L5 shrinks both samples by kr2. L6 shrinks the first by ka, and their total by kr2."""

    first_by_ka: bool = False
    variance_growth = 0.5

    def error(self, stage_count: int) -> float:
        """The numerical error of the approximation, and not its distance from the exact curve."""
        return _KNOWN.error(stage_count)

    def _single(self, n: Floats, k: Floats, p: Floats, sides: Floats) -> Floats:
        """Eq. 11."""
        return _KNOWN.acceptance((StageBatch(n / (1 + k * k * n / (2 * n - 1)), k, k),), p, sides)

    def _double(self, plans: DoublePlans, p: Floats, sides: Floats) -> Floats:
        """Eq. 39 and 45."""
        return _KNOWN.acceptance(self._equivalent(plans).stages, p, sides)

    def _double_asn(self, plans: DoublePlans, p: Floats) -> Floats:
        chance = (
            _KNOWN.asn(self._chance_only(plans).stages, p) - self._equivalent(plans).n1[:, None]
        )
        return floats(plans.n1[:, None] + plans.n2[:, None] * chance)

    def _double_max_asn(self, plans: DoublePlans, tolerance: float) -> Floats:
        chance = (
            _KNOWN.max_asn(self._chance_only(plans).stages, tolerance) - self._equivalent(plans).n1
        )
        return floats(plans.n1 + plans.n2 * chance)

    def _equivalent(self, plans: DoublePlans) -> DoublePlans:
        first = plans.n1 / (1 + (plans.ka if self.first_by_ka else plans.kr2) ** 2 / 2)
        total = (plans.n1 + plans.n2) / (1 + plans.kr2**2 / 2)
        # L6 can leave nothing for the second sample when kr2 is above ka.
        return plans._replace(n1=first, n2=np.maximum(total - first, 1e-6 * first))

    def _chance_only(self, plans: DoublePlans) -> DoublePlans:
        return self._equivalent(plans)._replace(n2=np.ones_like(plans.n2))
