"""Rectifying inspection: a rejected lot is measured in full and its bad items are replaced."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.plan import Plan

if TYPE_CHECKING:
    from asplan_gui.core.model.oc import Curves


@dataclass(frozen=True, eq=False)
class Rectified:
    """Average outgoing quality and average total inspection. Over a band, upper bounds of both."""

    p: Floats
    aoq: Floats
    ati: Floats

    @property
    def aoql(self) -> tuple[float, float]:
        """The worst outgoing quality, and the incoming quality that gives it."""
        at = int(self.aoq.argmax())
        if 0 < at < len(self.p) - 1:
            offsets = self.p[at - 1 : at + 2] / self.p[at] - 1
            bend, slope, height = np.polyfit(offsets, self.aoq[at - 1 : at + 2], 2)
            if bend < 0:
                top = -slope / (2 * bend)
                return float(height + slope * top / 2), float(self.p[at] * (1 + top))
        return float(self.aoq[at]), float(self.p[at])


def rectified(plan: Plan, curves: "Curves", lot_size: int) -> Rectified:
    """AOQ and ATI at the qualities of `curves`, for lots of one size."""
    total = plan.cumulative_sizes[-1]
    if lot_size < total:
        raise RefusalError(Fault.LOT_SMALLER_THAN_SAMPLE, "lot_size", n=total)

    # Acceptance by the end of a stage spares the next sample, and by the last the rest of the lot.
    spared = floats(np.diff([*plan.cumulative_sizes, lot_size]))
    return Rectified(curves.p, *plan.oc.outgoing(curves, spared, lot_size))
