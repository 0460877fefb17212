"""The input and the output of the recursions: a plan's boundaries and its stopping chances."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.shape import MOST_MULTIPLE_STAGES

# The recursions follow lots whose θ is within this, which is any p above 2e-33.
WIDEST_THETA = 12.0


class Boundaries(NamedTuple):
    """The readings in hand at each stage, and its constants. One that never acts is infinite."""

    sizes: tuple[int, ...]
    accept: tuple[float, ...]
    reject: tuple[float, ...]

    @classmethod
    def of(cls, sizes: ArrayLike, accept: ArrayLike, reject: ArrayLike) -> "Boundaries":
        """From arrays, as tuples that a cache can hold."""
        whole = tuple(round(n) for n in floats(sizes).tolist())
        return cls(whole, tuple(floats(accept).tolist()), tuple(floats(reject).tolist()))

    @property
    def is_long(self) -> bool:
        """Whether the stages are too many for each to get the finest rule."""
        return len(self.sizes) > MOST_MULTIPLE_STAGES


class Stops(NamedTuple):
    """The chances of accepting at a stage and of going past it: a row a stage, a column a lot."""

    accepted: Floats
    goes_on: Floats

    @property
    def pa(self) -> Floats:
        """The chance of acceptance."""
        return floats(np.clip(self.accepted.sum(axis=0), 0, 1))

    @property
    def stopped(self) -> Floats:
        """The chance that the verdict falls at each stage."""
        return floats(np.maximum(-np.diff(self.goes_on, axis=0, prepend=1), 0))

    def asn(self, boundaries: Boundaries) -> Floats:
        """The average sample number."""
        return floats(boundaries.sizes[0] + np.diff(boundaries.sizes) @ self.goes_on[:-1])


def with_limiting_lots(stops: Stops, boundaries: Boundaries, theta: Floats) -> Stops:
    """A lot with p = 0 or p = 1 stops at the first stage that can accept it, or reject it."""
    accepted, goes_on = np.clip(stops.accepted, 0, 1), np.clip(stops.goes_on, 0, 1)
    stages = np.arange(len(boundaries.sizes))[:, None]
    # No double above zero has a θ beyond 39.
    for lots, constants, accepts in (
        (theta > 40, boundaries.accept, True),
        (theta < -40, boundaries.reject, False),
    ):
        first = np.isfinite(constants).argmax()
        accepted[:, lots], goes_on[:, lots] = (stages == first) & accepts, stages < first
    return Stops(accepted, goes_on)
