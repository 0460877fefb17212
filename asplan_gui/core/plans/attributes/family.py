"""How attributes plans are made."""

from typing import TYPE_CHECKING

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import APPROXIMATIONS, Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.shape import SINGLE, PlanType, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import TableRow
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage, AttributesStages
from asplan_gui.core.plans.family import Family

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary


class Attributes(Family):
    """Plans that judge by the count of nonconforming items."""

    def plan_types(self, specification: Specification) -> tuple[PlanType, ...]:
        return PlanType.SINGLE, PlanType.DOUBLE

    def methods(self, specification: Specification, shape: Shape) -> list[Method]:
        return [Method.EXACT, Method.ZERO_ACCEPTANCE] if shape == SINGLE else [Method.EXACT]

    def check_method(self, method: Method, specification: Specification, shape: Shape) -> None:
        if shape.type not in self.plan_types(specification) or method in APPROXIMATIONS:
            raise RefusalError(Fault.NOT_FOR_ATTRIBUTES, "kind")

    def design(
        self, wanted: Requirement, specification: Specification, shape: Shape, origin: Origin
    ) -> "Summary":
        from asplan_gui.core.plans.attributes.search import design_attributes

        return design_attributes(wanted, specification, shape, origin)

    def for_claim(
        self, claim: Claim, specification: Specification, count: int, lot_size: int | None
    ) -> Plan:
        """`count` is the acceptance number."""
        from asplan_gui.core.plans.attributes.search import attributes_claim

        return attributes_claim(claim, specification, count, lot_size)

    def claim_count(self, plan: AttributesPlan) -> int:
        return plan.stages[0].accept

    def from_row(self, row: TableRow, n: int, specification: Specification, origin: Origin) -> Plan:
        if row.ac is None:
            name = origin.standard.name if origin.standard else ""
            raise RefusalError(Fault.STANDARD_MEASURES, "standard", name=name)
        # A lot smaller than the table's numbers is still rejected if all of it fails.
        stage = AttributesStage(n, min(row.ac, n - 1), min(row.re or row.ac + 1, n))
        return AttributesPlan((stage,), specification, origin=origin)

    def entered(
        self,
        stages: AttributesStages,
        specification: Specification,
        wanted: Requirement | None,
        origin: Origin,
        shape: Shape,
    ) -> Plan:
        return AttributesPlan(stages, specification, wanted, origin)


FAMILY = Attributes()
