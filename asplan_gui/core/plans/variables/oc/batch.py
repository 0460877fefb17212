"""Plans in batches, one to an element, as the curves take them. Sizes may be fractional."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.stages import Stages


class StageBatch(NamedTuple):
    """The same stage of every plan in a batch."""

    n: Floats
    k_accept: Floats
    k_reject: Floats


Batch = tuple[StageBatch, ...]


def batch_of(stages: Stages) -> Batch:
    """A batch that holds one plan."""
    rows = floats([[stage.n, float(stage.k_accept), float(stage.k_reject)] for stage in stages])
    return tuple(StageBatch(*row[:, None]) for row in rows)


class DoublePlans(NamedTuple):
    """A batch of two stages, by the paper's names for their sizes and constants."""

    n1: Floats
    n2: Floats
    kr1: Floats
    ka: Floats
    kr2: Floats

    @classmethod
    def from_rows(cls, rows: ArrayLike) -> "DoublePlans":
        return cls(*np.atleast_2d(floats(rows)).T)

    @classmethod
    def from_stages(cls, stages: Batch) -> "DoublePlans":
        """The inverse of `stages`."""
        if len(stages) != 2:
            raise ValueError(f"the two-stage formulas were given {len(stages)} stages")
        first, second = stages
        return cls(first.n, second.n, first.k_reject, first.k_accept, second.k_accept)

    @property
    def stages(self) -> Batch:
        """The same plans as an OC model takes them."""
        return StageBatch(self.n1, self.ka, self.kr1), StageBatch(self.n2, self.kr2, self.kr2)

    @property
    def rows(self) -> list[list[float]]:
        return list(np.column_stack(self).tolist())
