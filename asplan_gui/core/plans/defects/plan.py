"""A plan for defects per hundred units. Its stages and its decision are an attributes plan's."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.lot_warnings import LotWarning
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.decision import AttributesDecision
from asplan_gui.core.plans.attributes.plan import AttributesLot, AttributesPlan

if TYPE_CHECKING:
    from asplan_gui.core.model.oc import OC
    from asplan_gui.core.plans.attributes.counts import CountModel

_MOST_DEFECTS = 2000


@dataclass(frozen=True)
class DefectsPlan(AttributesPlan):
    """A quality is the mean number of defects on an item: 0.015 is 1.5 per hundred units."""

    specification: Specification = field(
        default_factory=lambda: Specification(by_attributes=True, counts_defects=True)
    )

    def _check_counts(self) -> None:
        if self.origin.lot_size is not None:
            raise RefusalError(Fault.NOT_FOR_DEFECTS, "lot_size")
        if self.stages[-1].bounds[1] > _MOST_DEFECTS:
            raise RefusalError(Fault.TOO_MANY_DEFECTS, "re", most=_MOST_DEFECTS)

    @classmethod
    def count_model(cls, lot_size: int | None) -> "CountModel":
        from asplan_gui.core.plans.defects.curves import PoissonModel

        return PoissonModel()

    @property
    def oc(self) -> "OC":
        from asplan_gui.core.plans.defects.curves import DefectsOC

        return DefectsOC(self)

    def warnings_about(self, lot: AttributesLot) -> list[LotWarning]:
        return []

    def fraction_nonconforming(self, decision: AttributesDecision) -> float:
        """The share of the items with any defect, if defects fall on them at random."""
        return -math.expm1(-decision.count / decision.n)

    def for_lots_of(self, size: int) -> Self:
        return self
