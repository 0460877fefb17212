"""Which OC model a specification and a design method call for."""

import math

from asplan_gui.core.model.origin import APPROXIMATIONS, Method
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.variables.oc.approximate import Approximate
from asplan_gui.core.plans.variables.oc.exact_model import ExactOCModel
from asplan_gui.core.plans.variables.oc.gauge import AnyGauge, NoisyIndex, NoisyRule, View
from asplan_gui.core.plans.variables.oc.known_sigma import KnownSigma
from asplan_gui.core.plans.variables.oc.oc_model import OCModel
from asplan_gui.core.plans.variables.oc.one_limit import OneLimit
from asplan_gui.core.plans.variables.oc.quadrature import FULL, Precision
from asplan_gui.core.plans.variables.oc.unknown_sigma import UnknownSigma


def exact_model(
    specification: Specification, precision: Precision = FULL, split: float | None = None
) -> ExactOCModel:
    """The exact OC model. `split` is the share of nonconforming items below the lower limit."""
    width, widening = specification.half_width_in_sigmas, specification.widening
    perfect = _model(specification, precision, split, width)
    if specification.gauge_ratio is None:
        return perfect
    # A known σ may be that of readings through the gauge, or the lot's own. Both must be safe.
    views = [View(_model(specification, precision, split, width and width * widening, widening))]
    if specification.sigma_known:
        views.append(
            View(
                _model(specification, precision, split, width, widening),
                widening,
                width or math.inf,
            )
        )
    return AnyGauge(perfect, tuple(views))


def _model(
    specification: Specification,
    precision: Precision,
    split: float | None,
    half_width: float | None,
    widening: float = 1,
) -> ExactOCModel:
    known = specification.sigma_known
    if not specification.has_two_limits:
        index = KnownSigma() if known else UnknownSigma(precision)
        return OneLimit(index if widening == 1 else NoisyIndex(index, widening))
    # Late, since they bring in scipy.optimize, which one limit does without.
    from asplan_gui.core.plans.variables.oc.combined_rule import (
        CombinedKnownSigma,
        CombinedRule,
        CombinedUnknownSigma,
    )
    from asplan_gui.core.plans.variables.oc.two_limits import AnySplit, FixedSplit, FixedWidth

    def rule_at(precision: Precision) -> CombinedRule:
        plain = CombinedKnownSigma() if known else CombinedUnknownSigma(precision)
        return plain if widening == 1 else NoisyRule(plain, widening)

    rule = rule_at(precision)
    if split is not None:
        return FixedSplit(rule, split)
    if half_width is not None:
        return FixedWidth(rule, half_width)
    scout = rule_at(precision.scout) if precision.scout else None
    return AnySplit(rule, precision.is_full, scout)


def model_of(method: Method, specification: Specification, precision: Precision = FULL) -> OCModel:
    """The OC model that a method designs by."""
    if method not in APPROXIMATIONS or specification.sigma_known:
        return exact_model(specification, precision)
    return Approximate(first_by_ka=method is Method.L6)
