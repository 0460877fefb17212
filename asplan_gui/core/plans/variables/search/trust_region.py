"""Constrained minimisation of a smooth function that is cheap to evaluate in batches.

One batch fixes a quadratic model of the cost and of every margin, and that model is then solved.
The models are free of quadrature noise, and two or three usually reach the optimum.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from asplan_gui.core.arrays import Floats, floats

# From rows of variables to rows of figures: the cost, then margins that must be at least zero.
Figures = Callable[[Floats], Floats]

# Variables are scaled so that a change of 1 is a large one. Differences are taken this far apart.
_SPACING = 0.01
_FIRST_RADIUS = 0.75
# A model is right to about the cube of the step, so it is trusted this far without a check.
_TRUSTED_STEP = 0.03
# A gain in the cost, or a Newton step, that is not worth another round.
_NEGLIGIBLE = 1e-5
_MAX_MODELS = 20
_MODELS_TO_JUDGE, _CLEARLY_WORSE = 3, 0.01
# The cost of a unit of missed margin. It exceeds what any margin is worth at a true optimum.
_SHORTFALL_PRICE = 30.0
# A margin that a model misses by less than this is met, once the constants are rounded.
_FEASIBLE = -1e-6
# A step must gain more than rounding noise, and more than this share of what is still missed.
_NOISE, _LEAST_SHARE_GAINED = 1e-8, 0.03
_MAX_NEWTON_STEPS = 8


@dataclass(frozen=True, eq=False)
class Quadratic:
    """Every figure's value, slopes and curvatures at one point."""

    centre: Floats
    value: Floats
    slopes: Floats
    curvatures: Floats

    def at(self, point: Floats) -> Floats:
        """Every figure at a point."""
        step = point - self.centre
        return self.value + (self.slopes + self.curvatures @ step / 2) @ step

    def slopes_at(self, point: Floats) -> Floats:
        """A row of slopes for each figure."""
        return self.slopes + self.curvatures @ (point - self.centre)


@dataclass(frozen=True, eq=False)
class Optimum:
    """`cost` is infinite if no point was found that meets the margins."""

    point: Floats
    cost: float
    model: Quadratic


def minimise(
    figures: Figures, start: Floats, least: Floats, most: Floats, to_beat: float = np.inf
) -> Optimum:
    """The least cost within the bounds at which every margin is at least zero.

    The search ends early, with a higher cost, where it clearly will not reach `to_beat`.
    """
    point, radius, previous = np.clip(start, least, most), _FIRST_RADIUS, np.zeros_like(start)
    for models in range(1, _MAX_MODELS + 1):
        model = _fit(figures, np.maximum(point, least + _SPACING))
        low, high = np.maximum(point - radius, least), np.minimum(point + radius, most)
        inside = _where_margins_bind(model, point, low, high)
        step = (_solve_model(model, point, low, high) if inside is None else inside) - point
        length = float(np.abs(step).max())
        before, after = model.at(point), model.at(point + step)
        # Either there is nothing left to gain, or the margins are out of reach.
        if _merit(before) - _merit(after) < _NOISE + _LEAST_SHARE_GAINED * (
            _merit(after) - after[0]
        ):
            break
        point = point + step
        if length < _TRUSTED_STEP or _merit(before) - _merit(after) < _NEGLIGIBLE:
            break
        if models >= _MODELS_TO_JUDGE and _merit(after) > to_beat + _CLEARLY_WORSE:
            break
        # A step that turns back has overshot.
        if step @ previous < 0:
            radius = length / 2
        previous = step
    cost, *margins = model.at(point)
    return Optimum(point, cost if min(margins) >= _FEASIBLE else np.inf, model)


def _merit(figures: Floats) -> float:
    return float(figures[0] + _SHORTFALL_PRICE * max(-figures[1:].min(), 0.0))


@cache
def _stencil(size: int) -> tuple[Floats, list[int], list[int]]:
    axes, pairs = np.eye(size), list(combinations(range(size), 2))
    steps = [np.zeros(size), *axes, *-axes, *(axes[i] + axes[j] for i, j in pairs)]
    return _SPACING * floats(steps), [i for i, _ in pairs], [j for _, j in pairs]


