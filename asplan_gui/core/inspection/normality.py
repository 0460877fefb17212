"""Anderson and Darling's test of normality, with allowance for the gauge's step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache, reduce

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.numbers import EXACT

ENOUGH_FOR_NORMALITY = 8
# Ties add about n·(step/σ)²/25 to A². An addition below this is ignored.
_HARMLESS_TIES = 0.03
# With a step below this many σ, the grouped statistic has the usual one's distribution.
_FINE_STEP = 0.12
# With a step above this many σ, the readings show no shape.
_TOO_COARSE = 2.2
# How many samples are simulated for a coarser step, and the n past which their size hardly matters.
_SIMULATED, _LARGE_N = 4000, 400
_TAIL, _MOST_STEPS = 5.0, 100_000


@dataclass(frozen=True)
class Normality:
    """A², and its p-value. `step` is that of the gauge, if the test had to allow for it."""

    statistic: float
    p_value: float
    step: float | None = None


@lru_cache(maxsize=8)
def normality(readings: tuple[Decimal, ...], of_logs: bool = False) -> Normality | None:
    """Test the readings for normality. None if they are too few, or the gauge is too coarse."""
    n, least = len(readings), min(readings, default=Decimal(0))
    above = np.sort(floats([float(reading - least) for reading in readings]))
    if n < ENOUGH_FOR_NORMALITY or not above[-1]:
        return None

    def scaled(values: Floats) -> Floats:
        return np.log1p(np.maximum(values / float(least), 1e-12 - 1)) if of_logs else values

    values, step = scaled(above), step_of(readings)
    mean, variance = values.mean(), values.var(ddof=1)
    steps_squared = float(np.mean((step / (above + float(least))) ** 2)) if of_logs else step**2
    if n * steps_squared / variance / 25 < _HARMLESS_TIES or above[-1] > _MOST_STEPS * step:
        z = (values - mean) / math.sqrt(variance)
        statistic = float(-n - np.mean((2 * np.arange(n) + 1) * (log_ndtr(z) + log_ndtr(-z[::-1]))))
        return Normality(statistic, _p_value(statistic, n))

    sigma = float(_without_rounding(floats(variance), steps_squared))
    if (coarseness := math.sqrt(steps_squared) / sigma) > _TOO_COARSE:
        return None
    ends = mean + sigma * floats([-_TAIL, _TAIL])
    low, high = (np.expm1(ends) * float(least) if of_logs else ends) / step
    cells = np.arange(
        min(math.floor(low), 0) - 1, min(max(high, above[-1] / step) + 2, 2 * _MOST_STEPS)
    )
    edges = (cells + 0.5) * step
    z = (scaled(edges) - mean) / sigma
    statistic = float(_grouped(n, np.searchsorted(above, edges) / n, z))
    if coarseness < _FINE_STEP:
        return Normality(statistic, _p_value(statistic, n), step)
    # Rounded, so that like lots share one simulation.
    simulated = _simulated(min(n, _LARGE_N), 1.04 ** round(math.log(coarseness, 1.04)))
    # A small, coarse sample has few possible values of A², so a tie counts as half.
    beyond = np.mean([simulated > statistic * (1 + each) for each in (-1e-6, 1e-6)])
    return Normality(statistic, float(beyond), step)


def step_of(readings: Sequence[Decimal]) -> float:
    """The gauge's step, as far as the readings show it. It need not be a round number."""
    # An exact sum has the least of its terms' exponents.
    exponent = int(reduce(EXACT.add, readings).as_tuple().exponent)
    counts = sorted({int(reading.scaleb(-exponent, EXACT)) for reading in set(readings)})
    units = float(math.gcd(*(count - counts[0] for count in counts)))
    above = floats([count - counts[0] for count in counts])
    # Sixty-fourths of an inch, or millimetres from inches, lie only near their steps.
    if 1 < len(counts) <= len(readings) * 0.8 and (nearest := np.diff(above).min()) > 4 * units:
        step = above[-1] / np.round(np.diff(above) / nearest).sum()
        units = step if np.abs(above - step * np.round(above / step)).max() <= units else units
    return units * 10.0**exponent


def normal_scores(n: int) -> Floats:
    """Where n sorted normal values are expected to lie, in standard deviations (Blom)."""
    return floats(ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25)))


def _p_value(statistic: float, n: int) -> float:
    """The p-value of A², by the formulas of D'Agostino and Stephens (1986)."""
    a = min(statistic * (1 + 0.75 / n + 2.25 / n**2), 13)
    if a >= 0.6:
        return math.exp(1.2937 - 5.709 * a + 0.0186 * a * a)
    if a >= 0.34:
        return math.exp(0.9177 - 4.279 * a - 1.38 * a * a)
    if a >= 0.2:
        return 1 - math.exp(-8.318 + 42.796 * a - 59.938 * a * a)
    return 1 - math.exp(-13.436 + 101.14 * a - 223.73 * a * a)


def _without_rounding(variance: Floats, step_squared: float) -> Floats:
    """σ by Sheppard's correction, which fails where nearly all readings are on one step."""
    return floats(np.sqrt(np.maximum(variance - step_squared / 12, variance / 2)))


def _grouped(n: int, below: Floats, z: Floats) -> Floats:
    """A² along the last axis, from the share of readings below each edge between two steps."""
    weights = np.exp(-z * z / 2 - log_ndtr(z) - log_ndtr(-z)) / math.sqrt(2 * math.pi)
    return floats(n * np.sum((below - ndtr(z)) ** 2 * weights * np.gradient(z, axis=-1), axis=-1))


@lru_cache(maxsize=128)
def _simulated(n: int, step: float) -> Floats:
    """The statistic of seeded normal samples that are rounded to this many σ."""
    chance, reach = np.random.default_rng(n), math.ceil(_TAIL / step) + 1
    edges = (np.arange(-reach, reach + 1) + chance.random((_SIMULATED, 1))) * step
    counts = chance.multinomial(n, np.diff(ndtr(edges), axis=1, prepend=0))
    varied = counts.max(axis=1) < n
    counts, edges = counts[varied], edges[varied]
    mean = np.sum(counts * (edges - step / 2), axis=1, keepdims=True) / n
    variance = np.sum(counts * (edges - step / 2 - mean) ** 2, axis=1, keepdims=True) / (n - 1)
    return _grouped(
        n, np.cumsum(counts, axis=1) / n, (edges - mean) / _without_rounding(variance, step**2)
    )
