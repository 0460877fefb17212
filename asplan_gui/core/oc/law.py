"""What the curves and the design search need to know of a decision rule."""

from typing import Protocol

from asplan_gui.core.arrays import Floats
from asplan_gui.core.model.origin import Method
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.oc.approximate import Approximate
from asplan_gui.core.oc.known_sigma import KnownSigma
from asplan_gui.core.oc.one_limit import OneLimit
from asplan_gui.core.oc.quadrature import FULL, Precision
from asplan_gui.core.oc.quality_index import DoublePlans
from asplan_gui.core.oc.unknown_sigma import UnknownSigma


class Law(Protocol):
    """Results have a row for each plan and a column for each fraction nonconforming `p`.

    Where lots of one p can differ, `sides` asks, for each p, for the least (−1) or the greatest
    (+1) chance of acceptance. The ASN is always the greatest.
    """

    @property
    def variance_growth(self) -> float:
        """As for `IndexDistribution`."""

    @property
    def errors(self) -> tuple[float, float]:
        """Bounds on the error in the OC of a single and of a double plan, at full precision."""

    def single(self, n: Floats, k: Floats, p: Floats, sides: Floats) -> Floats: ...

    def double(self, plans: DoublePlans, p: Floats, sides: Floats) -> Floats: ...

    def asn(self, plans: DoublePlans, p: Floats) -> Floats: ...

    def max_asn(self, plans: DoublePlans, tolerance: float) -> Floats:
        """`tolerance` is on the chance of a second sample."""


def exact_law(
    specification: Specification, precision: Precision = FULL, split: float | None = None
) -> Law:
    """`split`, for two limits, is the share of the nonconforming items below the lower one."""
    known = specification.sigma_known
    if not specification.has_two_limits:
        return OneLimit(KnownSigma() if known else UnknownSigma(precision))
    # Late, since they bring in scipy.interpolate, which one limit does without.
    from asplan_gui.core.oc.combined_rule import CombinedKnownSigma, CombinedUnknownSigma
    from asplan_gui.core.oc.two_limits import AnySplit, FixedSplit, FixedWidth

    rule = CombinedKnownSigma() if known else CombinedUnknownSigma(precision)
    if split is not None:
        return FixedSplit(rule, split)
    if (half_width := specification.half_width_in_sigmas) is not None:
        return FixedWidth(rule, half_width)
    return AnySplit(rule, thorough=precision.is_full)


def law_of(method: Method, specification: Specification, precision: Precision = FULL) -> Law:
    """The curve that a method designs by."""
    if method in (Method.EXACT, Method.ENTERED) or specification.sigma_known:
        return exact_law(specification, precision)
    return Approximate(first_by_ka=method is Method.L6)
