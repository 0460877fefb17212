"""Plan files: versioned JSON that holds a plan's digits and none of its computed figures."""

import json
from decimal import Decimal
from pathlib import Path
from typing import Any

import msgspec

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_number
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.plan import Plan, Stage
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.disk import read_bytes, write_atomically
from asplan_gui.files.text import decode
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

SUFFIX = ".asplan"
MAX_BYTES = 100_000
_FORMAT = "asplan"
_VERSION = 1


# No key has a default and none may be unknown: a misspelt "sigma" must not change the plan.
class _Requirement(msgspec.Struct, forbid_unknown_fields=True):
    aql: Decimal
    rql: Decimal
    alpha: Decimal
    beta: Decimal


class _Stage(msgspec.Struct, forbid_unknown_fields=True):
    n: int
    k_accept: Decimal
    k_reject: Decimal


class _Document(msgspec.Struct, forbid_unknown_fields=True):
    format: str
    version: int
    part: str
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


def save_plan(plan: Plan, path: Path) -> None:
    """Write the plan's file atomically."""
    write_atomically(path, encode_plan(plan))


def open_plan(path: Path) -> Plan:
    """Read a plan file of any known version."""
    return decode_plan(read_bytes(path, MAX_BYTES), path.name)


def encode_plan(plan: Plan) -> bytes:
    document = _Document(
        format=_FORMAT,
        version=_VERSION,
        **vars(plan.specification),
        rule=_rule(plan.specification),
        method=plan.origin.method,
        minimise=plan.origin.criterion,
        equal_sizes=plan.origin.equal_sizes,
        requirement=_Requirement(**vars(plan.requirement)) if plan.requirement else None,
        stages=[_Stage(**vars(stage)) for stage in plan.stages],
    )
    compact = msgspec.json.Encoder(decimal_format="number").encode(document)
    return msgspec.json.format(compact, indent=2) + b"\n"


def decode_plan(data: bytes, name: str) -> Plan:
    """The plan in a file's bytes. `name` is the file's, for messages."""
    content = _parse(data, name)
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        raise _foreign(name)
    version = content.get("version")
    if type(version) is not int or version < 1:
        raise _damaged(name, tr("it has no valid version number."))
    if version > _VERSION:
        message = tr(
            "{name} was saved by a newer ASPlan (file version {found}; this one reads up to "
            "{known}). Update ASPlan to open it."
        )
        raise InputError(message.format(name=name, found=version, known=_VERSION))
    try:
        return _plan_of(msgspec.convert(content, _Document))
    except (msgspec.ValidationError, InputError, UnicodeError) as error:
        raise _damaged(name, str(error)) from error


def _plan_of(document: _Document) -> Plan:
    specification = Specification(
        document.lsl,
        document.usl,
        document.sigma,
        document.part,
        document.characteristic,
        document.unit,
    )
    if document.rule != _rule(specification):
        message = tr("its limits call for the rule {needed}, not {found}.")
        raise InputError(
            message.format(needed=quoted(_rule(specification)), found=quoted(document.rule))
        )
    wanted = document.requirement
    return Plan(
        tuple(Stage(**msgspec.structs.asdict(stage)) for stage in document.stages),
        specification,
        Requirement(**msgspec.structs.asdict(wanted)) if wanted else None,
        Origin(document.method, document.minimise, document.equal_sizes),
    )


def _rule(specification: Specification) -> str:
    return "combined" if specification.has_two_limits else "one-limit"


def _parse(data: bytes, name: str) -> object:
    if not data.strip():
        raise InputError(tr("{name} is empty.").format(name=name))
    try:
        # The standard parser, because it can report a key that is given twice.
        return json.loads(
            decode(data),
            parse_float=parse_number,
            parse_int=lambda digits: int(parse_number(digits)),
            parse_constant=parse_number,
            object_pairs_hook=_without_repeats,
        )
    except UnicodeDecodeError as error:
        cause = tr("its text is not UTF-8. Save it again with that encoding.")
        failure: Exception = error
    except json.JSONDecodeError as error:
        cause = tr("it is cut short or is not valid JSON at line {line}.").format(line=error.lineno)
        failure = error
    except RecursionError as error:
        cause, failure = tr("it is nested too deeply."), error
    except InputError as error:
        cause, failure = str(error), error
    looks_like_ours = f'"{_FORMAT}"'.encode() in data.replace(b"\0", b"")
    raise (_damaged(name, cause) if looks_like_ours else _foreign(name)) from failure


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise InputError(tr("{key} is given twice.").format(key=quoted(key)))
        content[key] = value
    return content


def _foreign(name: str) -> InputError:
    return InputError(tr("{name} is not an ASPlan plan file.").format(name=name))


def _damaged(name: str, cause: str) -> InputError:
    return InputError(tr("{name} is damaged: {cause}").format(name=name, cause=cause))
