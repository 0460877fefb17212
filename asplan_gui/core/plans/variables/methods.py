"""Which of the paper's approximate methods suit a variables plan."""

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import APPROXIMATIONS, Method
from asplan_gui.core.model.shape import DOUBLE, SINGLE, Shape
from asplan_gui.core.model.specification import Specification


def approximations_for(specification: Specification, shape: Shape) -> list[Method]:
    """The approximate methods that apply: one limit with σ unknown, or for Sommers any σ."""
    if specification.has_two_limits or shape.is_multistage or specification.has_range:
        return []
    if shape == SINGLE:
        return [] if specification.sigma_known else [Method.WALLIS]
    return [*([] if specification.sigma_known else [Method.L5, Method.L6]), Method.SOMMERS]


def check_method(method: Method, specification: Specification, shape: Shape) -> None:
    """Refuse an approximation that does not apply, and say what it would need."""
    if specification.is_zero_bounded and shape.is_multistage:
        raise RefusalError(Fault.ZERO_BOUNDED_STAGES, "kind")
    if method not in APPROXIMATIONS or method in approximations_for(specification, shape):
        return
    if specification.has_two_limits:
        fault = Fault.METHOD_NEEDS_ONE_LIMIT
    elif specification.is_zero_bounded:
        fault = Fault.NOT_FOR_ZERO_BOUNDED
    elif specification.gauge_ratio:
        fault = Fault.METHOD_NEEDS_PERFECT_GAUGE
    elif method is Method.WALLIS and shape != SINGLE:
        fault = Fault.METHOD_NEEDS_SINGLE
    elif method is not Method.WALLIS and shape != DOUBLE:
        fault = Fault.METHOD_NEEDS_DOUBLE
    else:
        fault = Fault.METHOD_NEEDS_UNKNOWN_SIGMA
    raise RefusalError(fault, "method", method=method)
