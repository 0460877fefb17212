"""A plan's approval and its revisions, in words."""

from collections.abc import Sequence

from asplan_gui.core.model.changes import changes_between
from asplan_gui.core.model.header import Header
from asplan_gui.core.model.part import Part
from asplan_gui.text.language import sentences, tr
from asplan_gui.text.queries import changes_text


def approval_line(header: Header) -> str:
    """Who approved the plan, when and why, or that it is a draft. Empty if nobody ever has."""
    if header.is_draft:
        return tr("Draft. The bench keeps the approved revision.")
    if not header.approver:
        return ""
    if (approval := header.approval) is None:
        return tr("Approved by {approver}.").format(approver=header.approver)
    text = tr("Approved by {approver} on {date}.").format(
        approver=header.approver, date=approval.at[:10]
    )
    return sentences(text, approval.reason)


def revision_rows(revisions: Sequence[Part]) -> list[list[str]]:
    """Headings, then each revision with how it differs from the one before, newest first."""
    rows = []
    for before, part in zip([None, *revisions], revisions, strict=False):
        header, approval = part.header, part.header.approval
        changes = "" if before is None else _differences(before, part)
        when, why = (approval.at[:10], approval.reason) if approval else ("", "")
        rows.append([header.revision, header.approver or tr("not approved"), when, why, changes])
    headings = [tr("Revision"), tr("Approved by"), tr("Date"), tr("Reason"), tr("Changes")]
    return [headings, *reversed(rows)]


def _differences(old: Part, new: Part) -> str:
    found = [changes_text([change]) for change in changes_between(old, new)]
    if old.name != new.name:
        found.insert(0, tr("renamed from {name}").format(name=old.name))
    before = {each.specification.characteristic: each.specification for each in old.characteristics}
    found += [
        tr("{name} has another name in the machine's files").format(name=name or new.name)
        for name, each in zip(new.names, new.characteristics, strict=True)
        if name in before and before[name].machine_name != each.specification.machine_name
    ]
    return "; ".join(found) or tr("The limits and constants are the same.")
