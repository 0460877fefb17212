"""How the plans of one family are made. Each folder beside this file has a `family.FAMILY`.

The form asks a family what it offers as the window opens. So a family loads its searches, and
with them SciPy, only when it is asked for a plan.
"""

from abc import ABC, abstractmethod
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.shape import PlanType, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import TableRow

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary

_EXACT = Origin(Method.EXACT)


class Family(ABC):
    """The sources of a plan: a requirement, a claim, a table's row, typed constants or a rule."""

    @abstractmethod
    def plan_types(self, specification: Specification) -> tuple[PlanType, ...]:
        """The types that the family has for such a characteristic, the simplest first."""

    @abstractmethod
    def methods(self, specification: Specification, shape: Shape) -> list[Method]:
        """The methods that can design such a plan, the exact one first."""

    @abstractmethod
    def check_method(self, method: Method, specification: Specification, shape: Shape) -> None:
        """Refuse a method or a shape that does not suit this family, and say why."""

    @abstractmethod
    def design(
        self, wanted: Requirement, specification: Specification, shape: Shape, origin: Origin
    ) -> "Summary":
        """The best plan for a requirement. The origin has been through `checked_origin`."""

    @abstractmethod
    def for_claim(
        self, claim: Claim, specification: Specification, count: int, lot_size: int | None
    ) -> Plan:
        """The single plan that supports a claim, given the one figure that the user chooses."""

    @abstractmethod
    def claim_count(self, plan: Any) -> int:
        """The `count` for which `for_claim` gave this plan."""

    @abstractmethod
    def from_row(self, row: TableRow, n: int, specification: Specification, origin: Origin) -> Plan:
        """The plan in a table's row, with `n` cut down to the lot's size."""

    @abstractmethod
    def entered(
        self,
        stages: Any,
        specification: Specification,
        wanted: Requirement | None,
        origin: Origin,
        shape: Shape,
    ) -> Plan:
        """The plan with these stages, which are of the family's own kind."""

    def for_rule(
        self, specification: Specification, wanted: Requirement | None, origin: Origin
    ) -> Plan:
        """The plan that the origin's rule gives a lot of its size. Few families have such rules."""
        raise RefusalError(Fault.PER_LOT_NEEDS_SINGLE, "per_lot")


def family_of(specification: Specification) -> Family:
    """The family whose plans suit the specification."""
    return _family(specification.family)


@cache
def _family(name: str) -> Family:
    return cast(Family, import_module(f"{__package__}.{name}.family").FAMILY)


def checked_origin(origin: Origin, specification: Specification, shape: Shape) -> Origin:
    """The origin with the options that its method implies. Refuses an unsuitable method."""
    family, method = family_of(specification), origin.method
    family.check_method(method, specification, shape)
    if method is Method.ZERO_ACCEPTANCE and method not in family.methods(specification, shape):
        raise RefusalError(Fault.ZERO_NEEDS_SINGLE, "method")
    return origin.for_shape(shape)


def design(
    requirement: Requirement, specification: Specification, shape: Shape, origin: Origin = _EXACT
) -> "Summary":
    """The smallest single plan, or the plan of more stages with the least ASN.

    It is designed by the method's own curve, and the summary's risks are the true ones. Where
    further stages would save nothing, the result has fewer than were asked for.
    """
    origin = checked_origin(origin, specification, shape)
    return family_of(specification).design(requirement, specification, shape, origin)
