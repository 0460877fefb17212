"""The recursion for two limits with σ unknown, where a stage looks at both the mean and s."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.multistage.angles import (
    highest_later,
    maps_between,
    maps_within,
    within,
)
from asplan_gui.core.plans.variables.oc.multistage.boundaries import (
    WIDEST_THETA,
    Boundaries,
    Stops,
    with_limiting_lots,
)
from asplan_gui.core.plans.variables.oc.multistage.cell_rule import (
    FARTHER,
    SMOOTH_FROM_N,
    TAIL,
    CellRule,
    cell_rule,
    masses,
)
from asplan_gui.core.plans.variables.oc.multistage.cells import Cells, Edge, Zone
from asplan_gui.core.plans.variables.oc.multistage.density import (
    index_deviation,
    index_range,
    stretch,
)
from asplan_gui.core.plans.variables.oc.multistage.mesh import Grading, Trace
from asplan_gui.core.plans.variables.oc.multistage.walks import Marks, UnknownSigmaWalk, scattered
from asplan_gui.core.plans.variables.oc.quadrature import FULL, Precision
from asplan_gui.core.plans.variables.oc.region import Region

_CENTRE_AND_FAR = floats([0, 1e6])


class _Fineness(NamedTuple):
    """The lines, the nodes of an angle, the cells, and a factor on every other count."""

    lines: int
    nodes: int
    grading: Grading
    factor: float

    def zone(self, low: Edge, high: Edge, marks: Marks, n: int) -> Zone | None:
        if high.far_y <= low.far_y:
            return None
        # A spline needs three cells.
        third = (high.far_y - low.far_y) / 3
        ends = [low.far_y, low.far_y + third, high.far_y - third, high.far_y]
        edges = self.grading.edges(ends, marks.traces, partial(index_deviation, n))
        return Zone(low, high, (edges - edges[0]) / (edges[-1] - edges[0]))


@dataclass(frozen=True, eq=False)
class _Reached:
    """The cells of one kind of zone, at each stage. A zone that is empty has none."""

    boundaries: Boundaries
    fineness: _Fineness
    cells: list[Cells | None]

    @cached_property
    def rules(self) -> list[CellRule | None]:
        """Made when first needed, since a search never asks for the ASN."""
        k, rules = min(self.boundaries.accept[-1], WIDEST_THETA), []
        for n, cells in zip_longest(self.boundaries.sizes, self.cells):
            progress.checkpoint()
            rules.append(cell_rule(cells, n, k, self.fineness.factor) if cells else None)
        return rules


def stops(boundaries: Boundaries, near: Floats, far: Floats, precision: Precision) -> Stops:
    """Where lots stop whose means lie `near` and `far` σ inside their two limits."""
    inside = near.clip(-WIDEST_THETA, WIDEST_THETA)
    far = np.minimum(far, np.maximum(inside, 0) + FARTHER)
    mean, half_width = (far - inside) / 2, np.maximum(far + inside, 1e-9) / 2
    accepted, going_on = _reached(boundaries, _fineness(boundaries, precision))
    found = Stops(
        lambda: masses(accepted.rules, mean, half_width),
        lambda: masses(going_on.rules, mean, half_width),
    )
    return with_limiting_lots(found, boundaries, near)


def _fineness(boundaries: Boundaries, precision: Precision) -> _Fineness:
    scale, cornered = precision.nodes / FULL.nodes, boundaries.sizes[0] < SMOOTH_FROM_N
    if boundaries.is_long:
        # Shorter plans can afford more, and their few readings need it.
        more = scale * min(max(200 / len(boundaries.sizes), 1) ** 0.5, 2.5)
        lines, nodes, cells = 20 * more, 40 * more, more
    else:
        lines, nodes, cells = (
            (48 if cornered else 32) * scale,
            300 * scale,
            (2.5 if cornered else 1.6) * scale,
        )
    grading = Grading(0.3 / cells, 0.2 / cells, 0.4 / cells)
    return _Fineness(round(lines), round(nodes), grading, max(scale, 1))


@lru_cache(maxsize=4)
def _reached(boundaries: Boundaries, fineness: _Fineness) -> tuple[_Reached, _Reached]:
    """The chance of reaching each sample that is accepted, and each that goes on."""
    accepted: list[Cells | None] = []
    going_on: list[Cells | None] = []
    earlier: Cells | None = None
    marks = Marks([], [])
    for m, n, k_accept, k_reject in zip((0, *boundaries.sizes), *boundaries, strict=False):
        reject, accept, top = _edges(n, k_accept, k_reject, fineness.factor)
        if earlier is not None:
            top = min(top, _highest(earlier.zone.high, accept, m, n))
            earlier = _over_scatter(earlier, marks, m, n, fineness)
            marks = UnknownSigmaWalk().moved(marks, m, n)
        zones = (
            fineness.zone(reject, accept, marks, n),
            fineness.zone(accept, accept.through(top), marks, n),
        )
        earlier, passing = _chances(earlier, zones, m, n, fineness)
        going_on.append(earlier)
        accepted.append(passing)
        if earlier is None:
            break
        new = [Trace(at * stretch(n), 0.0) for at in (k_reject, k_accept) if math.isfinite(at)]
        marks = Marks([*fineness.grading.needed(marks.traces), *new], [])
    return _Reached(boundaries, fineness, accepted), _Reached(boundaries, fineness, going_on)


def _edges(n: int, k_accept: float, k_reject: float, factor: float) -> tuple[Edge, Edge, float]:
    """The edges of rejection and of acceptance, and the top of the window.

    A constant that never acts gives a parallel to the other, at the window's edge.
    """
    least, most = index_range(n, -WIDEST_THETA, WIDEST_THETA, TAIL)
    knots, scale = round((400 if n < SMOOTH_FROM_N else 80) * factor), stretch(n)
    reject, accept = (
        Region(n, k, knots) if least < k * scale < most else None for k in (k_reject, k_accept)
    )
    low, high = (min(max(k * scale, least), most) for k in (k_reject, k_accept))
    return Edge(low, reject or accept, scale), Edge(high, accept or reject, scale), most


def _highest(earlier: Edge, accept: Edge, m: int, n: int) -> float:
    """Where a parallel to `accept` lies above every sample that was below `earlier`."""
    highest = [highest_later(y, m, n, TAIL) for y in earlier.at(_CENTRE_AND_FAR).tolist()]
    # Between the centre and the far end, the two edges are not quite parallel.
    room = 0.5 * index_deviation(n, earlier.far_y) * math.sqrt(1 - m / n)
    return accept.far_y + 1.2 * float(np.max(highest - accept.at(_CENTRE_AND_FAR))) + room


def _over_scatter(earlier: Cells, marks: Marks, m: int, n: int, fineness: _Fineness) -> Cells:
    if n == m + 1:
        return earlier
    low, high = earlier.zone.low, earlier.zone.high
    shrunk = np.cos(within(m, n, TAIL).cuts[[0, -1]])
    # The edges shrink in both directions, so their bulge at the centre may flatten out.
    bottom = min(low.far_y * shrunk) - float(np.ptp(low.at(_CENTRE_AND_FAR)) * (1 - shrunk.min()))
    top = max(high.far_y * shrunk)
    zone = fineness.zone(low.through(bottom), high.through(top), scattered(marks, m, n), m)
    assert zone is not None, "the image of a zone is not empty"
    return earlier.mean_over(maps_within(m, n, fineness.nodes, TAIL), [zone])[0]


def _chances(
    earlier: Cells | None, zones: Sequence[Zone | None], m: int, n: int, fineness: _Fineness
) -> list[Cells | None]:
    """The chance of having reached each sample of each zone."""
    present = [zone for zone in zones if zone is not None]
    if earlier is None or not present:
        found = [Cells(zone, np.ones((fineness.lines, len(zone.shares) - 1))) for zone in present]
    else:
        found = earlier.mean_over(maps_between(m, n, fineness.nodes, TAIL), present)
    return [found.pop(0) if zone else None for zone in zones]
