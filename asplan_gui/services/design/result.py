"""A plan with all the figures and curves that Design shows for it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from asplan_gui.core import progress
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.specification import Specification
from asplan_gui.services.design.request import Request, summary_for
from asplan_gui.text.risks import landmarks_text

if TYPE_CHECKING:
    from asplan_gui.core.analysis.stopping import Stopping
    from asplan_gui.core.model.oc import Curves
    from asplan_gui.core.plans.summary import Summary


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

    plan = summary.plan
    with progress.part(0.8, 1):
        curves = plan.oc.drawn(plan.oc.plotted_qualities())
    stopping = stopping_at(plan, curves)
    return Result(request, summary, curves, landmarks_text(landmarks(summary, curves)), stopping)


def results_for(part: Part) -> list[Result]:
    """The figures and the curves of each characteristic, as it stands."""
    results = []
    for at, characteristic in enumerate(part.characteristics):
        with progress.part(at / len(part.characteristics), (at + 1) / len(part.characteristics)):
            results.append(
                answer(replace(Request.like(characteristic), stages=characteristic.stages))
            )
    return results
