"""What the form asks for, and the work that answers it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from asplan_gui.core.plan import Method, Plan, Requirement, Specification, Stages
from asplan_gui.core.progress import Progress, part_of

if TYPE_CHECKING:
    from asplan_gui.core.oc.curves import Curves
    from asplan_gui.core.summary import Summary


@dataclass(frozen=True)
class Request:
    """A plan to design, or to check if its `stages` are given."""

    stage_count: int
    specification: Specification
    requirement: Requirement | None
    method: Method
    stages: Stages | None = None

    @property
    def mathematics(self) -> object:
        """All that the figures depend on. A new name or limit needs no new design."""
        entered = self.stages if self.method is Method.ENTERED else None
        known = self.specification.sigma_known
        return self.stage_count, self.requirement, self.method, entered, known


@dataclass(frozen=True)
class Result:
    request: Request
    summary: "Summary"
    curves: "Curves"

    def for_specification(self, specification: Specification) -> "Result":
        plan = replace(self.summary.plan, specification=specification)
        return replace(self, summary=replace(self.summary, plan=plan))


def answer(request: Request, progress: Progress) -> Result:
    # SciPy loads here, on the worker, so that the window does not wait for it.
    from asplan_gui.core.design.optimal import design
    from asplan_gui.core.oc.curves import curves, telling_qualities
    from asplan_gui.core.summary import summarise

    wanted, specification = request.requirement, request.specification
    if request.stages is not None:
        summary = summarise(Plan(request.stages, specification, wanted, request.method))
    else:
        assert wanted is not None, "the form asks for no design without a requirement"
        summary = design(wanted, specification, request.stage_count, part_of(progress, 0, 0.8))
    plan = summary.plan
    return Result(
        request, summary, curves(plan, telling_qualities(plan), part_of(progress, 0.8, 1))
    )
