"""The verdict on a lot, in exact arithmetic: readings are decimals, and a tie must accept."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.decision import Decision, Outcome, Verdict
from asplan_gui.core.model.numbers import EXACT, check_number, finite
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.variables.path import stages_in_doubt
from asplan_gui.core.plans.variables.stages import MOST_RATIO

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.plan import VariablesPlan

_REPORTED = Context(prec=60)
# The estimates are not rational, so one that equals M to twelve digits counts as a tie.
_TIE = 1e-12
# Logarithms are not rational either, so a lognormal Q this close below k is a tie too.
_TIE_OF_LOGARITHMS = Decimal("1e-25")


@dataclass(frozen=True)
class QualityIndex:
    """Q = distance/√variance − less, kept in parts so that it compares exactly."""

    distance: Fraction
    variance: Fraction
    less: Decimal = Decimal(0)

    def at_least(self, k: Decimal) -> bool:
        """Whether Q ≥ k, exactly. Always False for k = +∞, even if Q is +∞."""
        if k.is_infinite():
            return k < 0
        k = EXACT.add(k, self.less)
        if self.distance == 0:
            return k <= 0
        # x·|x| rises with x, so this compares the squares and minds the signs.
        (above, below), (k_above, k_below) = self._square, k.as_integer_ratio()
        return above * k_below**2 >= k_above * abs(k_above) * below

    @cached_property
    def value(self) -> Decimal:
        """Identical readings give +∞ inside the limit, −∞ outside it and 0 on it."""
        if self.distance == 0:
            return 0 - self.less
        above, below = self._square
        size = _root(abs(above), below) if below else Decimal("Infinity")
        index = size if above > 0 else size.copy_negate()
        return _REPORTED.subtract(index, self.less) if self.less else index

    @property
    def _square(self) -> tuple[int, int]:
        """distance·|distance|/variance as two integers, which a `Fraction` would stop to reduce."""
        (a, b), (c, d) = self.distance.as_integer_ratio(), self.variance.as_integer_ratio()
        return a * abs(a) * d, b * b * c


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
class VariablesDecision(Decision):
    """A verdict, with the mean, the spread and the quality indices that gave it.

    `mean` and `s` are in the part's unit. A lognormal plan judges by those of the `logs`.
    `has_item_outside` is true if that, and not Q, is why the plan rejects the lot.
    """

    mean: Decimal
    s: Decimal
    q_lower: Decimal | None
    q_upper: Decimal | None
    estimates: Estimates | None
    logs: tuple[Decimal, Decimal] | None = None
    has_item_outside: bool = False

    @property
    def judged(self) -> tuple[Decimal, Decimal]:
        """The mean and the s from which Q was worked out."""
        return self.logs or (self.mean, self.s)

    @property
    def q(self) -> Decimal:
        """The index of the nearer limit."""
        return min(q for q in (self.q_lower, self.q_upper) if q is not None)

    @property
    def statistic(self) -> float:
        return float(self.q)

    @property
    def recorded(self) -> dict[str, Any]:
        figures: dict[str, Any] = {"mean": self.mean, "s": self.s, "q": self.q}
        figures |= {"logs": self.logs} if self.logs else {}
        figures |= {"item_outside": True} if self.has_item_outside else {}
        if (estimates := self.estimates) is not None:
            figures |= {"q_lower": self.q_lower, "q_upper": self.q_upper}
            figures |= {"estimate": str(estimates.total), "estimates": estimates}
        return figures

    @property
    def reported(self) -> dict[str, float | None]:
        figures = {
            name: finite(getattr(self, name)) for name in ("mean", "s", "q_lower", "q_upper")
        }
        if self.logs is not None:
            figures |= {"log_mean": float(self.logs[0]), "log_s": float(self.logs[1])}
        if (found := self.estimates) is not None:
            figures |= {"p_lower": found.lower, "p_upper": found.upper, "p_total": found.total}
            figures |= {"m_accept": found.m_accept, "m_reject": found.m_reject}
        return figures

    def agrees_with(self, other: Self) -> bool:
        """Q is left out, since version 1 of the records kept only the nearer limit's."""
        return all(getattr(self, x) == getattr(other, x) for x in ("verdict", "n", "mean", "s"))


def decide(plan: "VariablesPlan", readings: Sequence[Decimal]) -> VariablesDecision:
    """The decision of the first stage that decides, or else of the last one in hand."""
    specification = plan.specification
    if not specification.has_limit:
        raise RefusalError(Fault.NO_LIMIT)
    if not plan.can_judge(len(readings)):
        raise plan.wrong_count(len(readings))
    for reading in readings:
        check_number(reading)
    specification.check_readings(readings)

    outside = _stage_of_first_outside(plan, readings)
    stages: Sequence[int] = range(bisect_right(plan.cumulative_sizes, len(readings)))
    if plan.is_sequential:
        # Exact arithmetic at each of hundreds of stages would hold up every reading.
        stages = sorted({*stages_in_doubt(plan, readings), *outside})
    for stage in stages:
        decision = _decide_stage(plan, stage, readings)
        if decision.verdict is not Verdict.NEXT_SAMPLE:
            break
    # An item that was measured after the stage that accepts is outside all the same.
    for later in outside:
        if decision.verdict is Verdict.ACCEPT and plan.cumulative_sizes[later] <= len(readings):
            return _decide_stage(plan, later, readings)
    return decision


