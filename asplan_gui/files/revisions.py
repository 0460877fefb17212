"""Every approved revision of a plan is kept, in a folder beside its file."""

import re
from contextlib import suppress
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import SUFFIX, open_part, save_plan
from asplan_gui.system.disk import safe_name

FOLDER = "revisions"


def save_with_revisions(part: Part, path: Path) -> None:
    """Write the plan file, and keep a copy of any approved plan that it replaces or holds."""
    old = None
    with suppress(InputError):
        old = open_part(path)
    if old is not None and old.header.approver and old not in kept_revisions(old, path):
        _keep(old, path)
    save_plan(part, path)
    if part.header.approval is not None and not _is_kept(part, path):
        _keep(part, path)


def kept_revisions(part: Part, path: Path) -> list[Part]:
    """The approved revisions of the part whose file this is, in the order of their approval."""
    found = []
    for _, file in _numbered(part, path):
        with suppress(InputError):
            kept = open_part(file)
            found += [kept] if kept.header.approver and kept.is_version_of(part) else []
    return found


def _is_kept(part: Part, path: Path) -> bool:
    kept = kept_revisions(part, path)
    # An earlier approval that is saved again must not come back into force.
    return any(each == part and each.header.approval == part.header.approval for each in kept)


def _keep(part: Part, path: Path) -> None:
    if not part.name:
        return
    number = max((number for number, _ in _numbered(part, path)), default=0) + 1
    name = f"{_stem(part.name)} ({number}) revision {safe_name(part.header.revision)[:30]}{SUFFIX}"
    with suppress(OSError):
        _folder(path).mkdir(exist_ok=True)
    save_plan(part, _folder(path) / name)


def _numbered(part: Part, path: Path) -> list[tuple[int, Path]]:
    """The numbers count approvals, since clocks and revisions' names may be in any order."""
    stems = "|".join(re.escape(_stem(name)) for name in part.header.every_name)
    try:
        files = list(_folder(path).iterdir())
    except OSError:
        return []
    named = ((re.match(rf"(?:{stems}) \(([0-9]+)\) ", file.name), file) for file in files)
    return sorted((int(found[1]), file) for found, file in named if found)


def _folder(path: Path) -> Path:
    return path.parent if path.parent.name == FOLDER else path.parent / FOLDER


def _stem(name: str) -> str:
    return safe_name(name)[:60]
