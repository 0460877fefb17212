"""A lot's path: its index at the end of each stage, in floating point."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.numbers import EXACT

if TYPE_CHECKING:
    from asplan_gui.core.plans.variables.plan import VariablesPlan


# Far above the error of floating point, and far below a constant's last digit.
_CLEAR = 1e-7


def index_path(plan: "VariablesPlan", readings: Sequence[Decimal]) -> Floats:
    """Q at each stage that the readings complete. NaN where identical readings lie on a limit.

    Under two limits it is the one index that would give the estimate of both sides together, so
    that here too a constant is passed where the path reaches it.
    """
    given, sizes = plan.specification, np.array(plan.cumulative_sizes)
    n = sizes[sizes <= len(readings)]
    if not len(n):
        return np.zeros(0)
    # Subtract the first reading, so that no digits are lost to a large mean.
    first = given.scaled(readings[0])
    values = floats(
        [float(EXACT.subtract(given.scaled(reading), first)) for reading in readings[: n[-1]]]
    )
    mean = np.cumsum(values)[n - 1] / n
    squares = np.maximum(np.cumsum(values * values)[n - 1] - n * mean * mean, 0)
    spread = np.sqrt(squares / (n - 1)) if given.sigma is None else float(given.sigma)
    with np.errstate(divide="ignore", invalid="ignore"):
        indices = [
            sign * (float(EXACT.subtract(given.scaled(limit), first)) - mean) / spread
            for sign, limit in ((-1, given.lsl), (1, given.usl))
            if limit is not None
        ]
    nearer = floats(np.min(indices, axis=0))
    if not given.has_two_limits:
        return nearer
    # Late, so that the window can open before SciPy has loaded.
    from asplan_gui.core.plans.variables.estimate import estimate, index_for

    total = estimate(indices, n, given.sigma_known).sum(axis=0)
    together = index_for(np.minimum(total, 1), n, given.sigma_known)
    return floats(np.where((total > 0) & (total < 1), np.minimum(together, nearer), nearer))


def stages_in_doubt(plan: "VariablesPlan", readings: Sequence[Decimal]) -> list[int]:
    """The complete stages that may decide, and the last one. The others clearly continue."""
    q = index_path(plan, readings)
    accept, reject = floats(plan.constants[: len(q)]).T
    margin = _CLEAR * (1 + np.abs(np.nan_to_num(q, posinf=0, neginf=0)))
    goes_on = (q > reject + margin) & (q < accept - margin)
    goes_on[-1] = False
    return list(np.flatnonzero(~goes_on).tolist())
