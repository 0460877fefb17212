"""What saving a plan over another file would mean for its revision and its approval."""

from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.changes import Change, changes_between
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.specification import FIRST_REVISION, next_revision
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
    is_same = part.covers(old.subject) and old.issue.revision == part.issue.revision
    return changes_between(old, part) if is_same else ()


def issue_as_new_plan(part: Part, other: Part) -> tuple[str, str]:
    """The revision and the approver of a plan made from another part's. It inherits neither."""
    ours, theirs = part.issue, other.issue
    return (
        FIRST_REVISION if ours.revision == theirs.revision else ours.revision,
        "" if ours.approver == theirs.approver else ours.approver,
    )


def next_issue(part: Part) -> tuple[str, str]:
    """The next revision, and a blank approver."""
    return next_revision(part.issue.revision), ""
