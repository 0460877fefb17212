"""The stages of a variables plan: a sample size and two constants each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import check_number
from asplan_gui.core.model.plan import PlanStage, check_size

MIN_N = 2
MIN_N_TWO_LIMITS = 3
MAX_K, MAX_CORRECTION = Decimal(1_000_000), 100
# A larger s/mean comes of readings that round to zero, and must not reject a nearly perfect lot.
MOST_RATIO = 2


# The constants of a stage that cannot accept, and of one that cannot reject.
NEVER_ACCEPTS, NEVER_REJECTS = Decimal("Infinity"), Decimal("-Infinity")


@dataclass(frozen=True)
class Stage(PlanStage):
    """Measure `n` more. On all readings so far, accept if Q ≥ k_accept; reject if Q < k_reject.

    A zero-bounded plan lowers Q by `correction`·(s/mean)³, with s/mean at most `MOST_RATIO`.
    """

    k_accept: Decimal
    k_reject: Decimal
    correction: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        check_size(self.n, 1)
        for name, never in (("k_accept", NEVER_ACCEPTS), ("k_reject", NEVER_REJECTS)):
            k = getattr(self, name)
            if k.compare_total(never) and abs(check_number(k, name)) > MAX_K:
                raise RefusalError(Fault.CONSTANT_OUT_OF_RANGE, name, most=MAX_K)
        if not 0 <= check_number(self.correction, "correction") <= MAX_CORRECTION:
            raise RefusalError(Fault.CORRECTION, "correction", most=MAX_CORRECTION)
        if self.k_reject > self.k_accept:
            raise RefusalError(
                Fault.CONSTANTS_REVERSED, "k_reject", reject=self.k_reject, accept=self.k_accept
            )

    @property
    def bounds(self) -> tuple[Decimal, Decimal]:
        return self.k_accept, self.k_reject


Stages = tuple[Stage, ...]


def single_stage(n: int, k: Decimal) -> Stages:
    """The stages of the single plan (n, k)."""
    return (Stage(check_size(n, MIN_N), k, k),)


def double_stages(n1: int, n2: int, kr1: Decimal, ka: Decimal, kr2: Decimal) -> Stages:
    """The stages of a double plan, from the paper's five figures."""
    return (Stage(check_size(n1, MIN_N), ka, kr1), Stage(check_size(n2, MIN_N), kr2, kr2))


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


def with_correction(stages: Stages, correction: Decimal) -> Stages:
    """The same stages for a zero-bounded plan."""
    return tuple(replace(stage, correction=correction) for stage in stages)


def acting(k: Decimal) -> Decimal | None:
    """The constant, or None if it is infinite and so never decides a lot."""
    return k if k.is_finite() else None
