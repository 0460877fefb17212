"""The keys of each version of the plan file. docs/file-formats.md describes them.

No key may be unknown, so that a misspelt "sigma" or "distribution" cannot change the plan.
"""

import hashlib
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any

import msgspec
from msgspec import Struct
from msgspec.structs import asdict, astuple

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import Approval, Header
from asplan_gui.core.model.lot_rule import LotRule, RuleKind
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.receiving import DefectCode, Receiving, SkipLot
from asplan_gui.core.model.requirement import Claim, requirement_of
from asplan_gui.core.model.shape import PlanType, Shape
from asplan_gui.core.model.specification import DefectClass, Distribution, Specification
from asplan_gui.core.model.standard import Severity, Standard, TableRow
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage
from asplan_gui.core.plans.defects.plan import DefectsPlan
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.stages import acting, stages_from, with_correction
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

FORMAT = "asplan"
VERSION = 3
_OF_A_MEASUREMENT = (
    "unit",
    "lsl",
    "usl",
    "sigma",
    "plausible_min",
    "plausible_max",
    "distribution",
    "gauge_ratio",
    "machine_name",
)
_Positive = Annotated[int, msgspec.Meta(ge=1)]


class _Strict(Struct, forbid_unknown_fields=True, omit_defaults=True):
    pass


class _Requirement(_Strict):
    aql: Decimal
    rql: Decimal
    alpha: Decimal
    beta: Decimal


class _Claim(_Strict):
    confidence: Decimal
    reliability: Decimal


class _Row(_Strict):
    lot_min: int
    lot_max: int | None
    severity: Severity
    n: int
    k: Decimal | None = None
    m: Decimal | None = None
    ac: int | None = None
    re: int | None = None
    code_letter: str = ""
    # From version 3 on.
    earlier: tuple[tuple[int, int | None, int | None], ...] = ()


class _Standard(_Strict):
    name: str
    level: str
    aql: Decimal | None
    lot_size: _Positive
    severity: Severity
    is_own: bool
    code_letter: str
    tabled_n: _Positive
    rows: list[_Row] = []


class _Stage(_Strict):
    n: int
    # None at a stage that cannot accept, or cannot reject.
    k_accept: Decimal | None
    k_reject: Decimal | None


class _AttributesStage(_Strict):
    n: int
    # From version 3 on, None at a stage that cannot accept, or cannot reject.
    accept: int | None
    reject: int | None


class _LotRule(_Strict):
    kind: RuleKind
    figure: Decimal = Decimal(0)


class _Header(_Strict):
    format: str
    version: int
    part: str


class _Sampling(_Strict):
    """The keys of a variables plan in both versions. Version 1 is a header and these."""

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


class _ByVariables(_Sampling, tag_field="kind", tag="variables"):
    type: PlanType
    plausible_min: Decimal | None
    plausible_max: Decimal | None
    # The bounds given to a sequential design. They are no part of the rule.
    first: int | None = None
    most: int | None = None
    distribution: Distribution = Distribution.NORMAL
    gauge_ratio: Decimal | None = None
    # From version 3 on.
    machine_name: str = ""
    correction: Decimal | None = None
    reject_outside: bool = False
    defect_class: DefectClass | None = None
    instruction: str = ""
    claim: _Claim | None = None
    standard: _Standard | None = None


class _ByAttributes(_Strict, tag_field="kind", tag="attributes"):
    characteristic: str
    type: PlanType
    method: Method
    minimise: Criterion
    equal_sizes: bool
    requirement: _Requirement | None
    lot_size: int | None
    stages: list[_AttributesStage]
    instruction: str = ""
    claim: _Claim | None = None
    standard: _Standard | None = None
    # From version 3 on.
    first: int | None = None
    most: int | None = None
    per_lot: _LotRule | None = None
    defect_class: DefectClass | None = None
    visual: bool = False


class _ByDefects(_ByAttributes, tag="defects"):
    """From version 3 on."""


class _Version2(_Header):
    revision: str
    approver: str
    checks: list[_ByVariables | _ByAttributes | _ByDefects]


class _Approval(_Strict):
    at: str
    reason: str
    # Of all the file's other content.
    sha256: str


class _Version3(_Version2):
    former_names: list[str] = []
    draft: bool = False
    approval: _Approval | None = None
    skip_lot: str = ""
    defect_codes: list[str] = []
    label_numbers: list[str] = []


