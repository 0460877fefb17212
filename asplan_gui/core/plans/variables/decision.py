"""The verdict on a lot, in exact arithmetic: readings are decimals, and a tie must accept."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from enum import StrEnum
from fractions import Fraction

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import EXACT, check_number
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.plan import Plan
from asplan_gui.core.plans.variables.path import stages_in_doubt
from asplan_gui.core.plans.variables.plan import VariablesPlan

_REPORTED = Context(prec=60)
# The estimates are not rational, so one that equals M to twelve digits counts as a tie.
_TIE = 1e-12
# Logarithms are not rational either, so a lognormal Q this close below k is a tie too.
_TIE_OF_LOGARITHMS = Decimal("1e-25")


class Verdict(StrEnum):
    """The outcome of a stage."""

    ACCEPT = "accept"
    REJECT = "reject"
    NEXT_SAMPLE = "next_sample"


@dataclass(frozen=True)
class QualityIndex:
    """Q = distance/√variance, kept in parts so that it compares exactly."""

    distance: Fraction
    variance: Fraction

    def at_least(self, k: Decimal) -> bool:
        """Whether Q ≥ k, exactly. Always False for k = +∞, even if Q is +∞."""
        if k.is_infinite():
            return k < 0
        if self.distance == 0:
            return k <= 0
        # x·|x| rises with x, so this compares the squares and minds the signs.
        return self.distance * abs(self.distance) >= Fraction(k) * abs(Fraction(k)) * self.variance

    @property
    def value(self) -> Decimal:
        """Identical readings give +∞ inside the limit, −∞ outside it and 0 on it."""
        if self.distance == 0:
            return Decimal(0)
        size = _root(self.distance**2 / self.variance) if self.variance else Decimal("Infinity")
        return size if self.distance > 0 else size.copy_negate()


@dataclass(frozen=True)
class Estimates:
    """Under two limits: the estimated fraction beyond each, and the most that the stage allows."""

    lower: float
    upper: float
    m_accept: float
    m_reject: float

    @property
    def total(self) -> float:
        return self.lower + self.upper


@dataclass(frozen=True)
class VariablesDecision:
    """The verdict after stage number `stage` (from 0), on the first `n` readings.

    `mean` and `s` are in the part's unit. A lognormal plan judges by those of the `logs`.
    """

    verdict: Verdict
    stage: int
    n: int
    mean: Decimal
    s: Decimal
    q_lower: Decimal | None
    q_upper: Decimal | None
    estimates: Estimates | None
    next_n: int | None
    logs: tuple[Decimal, Decimal] | None = None

    @property
    def judged(self) -> tuple[Decimal, Decimal]:
        """The mean and the s from which Q was worked out."""
        return self.logs or (self.mean, self.s)

    @property
    def q(self) -> Decimal:
        """The index of the nearer limit."""
        return min(q for q in (self.q_lower, self.q_upper) if q is not None)


def decide(plan: VariablesPlan, readings: Sequence[Decimal]) -> VariablesDecision:
    """Decide a lot from one or more whole samples. The first stage that decides stands.

    A sequential plan takes any count from its first stage's on.
    """
    specification = plan.specification
    if not specification.has_limit:
        raise RefusalError(Fault.NO_LIMIT)
    if not can_judge(plan, len(readings)):
        raise wrong_count(plan, len(readings))
    for reading in readings:
        check_number(reading)
    specification.check_readings(readings)

    stages: Sequence[int] = range(bisect_right(plan.cumulative_sizes, len(readings)))
    if plan.is_sequential:
        # Exact arithmetic at each of hundreds of stages would hold up every reading.
        stages = stages_in_doubt(plan, readings)
    for stage in stages:
        decision = _decide_stage(plan, stage, readings)
        if decision.verdict is not Verdict.NEXT_SAMPLE:
            break
    return decision


def can_judge(plan: Plan, count: int) -> bool:
    """Whether the plan can give a decision on `count` readings."""
    return count >= plan.stages[0].n if plan.is_sequential else count in plan.cumulative_sizes


def estimated_fractions(plan: VariablesPlan, stage: int, indices: Sequence[Decimal]) -> list[float]:
    """p̂ of each index, for the readings in hand at the end of a stage. M is p̂(k)."""
    # Late, so that the window can open before SciPy has loaded.
    from asplan_gui.core.plans.variables.estimate import estimate

    n, known = plan.cumulative_sizes[stage], plan.specification.sigma_known
    return list(estimate([float(index) for index in indices], n, known).tolist())


def wrong_count(plan: Plan, found: int) -> RefusalError:
    """The error for a number of readings that is no stage's cumulative sample size."""
    sizes = plan.cumulative_sizes[: 1 if plan.is_sequential else None]
    return RefusalError(Fault.WRONG_COUNT, found=found, first=sizes[0], sizes=sizes)


