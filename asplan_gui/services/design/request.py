"""What is asked for, alike in the form, the shell and the library, and the plan that answers it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from asplan_gui.core.errors import Fault, InputError, RefusalError
from asplan_gui.core.model.lot_rule import LotRule, RuleKind
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import Plan, PlanStage
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.shape import SEQUENTIAL, SINGLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import Standard
from asplan_gui.core.plans.family import checked_origin, design, family_of
from asplan_gui.text.language import tr

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary

_USUAL_LOT = 1000


@dataclass(frozen=True)
class Request:
    """A plan to design or to look up, or to check if its `stages` are given.

    For a claim, `count` is the readings to take, or the failures to allow.
    """

    shape: Shape
    specification: Specification
    requirement: Requirement | None
    origin: Origin
    stages: tuple[PlanStage, ...] | None = None
    count: int = 0

    @classmethod
    def like(cls, plan: Plan) -> "Request":
        """The request that gives such a plan."""
        entered = plan.stages if plan.origin.method is Method.ENTERED else None
        count = family_of(plan.specification).claim_count(plan) if plan.origin.claim else 0
        return cls(plan.shape, plan.specification, plan.requirement, plan.origin, entered, count)

    @classmethod
    def by_standard(cls, given: Specification, standard: Standard) -> "Request":
        """The request for the plan in a standard's table."""
        return cls(SINGLE, given, None, Origin(Method.STANDARD, standard=standard))

    @classmethod
    def by_claim(
        cls, given: Specification, claim: Claim, count: int, lot_size: int | None
    ) -> "Request":
        """The request for the single plan that demonstrates a reliability at a confidence."""
        origin = Origin(Method.CLAIM, lot_size=lot_size, claim=claim)
        return cls(SINGLE, given, None, origin, count=count)

    @classmethod
    def by_rule(
        cls, given: Specification, rule: LotRule, claim: Claim | None, lot_size: int | None
    ) -> "Request":
        """The request for the sample that a rule gives a lot. One for a risk has a `claim`."""
        is_unbounded = rule.kind in (RuleKind.EVERY_ITEM, RuleKind.SHARE)
        size = _USUAL_LOT if lot_size is None and is_unbounded else lot_size
        return cls(
            SINGLE, given, None, Origin(Method.PER_LOT, lot_size=size, claim=claim, per_lot=rule)
        )

    @classmethod
    def by_constants(
        cls,
        given: Specification,
        stages: tuple[PlanStage, ...],
        wanted: Requirement | None,
        lot_size: int | None,
        *,
        is_sequential: bool,
    ) -> "Request":
        """The request to evaluate a plan given by its constants, with or without a requirement."""
        shape = SEQUENTIAL if is_sequential else Shape(len(stages))
        return cls(shape, given, wanted, Origin(lot_size=lot_size), stages)

    @property
    def design_inputs(self) -> object:
        """All that the figures depend on. A new name or a moved limit seldom needs a new design."""
        entered = self.stages if self.origin.method is Method.ENTERED else None
        given = self.specification
        rule = (
            given.family,
            given.sigma_known,
            given.has_two_limits,
            given.half_width_in_sigmas,
            given.is_zero_bounded,
            given.rejects_outside,
        )
        return (
            self.shape,
            self.requirement,
            self.origin,
            entered,
            self.count,
            rule,
            given.gauge_ratio,
        )

    @property
    def lot_size(self) -> int | None:
        """The size of the lots that the plan is for, if it depends on that."""
        return self.origin.standard.lot_size if self.origin.standard else self.origin.lot_size

    def as_exact(self, shape: Shape, wanted: Requirement) -> "Request":
        """The request for the exact plan of a shape, with the same aim."""
        origin = replace(self.origin, method=Method.EXACT, claim=None, standard=None, per_lot=None)
        origin = checked_origin(origin, self.specification, shape)
        return Request(shape, self.specification, wanted, origin)


def summary_for(request: Request) -> "Summary":
    """The plan, with its exact figures."""
    # SciPy loads here, on the worker, so that the window does not wait for it.
    from asplan_gui.core.plans.summary import summarise

    family_of(request.specification).check_method(
        Method.EXACT, request.specification, request.shape
    )
    if request.origin.per_lot and request.shape != SINGLE:
        raise RefusalError(Fault.PER_LOT_NEEDS_SINGLE)
    if request.origin.claim and request.shape != SINGLE:
        raise InputError(tr("A claim of confidence and reliability is made with a single plan."))
    if request.origin.standard and request.shape != SINGLE:
        if (tabled := summarise(_given_plan(request))).plan.shape.type is request.shape.type:
            return tabled
        if (wanted := same_protection(tabled)) is None:
            raise InputError(tr("No other plan can stand in for the standard's at this lot size."))
        stand_in = summary_for(request.as_exact(request.shape, wanted))
        return replace(stand_in, single_n=None if tabled.plan.stages[1:] else round(tabled.max_asn))
    if request.stages is not None or request.origin.claim or request.origin.is_by_size:
        return summarise(_given_plan(request))
    assert request.requirement is not None, "nothing asks for a design without a requirement"
    return design(request.requirement, request.specification, request.shape, request.origin)


def same_protection(summary: "Summary") -> Requirement | None:
    """The requirement that a standard's plan meets. None if it inspects the whole lot."""
    standard, tabled = summary.plan.origin.standard, summary.tabled
    return tabled.same_protection if tabled and standard and not standard.inspects_all else None


def _given_plan(request: Request) -> Plan:
    given, wanted, origin = request.specification, request.requirement, request.origin
    if origin.standard is not None:
        from asplan_gui.services.records.switching import looked_up

        return looked_up(origin.standard, given)
    if origin.per_lot is not None:
        return family_of(given).for_rule(given, wanted, origin)
    if request.stages is None:
        assert origin.claim is not None, "only a claim is left"
        return family_of(given).for_claim(origin.claim, given, request.count, origin.lot_size)
    return family_of(given).entered(request.stages, given, wanted, origin, request.shape)