def document_of(part: Part, seal: str = "") -> object:
    """What to write as JSON, in the oldest version that can hold the part."""
    characteristics, header = list(map(_characteristic_of, part.characteristics)), part.header
    if (
        header.approval
        or header.is_draft
        or header.former_names
        or header.receiving != Receiving()
        or any(map(_is_new, characteristics))
    ):
        approval = _Approval(**vars(header.approval), sha256=seal) if header.approval else None
        issued = (part.name, header.revision, header.approver, characteristics)
        receiving = header.receiving
        return _Version3(
            *(FORMAT, 3, *issued, list(header.former_names), header.is_draft, approval),
            skip_lot=str(receiving.skip_lot or ""),
            defect_codes=list(map(str, receiving.defect_codes)),
            label_numbers=list(receiving.label_numbers),
        )
    first, plan = characteristics[0], part.characteristics[0]
    if isinstance(first, _ByVariables) and not (part.has_several or header.is_issued):
        given = plan.specification
        more = (first.instruction, first.claim, first.standard, first.gauge_ratio)
        if not any(
            (*more, given.has_plausible_range, given.is_lognormal, plan.shape.is_multistage)
        ):
            sampling = {key: getattr(first, key) for key in _Sampling.__struct_fields__}
            return asdict(_Header(FORMAT, 1, part.name)) | sampling
    return _Version2(FORMAT, 2, part.name, header.revision, header.approver, characteristics)


def _is_new(characteristic: _ByVariables | _ByAttributes) -> bool:
    """Whether it has a key or a value that version 2 lacks."""
    if characteristic.defect_class is not None:
        return True
    if isinstance(characteristic, _ByVariables):
        has_options = characteristic.machine_name or characteristic.reject_outside
        return bool(has_options) or characteristic.correction is not None
    stages, standard = characteristic.stages, characteristic.standard
    return (
        isinstance(characteristic, _ByDefects)
        or characteristic.per_lot is not None
        or len(stages) > 2
        or any(None in (stage.accept, stage.reject) for stage in stages)
        or bool(standard and (stages[1:] or any(row.earlier for row in standard.rows)))
    )


def part_of(content: dict[str, Any], version: int) -> Part:
    """The part in a parsed file. Raises msgspec's error, or the core's, if it is unsound."""
    if version == 1:
        keys = _Header.__struct_fields__
        header = msgspec.convert({k: v for k, v in content.items() if k in keys}, _Header)
        rest = msgspec.convert({k: v for k, v in content.items() if k not in keys}, _Sampling)
        if (count := len(rest.stages)) not in (1, 2):
            raise InputError(
                tr("version 1 has one or two stages, not {count}.").format(count=count)
            )
        characteristic = _ByVariables(
            **asdict(rest), type=Shape(count).type, plausible_min=None, plausible_max=None
        )
        return Part((_plan(characteristic),), Header(header.part))
    document = msgspec.convert(content, _Version3 if version == 3 else _Version2)
    if not document.checks or not document.revision.strip():
        raise InputError(tr("it needs a revision and at least one characteristic."))
    issued = Header(document.part, document.revision, document.approver)
    if isinstance(document, _Version3):
        receiving = Receiving(
            SkipLot.parse(document.skip_lot) if document.skip_lot else None,
            tuple(map(DefectCode.parse, document.defect_codes)),
            tuple(document.label_numbers),
        )
        issued = replace(issued, former_names=tuple(document.former_names), receiving=receiving)
        if (found := document.approval) and found.sha256 == seal_of(content):
            issued = issued.approved(issued.approver, Approval(found.at, found.reason))
        elif found or document.draft:
            issued = replace(issued.changed(), is_draft=True)
    return Part(tuple(map(_plan, document.checks)), issued)


def seal_of(content: dict[str, Any]) -> str:
    """The digest of a parsed file that has an approval. Spacing and key order do not count."""
    unsealed = content | {"approval": content["approval"] | {"sha256": ""}}
    text = msgspec.json.Encoder(decimal_format="number", order="sorted").encode(unsealed)
    return hashlib.sha256(text).hexdigest()


