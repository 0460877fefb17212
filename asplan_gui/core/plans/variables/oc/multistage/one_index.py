"""The recursion where one index is all that a stage looks at: one limit, or σ known.

It follows g, the chance of having reached a stage given the index there. That is free of the lot,
so one pass serves a whole curve.
"""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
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

# So many densities at a time stay in the processor's cache, but rows must not get too short.
_DENSITIES_AT_ONCE, _FEWEST_NODES = 12_000, 100


class _Rule(NamedTuple):
    """Nodes and weights for the integrals of g times a density, stage after stage."""

    stage: NDArray[np.intp]
    x: Floats
    weights: Floats

    @classmethod
    def of(cls, stages: list[tuple[Floats, Floats]]) -> "_Rule":
        x, weights = (np.concatenate(part, axis=None) for part in zip(*stages, strict=True))
        return cls(np.arange(len(stages)).repeat([each.size for each, _ in stages]), x, weights)


def stops(walk: Walk, boundaries: Boundaries, theta: Floats, precision: Precision) -> Stops:
    """Where the lots of each θ stop."""
    inside, sizes = theta.clip(-WIDEST_THETA, WIDEST_THETA), floats(boundaries.sizes)
    step = max(_DENSITIES_AT_ONCE // max(len(theta), 1), _FEWEST_NODES)

    def chances(rule: _Rule) -> Floats:
        found = np.zeros((len(sizes), len(theta)))
        for first in range(0, len(rule.x), step):
            progress.checkpoint()
            nodes = slice(first, first + step)
            mass = walk.density(sizes[rule.stage[nodes]], rule.x[nodes], inside)
            mass *= rule.weights[nodes]
            stages, starts = np.unique(rule.stage[nodes], return_index=True)
            found[stages] += np.add.reduceat(mass, starts, axis=1).T
        return found

    accepted, going_on = _reached(walk, boundaries, _fineness(boundaries, precision))
    found = Stops(partial(chances, accepted), partial(chances, going_on))
    return with_limiting_lots(found, boundaries, theta)


def _fineness(boundaries: Boundaries, precision: Precision) -> Fineness:
    if boundaries.is_long:
        nodes, order = precision.nodes // 6 + 4, 2 + precision.nodes / 24
    else:
        nodes, order = precision.nodes // 4 + 4, precision.nodes / 8
    return Fineness(nodes, max(precision.tail / 10, 1e-11), order, Grading(1.5, 1.0, 2.5))


@lru_cache(maxsize=8)
def _reached(walk: Walk, boundaries: Boundaries, fineness: Fineness) -> tuple[_Rule, _Rule]:
    """The rules for acceptance and for going on, at each stage that can be reached."""
    accepted: list[tuple[Floats, Floats]] = []
    going_on: list[tuple[Floats, Floats]] = []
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
        going_on.append((x[:count], weights[:count]))
        accepted.append((x[count:], weights[count:]))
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
    return _Rule.of(accepted), _Rule.of(going_on)
