"""How the index of one limit moves from a stage to the next, with σ known or unknown."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import log_ndtr, ndtri, ndtri_exp

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.oc.multistage.angles import (
    Maps,
    between,
    highest_later,
    maps_between,
    maps_within,
    shares_of,
    within,
)
from asplan_gui.core.plans.variables.oc.multistage.density import (
    index_density,
    index_deviation,
    index_range,
    stretch,
)
from asplan_gui.core.plans.variables.oc.multistage.mesh import Grading, Trace
from asplan_gui.core.plans.variables.oc.multistage.panels import Panels, panel_rule
from asplan_gui.core.plans.variables.oc.polynomials import whole_power

# A boundary at zero stays sharp while only the scatter acts. Panels close in on it this far.
_SHARPEST = 1e-4


class Corner(NamedTuple):
    """A place where a chance behaves as the distance from it to the power `order`."""

    place: float
    order: float


class Marks(NamedTuple):
    """The traces and corners that earlier boundaries leave, which guide the panels' edges."""

    traces: list[Trace]
    corners: list[Corner]


class Fineness(NamedTuple):
    """The nodes of a panel, the tail left out, and the order below which a corner gets an edge."""

    nodes: int
    tail: float
    order: float
    grading: Grading

    def edges(self, ends: list[float], marks: Marks, walk: "Walk", n: int) -> Floats:
        """Panels between the first and the last of `ends`, with an edge at each end and corner."""
        inner = [
            at for at, order in marks.corners if ends[0] < at < ends[-1] and order < self.order
        ]
        return self.grading.edges(sorted(ends + inner), marks.traces, partial(walk.deviation, n))


class Walk(Hashable, Protocol):
    """An index x that rises with Q.

    The distribution of the earlier x given the later does not depend on θ.
    """

    def from_constant(self, n: int, k: float) -> float:
        """The x at which n readings just pass the constant k."""

    def to_constant(self, n: int, x: float) -> float:
        """The inverse of `from_constant`."""

    def steps(self, m: int, n: int, tail: float) -> list[Maps]:
        """Plain rules for the parts of a step back from n readings to m, in that order."""

    def window(
        self, n: int, low_theta: float, high_theta: float, tail: float
    ) -> tuple[float, float]:
        """Bounds on x for the lots between two qualities."""

    def deviation(self, n: int, x: float) -> float:
        """Roughly the standard deviation of an index that is centred on x."""

    def density(self, n: int | Floats, x: Floats, theta: Floats) -> Floats:
        """The density of x, a row for each θ. Each x may have an n of its own."""

    def highest(self, x: float, m: int, n: int, tail: float) -> float:
        """The most that the index can be after n readings if it was at most x after m."""

    def moved(self, marks: Marks, m: int, n: int) -> Marks:
        """Where the marks of m readings lie after n."""

    def mean_given(
        self, earlier: Panels, marks: Marks, m: int, n: int, x: Floats, fineness: Fineness
    ) -> Floats:
        """The mean of a function of the index of m readings, given that n of them have each x."""


@dataclass(frozen=True)
class KnownSigmaWalk:
    """x is the mean's distance from the nearer limit, in σ. Two limits have a `half_width`."""

    half_width: float | None = None

    def from_constant(self, n: int, k: float) -> float:
        """Under two limits, the far one asks for a little more than k."""
        if self.half_width is None or not math.isfinite(k):
            return k
        from asplan_gui.core.plans.variables.oc.region import least_distance

        return least_distance(n, k, self.half_width)

    def to_constant(self, n: int, x: float) -> float:
        """The index that alone would give the estimate of both sides."""
        if self.half_width is None or not math.isfinite(x):
            return x
        sides = log_ndtr(floats([-x, x - 2 * self.half_width]) * stretch(n))
        return -float(ndtri_exp(min(np.logaddexp(*sides), -1e-9))) / stretch(n)

    def steps(self, m: int, n: int, tail: float) -> list[Maps]:
        """One normal step."""
        z = np.linspace(1, -1, _step_nodes(m, n)) * ndtri(tail)
        weights = np.exp(-z * z / 2)
        return [Maps(np.ones(len(z)), z * math.sqrt(1 / m - 1 / n), weights / weights.sum())]

    def window(
        self, n: int, low_theta: float, high_theta: float, tail: float
    ) -> tuple[float, float]:
        """No mean is farther from the nearer limit than the centre is."""
        reach = -float(ndtri(tail)) / math.sqrt(n)
        return low_theta - reach, min(high_theta + reach, self.half_width or math.inf)

    def deviation(self, n: int, x: float) -> float:
        """The same everywhere."""
        return 1 / math.sqrt(n)

    def density(self, n: int | Floats, x: Floats, theta: Floats) -> Floats:
        """A mean on the far side of the centre counts as its mirror image."""
        places = [x] if self.half_width is None else [x, 2 * self.half_width - x]
        bells = sum(np.exp(-n / 2 * (place - theta[:, None]) ** 2) for place in places)
        return floats(bells * np.sqrt(n / (2 * math.pi)))

    def highest(self, x: float, m: int, n: int, tail: float) -> float:
        """A normal step's reach."""
        return x - float(ndtri(tail)) * math.sqrt(1 / m - 1 / n)

    def moved(self, marks: Marks, m: int, n: int) -> Marks:
        """A normal step blurs every mark, and leaves no corner."""
        step = math.sqrt(1 / m - 1 / n)
        return Marks([Trace(at, math.hypot(width, step)) for at, width in marks.traces], [])

    def mean_given(
        self, earlier: Panels, marks: Marks, m: int, n: int, x: Floats, fineness: Fineness
    ) -> Floats:
        """The earlier mean is normal about the later one."""
        step, reach = math.sqrt(1 / m - 1 / n), -float(ndtri(fineness.tail))
        if self.half_width is not None:
            earlier = earlier.mirrored(self.half_width)

        def path(later: Floats, z: Floats) -> tuple[Floats, Floats]:
            return later + step * z, np.exp(-z * z / 2) / math.sqrt(2 * math.pi)

        crossings = (earlier.edges - x.reshape(-1, 1)) / step
        return earlier.mean_along(path, x, np.linspace(-reach, reach, 7), crossings)


