"""Tests of what a plan's risks assume: a normal lot, a fine gauge and any known σ."""

import math
from collections.abc import Sequence
from decimal import Decimal

from scipy.special import chdtr, chdtrc

from asplan_gui.core.inspection.cautions import Cause, Caution
from asplan_gui.core.inspection.decision import Decision, Verdict
from asplan_gui.core.inspection.normality import normality
from asplan_gui.core.model.numbers import EXACT
from asplan_gui.core.model.specification import Specification

# One false alarm in a hundred lots, since inspectors learn to ignore more.
_LEVEL = 0.01
_ENOUGH_TO_SEE_STEPS = 10


def sample_cautions(
    specification: Specification, readings: Sequence[Decimal], decision: Decision
) -> list[Caution]:
    """An item outside the limits counts even if it came after the verdict."""
    found = (
        _not_normal(specification, readings[: decision.n]),
        _coarse_gauge(readings[: decision.n], decision),
        _outside_yet_accepted(specification, readings, decision),
        _contradicts_sigma(specification, decision),
        _other_magnitude(specification, decision),
    )
    return [caution for caution in found if caution]


def _not_normal(specification: Specification, readings: Sequence[Decimal]) -> Caution | None:
    if (
        test := normality(tuple(readings), specification.is_lognormal)
    ) is None or test.p_value >= _LEVEL:
        return None
    return Caution(
        Cause.NOT_LOGNORMAL if specification.is_lognormal else Cause.NOT_NORMAL, {"test": test}
    )


def _coarse_gauge(readings: Sequence[Decimal], decision: Decision) -> Caution | None:
    exponent = min(int(reading.as_tuple().exponent) for reading in readings)
    units = 1
    if len(readings) >= _ENOUGH_TO_SEE_STEPS:
        counts = [int(reading.scaleb(-exponent, EXACT)) for reading in readings]
        units = math.gcd(*(count - counts[0] for count in counts))
    step = Decimal(units).scaleb(exponent)
    # Identical readings have a caution of their own. A step of s inflates s by 4%.
    if not 0 < decision.s < step:
        return None
    return Caution(Cause.COARSE_GAUGE, {"step": step, "s": float(decision.s)})


def _outside_yet_accepted(
    specification: Specification, readings: Sequence[Decimal], decision: Decision
) -> Caution | None:
    outside = [at for at, x in enumerate(readings, 1) if not specification.contains(x)]
    if not outside or decision.verdict is not Verdict.ACCEPT:
        return None
    return Caution(Cause.OUTSIDE_YET_ACCEPTED, {"numbers": outside})


def _contradicts_sigma(specification: Specification, decision: Decision) -> Caution | None:
    if specification.sigma is None:
        return None
    freedom, s = decision.n - 1, float(decision.judged[1])
    squares = freedom * (s / float(specification.sigma)) ** 2
    if (
        min(chdtr(freedom, squares), chdtrc(freedom, squares / specification.widening**2))
        >= _LEVEL / 2
    ):
        return None
    return Caution(Cause.CONTRADICTS_SIGMA, {"s": s, "sigma": specification.sigma})


def _other_magnitude(specification: Specification, decision: Decision) -> Caution | None:
    """A thousands separator or another unit shifts every reading alike, so none stands out."""
    limits = [abs(x) for x in specification.limits]
    if not all(limits) or not decision.mean or decision.q < 100:
        return None
    if any(Decimal("0.005") < abs(decision.mean) / limit < 200 for limit in limits):
        return None
    return Caution(Cause.OTHER_MAGNITUDE)
