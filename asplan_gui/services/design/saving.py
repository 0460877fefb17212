"""What saving a plan over another file would mean for its revision and its approval."""

from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.changes import Change, changes_between
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import open_part


def part_in(path: Path) -> Part | None:
    """The plan that saving to this file would replace, if it holds one."""
    try:
        return open_part(path)
    except InputError:
        return None


def is_another_part(old: Part, part: Part) -> bool:
    """Whether the old plan belongs to a different part."""
    return bool(old.name) and not part.covers(old.subject)


def unissued_changes(old: Part, part: Part) -> tuple[Change, ...]:
    """How the part differs from the old plan, if both claim to be the same revision."""
    is_same = part.covers(old.subject) and old.header.revision == part.header.revision
    return changes_between(old, part) if is_same else ()
