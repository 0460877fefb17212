"""What the form asks for, and the work that answers it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Change, Plan, Stages, changes_between
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import SEQUENTIAL, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.plan_file import open_plan
from asplan_gui.text.risks import landmarks_text

if TYPE_CHECKING:
    from asplan_gui.core.analysis.stopping import Stopping
    from asplan_gui.core.oc.curves import Curves
    from asplan_gui.core.oc.summary import Summary


@dataclass(frozen=True)
class Request:
    """A plan to design, or to check if its `stages` are given."""

    shape: Shape
    specification: Specification
    requirement: Requirement | None
    origin: Origin
    stages: Stages | None = None

    @property
    def design_inputs(self) -> object:
        """All that the figures depend on. A new name or a moved limit seldom needs a new design."""
        entered = self.stages if self.origin.method is Method.ENTERED else None
        given = self.specification
        rule = given.sigma_known, given.has_two_limits, given.half_width_in_sigmas
        return self.shape, self.requirement, self.origin, entered, rule

    def as_exact(self, shape: Shape) -> "Request":
        """The request for the exact plan of another shape, with the same requirement and aim."""
        origin = replace(self.origin, method=Method.EXACT).checked_for(self.specification, shape)
        return replace(self, shape=shape, origin=origin, stages=None)


@dataclass(frozen=True)
class Result:
    """All that Design shows for a request."""

    request: Request
    summary: "Summary"
    curves: "Curves"
    landmarks: str
    # Beyond two stages: the chance of stopping at each, at the AQL, the worst quality and the RQL.
    stopping: "Stopping | None" = None

    def for_specification(self, specification: Specification) -> "Result":
        """The same figures for a part whose names or limits do not change them."""
        plan = replace(self.summary.plan, specification=specification)
        return replace(self, summary=replace(self.summary, plan=plan))


def answer(request: Request) -> Result:
    """Design or check the plan, and draw its curves."""
    # SciPy loads here, on the worker, so that the window does not wait for it.
    from asplan_gui.core.analysis.landmarks import landmarks
    from asplan_gui.core.analysis.stopping import stopping_at
    from asplan_gui.core.design.best_plan import design
    from asplan_gui.core.oc.drawing import drawn_curves, plotted_qualities
    from asplan_gui.core.oc.summary import summarise

    wanted, specification = request.requirement, request.specification
    with progress.part(0, 0.8):
        if request.stages is not None:
            sequential = request.shape == SEQUENTIAL and len(request.stages) > 2
            summary = summarise(
                Plan(request.stages, specification, wanted, request.origin, sequential)
            )
        else:
            assert wanted is not None, "the form asks for no design without a requirement"
            summary = design(wanted, specification, request.shape, request.origin)
    with progress.part(0.8, 1):
        curves = drawn_curves(summary.plan, plotted_qualities(summary.plan))
    stopping = stopping_at(summary.plan, curves) if summary.plan.shape.is_multistage else None
    return Result(request, summary, curves, landmarks_text(landmarks(summary, curves)), stopping)


@dataclass(frozen=True)
class TypeCost:
    """The best plan of one shape for a requirement, or why there is none."""

    shape: Shape
    summary: "Summary | None"
    refusal: str = ""


def cost_of_type(request: Request) -> TypeCost:
    """Design the plan, without its curves."""
    from asplan_gui.core.design.best_plan import design

    assert request.requirement is not None, "only a requirement can be designed for"
    try:
        summary = design(request.requirement, request.specification, request.shape, request.origin)
    except InputError as error:
        return TypeCost(request.shape, None, str(error))
    return TypeCost(request.shape, summary)


def unissued_changes(plan: Plan, path: Path) -> tuple[Change, ...]:
    """How the plan differs from the one in the file, if both claim to be the same revision."""
    try:
        old = open_plan(path)
    except InputError:
        return ()
    issues = ((each.specification.subject, each.specification.revision) for each in (old, plan))
    return changes_between(old, plan) if len(set(issues)) == 1 else ()
