"""A plan and its parts: immutable values that are valid by construction.

Numbers are decimals because a plan is what is printed and saved, digit for digit.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import check_number, proportion
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.specification import Specification, least_possible_p
from asplan_gui.text.language import tr

MIN_N = 2
MIN_N_TWO_LIMITS = 3
MAX_N = 20_000
MAX_STAGES = 2
MAX_K = Decimal(1_000_000)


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
