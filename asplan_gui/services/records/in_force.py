"""The one place that decides which plan a part's next lot is judged by.

Another plan takes a file's place unasked only if the file is plainly superseded. Where that is
unclear, the lot is held.
"""

from pathlib import Path
from typing import NamedTuple

from asplan_gui.core.inspection.queries import DRAFT, Query, QueryKind
from asplan_gui.core.model.changes import changes_between
from asplan_gui.core.model.part import Part, renamed
from asplan_gui.files.plan_file import open_part
from asplan_gui.files.revisions import has_lost_last_revision, kept_revisions
from asplan_gui.services.records.logbook import Logbook

_NO_APPROVED_PLAN = Query(QueryKind.PLAN_CHANGED, text=DRAFT)


class InForce(NamedTuple):
    """The plan, and a query that holds each lot if another one may be meant instead."""

    part: Part
    doubt: Query | None = None


def plan_in_force(path: Path, logbook: Logbook) -> InForce:
    """The plant's published plan if there is one, else the last approved one, else the file's."""
    part, doubt = _approved(open_part(path), path)
    published = _published(part, logbook)
    versions = [each for each in published if each.is_version_of(part)]
    if versions:
        standing = versions[-1]
        is_superseded = (
            part in versions or part.header.is_draft or part.header.is_before(standing.header)
        )
        # Otherwise the file may be a later revision that nobody has published, or a stray copy.
        doubt = None if is_superseded else _if_different(standing, part)
        since = max(at for at, each in enumerate(published) if each is standing) + 1
        part, published = standing, published[since:]
    # A plan for one of several characteristics cannot stand in for the whole part's.
    for later in (each for each in published if part.has_several and part.is_version_of(each)):
        own = [
            plan
            for plan in part.characteristics
            if renamed(plan, "") == renamed(later.characteristics[0], "")
        ]
        doubt = doubt if own else Query(QueryKind.PLAN_CHANGED, text=later.header.revision)
    return InForce(part, doubt)


def doubt_about(part: Part, path: Path, logbook: Logbook) -> Query | None:
    """The query for a lot that is judged by this very file, if another revision is in force."""
    in_force, doubt = plan_in_force(path, logbook)
    if in_force.header.revision != part.header.revision or changes_between(in_force, part):
        return _differs(part, in_force)
    return doubt


def _approved(part: Part, path: Path) -> InForce:
    kept, header = kept_revisions(part, path), part.header
    is_earlier = any(each == part and each.header.approval == header.approval for each in kept[:-1])
    if header.approval and not is_earlier:
        return InForce(part)
    if has_lost_last_revision(path) or (header.is_draft and not kept):
        return InForce(kept[-1] if kept else part, _NO_APPROVED_PLAN)
    if not kept:
        return InForce(part)
    # An approver without an approval is an earlier release's, or the approval was deleted.
    is_unexplained = header.approver and part not in kept
    return InForce(kept[-1], _if_different(kept[-1], part) if is_unexplained else None)


def _published(part: Part, logbook: Logbook) -> list[Part]:
    if not (logbook.path.exists() and logbook.has_joined_a_plant()):
        return []
    with logbook.exchange() as ours:
        return ours.publications_of(part)


def _if_different(used: Part, other: Part) -> Query | None:
    return _differs(used, other) if changes_between(other, used) else None


def _differs(used: Part, other: Part) -> Query:
    return Query(
        QueryKind.PLAN_CHANGED, text=other.header.revision, changes=changes_between(other, used)
    )
