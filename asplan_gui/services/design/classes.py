"""Critical, major and minor: the characteristics of one class have one requirement."""

from collections.abc import Sequence
from dataclasses import replace

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Method
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import DefectClass, Specification
from asplan_gui.core.model.standard import MIL_STD_105E, MIL_STD_414
from asplan_gui.files.standard_tables import built_in
from asplan_gui.services.design.parts import plans_for, request_like
from asplan_gui.services.design.request import Request
from asplan_gui.text.language import tr
from asplan_gui.text.parts import class_name


def leader_of(plans: Sequence[Plan], given: Specification) -> Plan | None:
    """The first of the plans that is of this class, and whose requirement this one can take."""
    return next((each for each in plans if _can_follow(given, each)), None)


def out_of_step(plans: Sequence[Plan], leader: Plan) -> list[int]:
    """The indices of the plans of the leader's class that have another requirement."""
    return [
        at
        for at, each in enumerate(plans)
        if _can_follow(each.specification, leader)
        and _can_follow(leader.specification, each)
        and _asked(each) != _asked(leader)
    ]


def following(plans: Sequence[Plan], leader: Plan) -> list[Plan]:
    """The plans, with each of the leader's class made anew for the leader's requirement."""
    places = out_of_step(plans, leader)
    made = dict(zip(places, plans_for([_request(plans[at], leader) for at in places]), strict=True))
    return [made.get(at, each) for at, each in enumerate(plans)]


def in_class_of(leader: Plan, given: Specification, plan: Plan | None) -> Plan:
    """The characteristic's plan for the leader's requirement. `plan` is its own so far, if any."""
    return plans_for([_request(plan, leader) if plan else _like(leader, given)])[0]


def check_classes(plans: Sequence[Plan]) -> None:
    """Refuse a class whose characteristics have different requirements."""
    kinds = {(x.specification.defect_class, x.family): x for x in reversed(plans)}
    for leader in reversed(kinds.values()):
        for at in out_of_step(plans, leader):
            text = tr("{one} and {other} are of one class, but their requirements differ.")
            one, other = (each.specification.characteristic for each in (leader, plans[at]))
            raise InputError(text.format(one=one, other=other), "defect_class")


def visual_inspection(plans: Sequence[Plan], pattern: Plan) -> list[Plan]:
    """A pass-or-fail characteristic for each class that the part's visual inspection lacks."""
    taken = {x.specification.defect_class for x in plans if x.specification.is_visual}
    requests = []
    for each in (each for each in DefectClass if each not in taken):
        name = tr("Visual: {name}").format(name=class_name(each))
        given = Specification(
            characteristic=name, by_attributes=True, defect_class=each, is_visual=True
        )
        requests.append(_like(leader_of(plans, given) or pattern, given))
    return plans_for(requests)


def _can_follow(given: Specification, leader: Plan) -> bool:
    """Defects per hundred units are no share of items, and most rules suit one kind of plan."""
    theirs, standard = leader.specification, leader.origin.standard
    if given.defect_class is None or given.defect_class is not theirs.defect_class:
        return False
    suits_any = (
        not standard.is_own if standard else leader.requirement and not leader.origin.per_lot
    )
    counts_defects = given.counts_defects or theirs.counts_defects
    return given.family == leader.family or (bool(suits_any) and not counts_defects)


def _asked(plan: Plan) -> object:
    """The requirement, whatever the plan's family and type."""
    origin = plan.origin
    if origin.standard is not None:
        return origin.standard.aql or origin.standard.scheme
    return plan.requirement, origin.claim, origin.per_lot


def _request(plan: Plan, leader: Plan) -> Request:
    """The plan keeps its own type, method or standard wherever those can meet the requirement."""
    own, theirs = Request.like(plan), leader.origin.standard
    if (standard := plan.origin.standard) and theirs and theirs.aql and not standard.is_own:
        return replace(own, origin=replace(own.origin, standard=replace(standard, aql=theirs.aql)))
    is_designed = plan.origin.method is not Method.ENTERED and not plan.origin.is_by_size
    if is_designed and plan.requirement and leader.requirement and not leader.origin.per_lot:
        return replace(own, requirement=leader.requirement)
    return _like(leader, plan.specification)


def _like(pattern: Plan, given: Specification) -> Request:
    standard = pattern.origin.standard
    if (
        standard
        and not standard.is_own
        and given.by_attributes != pattern.specification.by_attributes
    ):
        table = built_in(MIL_STD_105E if given.by_attributes else MIL_STD_414)
        found = table.standard(None, standard.aql, standard.lot_size, standard.severity)
        return Request.by_standard(given, found)
    return request_like([pattern], given)