def _decide_stage(
    plan: VariablesPlan, number: int, readings: Sequence[Decimal]
) -> VariablesDecision:
    stage, n = plan.stages[number], plan.cumulative_sizes[number]
    given, measured = plan.specification, _mean_and_variance(readings[:n])
    judged = (
        _mean_and_variance(list(map(given.scaled, readings[:n])))
        if given.is_lognormal
        else measured
    )
    lower, upper = _indices(given, *judged)
    indices = [index for index in (lower, upper) if index is not None]

    estimates = None
    if lower is not None and upper is not None:
        values = (lower.value, upper.value, stage.k_accept, stage.k_reject)
        estimates = Estimates(*estimated_fractions(plan, number, values))

    def passes(k: Decimal, m: float) -> bool:
        within_m = estimates is None or k.is_infinite() or estimates.total <= m * (1 + _TIE)
        least = EXACT.subtract(k, _TIE_OF_LOGARITHMS) if given.is_lognormal else k
        return within_m and all(index.at_least(least) for index in indices)

    if plan.is_census:
        verdict = (
            Verdict.ACCEPT if all(map(plan.specification.contains, readings)) else Verdict.REJECT
        )
    elif passes(stage.k_accept, estimates.m_accept if estimates else 1):
        verdict = Verdict.ACCEPT
    elif passes(stage.k_reject, estimates.m_reject if estimates else 1):
        verdict = Verdict.NEXT_SAMPLE
    else:
        verdict = Verdict.REJECT

    mean, s = _reported(*measured)
    return VariablesDecision(
        verdict=verdict,
        stage=number,
        n=n,
        mean=mean,
        s=s,
        q_lower=None if lower is None else lower.value,
        q_upper=None if upper is None else upper.value,
        estimates=estimates,
        next_n=plan.stages[number + 1].n if verdict is Verdict.NEXT_SAMPLE else None,
        logs=_reported(*judged) if given.is_lognormal else None,
    )


def _reported(mean: Fraction, variance: Fraction) -> tuple[Decimal, Decimal]:
    return _REPORTED.divide(mean.numerator, mean.denominator), _root(variance)


def _mean_and_variance(readings: Sequence[Decimal]) -> tuple[Fraction, Fraction]:
    with localcontext(EXACT):
        total, squares = Fraction(sum(readings)), Fraction(sum(x * x for x in readings))
    n = len(readings)
    return total / n, (squares - total * total / n) / (n - 1)


def _indices(
    specification: Specification, mean: Fraction, variance: Fraction
) -> tuple[QualityIndex | None, QualityIndex | None]:
    if specification.sigma is not None:
        variance = Fraction(specification.sigma) ** 2
    lsl, usl = specification.lsl, specification.usl
    return (
        None if lsl is None else QualityIndex(mean - Fraction(specification.scaled(lsl)), variance),
        None if usl is None else QualityIndex(Fraction(specification.scaled(usl)) - mean, variance),
    )


def _root(value: Fraction) -> Decimal:
    return _REPORTED.sqrt(_REPORTED.divide(value.numerator, value.denominator))
