"""The input and the output of the recursions: a plan's boundaries and its stopping chances."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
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


@dataclass(frozen=True, eq=False)
class Stops:
    """The chances of accepting at a stage and of going past it: a row a stage, a column a lot.

    Each is computed when it is first read, since the OC needs only one and the ASN the other.
    """

    find_accepted: Callable[[], Floats]
    find_goes_on: Callable[[], Floats]

    @cached_property
    def accepted(self) -> Floats:
        return self.find_accepted()

    @cached_property
    def goes_on(self) -> Floats:
        return self.find_goes_on()

    def of_lots(self, lots: slice) -> "Stops":
        """Those of some of the lots."""
        return Stops(lambda: self.accepted[:, lots], lambda: self.goes_on[:, lots])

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
    stages = np.arange(len(boundaries.sizes))[:, None]
    accepts, rejects = (np.isfinite(k).argmax() for k in (boundaries.accept, boundaries.reject))

    def limited(chances: Floats, perfect: ArrayLike, worthless: ArrayLike) -> Floats:
        # No double above zero has a θ beyond 39.
        return floats(
            np.select([theta > 40, theta < -40], [perfect, worthless], chances.clip(0, 1))
        )

    return Stops(
        lambda: limited(stops.accepted, stages == accepts, False),
        lambda: limited(stops.goes_on, stages < accepts, stages < rejects),
    )
