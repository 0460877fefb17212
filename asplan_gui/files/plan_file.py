"""Plan files: versioned JSON that holds a plan's digits and none of its computed figures."""

import json
from pathlib import Path
from typing import Any, cast

import msgspec

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_number
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_schema import FORMAT, VERSION, document_of, part_of, seal_of
from asplan_gui.files.text import decode
from asplan_gui.system.disk import read_bytes, write_atomically
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

SUFFIX = ".asplan"
MAX_BYTES = 10_000_000


def save_plan(part: Part, path: Path) -> None:
    """Write a part's plan file atomically."""
    write_atomically(path, encode_part(part))


def open_part(path: Path) -> Part:
    """Read a plan file of any known version."""
    return decode_part(read_bytes(path, MAX_BYTES), path.name)


def encode_part(part: Part) -> bytes:
    """The part's file, in the oldest version that can hold it."""
    encoder = msgspec.json.Encoder(decimal_format="number")
    compact = encoder.encode(document_of(part))
    if part.header.approval is not None:
        content = cast("dict[str, Any]", _parse(compact, part.name))
        compact = encoder.encode(document_of(part, seal_of(content)))
    return msgspec.json.format(compact, indent=2) + b"\n"


def decode_part(data: bytes, name: str) -> Part:
    """The part in a file's bytes. `name` is the file's, for messages."""
    content = _parse(data, name)
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise _foreign(name)
    version = content.get("version")
    if type(version) is not int or version < 1:
        raise _damaged(name, tr("it has no valid version number."))
    if version > VERSION:
        message = tr(
            "{name} was saved by a newer ASPlan (file version {found}; this one reads up to "
            "{known}). Update ASPlan to open it."
        )
        raise InputError(message.format(name=name, found=version, known=VERSION))
    try:
        return part_of(content, version)
    except (msgspec.ValidationError, InputError, UnicodeError) as error:
        raise _damaged(name, str(error)) from error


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
    looks_like_ours = f'"{FORMAT}"'.encode() in data.replace(b"\0", b"")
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
