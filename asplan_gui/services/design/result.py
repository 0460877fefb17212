"""A plan with all the figures and curves that Design shows for it."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from asplan_gui.core import progress
from asplan_gui.core.analysis.long_run import (
    SkipLotFigures,
    for_a_process,
    skip_lot_figures,
    two_points,
)
from asplan_gui.core.model.origin import Method
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.core.model.specification import Specification
from asplan_gui.services.design.request import Request, summary_for
from asplan_gui.text.words import words_of

if TYPE_CHECKING:
    from asplan_gui.core.analysis.landmarks import Landmarks
    from asplan_gui.core.analysis.stopping import Stopping
    from asplan_gui.core.model.oc import Curves
    from asplan_gui.core.plans.summary import Summary
    from asplan_gui.core.plans.variables.strays import StrayRisk


@dataclass(frozen=True)
class Result:
    """All that Design shows for a request."""

    request: Request
    summary: "Summary"
    curves: "Curves"
    landmarks: "Landmarks"
    # Beyond two stages: the chance of stopping at each, at the AQL, the worst quality and the RQL.
    stopping: "Stopping | None" = None
    # The headings, and a row for each stage.
    stage_table: list[list[str]] = field(default_factory=list)
    # Only for a plan that may accept before its last stage.
    strays: "StrayRisk | None" = None
    # The curves at the AQL and the RQL alone, from which skip-lot's figures follow at once.
    points: "Curves | None" = None
    # The same as `curves`, unless the plan is for one lot size.
    process_curves: "Curves | None" = None

    def under(self, skip_lot: SkipLot | None) -> SkipLotFigures | None:
        """The plan's figures under skip-lot, if there is any."""
        if skip_lot is None or self.points is None or self.process_curves is None:
            return None
        return skip_lot_figures(skip_lot, self.process_curves, self.points)

    @property
    def safer_first(self) -> int | None:
        """The first sample that would hold a sequential plan's risk from strays to its level."""
        plan, strays = self.summary.plan, self.strays
        if not (strays and plan.is_sequential and plan.origin.method is Method.EXACT):
            return None
        is_possible = plan.stages[0].n < strays.first < (self.summary.single_n or 0)
        return strays.first if is_possible and strays.accepted > strays.level else None

    def for_specification(self, specification: Specification) -> "Result":
        """The same figures for a part whose names or limits do not change them."""
        plan = replace(self.summary.plan, specification=specification)
        return replace(self, summary=replace(self.summary, plan=plan))


@dataclass(frozen=True)
class _Asked:
    """A request that equals any other with the same figures, whatever its names and limits."""

    figures: object
    request: Request = field(compare=False)

    @classmethod
    def of(cls, request: Request) -> "_Asked":
        return cls((request.design_inputs, request.stages), request)


def remembered_summary(request: Request) -> "Summary":
    """As `summary_for`, but at once for a plan that another tab or characteristic has had."""
    summary = _summary(_Asked.of(request))
    return replace(summary, plan=replace(summary.plan, specification=request.specification))


def answer(request: Request) -> Result:
    """Design or check the plan, and draw its curves."""
    result = _answer(_Asked.of(request)).for_specification(request.specification)
    plan = result.summary.plan
    return replace(result, request=request, stage_table=words_of(plan).stage_table(plan))


@lru_cache(maxsize=64)
def _summary(asked: _Asked) -> "Summary":
    return summary_for(asked.request)


@lru_cache(maxsize=16)
def _answer(asked: _Asked) -> Result:
    with progress.part(0, 0.8):
        summary = _summary(asked)
    from asplan_gui.core.analysis.landmarks import landmarks
    from asplan_gui.core.analysis.stopping import stopping_at
    from asplan_gui.core.plans.variables.strays import stray_risk

    plan = summary.plan
    with progress.part(0.8, 1):
        curves = plan.oc.drawn(plan.oc.plotted_qualities())
    stopping = stopping_at(plan, curves)
    marks, strays = landmarks(summary, curves), stray_risk(plan) if plan.stages[1:] else None
    steady = for_a_process(plan).oc if plan.origin.lot_size else None
    process = steady.drawn(steady.plotted_qualities()) if steady else curves
    return Result(
        asked.request, summary, curves, marks, stopping, [], strays, two_points(plan), process
    )


def results_for(part: Part) -> list[Result]:
    """The figures and the curves of each characteristic, as it stands."""
    results = []
    for at, characteristic in enumerate(part.characteristics):
        with progress.part(at / len(part.characteristics), (at + 1) / len(part.characteristics)):
            results.append(
                answer(replace(Request.like(characteristic), stages=characteristic.stages))
            )
    return results
