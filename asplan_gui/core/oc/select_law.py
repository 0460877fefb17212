"""Which law a specification and a design method call for."""

from asplan_gui.core.model.origin import APPROXIMATIONS, Method
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.oc.approximate import Approximate
from asplan_gui.core.oc.exact_law import ExactLaw
from asplan_gui.core.oc.known_sigma import KnownSigma
from asplan_gui.core.oc.law import Law
from asplan_gui.core.oc.one_limit import OneLimit
from asplan_gui.core.oc.quadrature import FULL, Precision
from asplan_gui.core.oc.unknown_sigma import UnknownSigma


def exact_law(
    specification: Specification, precision: Precision = FULL, split: float | None = None
) -> ExactLaw:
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
    if method not in APPROXIMATIONS or specification.sigma_known:
        return exact_law(specification, precision)
    return Approximate(first_by_ka=method is Method.L6)
