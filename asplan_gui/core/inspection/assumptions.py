"""Tests of what a plan's risks assume: a normal lot, a fine gauge and any known σ."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from scipy.special import chdtr, log_ndtr, ndtri

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.inspection.cautions import Cause, Caution
from asplan_gui.core.inspection.decision import Decision, Verdict
from asplan_gui.core.model.numbers import EXACT
from asplan_gui.core.model.specification import Specification

# One false alarm in a hundred lots, since inspectors learn to ignore more.
_LEVEL = 0.01
_ENOUGH_FOR_NORMALITY = 8
_ENOUGH_TO_SEE_STEPS = 10


@dataclass(frozen=True)
class Normality:
    """Anderson and Darling's A², and its p-value."""

    statistic: float
    p_value: float


def normality(readings: Sequence[Decimal]) -> Normality | None:
    """Anderson and Darling's test, with the p-value of D'Agostino and Stephens (1986)."""
    n, values = len(readings), np.sort(floats([float(x - readings[0]) for x in readings]))
    if n < _ENOUGH_FOR_NORMALITY or values[0] == values[-1]:
        return None
    z = (values - values.mean()) / values.std(ddof=1)
    statistic = float(-n - np.mean((2 * np.arange(n) + 1) * (log_ndtr(z) + log_ndtr(-z[::-1]))))
    a = min(statistic * (1 + 0.75 / n + 2.25 / n**2), 13)
    if a >= 0.6:
        p_value = math.exp(1.2937 - 5.709 * a + 0.0186 * a * a)
    elif a >= 0.34:
        p_value = math.exp(0.9177 - 4.279 * a - 1.38 * a * a)
    elif a >= 0.2:
        p_value = 1 - math.exp(-8.318 + 42.796 * a - 59.938 * a * a)
    else:
        p_value = 1 - math.exp(-13.436 + 101.14 * a - 223.73 * a * a)
    return Normality(statistic, p_value)


def normal_scores(n: int) -> Floats:
    """Where n sorted normal values are expected to lie, in standard deviations (Blom)."""
    return floats(ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25)))


def sample_cautions(
    specification: Specification, readings: Sequence[Decimal], decision: Decision
) -> list[Caution]:
    """An item outside the limits counts even if it came after the verdict."""
    found = (
        _not_normal(readings[: decision.n]),
        _coarse_gauge(readings[: decision.n], decision),
        _outside_yet_accepted(specification, readings, decision),
        _contradicts_sigma(specification, decision),
        _other_magnitude(specification, decision),
    )
    return [caution for caution in found if caution]


def _not_normal(readings: Sequence[Decimal]) -> Caution | None:
    if (test := normality(readings)) is None or test.p_value >= _LEVEL:
        return None
    return Caution(Cause.NOT_NORMAL, {"test": test})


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
    freedom = decision.n - 1
    below = chdtr(freedom, freedom * float(decision.s / specification.sigma) ** 2)
    if min(below, 1 - below) >= _LEVEL / 2:
        return None
    return Caution(Cause.CONTRADICTS_SIGMA, {"s": float(decision.s), "sigma": specification.sigma})


def _other_magnitude(specification: Specification, decision: Decision) -> Caution | None:
    """A thousands separator or another unit shifts every reading alike, so none stands out."""
    limits = [abs(x) for x in specification.limits]
    if not all(limits) or not decision.mean or decision.q < 100:
        return None
    if any(Decimal("0.005") < abs(decision.mean) / limit < 200 for limit in limits):
        return None
    return Caution(Cause.OTHER_MAGNITUDE)