def recall(
    plan: "VariablesPlan", outcome: Outcome, figures: Mapping[str, Any]
) -> VariablesDecision:
    """The decision whose `recorded` figures these are. Raises an error if they are unsound."""
    mean, s, q = (Decimal(figures[name]) for name in ("mean", "s", "q"))
    given, estimates, logs = plan.specification, None, None
    lower, upper = (None if limit is None else q for limit in (given.lsl, given.usl))
    if given.has_two_limits:
        figures = figures if "estimates" in figures else _both_sides(plan, outcome[1], mean, s, q)
        lower, upper = Decimal(figures["q_lower"]), Decimal(figures["q_upper"])
        estimates = Estimates(**figures["estimates"])
    if given.is_lognormal:
        log_mean, log_s = map(Decimal, figures["logs"])
        logs = log_mean, log_s
    decision = VariablesDecision(
        *outcome, mean, s, lower, upper, estimates, logs, figures.get("item_outside") is True
    )
    if decision.q.is_nan() or not (mean + s).is_finite():
        raise ValueError("not a number")
    return decision


def estimated_fractions(
    plan: "VariablesPlan", stage: int, indices: Sequence[Decimal]
) -> list[float]:
    """p̂ of each index, for the readings in hand at the end of a stage. M is p̂(k)."""
    # Late, so that the window can open before SciPy has loaded.
    from asplan_gui.core.plans.variables.estimate import estimate

    n, known = plan.cumulative_sizes[stage], plan.specification.sigma_known
    return list(estimate([float(index) for index in indices], n, known).tolist())


def centred_constant(plan: "VariablesPlan", stage: int, m: float) -> float:
    """The Q at which a sample that is midway between two limits has the estimate `m`."""
    from asplan_gui.core.plans.variables.estimate import index_for

    return float(index_for(m / 2, plan.cumulative_sizes[stage], plan.specification.sigma_known))


def _decide_stage(
    plan: "VariablesPlan", number: int, readings: Sequence[Decimal]
) -> VariablesDecision:
    stage, n = plan.stages[number], plan.cumulative_sizes[number]
    given, measured = plan.specification, _mean_and_variance(readings[:n])
    judged = (
        _mean_and_variance(list(map(given.scaled, readings[:n])))
        if given.is_lognormal or given.is_zero_bounded
        else measured
    )
    lower, upper = _indices(given, *judged)
    if upper is not None and stage.correction and judged[0]:
        upper = _corrected(upper, stage.correction, judged[0])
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
    elif is_outside := given.rejects_outside and not all(map(given.contains, readings[:n])):
        verdict = Verdict.REJECT
    elif passes(stage.k_accept, estimates.m_accept if estimates else 1):
        verdict = Verdict.ACCEPT
    elif passes(stage.k_reject, estimates.m_reject if estimates else 1):
        verdict = Verdict.NEXT_SAMPLE
    else:
        verdict = Verdict.REJECT

    mean, s = _reported(*(measured if given.is_lognormal else judged))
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
        has_item_outside=not plan.is_census and is_outside,
    )


def _corrected(index: QualityIndex, correction: Decimal, mean: Fraction) -> QualityIndex:
    """Q − a·(s/mean)³, in parts that still compare exactly."""
    if index.variance > (MOST_RATIO * mean) ** 2:
        return replace(index, less=EXACT.multiply(correction, MOST_RATIO**3))
    less = Fraction(correction) * index.variance**2 / mean**3
    return replace(index, distance=index.distance - less)


def _stage_of_first_outside(plan: "VariablesPlan", readings: Sequence[Decimal]) -> list[int]:
    given = plan.specification
    numbered = enumerate(readings[: plan.cumulative_sizes[-1]] if given.rejects_outside else (), 1)
    first = next((number for number, each in numbered if not given.contains(each)), None)
    return [] if first is None else [bisect_left(plan.cumulative_sizes, first)]


def _reported(mean: Fraction, variance: Fraction) -> tuple[Decimal, Decimal]:
    return _REPORTED.divide(*mean.as_integer_ratio()), _root(*variance.as_integer_ratio())


def _mean_and_variance(readings: Sequence[Decimal]) -> tuple[Fraction, Fraction]:
    n = len(readings)
    with localcontext(EXACT):
        total = sum(readings)
        spread = n * sum(x * x for x in readings) - total * total
    (a, b), (c, d) = total.as_integer_ratio(), spread.as_integer_ratio()
    return Fraction(a, b * n), Fraction(c, d * n * (n - 1))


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


def _root(numerator: int, denominator: int) -> Decimal:
    return _REPORTED.sqrt(_REPORTED.divide(numerator, denominator))


def _both_sides(
    plan: "VariablesPlan", stage: int, mean: Decimal, s: Decimal, q: Decimal
) -> dict[str, Any]:
    """Records of version 1 kept only the nearer limit's Q. The mean and s give the other."""
    (lsl, usl), spread = plan.specification.limits, plan.specification.sigma or s
    near, far = sorted([mean - lsl, usl - mean])
    other = far / spread if spread else Decimal("Infinity")
    lower, upper = (q, other) if near == mean - lsl else (other, q)
    constants = plan.stages[stage].k_accept, plan.stages[stage].k_reject
    estimates = Estimates(*estimated_fractions(plan, stage, [lower, upper, *constants]))
    return {"q_lower": lower, "q_upper": upper, "estimates": vars(estimates)}
