"""Every approved revision of a plan file is kept, in a folder beside it."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import SUFFIX, open_part, save_plan
from asplan_gui.system.disk import safe_name

FOLDER = "revisions"
_KEPT = re.compile(r"(.*) \(([0-9]+)\) revision .*")


def save_with_revisions(part: Part, path: Path) -> Part:
    """Write the plan file, and keep a copy of any approved plan that it replaces or holds.

    Returns the part as written, which is a draft if it replaces an approved plan unapproved.
    """
    with suppress(InputError):
        # An earlier release's file has an approver, and was never copied.
        if (old := open_part(path)).header.approver and not _kept_files(path):
            _keep(old, path)
    kept = kept_revisions(part, path)
    if kept and not part.header.approver:
        part = replace(part, header=replace(part.header, is_draft=True))
    save_plan(part, path)
    # An earlier approval that is merely saved again must not come back into force.
    approvals = [each.header.approval for each in kept]
    if part.header.approval is not None and part.header.approval not in approvals:
        _keep(part, path)
    return part


def kept_revisions(part: Part, path: Path) -> list[Part]:
    """The file's approved revisions of this part that can be read, in the order of approval."""
    found = filter(None, (_approved_in(file) for _, file in _kept_files(path)))
    return [each for each in found if each.header.is_of_same_part(part.header)]


def has_lost_last_revision(path: Path) -> bool:
    """Whether the copy of the last approved revision is damaged, or was changed by hand."""
    return any(_approved_in(file) is None for _, file in _kept_files(path)[-1:])


def _approved_in(file: Path) -> Part | None:
    with suppress(InputError):
        part = open_part(file)
        return part if part.header.approver else None
    return None


def _keep(part: Part, path: Path) -> None:
    if not part.name:
        return
    (folder, stem), number = _place(path), max(dict(_kept_files(path)), default=0) + 1
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
    save_plan(
        part, folder / f"{stem} ({number}) revision {safe_name(part.header.revision)[:30]}{SUFFIX}"
    )


def _kept_files(path: Path) -> list[tuple[int, Path]]:
    """The numbers count approvals, since clocks and revisions' names may be in any order."""
    folder, stem = _place(path)
    try:
        named = [
            (_KEPT.fullmatch(file.stem), file) for file in folder.iterdir() if file.suffix == SUFFIX
        ]
    except OSError:
        return []
    return sorted(
        (int(found[2]), file)
        for found, file in named
        if found and found[1].casefold() == stem.casefold()
    )


def _place(path: Path) -> tuple[Path, str]:
    """The folder of a file's revisions, and how their names begin. A kept copy has its file's."""
    if path.parent.name == FOLDER and (kept := _KEPT.fullmatch(path.stem)):
        return path.parent, kept[1]
    return path.parent / FOLDER, path.stem