def _characteristic_of(plan: Plan) -> _ByVariables | _ByAttributes:
    given, origin = plan.specification, plan.origin
    shared: dict[str, Any] = {
        "characteristic": given.characteristic,
        "instruction": given.instruction,
        "defect_class": given.defect_class,
        "type": plan.shape.type,
        "method": origin.method,
        "minimise": origin.criterion,
        "equal_sizes": origin.equal_sizes,
        "requirement": plan.requirement and _Requirement(**vars(plan.requirement)),
        "claim": origin.claim and _Claim(**vars(origin.claim)),
        "first": origin.first,
        "most": origin.most,
    }
    if (standard := origin.standard) is not None:
        named: dict[str, Any] = {"rows": [_Row(**vars(row)) for row in standard.rows]}
        shared["standard"] = _Standard(**vars(standard) | named)
    if isinstance(plan, AttributesPlan):
        counts = [_AttributesStage(**vars(stage)) for stage in plan.stages]
        rule = _LotRule(**vars(origin.per_lot)) if origin.per_lot else None
        kind = _ByDefects if given.counts_defects else _ByAttributes
        return kind(
            **shared, lot_size=origin.lot_size, stages=counts, per_lot=rule, visual=given.is_visual
        )
    return _ByVariables(
        **shared,
        **{name: getattr(given, name) for name in _OF_A_MEASUREMENT},
        rule=_rule(given),
        correction=plan.rule["correction"][0] if given.is_zero_bounded else None,
        reject_outside=given.rejects_outside,
        stages=[_Stage(s.n, *map(acting, s.bounds)) for s in plan.stages],
    )


def _plan(characteristic: _ByVariables | _ByAttributes) -> Plan:
    given = Specification(
        characteristic=characteristic.characteristic,
        instruction=characteristic.instruction,
        defect_class=characteristic.defect_class,
    )
    wanted, of_defects = None, isinstance(characteristic, _ByDefects)
    if characteristic.requirement is not None:
        wanted = requirement_of(*astuple(characteristic.requirement), of_defects=of_defects)
    origin = _origin(characteristic)
    plan: Plan
    if isinstance(characteristic, _ByAttributes):
        counts = tuple(AttributesStage(**asdict(stage)) for stage in characteristic.stages)
        given = replace(
            given, by_attributes=True, counts_defects=of_defects, is_visual=characteristic.visual
        )
        origin = replace(origin, lot_size=characteristic.lot_size)
        kind = DefectsPlan if of_defects else AttributesPlan
        plan = kind(counts, given, wanted, origin, characteristic.type is PlanType.SEQUENTIAL)
    else:
        given = replace(
            given,
            rejects_outside=characteristic.reject_outside,
            **{name: getattr(characteristic, name) for name in _OF_A_MEASUREMENT},
        )
        if characteristic.rule != _rule(given):
            message = tr("its limits call for the rule {needed}, not {found}.")
            raise InputError(
                message.format(needed=quoted(_rule(given)), found=quoted(characteristic.rule))
            )
        stages = stages_from([astuple(stage) for stage in characteristic.stages])
        if given.is_zero_bounded and characteristic.correction is None:
            raise InputError(tr("a zero-bounded plan needs its correction."))
        stages = with_correction(stages, characteristic.correction or Decimal(0))
        plan = VariablesPlan(
            stages, given, wanted, origin, characteristic.type is PlanType.SEQUENTIAL
        )
    if characteristic.type is not plan.shape.type:
        raise InputError(
            tr('its stages are those of the type "{needed}".').format(needed=plan.shape.type)
        )
    return plan


def _origin(characteristic: _ByVariables | _ByAttributes) -> Origin:
    claim = Claim(**asdict(characteristic.claim)) if characteristic.claim else None
    standard = None
    if (named := characteristic.standard) is not None:
        rows = tuple(TableRow(**asdict(row)) for row in named.rows)
        standard = replace(Standard(**asdict(named)), rows=rows)
    method, rule = characteristic.method, None
    if isinstance(characteristic, _ByAttributes) and characteristic.per_lot is not None:
        rule = LotRule(**asdict(characteristic.per_lot))
    has_claim = rule.kind is RuleKind.RISK if rule else method is Method.CLAIM
    is_sound = (claim is not None) == has_claim and (rule is not None) == (method is Method.PER_LOT)
    is_sound &= (standard is not None) == (method is Method.STANDARD)
    is_single = claim or rule or (standard and isinstance(characteristic, _ByVariables))
    is_of_items = (claim or rule) and isinstance(characteristic, _ByDefects)
    if not is_sound or is_of_items or (is_single and len(characteristic.stages) != 1):
        raise InputError(tr("its method does not go with its claim, its standard or its stages."))
    return Origin(
        characteristic.method,
        characteristic.minimise,
        characteristic.equal_sizes,
        characteristic.first,
        characteristic.most,
        claim=claim,
        standard=standard,
        per_lot=rule,
    )


def _rule(specification: Specification) -> str:
    return "combined" if specification.has_two_limits else "one-limit"
