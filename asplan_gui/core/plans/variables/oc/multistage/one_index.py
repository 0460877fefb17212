"""The recursion where one index is all that a stage looks at: one limit, or σ known.

It follows g, the chance of having reached a stage given the index there. That is free of the lot,
so one pass serves a whole curve.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats
from asplan_gui.core.plans.variables.oc.multistage.boundaries import (
    WIDEST_THETA,
    Boundaries,
    Stops,
    with_limiting_lots,
)
from asplan_gui.core.plans.variables.oc.multistage.mesh import Grading, Trace
from asplan_gui.core.plans.variables.oc.multistage.panels import Panels, panel_rule
from asplan_gui.core.plans.variables.oc.multistage.walks import Corner, Fineness, Marks, Walk
from asplan_gui.core.plans.variables.oc.quadrature import Precision

_LOTS_AT_ONCE = 50


@dataclass(frozen=True, eq=False)
class _Reached:
    """A rule for integrals of g at one stage. The first `going_on` nodes lie below acceptance."""

    n: int
    x: Floats
    weights: Floats
    going_on: int


def stops(walk: Walk, boundaries: Boundaries, theta: Floats, precision: Precision) -> Stops:
    """Where the lots of each θ stop."""
    accepted, goes_on = np.zeros((2, len(boundaries.sizes), len(theta)))
    inside = theta.clip(-WIDEST_THETA, WIDEST_THETA)
    for at, stage in enumerate(_reached(walk, boundaries, _fineness(boundaries, precision))):
        for first in range(0, len(theta), _LOTS_AT_ONCE):
            progress.checkpoint()
            lots = slice(first, first + _LOTS_AT_ONCE)
            mass = walk.density(stage.n, stage.x, inside[lots]) * stage.weights
            goes_on[at, lots] = mass[:, : stage.going_on].sum(axis=1)
            accepted[at, lots] = mass[:, stage.going_on :].sum(axis=1)
    return with_limiting_lots(Stops(accepted, goes_on), boundaries, theta)


def _fineness(boundaries: Boundaries, precision: Precision) -> Fineness:
    if boundaries.is_long:
        nodes, order = precision.nodes // 6 + 4, 2 + precision.nodes / 24
    else:
        nodes, order = precision.nodes // 4 + 4, precision.nodes / 8
    return Fineness(nodes, max(precision.tail / 10, 1e-11), order, Grading(1.5, 1.0, 2.5))


@lru_cache(maxsize=8)
def _reached(walk: Walk, boundaries: Boundaries, fineness: Fineness) -> list[_Reached]:
    """The quadrature rule of each stage that can be reached."""
    stages: list[_Reached] = []
    earlier: Panels | None = None
    marks = Marks([], [])
    for n, *constants in zip(*boundaries, strict=True):
        progress.checkpoint()
        least, most = walk.window(n, -WIDEST_THETA, WIDEST_THETA, fineness.tail)
        accept, reject = (min(max(walk.from_constant(n, k), least), most) for k in constants)
        before, top = marks, most
        if earlier is not None:
            marks = walk.moved(before, stages[-1].n, n)
            if not earlier.open_above:
                top = min(walk.highest(earlier.edges[-1], stages[-1].n, n, fineness.tail), most)
        edges = fineness.edges([reject, accept, max(top, accept)], marks, walk, n)
        x, weights = panel_rule(edges, fineness.nodes)
        g = np.ones(x.shape)
        if earlier is not None and x.size:
            g = walk.mean_given(earlier, before, stages[-1].n, n, x, fineness)

        count = int(np.searchsorted(edges, accept))
        stages.append(_Reached(n, x.ravel(), (weights * g).ravel(), count * fineness.nodes))
        if not count:
            break
        earlier = Panels(edges[: count + 1], g[:count], reject == least, accept == most)
        new = [at for at in (reject, accept) if least < at < most and math.isfinite(at)]
        corners = [
            each
            for each in marks.corners
            if each.order < fineness.order and reject < each.place < accept
        ]
        marks = Marks(
            [*fineness.grading.needed(marks.traces), *(Trace(at, 0.0) for at in new)],
            [*corners, *(Corner(at, 0.0) for at in new)],
        )
    return stages
