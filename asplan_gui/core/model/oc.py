"""A plan's operating characteristic: its chance of acceptance and its ASN at each lot quality."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.origin import Method
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Risks
from asplan_gui.core.model.specification import least_possible_p

# The two sides of a band: the least and the greatest chance of acceptance at one quality.
LEAST, GREATEST = -1.0, 1.0


@dataclass(frozen=True, eq=False)
class Curves:
    """At each fraction nonconforming `p`: the range of the chance of acceptance, and the ASN.

    `accepted_min` and `accepted_max` have a row for each stage: the chance by the end of it.
    """

    p: Floats
    accepted_min: Floats
    accepted_max: Floats
    asn: Floats

    @property
    def pa_min(self) -> Floats:
        """The least chance of acceptance, among the lots of each quality."""
        return floats(self.accepted_min[-1])

    @property
    def pa_max(self) -> Floats:
        """The greatest chance of acceptance. It is `pa_min` unless the split or gauge matters."""
        return floats(self.accepted_max[-1])

    @property
    def acceptance_by_stage(self) -> Floats:
        """A row for each stage: the chance of acceptance at it, mid-way in a band."""
        return floats(np.diff((self.accepted_min + self.accepted_max) / 2, axis=0, prepend=0))


class OC(ABC):
    """The true figures of a plan as printed. Each `p` is a fraction nonconforming."""

    plan: Plan
    # True if the curves hold whatever the distribution of the lot's values.
    is_distribution_free: ClassVar[bool]

    @property
    def simulated_lots(self) -> int:
        """How many lots of each kind the figures come from, or 0 if they are exact."""
        return 0

    @abstractmethod
    def curves(self, p: ArrayLike) -> Curves:
        """Every curve of the plan, exact at each p."""

    @abstractmethod
    def largest_asn(self) -> float:
        """The greatest ASN over all lots."""

    @abstractmethod
    def plotted_qualities(self, count: int = 200) -> Floats:
        """Rising values of p that cover the fall of the OC curve and the requirement's points."""

    def acceptance(self, p: ArrayLike, sides: ArrayLike = GREATEST) -> Floats:
        """The chance of acceptance at each p, on the given side of any band."""
        found = self.curves(p)
        return floats(np.where(floats(sides) == LEAST, found.pa_min, found.pa_max))

    def asn(self, p: ArrayLike) -> Floats:
        """The average sample number at each p. Over a band, it is the greatest."""
        return self.curves(p).asn

    def drawn(self, p: Floats) -> Curves:
        """The curves for a plot. A family may trade digits that no plot shows for speed."""
        return self.curves(p)

    def stopping_chances(self, p: ArrayLike) -> Floats | None:
        """The chance that the verdict falls at each stage (rows) for each p, beyond two stages."""
        return None

    def largest_unprotected_lot(self) -> int | None:
        """Where the sample grows with the lot: the largest that misses the consumer's risk."""
        return None

    def approximations(self, p: Floats) -> dict[Method, Floats]:
        """The OC curve as each approximate method that applies would have it."""
        return {}

    def at_split(self, split: float | None) -> "OC":
        """The OC of lots with this share of their nonconforming items below the lower limit."""
        return self

    def outgoing(self, curves: Curves, spared: Floats, lot_size: int) -> tuple[Floats, Floats]:
        """The AOQ and the ATI, if acceptance by each stage leaves `spared` more items unseen."""
        aoq = curves.p * (spared @ curves.accepted_max) / lot_size
        return aoq, lot_size - spared @ curves.accepted_min

    def accepts(self, quality: Decimal, side: float, bound: Decimal) -> float | Fraction:
        """The chance of acceptance at a stated quality, fit to be compared with `bound`."""
        return float(self.acceptance([float(quality)], side)[0])

    def risks(self) -> Risks | None:
        """The true risks at the AQL and RQL, in the worst case. None without a requirement."""
        if (wanted := self.plan.requirement) is None:
            return None
        pa_aql = self.accepts(wanted.aql, LEAST, 1 - wanted.alpha)
        pa_rql = self.accepts(wanted.rql, GREATEST, wanted.beta)
        met = pa_aql >= Fraction(1 - wanted.alpha), pa_rql <= Fraction(wanted.beta)
        return Risks(float(pa_aql), float(pa_rql), *met)

    def quality_accepted(self, level: float, side: float) -> float:
        """The fraction nonconforming accepted with chance `level`, on the given side of the band.

        For lots of a given size, it is the worst quality that is accepted at least that often.
        """
        # Late, since scipy.optimize is slow to load and most plans never need it.
        from scipy.optimize import brentq

        def excess(theta: float) -> float:
            progress.checkpoint()
            return float(self.acceptance([ndtr(-theta)], side)[0]) - level

        worst, best = -8.0, -float(ndtri(max(least_possible_p(self.plan.specification), 1e-15)))
        if excess(best) < 0 or excess(worst) > 0:
            return float(excess(worst) > 0)
        p, size = float(ndtr(-brentq(excess, worst, best, xtol=1e-9))), self.plan.origin.lot_size
        # The root is then the step between two whole numbers of nonconforming items.
        return p if size is None else math.floor(p * size) / size
