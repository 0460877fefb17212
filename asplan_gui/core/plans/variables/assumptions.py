"""Tests of what a plan's risks assume: a normal lot, a fine gauge and any known σ."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from scipy.special import chdtr, chdtrc

from asplan_gui.core.inspection.normality import normality
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.lot_warnings import LotWarning, WarningCause
from asplan_gui.core.model.numbers import EXACT
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.variables.decision import VariablesDecision, estimated_fractions
from asplan_gui.core.plans.variables.stages import MOST_RATIO

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.plan import VariablesPlan


# One false alarm in a hundred lots, since inspectors learn to ignore more.
_LEVEL = 0.01
_ENOUGH_TO_SEE_STEPS = 10
# Identical readings suggest a stuck gauge if there are so many, or the limit is so many steps away.
_ENOUGH_TO_DIFFER, _STEPS_OF_A_FINE_GAUGE = 8, 12


def sample_warnings(
    plan: "VariablesPlan", readings: Sequence[Decimal], decision: VariablesDecision
) -> list[LotWarning]:
    """Warnings about the sample. An item outside the limits counts even after the verdict."""
    specification = plan.specification
    found = (
        _not_normal(specification, readings[: decision.n]),
        _near_zero(plan, readings[: decision.n], decision),
        _coarse_gauge(plan, readings[: decision.n], decision),
        _outside_yet_accepted(specification, readings, decision),
        _contradicts_sigma(specification, decision),
        _other_magnitude(specification, decision),
    )
    return [warning for warning in found if warning]


def _not_normal(specification: Specification, readings: Sequence[Decimal]) -> LotWarning | None:
    if specification.is_zero_bounded:
        return None
    if (
        test := normality(tuple(readings), specification.is_lognormal)
    ) is None or test.p_value >= _LEVEL:
        return None
    return LotWarning(
        WarningCause.NOT_LOGNORMAL if specification.is_lognormal else WarningCause.NOT_NORMAL,
        {"test": test},
    )


def _near_zero(
    plan: "VariablesPlan", readings: Sequence[Decimal], decision: VariablesDecision
) -> LotWarning | None:
    """The upper limit alone would not have rejected the lot."""
    if not plan.specification.zero_may_be_bound or decision.verdict is not Verdict.REJECT:
        return None
    passes = (
        decision.q_upper is not None and decision.q_upper >= plan.stages[decision.stage].k_reject
    )
    is_cause = passes and min(readings) >= 0 and not decision.has_item_outside
    return LotWarning(WarningCause.NEAR_ZERO) if is_cause else None


def _coarse_gauge(
    plan: "VariablesPlan", readings: Sequence[Decimal], decision: VariablesDecision
) -> LotWarning | None:
    exponent = min(int(reading.as_tuple().exponent) for reading in readings)
    units = 1
    if len(readings) >= _ENOUGH_TO_SEE_STEPS:
        counts = [int(reading.scaleb(-exponent, EXACT)) for reading in readings]
        units = math.gcd(*(count - counts[0] for count in counts)) or 1
    step = Decimal(units).scaleb(exponent)
    # A step of s inflates s by 4%, so a finer gauge does no harm.
    if decision.s >= step:
        return None
    in_doubt = _rounding_could_decide(plan, decision, float(step))
    if decision.s == 0:
        room = min(abs(decision.mean - limit) for limit in plan.specification.limits)
        may_be_stuck = decision.n >= _ENOUGH_TO_DIFFER or room > _STEPS_OF_A_FINE_GAUGE * step
        identical = LotWarning(WarningCause.IDENTICAL_READINGS, {"n": decision.n})
        return identical if in_doubt or may_be_stuck else None
    return LotWarning(WarningCause.COARSE_GAUGE, {"step": step}) if in_doubt else None


def _rounding_could_decide(plan: "VariablesPlan", decision: VariablesDecision, step: float) -> bool:
    """Whether the sample's unrounded values could well have had another verdict."""
    if decision.has_item_outside:
        return False
    given, stage = plan.specification, plan.stages[decision.stage]
    mean, s = map(float, decision.judged)
    step /= float(decision.mean) if given.is_lognormal else 1
    # Rounding errors average out, unless the readings nearly all fall on one step.
    shift = step / 2 if s < step / 2 else 2 * step / math.sqrt(12 * decision.n)
    variance = step**2 / 4 * decision.n / (decision.n - 1)
    spreads = [math.sqrt(s**2 + variance), math.sqrt(max(s**2 - variance, variance / 1000))]
    limits = [(given.lsl, 1), (given.usl, -1)]
    sides = [(float(given.scaled(x)), sign) for x, sign in limits if x is not None]

    def passes(k: Decimal, centre: float, spread: float) -> bool:
        indices = [Decimal(sign * (centre - limit) / spread) for limit, sign in sides]
        if len(indices) == 1 or k.is_infinite():
            ratio = spread / max(centre, spread / MOST_RATIO)
            return min(indices) >= k + plan.correction * Decimal(ratio**3)
        *estimates, m = estimated_fractions(plan, decision.stage, [*indices, k])
        return min(indices) >= k and sum(estimates) <= m

    outcomes = {
        (passes(stage.k_accept, centre, spread), passes(stage.k_reject, centre, spread))
        for centre in (mean - shift, mean + shift)
        for spread in (spreads if given.sigma is None else [float(given.sigma)])
    }
    return outcomes != {
        (decision.verdict is Verdict.ACCEPT, decision.verdict is not Verdict.REJECT)
    }


def _outside_yet_accepted(
    specification: Specification, readings: Sequence[Decimal], decision: VariablesDecision
) -> LotWarning | None:
    outside = [at for at, x in enumerate(readings, 1) if not specification.contains(x)]
    if not outside or decision.verdict is not Verdict.ACCEPT:
        return None
    return LotWarning(WarningCause.OUTSIDE_YET_ACCEPTED, {"numbers": outside})


def _contradicts_sigma(
    specification: Specification, decision: VariablesDecision
) -> LotWarning | None:
    if specification.sigma is None:
        return None
    freedom, s = decision.n - 1, float(decision.judged[1])
    squares = freedom * (s / float(specification.sigma)) ** 2
    if (
        min(chdtr(freedom, squares), chdtrc(freedom, squares / specification.widening**2))
        >= _LEVEL / 2
    ):
        return None
    return LotWarning(WarningCause.CONTRADICTS_SIGMA, {"s": s, "sigma": specification.sigma})


def _other_magnitude(
    specification: Specification, decision: VariablesDecision
) -> LotWarning | None:
    """Warn of readings of another magnitude than the limits.

    A thousands separator or another unit shifts every reading alike, so none stands out.
    """
    limits = [abs(x) for x in specification.limits]
    if not all(limits) or not decision.mean or decision.q < 100:
        return None
    if any(Decimal("0.005") < abs(decision.mean) / limit < 200 for limit in limits):
        return None
    return LotWarning(WarningCause.OTHER_MAGNITUDE)
