"""How a plan's constants came about: entered, or designed by a method under a criterion."""

from dataclasses import dataclass, replace
from enum import StrEnum

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.requirement import Claim
from asplan_gui.core.model.shape import DOUBLE, SEQUENTIAL, SINGLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import Standard


class Method(StrEnum):
    """How a plan's constants were obtained."""

    EXACT = "exact"
    WALLIS = "wallis"
    L5 = "l5"
    L6 = "l6"
    SOMMERS = "sommers"
    ENTERED = "entered"
    # The smallest attributes plan that allows no nonconforming item.
    ZERO_ACCEPTANCE = "zero-acceptance"
    CLAIM = "claim"
    STANDARD = "standard"


APPROXIMATIONS = (Method.WALLIS, Method.L5, Method.L6, Method.SOMMERS)


class Criterion(StrEnum):
    """The ASN that a design minimises."""

    MAX_ASN = "max-asn"
    AQL_ASN = "aql-asn"


def approximations_for(specification: Specification, shape: Shape) -> list[Method]:
    """The approximate methods that apply: one limit with σ unknown, or for Sommers any σ."""
    if (
        specification.has_two_limits
        or specification.by_attributes
        or shape.is_multistage
        or specification.gauge_ratio
    ):
        return []
    if shape == SINGLE:
        return [] if specification.sigma_known else [Method.WALLIS]
    return [*([] if specification.sigma_known else [Method.L5, Method.L6]), Method.SOMMERS]


@dataclass(frozen=True)
class Origin:
    """The method and options that choose among the plans for one requirement.

    `first` and `most` bound a sequential plan's readings, where they are not the defaults. An
    attributes plan with a `lot_size` has the hypergeometric OC curve, and not the binomial one.
    """

    method: Method = Method.ENTERED
    criterion: Criterion = Criterion.MAX_ASN
    equal_sizes: bool = False
    first: int | None = None
    most: int | None = None
    lot_size: int | None = None
    claim: Claim | None = None
    standard: Standard | None = None

    @property
    def is_approximate(self) -> bool:
        return self.method in APPROXIMATIONS

    def checked_for(self, specification: Specification, shape: Shape) -> "Origin":
        """This origin with the options that its method implies. Refuses an unsuitable method."""
        if specification.by_attributes and (shape.is_multistage or self.is_approximate):
            raise RefusalError(Fault.NOT_FOR_ATTRIBUTES, "kind")
        if self.method is Method.ZERO_ACCEPTANCE and not (
            specification.by_attributes and shape == SINGLE
        ):
            raise RefusalError(Fault.ZERO_NEEDS_SINGLE, "method")
        if self.is_approximate and self.method not in approximations_for(specification, shape):
            if specification.has_two_limits:
                fault = Fault.METHOD_NEEDS_ONE_LIMIT
            elif specification.gauge_ratio:
                fault = Fault.METHOD_NEEDS_PERFECT_GAUGE
            elif self.method is Method.WALLIS and shape != SINGLE:
                fault = Fault.METHOD_NEEDS_SINGLE
            elif self.method is not Method.WALLIS and shape != DOUBLE:
                fault = Fault.METHOD_NEEDS_DOUBLE
            else:
                fault = Fault.METHOD_NEEDS_UNKNOWN_SIGMA
            raise RefusalError(fault, "method", method=self.method)
        if self.method is Method.SOMMERS:
            return Origin(self.method, Criterion.AQL_ASN, equal_sizes=True)
        if shape == SEQUENTIAL:
            return replace(self, equal_sizes=False)
        origin = replace(self, first=None, most=None)
        return (
            replace(origin, criterion=Criterion.MAX_ASN, equal_sizes=False)
            if shape == SINGLE
            else origin
        )
