"""The keys of each version of the plan file. docs/file-formats.md describes them.

No key may be unknown, and none that decides a lot has a default: a misspelt "sigma" must not
change the plan.
"""

from decimal import Decimal
from typing import Any

import msgspec
from msgspec import Struct
from msgspec.structs import asdict

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.plan import PLAN_TYPES, Plan, Stage
from asplan_gui.core.model.requirement import Requirement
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
    k_accept: Decimal
    k_reject: Decimal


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


class _Check(_Sampling):
    kind: str
    type: str
    plausible_min: Decimal | None
    plausible_max: Decimal | None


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
        [_Stage(**vars(stage)) for stage in plan.stages],
    )
    if not given.is_issued and not given.has_plausible_range:
        return asdict(_Header(FORMAT, 1, given.part)) | asdict(sampling)
    check = _Check(
        **asdict(sampling),
        kind="variables",
        type=_type(plan),
        plausible_min=given.plausible_min,
        plausible_max=given.plausible_max,
    )
    return _Version2(FORMAT, 2, given.part, given.revision, given.approver, [check])


def plan_of(content: dict[str, Any], version: int) -> Plan:
    """The plan in a parsed file. Raises msgspec's error, or the core's, if it is unsound."""
    if version == 1:
        keys = _Header.__struct_fields__
        header = msgspec.convert({k: v for k, v in content.items() if k in keys}, _Header)
        rest = msgspec.convert({k: v for k, v in content.items() if k not in keys}, _Sampling)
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
    if (check.kind, check.type) != ("variables", _type(plan)):
        message = tr("its stages are those of a {needed} plan by variables.")
        raise InputError(message.format(needed=_type(plan)))
    return plan


def _refuse_later_abilities(checks: object) -> None:
    if not isinstance(checks, list) or not checks or not isinstance(check := checks[0], dict):
        return
    used = [quoted(key) for key in _LATER_KEYS if key in check]
    for key, later in (("kind", ("attributes",)), ("type", ("multiple", "sequential"))):
        used += [quoted(check[key])] if check.get(key) in later else []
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
    return Plan(
        tuple(Stage(**asdict(stage)) for stage in sampling.stages),
        specification,
        Requirement(**asdict(sampling.requirement)) if sampling.requirement else None,
        Origin(sampling.method, sampling.minimise, sampling.equal_sizes),
    )


def _rule(specification: Specification) -> str:
    return "combined" if specification.has_two_limits else "one-limit"


def _type(plan: Plan) -> str:
    return next(name for name, count in PLAN_TYPES.items() if count == len(plan.stages))
