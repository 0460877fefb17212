"""How a plan's constants came about: entered, or designed by a method under a criterion."""

from dataclasses import dataclass
from enum import StrEnum

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.specification import Specification


class Method(StrEnum):
    """The curve that a plan was designed by."""

    EXACT = "exact"
    WALLIS = "wallis"
    L5 = "l5"
    L6 = "l6"
    SOMMERS = "sommers"
    ENTERED = "entered"


class Criterion(StrEnum):
    """The ASN that a design makes least."""

    MAX_ASN = "max-asn"
    AQL_ASN = "aql-asn"


def approximations_for(specification: Specification, stage_count: int) -> list[Method]:
    """They stand in for the curve of one limit with σ unknown. Sommers also tabled σ known."""
    if specification.has_two_limits:
        return []
    if stage_count == 1:
        return [] if specification.sigma_known else [Method.WALLIS]
    return [*([] if specification.sigma_known else [Method.L5, Method.L6]), Method.SOMMERS]


@dataclass(frozen=True)
class Origin:
    """All that chooses among the plans for one requirement."""

    method: Method = Method.ENTERED
    criterion: Criterion = Criterion.MAX_ASN
    equal_sizes: bool = False

    @property
    def is_approximate(self) -> bool:
        return self.method not in (Method.EXACT, Method.ENTERED)

    def checked_for(self, specification: Specification, stage_count: int) -> "Origin":
        """This origin with all that its method implies, if the method suits such a plan."""
        if self.is_approximate and self.method not in approximations_for(
            specification, stage_count
        ):
            if specification.has_two_limits:
                fault = Fault.METHOD_NEEDS_ONE_LIMIT
            elif self.method is Method.WALLIS and stage_count > 1:
                fault = Fault.METHOD_NEEDS_SINGLE
            elif self.method is not Method.WALLIS and stage_count == 1:
                fault = Fault.METHOD_NEEDS_DOUBLE
            else:
                fault = Fault.METHOD_NEEDS_UNKNOWN_SIGMA
            raise RefusalError(fault, "method", method=self.method)
        if self.method is Method.SOMMERS:
            return Origin(self.method, Criterion.AQL_ASN, equal_sizes=True)
        return self if stage_count > 1 else Origin(self.method)
