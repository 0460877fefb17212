"""From exact constants to printed ones that still meet both risks."""

from decimal import Decimal

import numpy as np

from asplan_gui.core.design.problem import Problem
from asplan_gui.core.oc.model import DoublePlans
from asplan_gui.core.oc.quadrature import Floats, floats
from asplan_gui.core.plan import Stages, double_stages

DECIMALS = range(4, 11)
# Another decimal is printed only if rounding would cost more than this share of the ASN.
_ACCEPTABLE_LOSS = 3e-4
_REACH = np.arange(-12, 13)
_TRIES = 6
_STEP = 1e-6
_INSIDE = 1e-6


def printed(value: float, decimals: int) -> Decimal:
    return Decimal(round(value * 10**decimals)).scaleb(-decimals)


def round_double(problem: Problem, plan: DoublePlans) -> Stages | None:
    """The cheapest printable constants near those of `plan`, verified on `problem`'s curve."""
    sizes, constants = floats(plan[:2])[:, 0], floats(plan[2:])[:, 0]

    def figures(rows: Floats) -> Floats:
        plans = DoublePlans.from_rows(np.hstack([np.tile(sizes, (len(rows), 1)), rows]))
        return np.column_stack([problem.cost(plans), problem.double_margins(plans)])

    near = figures(constants + _STEP * np.vstack([np.zeros(3), np.eye(3)]))
    value, slopes = near[0], (near[1:] - near[0]).T / _STEP
    # The search steered by a coarse curve. Step to just inside both risks on this one.
    for _ in range(_TRIES):
        if value[1:].min() > 0:
            break
        constants = constants + np.linalg.lstsq(slopes[1:], np.maximum(_INSIDE - value[1:], 0))[0]
        value = figures(constants[None])[0]

    best, best_cost = None, np.inf
    for decimals in DECIMALS:
        for row in _promising(constants, value, slopes, 10.0**-decimals)[:_TRIES]:
            kr1, ka, kr2 = (printed(k, decimals) for k in row)
            cost, *margins = figures(floats([[float(kr1), float(ka), float(kr2)]]))[0]
            if min(margins) >= 0:
                if cost < best_cost:
                    n1, n2 = (round(n) for n in sizes)
                    best, best_cost = double_stages(n1, n2, kr1, ka, kr2), cost
                break
        if best_cost <= value[0] * (1 + _ACCEPTABLE_LOSS):
            break
    return best


def _promising(constants: Floats, value: Floats, slopes: Floats, unit: float) -> Floats:
    """Multiples of `unit` that meet both risks to first order, cheapest first."""
    axes = (np.round(constants / unit)[:, None] + _REACH) * unit
    kr1, ka, kr2 = np.ix_(*(axes - constants[:, None]))
    cost, *margins = (
        at + along[0] * kr1 + along[1] * ka + along[2] * kr2
        for at, along in zip(value, slopes, strict=True)
    )
    places = np.nonzero(np.minimum.reduce(margins) >= 0)
    rows = np.column_stack([axis[place] for axis, place in zip(axes, places, strict=True)])
    # Among equally cheap ones, the nearest is the least likely to fail on the true curve.
    distance = np.square(rows - constants).sum(axis=1)
    rows = rows[np.argsort(cost[places] + value[0] * distance)]
    return floats(rows[rows[:, 0] <= rows[:, 1]])
