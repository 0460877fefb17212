"""How a plan's constants came about: entered, or designed by a method under a criterion."""

from dataclasses import dataclass
from enum import StrEnum

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.language import tr


class Method(StrEnum):
    EXACT = "exact"
    WALLIS = "wallis"
    L5 = "l5"
    L6 = "l6"
    SOMMERS = "sommers"
    ENTERED = "entered"

    @property
    def label(self) -> str:
        return {
            Method.EXACT: tr("Exact"),
            Method.WALLIS: tr("Wallis's approximation (L3)"),
            Method.L5: tr("Normal approximation (L5)"),
            Method.L6: tr("Normal approximation (L6)"),
            Method.SOMMERS: tr("Sommers's constrained plan"),
            Method.ENTERED: tr("Entered"),
        }[self]


class Criterion(StrEnum):
    MAX_ASN = "max-asn"
    AQL_ASN = "aql-asn"

    @property
    def label(self) -> str:
        worst = self is Criterion.MAX_ASN
        return tr("Least maximum ASN") if worst else tr("Least ASN at the AQL")


def approximations_for(specification: Specification, stage_count: int) -> list[Method]:
    """They stand in for the curve of one limit with σ unknown. Sommers also tabled σ known."""
    if specification.has_two_limits:
        return []
    if stage_count == 1:
        return [] if specification.sigma_known else [Method.WALLIS]
    return [*([] if specification.sigma_known else [Method.L5, Method.L6]), Method.SOMMERS]


@dataclass(frozen=True)
class Origin:
    method: Method = Method.ENTERED
    criterion: Criterion = Criterion.MAX_ASN
    equal_sizes: bool = False

    @property
    def is_approximate(self) -> bool:
        return self.method not in (Method.EXACT, Method.ENTERED)

    @property
    def label(self) -> str:
        parts = [self.method.label]
        if self.method is not Method.SOMMERS:
            parts += [tr("least ASN at the AQL")] if self.criterion is Criterion.AQL_ASN else []
            parts += [tr("equal samples")] if self.equal_sizes else []
        return ", ".join(parts)

    def checked_for(self, specification: Specification, stage_count: int) -> "Origin":
        """This origin with all that its method implies, if the method suits such a plan."""
        if self.is_approximate and self.method not in approximations_for(
            specification, stage_count
        ):
            if specification.has_two_limits:
                message = tr("{method} covers one limit only. Use the exact method.")
            elif (self.method is Method.WALLIS) != (stage_count == 1):
                kind = tr("single") if self.method is Method.WALLIS else tr("double")
                message = tr("{method} is for {kind} plans.").replace("{kind}", kind)
            else:
                message = tr("{method} is for an unknown σ. Use the exact method.")
            raise InputError(message.format(method=self.method.label), "method")
        if self.method is Method.SOMMERS:
            return Origin(self.method, Criterion.AQL_ASN, equal_sizes=True)
        return self if stage_count > 1 else Origin(self.method)
