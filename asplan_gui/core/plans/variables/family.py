"""How variables plans are made."""

from dataclasses import replace
from typing import TYPE_CHECKING

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.shape import SEQUENTIAL, PlanType, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import MIL_STD_414, TableRow
from asplan_gui.core.plans.family import Family
from asplan_gui.core.plans.variables.methods import approximations_for, check_method
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.stages import MIN_N, MIN_N_TWO_LIMITS, Stages, single_stage

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary


class Variables(Family):
    """Plans that judge by the mean and the spread of measurements."""

    def plan_types(self, specification: Specification) -> tuple[PlanType, ...]:
        return tuple(PlanType)[: 2 if specification.is_zero_bounded else None]

    def methods(self, specification: Specification, shape: Shape) -> list[Method]:
        return [Method.EXACT, *approximations_for(specification, shape)]

    def check_method(self, method: Method, specification: Specification, shape: Shape) -> None:
        check_method(method, specification, shape)

    def design(
        self, wanted: Requirement, specification: Specification, shape: Shape, origin: Origin
    ) -> "Summary":
        from asplan_gui.core.plans.summary import summarise
        from asplan_gui.core.plans.variables.search.best_plan import design_variables

        if specification.rejects_outside:
            # The constants are those without that rule, which can only help the consumer.
            plain = self.design(
                wanted, replace(specification, rejects_outside=False), shape, origin
            )
            strict = summarise(replace(plain.plan, specification=specification))
            return replace(strict, single_n=plain.single_n)
        if specification.is_zero_bounded:
            from asplan_gui.core.plans.variables.search.zero_bounded import design_zero_bounded

            return design_zero_bounded(wanted, specification, shape, origin)
        return design_variables(wanted, specification, shape, origin)

    def for_claim(
        self, claim: Claim, specification: Specification, count: int, lot_size: int | None
    ) -> Plan:
        """`count` is the number of readings."""
        from asplan_gui.core.plans.variables.search.claims import variables_claim

        if specification.is_zero_bounded:
            from asplan_gui.core.plans.variables.search.zero_bounded import zero_bounded_claim

            return zero_bounded_claim(claim, specification, count)
        return variables_claim(claim, specification, count)

    def claim_count(self, plan: VariablesPlan) -> int:
        return plan.stages[0].n

    def from_row(self, row: TableRow, n: int, specification: Specification, origin: Origin) -> Plan:
        name = origin.standard.name if origin.standard else ""
        if row.ac is not None:
            raise RefusalError(Fault.STANDARD_COUNTS, "standard", name=name)
        if specification.sigma_known and name == MIL_STD_414:
            raise RefusalError(Fault.STANDARD_NEEDS_UNKNOWN_SIGMA, "sigma", name=name)
        if n < (least := MIN_N_TWO_LIMITS if specification.has_two_limits else MIN_N) <= row.n:
            raise RefusalError(Fault.LOT_TOO_SMALL, "lot_size", least=least)
        k = row.k
        # The printed k and M were rounded apart, and each is the rule for its own case.
        if row.m is not None and (k is None or specification.has_two_limits):
            from asplan_gui.core.plans.variables.estimate import constant_for

            k = constant_for(row.m, row.n, specification.sigma_known)
        assert k is not None, "a row has a count or a constant"
        return VariablesPlan(single_stage(n, k), specification, origin=origin)

    def entered(
        self,
        stages: Stages,
        specification: Specification,
        wanted: Requirement | None,
        origin: Origin,
        shape: Shape,
    ) -> Plan:
        is_sequential = shape == SEQUENTIAL and len(stages) > 2
        return VariablesPlan(stages, specification, wanted, origin, is_sequential)


FAMILY = Variables()