@dataclass(frozen=True)
class UnknownSigmaWalk:
    """x is Q·√(n/(n − 1)), and `angles` has its steps."""

    def from_constant(self, n: int, k: float) -> float:
        """Only the scale differs."""
        return k * stretch(n)

    def to_constant(self, n: int, x: float) -> float:
        """Only the scale differs."""
        return x / stretch(n)

    def steps(self, m: int, n: int, tail: float) -> list[Maps]:
        """The angle t, and then any β."""
        count = _step_nodes(m, n)
        scatter = [maps_within(m, n, count, tail)] if n > m + 1 else []
        return [maps_between(m, n, count, tail), *scatter]

    def window(
        self, n: int, low_theta: float, high_theta: float, tail: float
    ) -> tuple[float, float]:
        """Wide for few readings, whose s may be tiny."""
        return index_range(n, low_theta, high_theta, tail)

    def deviation(self, n: int, x: float) -> float:
        """The index's rough standard deviation, which grows with |x|."""
        return index_deviation(n, x)

    def density(self, n: int | Floats, x: Floats, theta: Floats) -> Floats:
        """The density of a scaled noncentral t."""
        return index_density(n, x, theta)

    def highest(self, x: float, m: int, n: int, tail: float) -> float:
        """A close bound, since further readings cannot lessen the sum of squares."""
        return highest_later(x, m, n, tail)

    def moved(self, marks: Marks, m: int, n: int) -> Marks:
        """A corner lies where the earlier index, as a function of t, just touches a boundary."""
        traces, corners = scattered(marks, m, n)
        (c, s), cos = shares_of(m, n), math.sqrt((n - 2) / (n - 1))
        blurred = [
            Trace(at * cos / c, math.hypot(width, s / math.sqrt(n), at / (math.sqrt(2) * n)))
            for at, width in traces
        ]
        turned = [
            Corner(math.copysign(math.hypot(at, s), at) / c, order + 0.5) for at, order in corners
        ]
        return Marks(blurred, [*turned, Corner(s / c, n - 2), Corner(-s / c, n - 2)])

    def mean_given(
        self, earlier: Panels, marks: Marks, m: int, n: int, x: Floats, fineness: Fineness
    ) -> Floats:
        """The mean over β, if there is one, and then that over t."""
        if n > m + 1:
            earlier = self._over_scatter(earlier, scattered(marks, m, n), m, n, fineness)
        (c, s), angle = shares_of(m, n), between(n, fineness.tail)

        # In u = tan(t/2) the path is rational, and meets an edge where a quadratic is zero.
        def path(later: Floats, u: Floats) -> tuple[Floats, Floats]:
            below = np.maximum(1 - u * u, 1e-100)
            above = 2 - below
            density = whole_power(below / above, angle.cos_power)
            density /= above
            u *= 2 * s
            above *= c * later
            u += above
            u /= below
            return u, density

        later, edges = c * x.reshape(-1, 1), earlier.edges
        gap = s * s + edges * edges - later * later
        root = s + np.sqrt(np.maximum(gap, 0))
        with np.errstate(divide="ignore"):
            crossings = np.where(gap > 0, [(edges - later) / root, -root / (later + edges)], 1)
        return earlier.mean_along(path, x, np.tan(angle.cuts / 2), np.concatenate(crossings, 1))

    def _over_scatter(
        self, earlier: Panels, marks: Marks, m: int, n: int, fineness: Fineness
    ) -> Panels:
        angle = within(m, n, fineness.tail)
        reach = np.outer(earlier.edges[[0, -1]], np.cos(angle.cuts[[0, -1]]))
        edges = fineness.edges([float(reach.min()), float(reach.max())], marks, self, m)
        x, _ = panel_rule(edges, fineness.nodes)

        def path(later: Floats, beta: Floats) -> tuple[Floats, Floats]:
            cos = np.cos(beta)
            return later / cos, angle.density(cos, np.sin(beta))

        ratio = x.reshape(-1, 1) / earlier.edges[earlier.edges != 0]
        values = earlier.mean_along(path, x, angle.cuts, np.arccos(ratio.clip(0, 1)))
        return Panels(edges, values, earlier.open_below, earlier.open_above)


def _step_nodes(m: int, n: int) -> int:
    """The nodes for a step from m to n readings. A long step is wider, and so needs more."""
    return 24 if n > 30 * (n - m) else 64


def scattered(marks: Marks, m: int, n: int) -> Marks:
    """The marks after the mean over β."""
    if n == m + 1:
        return marks
    cos, blur = math.sqrt((m - 1) / (n - 2)), math.sqrt((n - m - 1) / (2 * m * n))
    traces = [
        Trace(at * cos, max(cos * math.hypot(width, at * blur), _SHARPEST * blur))
        for at, width in marks.traces
    ]
    corners = [Corner(at, order + (n - m - 1) / 2) for at, order in marks.corners]
    return Marks(
        traces,
        [*corners, Corner(0.0, min([m - 1, *(order for at, order in marks.corners if not at)]))],
    )
