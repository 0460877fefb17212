"""The protection that is asked of a plan, and the protection that it gives."""

from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import check_number

MIN_QUALITY = Decimal("1e-9")
MIN_RISK = Decimal("1e-4")
DEFAULT_ALPHA = Decimal("0.05")
DEFAULT_BETA = Decimal("0.1")


@dataclass(frozen=True)
class Requirement:
    """Accept at least 1 − α of lots at the AQL, and at most β of lots at the RQL."""

    aql: Decimal
    rql: Decimal
    alpha: Decimal = DEFAULT_ALPHA
    beta: Decimal = DEFAULT_BETA

    worst_quality: ClassVar[Decimal] = 1 - MIN_QUALITY

    def __post_init__(self) -> None:
        _check_proportion(self.aql, MIN_QUALITY, "aql", self.worst_quality)
        _check_proportion(self.rql, MIN_QUALITY, "rql", self.worst_quality)
        _check_proportion(self.alpha, MIN_RISK, "alpha")
        _check_proportion(self.beta, MIN_RISK, "beta")
        if self.aql >= self.rql:
            raise RefusalError(Fault.QUALITIES_REVERSED, "rql", aql=self.aql, rql=self.rql)
        if self.alpha + self.beta >= 1:
            raise RefusalError(Fault.RISKS_TOO_LARGE, "beta", alpha=self.alpha, beta=self.beta)


@dataclass(frozen=True)
class DefectsRequirement(Requirement):
    """Its qualities are defects an item, and so may be above 1."""

    worst_quality = Decimal(1000)


def requirement_of(*values: Decimal, of_defects: bool) -> Requirement:
    """The AQL, the RQL, α and β as a requirement. Only defects can be more than the items."""
    is_rate = of_defects and max(values[:2]) > Requirement.worst_quality
    return (DefectsRequirement if is_rate else Requirement)(*values)


@dataclass(frozen=True)
class Risks:
    """A plan's true chances of acceptance at the AQL and RQL, and whether each risk is met."""

    pa_aql: float
    pa_rql: float
    producer_met: bool
    consumer_met: bool

    @property
    def met(self) -> bool:
        return self.producer_met and self.consumer_met


def _check_proportion(
    value: Decimal, least: Decimal, name: str, most: Decimal | None = None
) -> None:
    most = most or 1 - least
    if not least <= check_number(value, name) <= most:
        raise RefusalError(
            Fault.PROPORTION_OUT_OF_RANGE, name, name=name, least=least, most=most, value=value
        )


@dataclass(frozen=True)
class Claim:
    """A lot that passes has at least `reliability` conforming, with this `confidence`."""

    confidence: Decimal
    reliability: Decimal

    def __post_init__(self) -> None:
        _check_proportion(self.confidence, MIN_RISK, "confidence")
        _check_proportion(self.reliability, MIN_QUALITY, "reliability")

    @classmethod
    def against(cls, rql: Decimal, beta: Decimal) -> "Claim":
        """The claim that a plan supports if it accepts lots at the RQL with a chance of β."""
        _check_proportion(rql, MIN_QUALITY, "rql")
        _check_proportion(beta, MIN_RISK, "beta")
        return cls(1 - beta, 1 - rql)

    @property
    def quality(self) -> Decimal:
        """The fraction nonconforming that the claim rules out."""
        return 1 - self.reliability

    @property
    def risk(self) -> Decimal:
        """The greatest allowed chance of accepting a lot of that quality."""
        return 1 - self.confidence
