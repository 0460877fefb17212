"""Whether a whole sample is credible. Another part or unit moves every reading alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median

from asplan_gui.core.arrays import floats_of
from asplan_gui.core.inspection.slips import gauge_step
from asplan_gui.core.model.specification import Specification

# No lot has |Q| above this by its quality alone. A small sample can, through a small s, so its
# bound is raised to the |Q| that a lot 4σ inside its limit exceeds once in 500 times.
MOST_CREDIBLE_Q = 20
_MOST_Q_OF_FEW = {2: 1600, 3: 90, 4: 32, 5: 23}
# Two lots of one part lie within so many deviations of each other, with room for drift.
_ALIKE_IN_DEVIATIONS = 12
_ALIKE_AMONG_FEW = {2: 120, 3: 20}
# Their deviations are within this factor, once both rest on enough readings to say.
_ALIKE_IN_SPREAD, _ENOUGH_FOR_SPREAD = 12, 5


@dataclass(frozen=True)
class Level:
    """The mean and s of a sample of `n` readings."""

    mean: float
    s: float
    n: int

    def covers(self, value: float) -> bool:
        """Whether a reading is near enough to this mean to come from the same lot."""
        return abs(value - self.mean) <= _ALIKE_IN_DEVIATIONS * self.s


def level_of(readings: Sequence[Decimal]) -> Level:
    """The readings' level. s is at least half the gauge's step, about the least it can show."""
    values = floats_of(readings)
    s = float(values.std(ddof=1)) if len(values) > 1 else 0.0
    return Level(float(values.mean()), max(s, gauge_step(readings) / 2), len(values))


def is_alike(level: Level, others: Sequence[Level], leeway: float = 1) -> bool:
    """Whether a sample is like any of the others. `leeway` widens every bound."""
    if not others:
        return False
    # The median, so that one wild lot does not make every sample credible.
    usual = median(other.s for other in others)
    factor = _ALIKE_AMONG_FEW.get(level.n, _ALIKE_IN_DEVIATIONS)
    most_apart, most_ratio = leeway * factor * max(level.s, usual), leeway * _ALIKE_IN_SPREAD
    return any(
        abs(level.mean - other.mean) <= most_apart
        and (
            min(level.n, other.n) < _ENOUGH_FOR_SPREAD
            or not other.s
            or 1 / most_ratio <= level.s / other.s <= most_ratio
        )
        for other in others
    )


def is_far_from_limits(specification: Specification, level: Level, leeway: float = 1) -> bool:
    """Whether |Q| is too large to believe. `leeway` widens the bound."""
    lsl, usl = specification.lsl, specification.usl
    if specification.is_lognormal:
        level = Level(math.log(level.mean), level.s / level.mean, level.n)
    inside = [level.mean - float(specification.scaled(lsl))] if lsl is not None else []
    inside += [float(specification.scaled(usl)) - level.mean] if usl is not None else []
    if specification.sigma is not None:
        return abs(min(inside)) > leeway * MOST_CREDIBLE_Q * float(specification.sigma)
    return abs(min(inside)) > leeway * _MOST_Q_OF_FEW.get(level.n, MOST_CREDIBLE_Q) * level.s


def is_at_home(
    specification: Specification, levels: Sequence[Level], reading: Decimal
) -> bool | None:
    """Whether a reading is of the usual size for its characteristic, or None if unknown."""
    limits = specification.limits
    if len(limits) == 2 and abs(reading - (limits[0] + limits[1]) / 2) <= 2 * (
        limits[1] - limits[0]
    ):
        return True
    if any(level.covers(float(reading)) for level in levels):
        return True
    if len(limits) == 2 or levels:
        return False
    # A good lot may lie anywhere inside one limit.
    near = abs(reading - limits[0]) <= abs(limits[0]) / 10
    return near or (None if specification.contains(reading) else False)
