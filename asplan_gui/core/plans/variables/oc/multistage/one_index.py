"""The recursion where one index is all that a stage looks at: one limit, or σ known.

It follows g, the chance of having reached a stage given the index there. That is free of the lot,
so one pass serves a whole curve.
"""

import math
from functools import lru_cache, partial
from typing import NamedTuple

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


class _Rule(NamedTuple):
    """Nodes and weights for the integral of g times a density, over one zone of a stage."""

    n: int
    x: Floats
    weights: Floats


def stops(walk: Walk, boundaries: Boundaries, theta: Floats, precision: Precision) -> Stops:
    """Where the lots of each θ stop."""
    inside = theta.clip(-WIDEST_THETA, WIDEST_THETA)

    def chances(rules: list[_Rule]) -> Floats:
        found = np.zeros((len(boundaries.sizes), len(theta)))
        for at, (n, x, weights) in enumerate(rules):
            for first in range(0, len(theta), _LOTS_AT_ONCE):
                progress.checkpoint()
                lots = slice(first, first + _LOTS_AT_ONCE)
                found[at, lots] = walk.density(n, x, inside[lots]) @ weights
        return found

    accepted, going_on = _reached(walk, boundaries, _fineness(boundaries, precision))
    found = Stops(partial(chances, accepted), partial(chances, going_on))
    return with_limiting_lots(found, boundaries, theta)


def _fineness(boundaries: Boundaries, precision: Precision) -> Fineness:
    if boundaries.is_long:
        nodes, order = precision.nodes // 6 + 4, 2 + precision.nodes / 24
    else:
        nodes, order = precision.nodes // 4 + 4, precision.nodes / 8
    return Fineness(nodes, max(10 * precision.tail, 1e-11), order, Grading(1.5, 1.0, 2.5))


@lru_cache(maxsize=8)
def _reached(
    walk: Walk, boundaries: Boundaries, fineness: Fineness
) -> tuple[list[_Rule], list[_Rule]]:
    """The rules for acceptance and for going on, at each stage that can be reached."""
    accepted: list[_Rule] = []
    going_on: list[_Rule] = []
    earlier: Panels | None = None
    marks = Marks([], [])
    for m, n, *constants in zip((0, *boundaries.sizes), *boundaries, strict=False):
        progress.checkpoint()
        least, most = walk.window(n, -WIDEST_THETA, WIDEST_THETA, fineness.tail)
        accept, reject = (min(max(walk.from_constant(n, k), least), most) for k in constants)
        before, top = marks, most
        if earlier is not None:
            marks = walk.moved(before, m, n)
            if not earlier.open_above:
                top = min(walk.highest(earlier.edges[-1], m, n, fineness.tail), most)
        edges = fineness.edges([reject, accept, max(top, accept)], marks, walk, n)
        x, weights = panel_rule(edges, fineness.nodes)
        g = np.ones(x.shape)
        if earlier is not None and x.size:
            g = walk.mean_given(earlier, before, m, n, x, fineness)

        count = int(np.searchsorted(edges, accept))
        weights *= g
        going_on.append(_Rule(n, x[:count].ravel(), weights[:count].ravel()))
        accepted.append(_Rule(n, x[count:].ravel(), weights[count:].ravel()))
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
    return accepted, going_on
