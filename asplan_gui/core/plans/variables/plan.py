"""A variables plan and its stages: immutable values that are valid by construction.

Numbers are decimals because a plan is what is printed and saved, digit for digit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import accumulate

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import check_number
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import (
    LEAST_MULTIPLE_STAGES,
    SEQUENTIAL,
    Shape,
    multiple,
)
from asplan_gui.core.model.specification import Specification, least_possible_p

MIN_N = 2
MIN_N_TWO_LIMITS = 3
MAX_N = 20_000
MAX_K = Decimal(1_000_000)
# The constants of a stage that cannot accept, and of one that cannot reject.
NEVER_ACCEPTS, NEVER_REJECTS = Decimal("Infinity"), Decimal("-Infinity")
# Longer sequential plans would take minutes to design, or to check.
_MOST_SEQUENTIAL, _MOST_SEQUENTIAL_IN_A_BAND = 3000, 900


@dataclass(frozen=True)
class Stage:
    """Measure `n` more. On all readings so far, accept if Q ≥ k_accept; reject if Q < k_reject."""

    n: int
    k_accept: Decimal
    k_reject: Decimal

    def __post_init__(self) -> None:
        check_size(self.n, 1)
        for name, never in (("k_accept", NEVER_ACCEPTS), ("k_reject", NEVER_REJECTS)):
            k = getattr(self, name)
            if k.compare_total(never) and abs(check_number(k, name)) > MAX_K:
                raise RefusalError(Fault.CONSTANT_OUT_OF_RANGE, name, most=MAX_K)
        if self.k_reject > self.k_accept:
            raise RefusalError(
                Fault.CONSTANTS_REVERSED, "k_reject", reject=self.k_reject, accept=self.k_accept
            )


def check_size(n: int, least: int = MIN_N, name: str = "n") -> int:
    """Refuse a sample size that no plan can have. Only a plan of many stages may add one item."""
    if not least <= n <= MAX_N:
        raise RefusalError(Fault.SIZE_OUT_OF_RANGE, name, least=least, most=MAX_N, n=n)
    return n


def most_sequential(specification: Specification) -> int:
    """The most readings that a sequential plan may take."""
    return _MOST_SEQUENTIAL_IN_A_BAND if specification.has_band else _MOST_SEQUENTIAL


Stages = tuple[Stage, ...]


@dataclass(frozen=True)
class VariablesPlan:
    """A variables plan: its stages, specification, requirement and origin."""

    stages: Stages
    specification: Specification = field(default_factory=Specification)
    requirement: Requirement | None = None
    origin: Origin = field(default_factory=Origin)
    is_sequential: bool = False

    def __post_init__(self) -> None:
        if self.is_sequential:
            _check_sequential(self.stages, self.specification)
        elif len(self.stages) not in (1, 2):
            multiple(len(self.stages))
        for stage in self.stages[: 1 if self.shape.is_multistage else 2]:
            check_size(stage.n)
        if not self.shape.is_multistage:
            for stage in self.stages:
                if stage.k_accept == NEVER_ACCEPTS or stage.k_reject == NEVER_REJECTS:
                    raise RefusalError(Fault.CONSTANT_MISSING, "stages")
        if self.stages[-1].k_accept != self.stages[-1].k_reject:
            raise RefusalError(Fault.LAST_STAGE_UNDECIDED)
        if self.specification.has_two_limits:
            _check_for_two_limits(self.stages)
            check_tolerance(self.specification, self.requirement)

    @property
    def shape(self) -> Shape:
        return SEQUENTIAL if self.is_sequential else Shape(len(self.stages))

    @property
    def is_census(self) -> bool:
        """Whether a standard's sample is the whole lot, each item of which must then conform."""
        return self.origin.standard is not None and self.origin.standard.inspects_all

    @cached_property
    def constants(self) -> list[tuple[float, float]]:
        """Each stage's k_accept and k_reject, as floats. No verdict rests on these."""
        return [(float(stage.k_accept), float(stage.k_reject)) for stage in self.stages]

    @cached_property
    def cumulative_sizes(self) -> tuple[int, ...]:
        """The number of readings in hand at the end of each stage."""
        return tuple(accumulate(stage.n for stage in self.stages))


def _check_sequential(stages: Stages, specification: Specification) -> None:
    if len(stages) < LEAST_MULTIPLE_STAGES or any(stage.n != 1 for stage in stages[1:]):
        raise RefusalError(Fault.NOT_SEQUENTIAL, "stages")
    if (total := sum(stage.n for stage in stages)) > (most := most_sequential(specification)):
        raise RefusalError(Fault.SEQUENTIAL_TOO_LONG, "stages", size=total, most=most)


def _check_for_two_limits(stages: Stages) -> None:
    fields = {1: ["n", "k"], 2: ["n1", "kr1", "kr2"]}.get(len(stages), [])
    if stages[0].n < MIN_N_TWO_LIMITS:
        name = fields[0] if fields else "stages"
        raise RefusalError(Fault.TOO_FEW_FOR_TWO_LIMITS, name, least=MIN_N_TWO_LIMITS)
    for number, stage in enumerate(stages, 1):
        if stage.k_accept <= 0 or NEVER_REJECTS < stage.k_reject <= 0:
            if not fields:
                raise RefusalError(Fault.STAGE_NOT_POSITIVE, "stages", number=number)
            raise RefusalError(Fault.CONSTANT_NOT_POSITIVE, fields[number], name=fields[number])


def check_tolerance(specification: Specification, requirement: Requirement | None) -> None:
    """Refuse an AQL that not even a centred process with the known σ can have."""
    least = least_possible_p(specification)
    if requirement is not None and least > requirement.aql:
        shown = Decimal(f"{least:.4g}")
        raise RefusalError(Fault.PROCESS_TOO_WIDE, "sigma", least=shown, aql=requirement.aql)


def single_stage(n: int, k: Decimal) -> Stages:
    """The stages of the single plan (n, k)."""
    return (Stage(check_size(n), k, k),)


def double_stages(n1: int, n2: int, kr1: Decimal, ka: Decimal, kr2: Decimal) -> Stages:
    """The stages of a double plan, from the paper's five figures."""
    return (Stage(check_size(n1), ka, kr1), Stage(check_size(n2), kr2, kr2))


def stages_from(rows: Sequence[tuple[int, Decimal | None, Decimal | None]]) -> Stages:
    """From each stage's n, k_accept and k_reject. A constant that is None never acts."""
    stages = []
    for number, (n, *constants) in enumerate(rows, 1):
        accept, reject = (
            never if k is None else check_number(k, "stages")
            for k, never in zip(constants, (NEVER_ACCEPTS, NEVER_REJECTS), strict=True)
        )
        if reject > accept and len(rows) > 2:
            figures = {"number": number, "reject": reject, "accept": accept}
            raise RefusalError(Fault.STAGE_REVERSED, "stages", **figures)
        stages.append(Stage(n, accept, reject))
    return tuple(stages)


def acting(k: Decimal) -> Decimal | None:
    """The constant, or None if it is infinite and so never decides a lot."""
    return k if k.is_finite() else None
