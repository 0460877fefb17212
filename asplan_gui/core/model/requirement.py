"""The protection that is asked of a plan, and the protection that it gives."""

from dataclasses import dataclass
from decimal import Decimal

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

    def __post_init__(self) -> None:
        _check_proportion(self.aql, MIN_QUALITY, "aql")
        _check_proportion(self.rql, MIN_QUALITY, "rql")
        _check_proportion(self.alpha, MIN_RISK, "alpha")
        _check_proportion(self.beta, MIN_RISK, "beta")
        if self.aql >= self.rql:
            raise RefusalError(Fault.QUALITIES_REVERSED, "rql", aql=self.aql, rql=self.rql)
        if self.alpha + self.beta >= 1:
            raise RefusalError(Fault.RISKS_TOO_LARGE, "beta", alpha=self.alpha, beta=self.beta)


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


def _check_proportion(value: Decimal, least: Decimal, name: str) -> None:
    if not least <= check_number(value, name) <= 1 - least:
        raise RefusalError(
            Fault.PROPORTION_OUT_OF_RANGE, name, name=name, least=least, most=1 - least, value=value
        )


@dataclass(frozen=True)
class Claim:
    """A lot that passes has at least `reliability` conforming, with this `confidence`."""

    confidence: Decimal
    reliability: Decimal

    def __post_init__(self) -> None:
        _check_proportion(self.confidence, MIN_RISK, "confidence")
        _check_proportion(self.reliability, MIN_QUALITY, "reliability")

    @property
    def quality(self) -> Decimal:
        """The fraction nonconforming that the claim rules out."""
        return 1 - self.reliability

    @property
    def risk(self) -> Decimal:
        """The greatest allowed chance of accepting a lot of that quality."""
        return 1 - self.confidence