def _fit(figures: Figures, centre: Floats) -> Quadratic:
    size = len(centre)
    steps, rows, columns = _stencil(size)
    sampled = figures(centre + steps).T
    up, down, diagonal = np.split(sampled[:, 1:] - sampled[:, :1], [size, 2 * size], axis=1)
    curvatures = (up + down)[..., None] * np.eye(size)
    mixed = diagonal - up[:, rows] - up[:, columns]
    curvatures[:, rows, columns] = curvatures[:, columns, rows] = mixed
    return Quadratic(centre, sampled[:, 0], (up - down) / (2 * _SPACING), curvatures / _SPACING**2)


def _where_margins_bind(
    model: Quadratic, start: Floats, low: Floats, high: Floats
) -> Floats | None:
    """The model's minimum in the box with every margin binding, by Newton's method, or None."""
    size, count = len(start), len(model.value) - 1
    point, system = start, np.zeros((size + count, size + count))
    multipliers = np.linalg.lstsq(model.slopes[1:].T, model.slopes[0])[0]
    for _ in range(_MAX_NEWTON_STEPS):
        slopes = model.slopes_at(point)
        system[:size, :size] = model.curvatures[0] - model.curvatures[1:].T @ multipliers
        system[size:, :size], system[:size, size:] = slopes[1:], slopes[1:].T
        try:
            answer = np.linalg.solve(system, -np.concatenate([slopes[0], model.at(point)[1:]]))
        except np.linalg.LinAlgError:
            return None
        point, multipliers = point + answer[:size], -answer[size:]
        if not (length := np.abs(answer[:size]).max()) < 2 * _FIRST_RADIUS:
            return None
        if length < _NEGLIGIBLE:
            # One negative eigenvalue for each margin means upward curvature along all of them.
            is_minimum = np.count_nonzero(np.linalg.eigvalsh(system) < 0) == count
            binds = multipliers.min() > 0 and multipliers.sum() < _SHORTFALL_PRICE
            return (
                point if is_minimum and binds and np.all((low <= point) & (point <= high)) else None
            )
    return None


def _solve_model(model: Quadratic, start: Floats, low: Floats, high: Floats) -> Floats:
    """The model's optimum in a box. A slack variable penalises any shortfall in the margins."""
    # Late, since it takes longer to import than twenty designs take, and few designs need it.
    from scipy.optimize import minimize

    shortfall_slopes = np.full((len(model.value) - 1, 1), 1 / _SHORTFALL_PRICE)
    at_start = model.at(start)

    def cost(x: Floats) -> float:
        return float(model.at(x[:-1])[0] + x[-1])

    def cost_slopes(x: Floats) -> Floats:
        return np.append(model.slopes_at(x[:-1])[0], 1.0)

    def margins(x: Floats) -> Floats:
        return floats(model.at(x[:-1])[1:] + x[-1] / _SHORTFALL_PRICE)

    def margin_slopes(x: Floats) -> Floats:
        return np.hstack([model.slopes_at(x[:-1])[1:], shortfall_slopes])

    result = minimize(
        cost,
        np.append(start, _merit(at_start) - at_start[0]),
        jac=cost_slopes,
        method="SLSQP",
        bounds=[*zip(low, high, strict=True), (0, None)],
        # The stubs lack vector-valued constraints, which SLSQP documents.
        constraints=cast(Any, {"type": "ineq", "fun": margins, "jac": margin_slopes}),
        options={"ftol": 1e-11, "maxiter": 100},
    )
    return np.clip(floats(result.x[:-1]), low, high)


def forecast(optimum: Optimum, fixed: Floats, at_bound: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The extra cost, and the best point, if the first variables were held at a row of `fixed`.

    This is the second-order sensitivity of an optimum at which every margin binds. Any other
    variable that is `at_bound` stays there.
    """
    count = fixed.shape[1]
    moving = count + np.flatnonzero(~at_bound[count:])
    slopes = optimum.model.slopes_at(optimum.point)
    held, free = slopes[1:, :count], slopes[1:, moving]
    weights = np.append(1.0, -np.linalg.lstsq(free.T, slopes[0, moving])[0])
    curvature = np.tensordot(weights, optimum.model.curvatures, 1)
    system = np.block([[curvature[moving][:, moving], free.T], [free, np.zeros((len(free),) * 2)]])
    response = -np.linalg.lstsq(system, np.vstack([curvature[moving, :count], held]))[0]
    steps = np.zeros((len(fixed), len(optimum.point)))
    steps[:, :count] = fixed - optimum.point[:count]
    steps[:, moving] = steps[:, :count] @ response[: len(moving)].T
    extra = steps @ (weights @ slopes) + ((steps @ curvature) * steps).sum(axis=1) / 2
    return extra, optimum.point + steps
