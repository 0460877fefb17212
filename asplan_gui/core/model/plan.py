"""A plan and its parts: immutable values that are valid by construction.

Numbers are decimals because a plan is what is printed and saved, digit for digit.
"""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import check_number, plain, proportion
from asplan_gui.core.model.origin import Origin
from asplan_gui.text.language import tr

MIN_N = 2
MIN_N_TWO_LIMITS = 3
MAX_N = 20_000
MAX_STAGES = 2
MAX_K = Decimal(1_000_000)
MIN_QUALITY = Decimal("1e-9")
MIN_RISK = Decimal("1e-4")
MAX_TEXT_LENGTH = 200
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


@dataclass(frozen=True)
class Specification:
    """What is measured and its limit. `sigma` is the process's standard deviation, if known."""

    lsl: Decimal | None = None
    usl: Decimal | None = None
    sigma: Decimal | None = None
    part: str = ""
    characteristic: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        for name in ("lsl", "usl", "sigma"):
            if (value := getattr(self, name)) is not None:
                check_number(value, name)
        for name in ("part", "characteristic", "unit"):
            check_text(getattr(self, name), name)
        if self.sigma is not None and self.sigma <= 0:
            raise InputError(tr("The known standard deviation must be above zero."), "sigma")
        if self.lsl is not None and self.usl is not None and self.lsl >= self.usl:
            message = tr("The lower limit ({lsl}) must be below the upper limit ({usl}).")
            raise InputError(message.format(lsl=plain(self.lsl), usl=plain(self.usl)), "lsl")

    @property
    def limits(self) -> list[Decimal]:
        """Those that there are, the lower first."""
        return [limit for limit in (self.lsl, self.usl) if limit is not None]

    @property
    def has_two_limits(self) -> bool:
        return self.lsl is not None and self.usl is not None

    @property
    def has_band(self) -> bool:
        """Whether lots of one quality can fare differently, by their split between two limits."""
        return self.has_two_limits and not self.sigma_known

    @property
    def half_width_in_sigmas(self) -> float | None:
        """Half the tolerance, where there are two limits and σ is known."""
        if self.lsl is None or self.usl is None or self.sigma is None:
            return None
        return float((self.usl - self.lsl) / (2 * self.sigma))

    @property
    def has_limit(self) -> bool:
        return self.lsl is not None or self.usl is not None

    @property
    def sigma_known(self) -> bool:
        return self.sigma is not None

    def contains(self, reading: Decimal) -> bool:
        """Whether an item conforms. One exactly on a limit does."""
        above_lower = self.lsl is None or reading >= self.lsl
        return above_lower and (self.usl is None or reading <= self.usl)


def check_text(text: str, name: str, most: int = MAX_TEXT_LENGTH) -> None:
    if len(text) > most:
        message = tr("The {name} is longer than {most} characters.")
        raise InputError(message.format(name=name, most=most), name)
    if any(c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" for c in text):
        message = tr("The {name} must be one line of text, without control characters.")
        raise InputError(message.format(name=name), name)


@dataclass(frozen=True)
class Stage:
    """Measure `n` more. On all readings so far, accept if Q ≥ k_accept; reject if Q < k_reject."""

    n: int
    k_accept: Decimal
    k_reject: Decimal

    def __post_init__(self) -> None:
        if not MIN_N <= self.n <= MAX_N:
            message = tr("A sample size must be from {least} to {most}, not {n}.")
            raise InputError(message.format(least=MIN_N, most=MAX_N, n=self.n), "n")
        for name in ("k_accept", "k_reject"):
            if abs(check_number(getattr(self, name), name)) > MAX_K:
                message = tr("A constant must be from -{most} to {most}.")
                raise InputError(message.format(most=MAX_K), name)
        if self.k_reject > self.k_accept:
            message = tr(
                "The rejection constant kr1 ({reject}) must not be above "
                "the acceptance constant ka ({accept})."
            )
            raise InputError(message.format(reject=self.k_reject, accept=self.k_accept), "k_reject")


Stages = tuple[Stage, ...]


@dataclass(frozen=True)
class Plan:
    stages: Stages
    specification: Specification = field(default_factory=Specification)
    requirement: Requirement | None = None
    origin: Origin = field(default_factory=Origin)

    def __post_init__(self) -> None:
        if not 1 <= len(self.stages) <= MAX_STAGES:
            message = tr("A plan must have one or two stages, not {count}.")
            raise InputError(message.format(count=len(self.stages)))
        if self.stages[-1].k_accept != self.stages[-1].k_reject:
            raise InputError(
                tr("The last stage must decide: its k_accept and k_reject must be equal.")
            )
        if self.specification.has_two_limits:
            _check_for_two_limits(self.stages)
            check_tolerance(self.specification, self.requirement)

    @property
    def cumulative_sizes(self) -> tuple[int, ...]:
        """The number of readings in hand at the end of each stage."""
        return tuple(accumulate(stage.n for stage in self.stages))


def _check_for_two_limits(stages: Stages) -> None:
    single = len(stages) == 1
    if stages[0].n < MIN_N_TWO_LIMITS:
        message = tr("Two limits need a sample of at least {least} to estimate the share outside.")
        raise InputError(message.format(least=MIN_N_TWO_LIMITS), "n" if single else "n1")
    for stage, name in zip(stages, ["k"] if single else ["kr1", "kr2"], strict=True):
        if stage.k_reject <= 0:
            message = tr("With two limits, {name} must be above zero, so that M is below 50%.")
            raise InputError(message.format(name=name), name)


def least_possible_p(specification: Specification) -> float:
    """With σ known, even a centred process has this fraction outside two limits."""
    half_width = specification.half_width_in_sigmas
    return 0.0 if half_width is None else math.erfc(half_width / math.sqrt(2))


def check_tolerance(specification: Specification, requirement: Requirement | None) -> None:
    least = least_possible_p(specification)
    if requirement is not None and least > requirement.aql:
        message = tr(
            "The process is too wide for the tolerance: with this standard deviation even a "
            "centred lot has {least} outside the limits, which is more than the AQL of {aql}."
        )
        shown = proportion(Decimal(f"{least:.4g}"))
        raise InputError(message.format(least=shown, aql=proportion(requirement.aql)), "sigma")


def single_stage(n: int, k: Decimal) -> Stages:
    return (Stage(n, k, k),)


def double_stages(n1: int, n2: int, kr1: Decimal, ka: Decimal, kr2: Decimal) -> Stages:
    return (Stage(n1, ka, kr1), Stage(n2, kr2, kr2))
