"""From exact constants to printed ones that still meet both risks."""

from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core.design.problem import Problem
from asplan_gui.core.oc.model import DoublePlans
from asplan_gui.core.oc.quadrature import Floats, floats
from asplan_gui.core.plan import Stages, double_stages

DECIMALS = range(4, 11)
# Another decimal is printed only if rounding would cost more than this share of the ASN.
_ACCEPTABLE_LOSS = 3e-4
_REACH = np.arange(-12, 13)
_TRIES = 6
_STEP = 0.01
_LONGEST_SHIFT = 0.005
_INSIDE = 1e-7


def printed(value: float, decimals: int) -> Decimal:
    return Decimal(round(value * 10**decimals)).scaleb(-decimals)


def round_double(exact: Problem, steering: Problem, plan: DoublePlans) -> Stages | None:
    """The cheapest printable constants near those of `plan`, verified on the exact curve."""
    sizes, constants = floats(plan[:2])[:, 0], floats(plan[2:])[:, 0]

    def figures(problem: Problem, rows: ArrayLike) -> Floats:
        rows = np.atleast_2d(floats(rows))
        return problem.double_figures(
            DoublePlans.from_rows(np.hstack([np.tile(sizes, (len(rows), 1)), rows]))
        )

    unit_spread = 1 / np.sqrt(sizes[0])
    steps = _STEP * unit_spread * np.eye(3)
    up, down = np.split(figures(steering, constants + np.vstack([steps, -steps])), 2)
    slopes = (up - down).T / (2 * steps[0, 0])
    # The search steered by a coarse curve. Step to where both risks bind on the exact one.
    value = figures(exact, constants)[0]
    for _ in range(_TRIES):
        shift = np.linalg.lstsq(slopes[1:], -np.minimum(value[1:], _LONGEST_SHIFT))[0]
        constants, value = constants + shift, value + slopes @ shift
        if np.abs(shift).max() < _STEP * unit_spread:
            break
        value = figures(exact, constants)[0]

    best, best_cost = None, np.inf
    for decimals in DECIMALS[:4]:
        expected = value.copy()
        for _ in range(_TRIES):
            row = _most_promising(constants, expected, slopes, 10.0**-decimals, unit_spread)
            if row is None:
                break
            kr1, ka, kr2 = (printed(k, decimals) for k in row)
            found = figures(exact, [float(kr1), float(ka), float(kr2)])[0]
            if found[1:].min() >= 0:
                if found[0] < best_cost:
                    n1, n2 = (round(n) for n in sizes)
                    best, best_cost = double_stages(n1, n2, kr1, ka, kr2), found[0]
                break
            # Allow for the error that this miss has shown.
            expected = np.minimum(expected, found - slopes @ (row - constants) - _INSIDE)
        if best_cost <= value[0] + _ACCEPTABLE_LOSS:
            break
    return best


def _most_promising(
    constants: Floats, value: Floats, slopes: Floats, unit: float, spread: float
) -> Floats | None:
    """The cheapest multiples of `unit` that meet both risks to first order."""
    shift = np.linalg.lstsq(slopes[1:], np.maximum(-value[1:], 0))[0]
    axes = (np.round((constants + shift) / unit)[:, None] + _REACH) * unit
    kr1, ka, kr2 = np.ix_(*(axes - constants[:, None]))
    cost, *margins = (
        at + along[0] * kr1 + along[1] * ka + along[2] * kr2
        for at, along in zip(value, slopes, strict=True)
    )
    allowed = (np.minimum.reduce(margins) >= 0) & (kr1 + constants[0] <= ka + constants[1])
    # The cost curves upwards along the one direction that the risks leave free.
    score = np.where(allowed, cost + 0.1 * (kr1**2 + ka**2 + kr2**2) / spread**2, np.inf)
    place = np.unravel_index(score.argmin(), score.shape)
    return floats(axes[range(3), place]) if allowed[place] else None
