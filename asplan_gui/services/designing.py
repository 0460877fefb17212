"""What the form asks for, and the work that answers it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.changes import Change, changes_between
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.shape import USUAL_SHAPES, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.plan_file import open_part
from asplan_gui.services.planning import Request, summary_for
from asplan_gui.text.risks import landmarks_text

if TYPE_CHECKING:
    from asplan_gui.core.analysis.stopping import Stopping
    from asplan_gui.core.oc.curves import Curves
    from asplan_gui.core.oc.summary import Summary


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
    with progress.part(0, 0.8):
        summary = summary_for(request)
    from asplan_gui.core.analysis.landmarks import landmarks
    from asplan_gui.core.analysis.stopping import stopping_at
    from asplan_gui.core.oc.drawing import drawn_curves, plotted_qualities

    plan = summary.plan
    with progress.part(0.8, 1):
        curves = drawn_curves(plan, plotted_qualities(plan))
    stopping = (
        stopping_at(plan, curves) if isinstance(plan, Plan) and plan.shape.is_multistage else None
    )
    return Result(request, summary, curves, landmarks_text(landmarks(summary, curves)), stopping)


def results_for(part: Part) -> list[Result]:
    """The figures and the curves of each check, as it stands."""
    results = []
    for at, check in enumerate(part.checks):
        with progress.part(at / len(part.checks), (at + 1) / len(part.checks)):
            results.append(answer(replace(Request.like(check), stages=check.stages)))
    return results


@dataclass(frozen=True)
class TypeCost:
    """The best plan of one shape for a requirement, or why there is none."""

    shape: Shape
    summary: "Summary | None"
    refusal: str = ""


def comparable(request: Request, summary: "Summary") -> list[Request]:
    """One for each plan type, with the plan's requirement or else its protection."""
    wanted = summary.tabled.same_protection if summary.tabled else request.requirement
    if (standard := summary.plan.origin.standard) and standard.inspects_all:
        return []
    shapes = (USUAL_SHAPES | {request.shape.type: request.shape}).values()
    fitting = (
        each for each in shapes if not (each.is_multistage and request.specification.is_counted)
    )
    return [request.as_exact(shape, wanted) for shape in fitting] if wanted else []


def cost_of_type(request: Request) -> TypeCost:
    """Design the plan, without its curves."""
    try:
        return TypeCost(request.shape, summary_for(request))
    except InputError as error:
        return TypeCost(request.shape, None, str(error))


def part_in(path: Path) -> Part | None:
    """The plan that saving to this file would replace, if it holds one."""
    try:
        return open_part(path)
    except InputError:
        return None


def is_another_part(old: Part, part: Part) -> bool:
    """Whether the old plan is no version of this part's."""
    return bool(old.name) and not part.covers(old.subject)


def unissued_changes(old: Part, part: Part) -> tuple[Change, ...]:
    """How the part differs from the old plan, if both claim to be the same revision."""
    is_same = part.covers(old.subject) and old.issue.revision == part.issue.revision
    return changes_between(old, part) if is_same else ()
