"""How a plan's constants came about: entered, or designed by a method under a criterion."""

from dataclasses import dataclass, replace
from enum import StrEnum

from asplan_gui.core.model.lot_rule import LotRule
from asplan_gui.core.model.requirement import Claim
from asplan_gui.core.model.shape import SEQUENTIAL, SINGLE, Shape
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
    # A rule gives each lot its own sample.
    PER_LOT = "per-lot"


APPROXIMATIONS = (Method.WALLIS, Method.L5, Method.L6, Method.SOMMERS)


class Criterion(StrEnum):
    """The ASN that a design minimises."""

    MAX_ASN = "max-asn"
    AQL_ASN = "aql-asn"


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
    per_lot: LotRule | None = None

    @property
    def is_by_size(self) -> bool:
        """Whether each lot's size chooses its sample."""
        return self.standard is not None or self.per_lot is not None

    @property
    def is_approximate(self) -> bool:
        return self.method in APPROXIMATIONS

    def for_shape(self, shape: Shape) -> "Origin":
        """This origin with the options that its method implies, and none that the shape lacks."""
        if self.method is Method.SOMMERS:
            return Origin(self.method, Criterion.AQL_ASN, equal_sizes=True)
        if shape == SEQUENTIAL:
            return replace(self, equal_sizes=False)
        origin = replace(self, first=None, most=None)
        if shape == SINGLE:
            return replace(origin, criterion=Criterion.MAX_ASN, equal_sizes=False)
        return origin
