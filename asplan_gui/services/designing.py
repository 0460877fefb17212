"""What the form asks for, and the work that answers it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Change, Plan, Stages, changes_between
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.plan_file import open_plan
from asplan_gui.text.risks import landmarks_text

if TYPE_CHECKING:
    from asplan_gui.core.oc.curves import Curves
    from asplan_gui.core.oc.summary import Summary


@dataclass(frozen=True)
class Request:
    """A plan to design, or to check if its `stages` are given."""

    stage_count: int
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
        return self.stage_count, self.requirement, self.origin, entered, rule


@dataclass(frozen=True)
class Result:
    """All that Design shows for a request."""

    request: Request
    summary: "Summary"
    curves: "Curves"
    landmarks: str

    def for_specification(self, specification: Specification) -> "Result":
        """The same figures for a part whose names or limits do not change them."""
        plan = replace(self.summary.plan, specification=specification)
        return replace(self, summary=replace(self.summary, plan=plan))


def answer(request: Request) -> Result:
    """Design or check the plan, and draw its curves."""
    # SciPy loads here, on the worker, so that the window does not wait for it.
    from asplan_gui.core.analysis.landmarks import landmarks
    from asplan_gui.core.design.best_plan import design
    from asplan_gui.core.oc.drawing import drawn_curves, plotted_qualities
    from asplan_gui.core.oc.summary import summarise

    wanted, specification = request.requirement, request.specification
    with progress.part(0, 0.8):
        if request.stages is not None:
            summary = summarise(Plan(request.stages, specification, wanted, request.origin))
        else:
            assert wanted is not None, "the form asks for no design without a requirement"
            summary = design(wanted, specification, request.stage_count, request.origin)
    with progress.part(0.8, 1):
        curves = drawn_curves(summary.plan, plotted_qualities(summary.plan))
    return Result(request, summary, curves, landmarks_text(landmarks(summary, curves)))


def unissued_changes(plan: Plan, path: Path) -> tuple[Change, ...]:
    """How the plan differs from the one in the file, if both claim to be the same revision."""
    try:
        old = open_plan(path)
    except InputError:
        return ()
    issues = ((each.specification.subject, each.specification.revision) for each in (old, plan))
    return changes_between(old, plan) if len(set(issues)) == 1 else ()
