"""Lots and gauges that are not as a plan assumes, and every way in which each can lie."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto
from itertools import product

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.variables.populations import (
    NORMAL,
    ErrorLength,
    Population,
    lognormal,
    student,
)

# The good items among strays have the nearer limit this many σ away: a Ppk of 1.33.
ROOM_AMONG_STRAYS = 4.0
# Shares of the nonconforming items that lie below the lower limit.
EVERY_SPLIT = (0, 0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98, 1)
FEW_SPLITS = (0, 0.5, 1)
# The offsets at which the risks are worst, and best.
_ZERO_BOUNDED = tuple(ErrorLength(*each) for each in ((1, 0), (2, 0), (1, 2), (2, 2), (1, 6)))


class Departure(StrEnum):
    """How things may differ from what a plan assumes. The values are names in JSON."""

    SKEW = auto()
    TAILS = auto()
    ZERO_BOUNDED = auto()
    STRAYS = auto()
    NOISE = auto()
    STEP = auto()
    BIAS = auto()


@dataclass(frozen=True)
class Scenario:
    """A departure and its size. A zero-bounded lot has none, and is tried at several offsets.

    The size is a lognormal lot's σ of the logarithm, Student's degrees of freedom, or in units of
    the lot's σ: the strays' distance, or the gauge's standard deviation, step or bias.
    """

    departure: Departure
    size: float = 0


@dataclass(frozen=True)
class Case:
    """One kind of lot with one gauge. `strays` is where the nonconforming items lie, if apart."""

    lot: Population
    noise: float = 0
    step: float = 0
    bias: float = 0
    strays: float = 0

    def readings(self, scores: Floats, draws: Floats, p: float) -> Floats:
        """The items with these normal `scores`, as read. `draws` are as many more such scores."""
        values = scores if self.lot is NORMAL else self.lot.at(scores)
        if self.strays:
            return floats(values + self.strays * (draws < NORMAL.limit(p, upper=False)))
        if self.step:
            # Where the gauge's steps fall differs from lot to lot.
            phase = draws[:, :1] % 1
            return floats((np.round(values / self.step + phase) - phase) * self.step)
        return floats(values + self.noise * draws + self.bias)

    def limits(self, given: Specification, p: float, splits: tuple[float, ...]) -> Floats:
        """A row for each pair of limits that leaves p of the lot outside. NaN if there is none."""
        lot, half = self.lot, given.half_width_in_sigmas
        if self.strays:
            room = float(lot.limit(NORMAL.outside(-np.inf, ROOM_AMONG_STRAYS), upper=True))
            room = min(half or room, self.strays / 2 + 2)
            return floats([[-(half or room) if given.has_two_limits else -np.inf, room]])
        if half is None:
            below = p * floats(splits if given.has_two_limits else [0])
            return floats([lot.limit(below, upper=False), lot.limit(p - below, upper=True)]).T
        # A known σ fixes the distance between the limits, so the lot can only move up or down.
        centres = lot.median + np.linspace(-half - 8, half + 8, 4001)
        outside = np.log(np.maximum(lot.outside(centres - half, centres + half), 1e-300))
        best = int(outside.argmin())
        sides = (slice(best, None), slice(best, None, -1))
        found = floats([np.interp(math.log(p), outside[x], centres[x], left=np.nan) for x in sides])
        return floats([found - half, found + half]).T


@dataclass(frozen=True)
class _FromZero(Case):
    """A lot that rises from a lower limit of zero, and so has nothing below it."""

    def limits(self, given: Specification, p: float, splits: tuple[float, ...]) -> Floats:
        return floats([[0, float(self.lot.limit(p, upper=True))]])


def assumed_cases(given: Specification) -> list[Case]:
    """The lots and gauges for which the plan's risks are given."""
    gauges = {0.0, float(given.gauge_ratio or 0)}
    return [Case(lot, noise) for lot, noise in product(_assumed_lots(given), sorted(gauges))]


def cases_of(scenario: Scenario, given: Specification) -> list[Case]:
    """Every direction of a departure. There is none if the limits rule it out."""
    size, lots = scenario.size, _assumed_lots(given)
    # Under two limits, the splits already put either tail at either limit.
    is_one_sided = not (given.has_two_limits or given.is_zero_bounded)
    match scenario.departure:
        case Departure.SKEW:
            skewed = lognormal(size)
            return [Case(skewed), *[Case(skewed.mirrored)] * is_one_sided]
        case Departure.TAILS:
            return [Case(student(size, folded=given.is_zero_bounded))]
        case Departure.ZERO_BOUNDED:
            if not given.may_rise_from_zero:
                return []
            lots = [each.population for each in _ZERO_BOUNDED]
            kind = _FromZero if given.has_two_limits else Case
            return [kind(lot.logarithms if given.is_lognormal else lot) for lot in lots]
        case Departure.STRAYS:
            return [Case(lot, strays=size) for lot in lots[:3]]
        case Departure.NOISE:
            return [Case(lot, noise=size) for lot in lots]
        case Departure.STEP:
            return [Case(lot, step=size) for lot in lots]
    signs = (1,) if given.has_two_limits else (1, -1)
    return [Case(lot, bias=sign * size) for lot, sign in product(lots, signs)]


def _assumed_lots(given: Specification) -> list[Population]:
    return [each.population for each in _ZERO_BOUNDED] if given.is_zero_bounded else [NORMAL]
