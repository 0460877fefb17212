"""Simulated samples from folded-normal and Rice lots, at offsets from zero to very large.

Each item has its own seed, so a sample of n is the start of every longer one, and a plan's figures
depend only on its sizes and constants.
"""

from collections.abc import Iterator
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asplan_gui.core import progress
from asplan_gui.core.plans.variables.populations import ErrorLength
from asplan_gui.core.plans.variables.stages import MOST_RATIO

# Single precision is four times as quick, and its error is far below the simulation's own.
Values = NDArray[Any]

# The worst producer's risk is near an offset of 2, so they are closest there.
_FOLDED = (0, 0.5, 1, 1.5, 1.75, 2, 2.25, 2.5, 3, 4)
_RICE = (0, 1, 1.5, 2, 3, 5)
# So far from zero that no error is ever folded. The last is a normal lot.
_UNFOLDED = (6, 1000)
_SUMMED = (*(ErrorLength(1, x) for x in _FOLDED), *(ErrorLength(2, x) for x in _RICE))
_SEED, _BYTES_KEPT, _LOTS_AT_ONCE = 27, 100_000_000, 2**15
_kept: dict[tuple[int, int], Values] = {}
_keeping = Lock()


class Samples(NamedTuple):
    """The mean and s of each simulated sample from one kind of lot."""

    lot: ErrorLength
    mean: Values
    s: Values

    @property
    def cubes(self) -> Values:
        """(s/mean)³."""
        ratio = np.minimum(self.s / self.mean, MOST_RATIO)
        return np.asarray(ratio * ratio * ratio)

    def q(self, p: float, correction: float) -> Values:
        """Each sample's Q, where the limit leaves p of the lot outside."""
        return np.asarray((float(self.lot.limit(p)) - self.mean) / self.s - correction * self.cubes)

    def least_limit(self, k: float, correction: float) -> Values:
        """The limit from which each sample has Q ≥ k."""
        return np.asarray(self.mean + self.s * (k + correction * self.cubes))


def lots_for(readings: int) -> int:
    """How many lots are simulated for a plan that takes at most so many readings."""
    return 2**18 if readings <= 400 else 2**16 if readings <= 1600 else 2**14


def samples(lots: int, n: int) -> Iterator[Samples]:
    """The first n items of so many lots, for each kind of lot."""
    errors, squares, across, *totals = sums(lots, n)

    def made(lot: ErrorLength, mean: Values, squared_deviations: Values) -> Samples:
        progress.checkpoint()
        return Samples(lot, mean, np.sqrt(np.maximum(squared_deviations, 1e-12) / (n - 1)))

    for lot, total in zip(_SUMMED, totals, strict=True):
        squared = squares + 2 * lot.offset * errors + n * lot.offset**2
        squared += across * (lot.dimensions - 1)
        yield made(lot, total / n, squared - total * total / n)
    for offset in _UNFOLDED:
        yield made(ErrorLength(1, offset), errors / n + offset, squares - errors * errors / n)


def sums(lots: int, n: int) -> Values:
    """Rows for each lot's Σz, Σz² and Σw², and then its Σx for each of `_SUMMED`."""
    with _keeping:
        done = max((m for count, m in _kept if count == lots and m <= n), default=0)
        found = _kept.get((lots, done), np.zeros((3 + len(_SUMMED), lots), np.float32))
    if done == n:
        return found
    found = found.copy()
    for item in range(done, n):
        progress.report((item - done) / (n - done))
        errors = np.random.default_rng([_SEED, lots, item]).standard_normal((2, lots), np.float32)
        for first in range(0, lots, _LOTS_AT_ONCE):
            some = slice(first, first + _LOTS_AT_ONCE)
            _add(found[:, some], *errors[:, some])
    with _keeping:
        _kept[lots, n] = found
        while sum(each.nbytes for each in _kept.values()) > _BYTES_KEPT:
            del _kept[next(iter(_kept))]
    return found


def _add(found: Values, z: Values, w: Values) -> None:
    """Add one item. Its error is z along the offset, and w across it."""
    across = w * w
    found[0] += z
    found[1] += z * z
    found[2] += across
    for total, lot in zip(found[3:], _SUMMED, strict=True):
        along = z + np.float32(lot.offset)
        total += np.abs(along) if lot.dimensions == 1 else np.sqrt(along * along + across)
