"""The design that is not saved yet, kept where the next start finds it after a crash."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import Header
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.files.plan_file import decode_part, encode_part
from asplan_gui.system.disk import read_bytes, write_atomically
from asplan_gui.text.language import tr

NAME = "unsaved-design.json"
_MAX_BYTES = 100_000_000


@dataclass(frozen=True)
class UnsavedDesign:
    """Each characteristic's last plan, and the `form` as typed for the one at index `at`.

    `path` is that of the plan's file, if it has one.
    """

    header: Header
    characteristics: tuple[Plan, ...]
    at: int
    form: Any
    path: str


class _Stored(msgspec.Struct):
    # A plan file for each, since together they may not yet make a part.
    checks: list[str]
    at: int
    form: Any
    path: str


def keep_design(design: UnsavedDesign, path: Path) -> None:
    """Write the unsaved design atomically."""
    characteristics = [
        encode_part(Part((each,), design.header)).decode() for each in design.characteristics
    ]
    write_atomically(
        path, msgspec.json.encode(_Stored(characteristics, design.at, design.form, design.path))
    )


def forget_design(path: Path) -> None:
    """Delete the unsaved design. If that fails, it is merely offered again."""
    with suppress(OSError):
        path.unlink()


def kept_design(path: Path) -> UnsavedDesign:
    """Read the unsaved design. Raises `InputError` if the file cannot be used."""
    try:
        stored = msgspec.json.decode(read_bytes(path, _MAX_BYTES), type=_Stored)
        parts = [decode_part(each.encode(), path.name) for each in stored.checks]
        at = range(len(parts)).index(stored.at)
        characteristics = tuple(part.characteristics[0] for part in parts)
        return UnsavedDesign(parts[at].header, characteristics, at, stored.form, stored.path)
    except (msgspec.DecodeError, ValueError) as error:
        raise InputError(
            tr("The design that was not saved last time cannot be recovered: {cause}").format(
                cause=error
            )
        ) from error
