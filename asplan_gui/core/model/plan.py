"""A plan and its parts: immutable values that are valid by construction.

Numbers are decimals because a plan is what is printed and saved, digit for digit.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate
from typing import Any

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import check_number, plain
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.specification import Specification, least_possible_p

MIN_N = 2
MIN_N_TWO_LIMITS = 3
MAX_N = 20_000
# The plan types by their names in commands, each with its number of stages.
PLAN_TYPES = {"single": 1, "double": 2}
MAX_STAGES = max(PLAN_TYPES.values())
MAX_K = Decimal(1_000_000)


@dataclass(frozen=True)
class Stage:
    """Measure `n` more. On all readings so far, accept if Q ≥ k_accept; reject if Q < k_reject."""

    n: int
    k_accept: Decimal
    k_reject: Decimal

    def __post_init__(self) -> None:
        if not MIN_N <= self.n <= MAX_N:
            raise RefusalError(Fault.SIZE_OUT_OF_RANGE, "n", least=MIN_N, most=MAX_N, n=self.n)
        for name in ("k_accept", "k_reject"):
            if abs(check_number(getattr(self, name), name)) > MAX_K:
                raise RefusalError(Fault.CONSTANT_OUT_OF_RANGE, name, most=MAX_K)
        if self.k_reject > self.k_accept:
            raise RefusalError(
                Fault.CONSTANTS_REVERSED, "k_reject", reject=self.k_reject, accept=self.k_accept
            )


Stages = tuple[Stage, ...]


@dataclass(frozen=True)
class Plan:
    """The stages that decide a lot, what they are for, and how they came about."""

    stages: Stages
    specification: Specification = field(default_factory=Specification)
    requirement: Requirement | None = None
    origin: Origin = field(default_factory=Origin)

    def __post_init__(self) -> None:
        if not 1 <= len(self.stages) <= MAX_STAGES:
            raise RefusalError(Fault.STAGE_COUNT, count=len(self.stages))
        if self.stages[-1].k_accept != self.stages[-1].k_reject:
            raise RefusalError(Fault.LAST_STAGE_UNDECIDED)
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
        raise RefusalError(
            Fault.TOO_FEW_FOR_TWO_LIMITS, "n" if single else "n1", least=MIN_N_TWO_LIMITS
        )
    for stage, name in zip(stages, ["k"] if single else ["kr1", "kr2"], strict=True):
        if stage.k_reject <= 0:
            raise RefusalError(Fault.CONSTANT_NOT_POSITIVE, name, name=name)


def check_tolerance(specification: Specification, requirement: Requirement | None) -> None:
    """Refuse an AQL that not even a centred process with the known σ can have."""
    least = least_possible_p(specification)
    if requirement is not None and least > requirement.aql:
        shown = Decimal(f"{least:.4g}")
        raise RefusalError(Fault.PROCESS_TOO_WIDE, "sigma", least=shown, aql=requirement.aql)


def single_stage(n: int, k: Decimal) -> Stages:
    """The stages of the single plan (n, k)."""
    return (Stage(n, k, k),)


def double_stages(n1: int, n2: int, kr1: Decimal, ka: Decimal, kr2: Decimal) -> Stages:
    """The stages of a double plan, from the paper's five figures."""
    return (Stage(n1, ka, kr1), Stage(n2, kr2, kr2))


@dataclass(frozen=True)
class Change:
    """One figure of the rule, by its name in plan files, as it was and as it is."""

    name: str
    old: str
    new: str


def changes_between(old: Plan, new: Plan) -> tuple[Change, ...]:
    """Where two plans would judge a lot differently. 74.05 and 74.050 are one limit."""

    def rule(plan: Plan) -> dict[str, list[Any]]:
        given = plan.specification
        return {
            **{name: [getattr(given, name)] for name in ("lsl", "usl", "sigma", "unit")},
            "n": [stage.n for stage in plan.stages],
            "k_accept": [stage.k_accept for stage in plan.stages],
            "k_reject": [stage.k_reject for stage in plan.stages[:-1]],
        }

    def written(values: list[Any]) -> str:
        return ", ".join(plain(x) if isinstance(x, Decimal) else str(x or "") for x in values)

    before, after = rule(old), rule(new)
    differing = (name for name in before if before[name] != after[name])
    return tuple(Change(name, written(before[name]), written(after[name])) for name in differing)
