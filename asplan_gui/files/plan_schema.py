"""The keys of each version of the plan file. docs/file-formats.md describes them.

No key may be unknown, and none that decides a lot has a default: a misspelt "sigma" must not
change the plan.
"""

from dataclasses import replace
from decimal import Decimal
from typing import Any

import msgspec
from msgspec import Struct
from msgspec.structs import asdict, astuple

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.plan import Plan, acting, stages_from
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import PlanType
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

FORMAT = "asplan"
VERSION = 2
# Version 2 has room for these. A file that uses one is refused, and never read without it.
_LATER_KEYS = ("instruction", "distribution", "gauge_ratio", "claim", "standard")


class LaterAbilityError(Exception):
    """A sound file that asks for more than this program can do."""


class _Requirement(Struct, forbid_unknown_fields=True):
    aql: Decimal
    rql: Decimal
    alpha: Decimal
    beta: Decimal


class _Stage(Struct, forbid_unknown_fields=True):
    n: int
    # None at a stage that cannot accept, or cannot reject.
    k_accept: Decimal | None
    k_reject: Decimal | None


class _Header(Struct, forbid_unknown_fields=True):
    format: str
    version: int
    part: str


class _Sampling(Struct, forbid_unknown_fields=True):
    """What both versions say of a measured characteristic. Version 1 is a header and this."""

    characteristic: str
    unit: str
    lsl: Decimal | None
    usl: Decimal | None
    sigma: Decimal | None
    rule: str
    method: Method
    minimise: Criterion
    equal_sizes: bool
    requirement: _Requirement | None
    stages: list[_Stage]


class _Check(_Sampling, omit_defaults=True):
    kind: str
    type: str
    plausible_min: Decimal | None
    plausible_max: Decimal | None
    # What a sequential design was told, and no part of the rule.
    first: int | None = None
    most: int | None = None


class _Version2(_Header):
    revision: str
    approver: str
    checks: list[_Check]


def document_of(plan: Plan) -> object:
    """What to write as JSON: version 1 if that can hold the plan."""
    given = plan.specification
    sampling = _Sampling(
        given.characteristic,
        given.unit,
        given.lsl,
        given.usl,
        given.sigma,
        _rule(given),
        plan.origin.method,
        plan.origin.criterion,
        plan.origin.equal_sizes,
        _Requirement(**vars(plan.requirement)) if plan.requirement else None,
        [_Stage(s.n, acting(s.k_accept), acting(s.k_reject)) for s in plan.stages],
    )
    if not (given.is_issued or given.has_plausible_range or plan.shape.is_multistage):
        return asdict(_Header(FORMAT, 1, given.part)) | asdict(sampling)
    check = _Check(
        **asdict(sampling),
        kind="variables",
        type=plan.shape.type,
        plausible_min=given.plausible_min,
        plausible_max=given.plausible_max,
        first=plan.origin.first,
        most=plan.origin.most,
    )
    return _Version2(FORMAT, 2, given.part, given.revision, given.approver, [check])


def plan_of(content: dict[str, Any], version: int) -> Plan:
    """The plan in a parsed file. Raises msgspec's error, or the core's, if it is unsound."""
    if version == 1:
        keys = _Header.__struct_fields__
        header = msgspec.convert({k: v for k, v in content.items() if k in keys}, _Header)
        rest = msgspec.convert({k: v for k, v in content.items() if k not in keys}, _Sampling)
        if len(rest.stages) not in (1, 2):
            raise InputError(
                tr("version 1 has one or two stages, not {count}.").format(count=len(rest.stages))
            )
        return _plan(rest, part=header.part)
    _refuse_later_abilities(content.get("checks"))
    document = msgspec.convert(content, _Version2)
    if not document.checks or not document.revision.strip():
        raise InputError(tr("it needs a revision and at least one check."))
    check = document.checks[0]
    plan = _plan(
        check,
        part=document.part,
        revision=document.revision,
        approver=document.approver,
        plausible_min=check.plausible_min,
        plausible_max=check.plausible_max,
    )
    if (check.kind, check.type) != ("variables", plan.shape.type):
        message = tr("its stages are those of a {needed} plan by variables.")
        raise InputError(message.format(needed=plan.shape.type))
    return plan


def _refuse_later_abilities(checks: object) -> None:
    if not isinstance(checks, list) or not checks or not isinstance(check := checks[0], dict):
        return
    used = [quoted(key) for key in _LATER_KEYS if key in check]
    used += [quoted(check["kind"])] if check.get("kind") == "attributes" else []
    used += [tr("several checks")] if len(checks) > 1 else []
    if used:
        raise LaterAbilityError(used[0])


def _plan(sampling: _Sampling, **more: Any) -> Plan:
    specification = Specification(
        sampling.lsl,
        sampling.usl,
        sampling.sigma,
        characteristic=sampling.characteristic,
        unit=sampling.unit,
        **more,
    )
    if sampling.rule != _rule(specification):
        message = tr("its limits call for the rule {needed}, not {found}.")
        raise InputError(
            message.format(needed=quoted(_rule(specification)), found=quoted(sampling.rule))
        )
    check = sampling if isinstance(sampling, _Check) else None
    origin = Origin(sampling.method, sampling.minimise, sampling.equal_sizes)
    return Plan(
        stages_from([astuple(stage) for stage in sampling.stages]),
        specification,
        Requirement(**asdict(sampling.requirement)) if sampling.requirement else None,
        replace(origin, first=check.first, most=check.most) if check else origin,
        is_sequential=check is not None and check.type == PlanType.SEQUENTIAL,
    )


def _rule(specification: Specification) -> str:
    return "combined" if specification.has_two_limits else "one-limit"
