"""What saving a plan over another file would mean for its revision and its approval."""

from dataclasses import replace
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.changes import Change, changes_between
from asplan_gui.core.model.header import FIRST_REVISION, Approval, Header, next_revision
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import open_part
from asplan_gui.files.revisions import kept_revisions, save_with_revisions
from asplan_gui.records.events import Role, Signature, now
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import tr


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


def header_as_new_plan(part: Part, other: Part) -> Header:
    """The header of a plan that is made from another part's. It inherits no revision."""
    is_inherited = part.header.revision == other.header.revision
    revision = FIRST_REVISION if is_inherited else part.header.revision
    return Header(part.name, revision, receiving=part.header.receiving)


def unused_revision(draft: Part, path: Path) -> str:
    """The draft's revision, or the next one that no approved plan has."""
    earlier = [*kept_revisions(draft, path), *filter(None, [part_in(path)])]
    taken = {
        each.header.revision
        for each in earlier
        if each.header.approver and each.header.is_of_same_part(draft.header)
    }
    revision = draft.header.revision
    while revision in taken:
        revision = next_revision(revision)
    return revision


def save_from_outside(part: Part, path: Path) -> list[str]:
    """Save as a command was told to, with a warning if the bench will not see what was meant."""
    kept = [*kept_revisions(part, path), *filter(None, [part_in(path)])]
    header = save_with_revisions(part, path).header
    if header.is_draft:
        text = tr(
            "{name} is now a draft. The bench keeps the approved plan until 'asplan approve'."
        )
        return [text.format(name=path.name)]
    if header.approver and any(old.header.approver and unissued_changes(old, part) for old in kept):
        text = tr("Revision {revision} was approved before, with other limits or constants.")
        return [text.format(revision=header.revision)]
    return []


def check_can_approve(part: Part) -> None:
    """Refuse a plan that could not be told from another, or could not judge a lot."""
    if not part.check_can_judge().name:
        raise InputError(tr("Give the part a name before you approve its plan."), "part")


def approved(part: Part, signature: Signature) -> Part:
    """The part, as this person approves it now."""
    check_can_approve(part)
    return replace(part, header=approved_header(part.header, signature.person, signature))


def approved_header(header: Header, approver: str, signature: Signature | None) -> Header:
    """Every approval is made here. With people on, it takes an engineer's signature."""
    with Logbook(only_reads=True) as logbook:
        logbook.register().check(signature, Role.ENGINEER)
    return header.approved(approver, Approval(now(), signature.reason if signature else ""))


def approve_file(path: Path, signature: Signature) -> Part:
    """Approve the plan in a file. A draft never takes the revision of an approved plan."""
    part = open_part(path)
    if not part.header.approver:
        part = replace(part, header=replace(part.header, revision=unused_revision(part, path)))
    save_with_revisions(part := approved(part, signature), path)
    return part
