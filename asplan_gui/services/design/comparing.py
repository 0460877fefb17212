"""Several plans on one grid of qualities, and judged by one requirement if they lack their own."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.oc import Curves
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import SEQUENTIAL, SINGLE, USUAL_SHAPES
from asplan_gui.core.model.specification import least_possible_p
from asplan_gui.core.plans.family import design, family_of
from asplan_gui.core.plans.summary import Summary, summarise
from asplan_gui.services.design.request import Request
from asplan_gui.services.design.result import remembered_summary

_POINTS = 260


@dataclass(frozen=True, eq=False)
class Compared:
    """`curves` begin at the first quality that the plan's process can have."""

    summary: Summary
    curves: Curves
    approximate: dict[Method, Floats]

    @property
    def splits_by_sample(self) -> bool:
        """Whether the first sample's share of the OC is worth a curve."""
        return self.summary.plan.shape not in (SINGLE, SEQUENTIAL)

    @property
    def items_saved(self) -> float | None:
        """The smallest single plan's n for the same requirement, less this plan's highest ASN."""
        single_n = self.summary.single_n
        return None if single_n is None else single_n - self.summary.max_asn


def compare(plans: Sequence[Plan]) -> list[Compared]:
    """Each plan's figures, on qualities that cover all their curves."""
    if not plans:
        return []
    # A requirement of more defects than items could not judge a plan of another family.
    shared = next((p.requirement for p in plans if type(p.requirement) is Requirement), None)
    p = np.unique(np.concatenate([plan.oc.plotted_qualities() for plan in plans]))
    p = p[np.unique(np.linspace(0, len(p) - 1, _POINTS).round().astype(int))]
    compared = []
    for at, plan in enumerate(plans):
        with progress.part(at / len(plans), (at + 1) / len(plans)):
            judged = plan
            with suppress(InputError):
                judged = replace(plan, requirement=plan.requirement or shared)
            own = p if plan.specification.counts_defects else p[p <= 1]
            own = own[own >= min(least_possible_p(plan.specification), own[-2])]
            compared.append(_compared(judged, own))
    return compared


def _compared(plan: Plan, p: Floats) -> Compared:
    summary, specification = summarise(plan), plan.specification
    if plan.requirement is not None:
        # The requirement may call for more than the largest single plan.
        with suppress(InputError), progress.part(0, 0):
            summary = replace(
                summary,
                single_n=design(
                    plan.requirement,
                    specification,
                    SINGLE,
                    Origin(Method.EXACT, lot_size=plan.origin.lot_size),
                ).single_n,
            )
    return Compared(summary, plan.oc.drawn(p), plan.oc.approximations(p))


def by_every_method(plan: Plan) -> list[Plan]:
    """The plan of each type that each method gives for this one's requirement."""
    assert plan.requirement is not None, "only a requirement can be designed for"
    given, family = plan.specification, family_of(plan.specification)
    shapes = USUAL_SHAPES | {plan.shape.type: plan.shape}
    requests = [
        Request(
            shapes[kind], given, plan.requirement, Origin(method, lot_size=plan.origin.lot_size)
        )
        for kind in family.plan_types(given)
        for method in family.methods(given, shapes[kind])
    ]
    plans = []
    for at, request in enumerate(requests):
        # A method whose sample would be too large is left out.
        with progress.part(at / len(requests), (at + 1) / len(requests)), suppress(InputError):
            plans.append(remembered_summary(request).plan)
    return plans
