"""Putting a part together from its characteristics."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.part import Part, name_key
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.shape import DOUBLE, SINGLE
from asplan_gui.core.model.specification import Specification
from asplan_gui.services.design.request import Request, summary_for
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr


def planned_like(patterns: Sequence[Plan], specifications: Sequence[Specification]) -> list[Plan]:
    """A plan for each specification, modelled on the first pattern of its kind."""
    return plans_for([request_like(patterns, given) for given in specifications])


def with_alpha_shared(part: Part, alpha: Decimal) -> Part:
    """Design each characteristic anew for an equal share of the risk of rejecting a good lot."""
    from asplan_gui.core.analysis.whole_lot import can_take_share, share_of

    with progress.part(0, 0.1):
        share = share_of(alpha, part)
    requests = {
        at: replace(
            Request.like(characteristic),
            requirement=replace(characteristic.requirement, alpha=share),
        )
        for at, characteristic in enumerate(part.characteristics)
        if characteristic.requirement and can_take_share(characteristic)
    }
    with progress.part(0.1, 1):
        designed = dict(zip(requests, plans_for(list(requests.values())), strict=True))
    return Part(
        tuple(
            designed.get(at, characteristic)
            for at, characteristic in enumerate(part.characteristics)
        ),
        part.header,
    )


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    """`wanted`, with the first free number appended if that name is taken."""
    keys = set(map(name_key, taken))
    names = (wanted, *(f"{wanted} {number}" for number in range(2, len(keys) + 3)))
    return next(name for name in names if name_key(name) not in keys)


def chosen_characteristic(part: Part, name: str | None, option: str) -> Plan:
    """The characteristic that a command is about. `option` is the option that names it."""
    if name is None and part.has_several:
        text = tr("This part has several characteristics. Choose one with {option}: {names}.")
        raise InputError(text.format(option=option, names=", ".join(part.names[:20])), "check")
    return part.characteristics[0 if name is None else part.number_of(name)]


def request_like(patterns: Sequence[Plan], given: Specification) -> Request:
    """The request for a characteristic's plan, modelled on the first pattern of its kind."""
    from asplan_gui.core.plans.summary import protection_of

    alike = (each for each in patterns if each.family == given.family)
    if (pattern := next(alike, None)) is not None:
        request = replace(Request.like(pattern), specification=given)
        if given.is_zero_bounded != pattern.specification.is_zero_bounded:
            # The one kind's constants do not keep the other's risks, and it may have fewer stages.
            shape = SINGLE if pattern.shape == SINGLE else DOUBLE
            if (wanted := protection_of(pattern)) and not pattern.origin.claim:
                return Request(shape, given, wanted, Origin(Method.EXACT))
        # An approximation for one limit with σ unknown may not suit this characteristic.
        return (
            replace(request, origin=replace(request.origin, method=Method.EXACT))
            if request.origin.is_approximate
            else request
        )
    if (pattern := next((each for each in patterns if each.requirement), None)) is None:
        text = tr(
            "There is no characteristic of the same kind as {name} to take its plan from. Add one "
            "first."
        )
        raise InputError(text.format(name=quoted(given.characteristic)))
    shape = SINGLE if pattern.shape == SINGLE else DOUBLE
    return Request(shape, given, pattern.requirement, Origin(Method.EXACT))


def plans_for(requests: Sequence[Request]) -> list[Plan]:
    """Characteristics that differ only in their names and limits share one design."""
    known: dict[object, Plan] = {}
    plans: list[Plan] = []
    for at, request in enumerate(requests):
        try:
            with progress.part(at / len(requests), (at + 1) / len(requests)):
                plan = known.get(request.design_inputs) or summary_for(request).plan
        except InputError as error:
            raise InputError(f"{quoted(request.specification.characteristic)}: {error}") from error
        known[request.design_inputs] = plan
        plans.append(replace(plan, specification=request.specification))
    return plans


def shared_plans(part: Part) -> list[list[int]]:
    """The characteristics' numbers, in groups that have the same constants, curve and rule."""
    groups: dict[object, list[int]] = {}
    for at, plan in enumerate(part.characteristics):
        given = plan.specification
        key = (
            Request.like(plan).design_inputs,
            plan.stages,
            given.distribution,
            given.sigma and (given.sigma, given.unit),
        )
        groups.setdefault(key, []).append(at)
    return list(groups.values())
