"""How attributes plans are made."""

from bisect import bisect_left
from itertools import accumulate, starmap
from typing import TYPE_CHECKING

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import APPROXIMATIONS, Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.shape import SEQUENTIAL, SINGLE, PlanType, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import MOST_PERCENT_DEFECTIVE, TableRow
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage, AttributesStages
from asplan_gui.core.plans.family import Family

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary


class Attributes(Family):
    """Plans that judge by the count of nonconforming items."""

    plan: type[AttributesPlan] = AttributesPlan

    def plan_types(self, specification: Specification) -> tuple[PlanType, ...]:
        return tuple(PlanType)

    def methods(self, specification: Specification, shape: Shape) -> list[Method]:
        return [Method.EXACT, Method.ZERO_ACCEPTANCE] if shape == SINGLE else [Method.EXACT]

    def check_method(self, method: Method, specification: Specification, shape: Shape) -> None:
        if method in APPROXIMATIONS:
            raise RefusalError(Fault.NOT_FOR_ATTRIBUTES, "method")

    def design(
        self, wanted: Requirement, specification: Specification, shape: Shape, origin: Origin
    ) -> "Summary":
        from asplan_gui.core.plans.attributes.search import design_attributes

        return design_attributes(wanted, specification, shape, origin, self.plan)

    def for_claim(
        self, claim: Claim, specification: Specification, count: int, lot_size: int | None
    ) -> Plan:
        """`count` is the acceptance number."""
        from asplan_gui.core.plans.attributes.search import attributes_claim

        return attributes_claim(claim, specification, count, lot_size)

    def claim_count(self, plan: AttributesPlan) -> int:
        return plan.stages[0].accept or 0

    def from_row(self, row: TableRow, n: int, specification: Specification, origin: Origin) -> Plan:
        standard = origin.standard
        assert standard is not None, "a row is of a table"
        if row.ac is None:
            raise RefusalError(Fault.STANDARD_MEASURES, "standard", name=standard.name)
        stages = _cut_to(n, row, row.ac)
        if specification.is_pass_or_fail:
            never_rejects = (row.re or row.ac + 1) > row.total
            is_high = (standard.aql or 0) > MOST_PERCENT_DEFECTIVE
            if standard.is_of_defects or (never_rejects and is_high):
                raise RefusalError(Fault.AQL_OF_DEFECTS, "aql", name=standard.name)
            if never_rejects:
                raise RefusalError(Fault.NEVER_REJECTS, "aql", n=row.total)
            # A lot smaller than the table's numbers is still rejected if all of it fails.
            stages = [
                AttributesStage(
                    x.n, x.accept and min(x.accept, n - 1), x.reject and min(x.reject, n)
                )
                for x in stages
            ]
        return self.plan(tuple(stages), specification, origin=origin)

    def entered(
        self,
        stages: AttributesStages,
        specification: Specification,
        wanted: Requirement | None,
        origin: Origin,
        shape: Shape,
    ) -> Plan:
        return self.plan(stages, specification, wanted, origin, shape == SEQUENTIAL)

    def for_rule(
        self, specification: Specification, wanted: Requirement | None, origin: Origin
    ) -> Plan:
        return self.plan((self.plan.stage_by_rule(origin),), specification, wanted, origin)


def _cut_to(n: int, row: TableRow, last_accept: int) -> list[AttributesStage]:
    """The row's stages, as far as n items reach.

    The lot gets the table's verdict as if the items that it lacks conformed, as by a single plan.
    """
    last = AttributesStage(row.n, last_accept, row.re or last_accept + 1)
    tabled = [*starmap(AttributesStage, row.earlier), last]
    ends = list(accumulate(stage.n for stage in tabled))
    at = bisect_left(ends, n)
    reject = min(stage.reject for stage in tabled[at:] if stage.reject)
    rest = n - (ends[at] - tabled[at].n)
    return [*tabled[:at], AttributesStage(rest, min(last_accept, reject - 1), reject)]


FAMILY = Attributes()
