"""An OC model gives the OC and the ASN of one decision rule, for curves and designs alike."""

from abc import ABC, abstractmethod

import numpy as np

from asplan_gui.core.arrays import Floats
from asplan_gui.core.plans.variables.oc.batch import Batch, DoublePlans


class OCModel(ABC):
    """A curve is asked for by a tuple of stages. A subclass gives the formulas for one and two.

    `ExactOCModel` takes any number of stages. Results have a row for each plan and a column for
    each fraction nonconforming `p`. Where lots of one p can differ, `sides` asks, for each p, for
    the least (−1) or the greatest (+1) chance of acceptance. The ASN is always the greatest.
    """

    @property
    @abstractmethod
    def variance_growth(self) -> float:
        """As for `IndexDistribution`."""

    @abstractmethod
    def error(self, stage_count: int) -> float:
        """A bound on the error in the OC, at full precision."""

    def acceptance(self, stages: Batch, p: Floats, sides: Floats) -> Floats:
        """The chance of acceptance."""
        if len(stages) == 1:
            return self._single(stages[0].n, stages[0].k_accept, p, sides)
        return self._double(DoublePlans.from_stages(stages), p, sides)

    def asn(self, stages: Batch, p: Floats) -> Floats:
        """The average sample number."""
        if len(stages) == 1:
            return np.repeat(stages[0].n[:, None], len(p), axis=1)
        return self._double_asn(DoublePlans.from_stages(stages), p)

    def max_asn(self, stages: Batch, tolerance: float) -> Floats:
        """The greatest ASN over all lots. `tolerance` is on the chance of a further sample."""
        if len(stages) == 1:
            return stages[0].n
        return self._double_max_asn(DoublePlans.from_stages(stages), tolerance)

    @abstractmethod
    def _single(self, n: Floats, k: Floats, p: Floats, sides: Floats) -> Floats: ...

    @abstractmethod
    def _double(self, plans: DoublePlans, p: Floats, sides: Floats) -> Floats: ...

    @abstractmethod
    def _double_asn(self, plans: DoublePlans, p: Floats) -> Floats: ...

    @abstractmethod
    def _double_max_asn(self, plans: DoublePlans, tolerance: float) -> Floats: ...
