"""From exact constants to printed ones that still meet both risks."""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.batch import DoublePlans
from asplan_gui.core.plans.variables.oc.quadrature import SCOUTED
from asplan_gui.core.plans.variables.oc.select_model import model_of
from asplan_gui.core.plans.variables.search.problem import Problem
from asplan_gui.core.plans.variables.stages import Stages, double_stages

DECIMALS = range(4, 11)
# Another decimal is printed only if rounding would cost more than this share of the ASN.
_ACCEPTABLE_LOSS = 3e-4
# Each constant is tried this many units of its last digit either way.
_NEARBY_UNITS = np.arange(-12, 13)
_TRIES = 6
_STEP = 0.01  # standard deviations of Q
# The most spare margin that one linear step gives up, and the margin kept in hand after a miss.
_LONGEST_SHIFT, _INSIDE = 0.005, 1e-7
# Over a band each check is slow and the slopes are rougher, so this margin is kept from the start.
_INSIDE_BAND = 6e-6
# Roughly how the cost curves upwards along the one direction that the risks leave free.
_CURVATURE = 0.1


def printed(value: float, decimals: int) -> Decimal:
    """The value as it would be printed with so many decimals."""
    return Decimal(round(value * 10**decimals)).scaleb(-decimals)


def round_double(exact: Problem, steering: Problem, plan: DoublePlans) -> tuple[Stages, float]:
    """The cheapest printable constants near those of `plan`, verified on the exact curve.

    Returns the stages and their cost, or no stages if no digits meet both risks.
    """
    sizes, count = floats(plan[:2])[:, 0], exact.constant_count
    constants = floats(plan[2 : 2 + count])[:, 0]

    def figures(problem: Problem, rows: ArrayLike) -> Floats:
        rows = np.atleast_2d(floats(rows))
        return problem.figures(problem.plans(np.tile(sizes, (len(rows), 1)), rows).stages)

    # How far ka moves for a standard deviation of the first sample's index, which is the least.
    scaled = exact.to_search_scale(constants[1], sizes[0]) - floats([0, 1 / math.sqrt(sizes[0])])
    spread = float(np.ptp(exact.from_search_scale(scaled, sizes[:1])))
    steps = _STEP * spread * np.eye(count)
    around = figures(steering, constants + np.vstack([np.zeros(count), steps, -steps]))
    up, down = np.split(around[1:], 2)
    slopes = (up - down).T / (2 * _STEP * spread)
    # Step to where both risks bind. With one limit, the steering curve is within a last digit.
    close = replace(exact, model=model_of(exact.origin.method, exact.specification, SCOUTED))
    value = figures(close, constants)[0] if exact.two_limits else around[0]
    for _ in range(_TRIES):
        shift = np.linalg.lstsq(slopes[1:], -np.minimum(value[1:], _LONGEST_SHIFT))[0]
        constants, value = constants + shift, value + slopes @ shift
        if np.abs(shift).max() < _STEP * spread:
            break
        value = figures(close, constants)[0]

    best: Stages = ()
    best_cost, in_hand = math.inf, _INSIDE_BAND if exact.specification.has_band else 0
    for decimals in DECIMALS:
        expected = value - in_hand
        for _ in range(_TRIES):
            row = _most_promising(constants, expected, slopes, 10.0**-decimals, spread)
            if row is None:
                break
            digits = [printed(k, decimals) for k in row]
            found = figures(exact, [float(k) for k in digits])[0]
            if found[1:].min() >= 0:
                if found[0] < best_cost:
                    n1, n2 = (round(n) for n in sizes)
                    kr1, ka, kr2 = [*digits, digits[0]][:3]
                    best, best_cost = double_stages(n1, n2, kr1, ka, kr2), found[0]
                break
            # Allow for the error that this miss has shown.
            expected = np.minimum(expected, found - slopes @ (row - constants) - _INSIDE - in_hand)
        if best_cost <= value[0] + _ACCEPTABLE_LOSS:
            break
    return best, math.exp(best_cost)


def _most_promising(
    constants: Floats, value: Floats, slopes: Floats, unit: float, spread: float
) -> Floats | None:
    """The cheapest multiples of `unit` that meet both risks to first order."""
    shift = np.linalg.lstsq(slopes[1:], np.maximum(-value[1:], 0))[0]
    axes = (np.round((constants + shift) / unit)[:, None] + _NEARBY_UNITS) * unit
    moves = np.ix_(*(axes - constants[:, None]))
    cost, *margins = (
        at + sum(slope * move for slope, move in zip(along, moves, strict=True))
        for at, along in zip(value, slopes, strict=True)
    )
    in_order = moves[0] + constants[0] <= moves[1] + constants[1]
    allowed = (np.minimum.reduce(margins) >= 0) & in_order
    score = np.where(
        allowed, cost + _CURVATURE * sum(move**2 for move in moves) / spread**2, np.inf
    )
    place = np.unravel_index(score.argmin(), score.shape)
    return floats(axes[range(len(axes)), place]) if allowed[place] else None
