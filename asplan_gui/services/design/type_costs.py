"""What each plan type would cost in items, for one requirement."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.shape import USUAL_SHAPES, Shape
from asplan_gui.core.plans.family import family_of
from asplan_gui.services.design.request import Request, same_protection
from asplan_gui.services.design.result import remembered_summary

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary
    from asplan_gui.core.plans.variables.strays import StrayRisk


@dataclass(frozen=True)
class TypeCost:
    """The best plan of one shape for a requirement, or why there is none."""

    shape: Shape
    summary: "Summary | None"
    refusal: str = ""
    strays: "StrayRisk | None" = None


def comparable(request: Request, summary: "Summary") -> list[Request]:
    """A request for each plan type, for the plan's requirement or a tabled plan's protection."""
    if summary.tabled and request.specification.rejects_outside:
        # No design makes up for that rule, so none would protect the producer as well.
        return []
    wanted = same_protection(summary) if summary.tabled else request.requirement
    shapes = (USUAL_SHAPES | {request.shape.type: request.shape}).values()
    offered = family_of(request.specification).plan_types(request.specification)
    fitting = (shape for shape in shapes if shape.type in offered)
    return [request.as_exact(shape, wanted) for shape in fitting] if wanted else []


def cost_of_type(request: Request) -> TypeCost:
    """Design the plan, without its curves."""
    from asplan_gui.core.plans.variables.strays import stray_risk

    try:
        summary = remembered_summary(request)
        return TypeCost(request.shape, summary, strays=stray_risk(summary.plan))
    except InputError as error:
        return TypeCost(request.shape, None, str(error))
