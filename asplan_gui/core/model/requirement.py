"""The protection that is asked of a plan, and the protection that it gives."""

from dataclasses import dataclass
from decimal import Decimal

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import check_number, proportion
from asplan_gui.text.language import tr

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
        _check_proportion(self.aql, MIN_QUALITY, tr("The AQL"), "aql")
        _check_proportion(self.rql, MIN_QUALITY, tr("The RQL"), "rql")
        _check_proportion(self.alpha, MIN_RISK, tr("The producer's risk"), "alpha")
        _check_proportion(self.beta, MIN_RISK, tr("The consumer's risk"), "beta")
        if self.aql >= self.rql:
            message = tr("The RQL ({rql}) must be larger than the AQL ({aql}).")
            raise InputError(
                message.format(rql=proportion(self.rql), aql=proportion(self.aql)), "rql"
            )
        if self.alpha + self.beta >= 1:
            message = tr(
                "The two risks, alpha ({alpha}) and beta ({beta}), must add up to less than 100%."
            )
            raise InputError(
                message.format(alpha=proportion(self.alpha), beta=proportion(self.beta)), "beta"
            )


@dataclass(frozen=True)
class Risks:
    """What a plan truly does at the two points of a requirement."""

    pa_aql: float
    pa_rql: float
    producer_met: bool
    consumer_met: bool
    worst_of_band: bool = False

    @property
    def met(self) -> bool:
        return self.producer_met and self.consumer_met


def _check_proportion(value: Decimal, least: Decimal, label: str, name: str) -> None:
    if not least <= check_number(value, name) <= 1 - least:
        message = tr("{label} must be from {least} to {most}, not {value}.")
        raise InputError(
            message.format(
                label=label,
                least=proportion(least),
                most=proportion(1 - least),
                value=proportion(value),
            ),
            name,
        )
