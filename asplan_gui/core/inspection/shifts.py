"""Where a skipped or doubled reading moved the later ones into their neighbours' columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
from numpy.typing import NDArray

from asplan_gui.core.arrays import Floats

# A shift is evident if undoing it divides the variance of two columns by this.
_EVIDENT, _LEAST_ITEMS = 25, 4
# As log likelihoods: the cost of a reading that cannot be of its column, and the lead that the
# best place needs over the next to be named.
_STRANGE, _CLEAR_LEAD = 8.0, 2.0


@dataclass(frozen=True)
class Shift:
    """The likeliest slip: a reading is missing before `index`, or the one at `index` is extra.

    It `is_clear` if no other place comes near, and `is_evident` if the readings alone show it.
    """

    index: int
    is_clear: bool
    is_evident: bool


def find_shift(
    values: Sequence[float],
    turns: Sequence[int],
    strange: NDArray[np.bool_],
    step: float,
    *,
    skipped: bool,
) -> Shift:
    """The one skipped reading, or else the one reading too many, that leaves the columns tidiest.

    `turns` are the columns in the order of measuring, one more than there are values.
    `strange[i, c]` says that value i cannot be of column c, and `step` is the gauge's.
    """
    x, order, count = np.array(values) - median(values), np.array(turns), len(values)
    own, moved = order[:-1], order[1:] if skipped else np.append(order[:1], order[:-2])

    def running(columns: NDArray[np.int_]) -> Floats:
        """Before each index and for each column: the count, sum, squares and strange readings."""
        member = columns[:, None] == np.arange(strange.shape[1])
        terms = np.zeros((4, count + 1, strange.shape[1]))
        terms[:, 1:] = member, member * x[:, None], member * x[:, None] ** 2, member & strange
        return terms.cumsum(axis=1)

    before, behind = running(own), running(moved)
    later = behind[:, -1:] - behind
    n, total, squares, misfits = before + later if skipped else before[:, :-1] + later[:, 1:]
    variances = np.maximum(squares - total**2 / np.maximum(n, 1), 0) / np.maximum(n - 1, 1)
    logs, sizes = np.log(variances + step**2), before[0, -1]
    costs = (logs * np.maximum(sizes - 1, 0) / 2 + _STRANGE * misfits).sum(axis=1)
    best, second = np.argsort(costs)[:2]
    # At the very end, either slip leaves the columns nearly as they are.
    gains = np.sort((logs[count if skipped else count - 1] - logs[best]) * (sizes >= _LEAST_ITEMS))
    is_evident = len(gains) > 1 and gains[-2] > np.log(_EVIDENT)
    return Shift(int(best), bool(costs[second] - costs[best] > _CLEAR_LEAD), bool(is_evident))
