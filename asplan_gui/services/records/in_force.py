"""The one place that decides which plan a part's next lot is judged by."""

from pathlib import Path
from typing import NamedTuple

from asplan_gui.core.inspection.queries import DRAFT, Query, QueryKind
from asplan_gui.core.model.changes import changes_between
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import open_part
from asplan_gui.files.revisions import kept_revisions
from asplan_gui.services.records.logbook import Logbook


class InForce(NamedTuple):
    """The plan, and a query that holds each lot if another one may be meant instead."""

    part: Part
    doubt: Query | None = None


def plan_in_force(path: Path, logbook: Logbook) -> InForce:
    """The plant's published plan if there is one, else the last approved one, else the file's."""
    part = _approved(open_part(path), path)
    published = _published(part, logbook)
    if not published:
        return InForce(
            part, Query(QueryKind.PLAN_CHANGED, text=DRAFT) if part.header.is_draft else None
        )
    standing = published[-1]
    is_superseded = (
        part in published or part.header.is_draft or part.header.is_before(standing.header)
    )
    if is_superseded or not changes_between(part, standing):
        return InForce(standing)
    # The file may be a later revision that nobody has published, or a stray copy.
    return InForce(standing, _differs(standing, part))


def doubt_about(part: Part, path: Path, logbook: Logbook) -> Query | None:
    """The query for a lot that is judged by this very file, if another revision is in force."""
    in_force = plan_in_force(path, logbook)
    is_same = in_force.part.header.revision == part.header.revision and not changes_between(
        in_force.part, part
    )
    return in_force.doubt if is_same else _differs(part, in_force.part)


def _approved(part: Part, path: Path) -> Part:
    if not (kept := kept_revisions(part, path)):
        return part
    # An approved file that is not among the kept ones has come from elsewhere.
    is_newer = (
        part.header.approver and part not in kept and not part.header.is_before(kept[-1].header)
    )
    return part if is_newer else kept[-1]


def _published(part: Part, logbook: Logbook) -> list[Part]:
    if not (logbook.path.exists() and logbook.has_joined_a_plant()):
        return []
    with logbook.exchange() as ours:
        return ours.publications_of(part)


def _differs(used: Part, other: Part) -> Query:
    return Query(
        QueryKind.PLAN_CHANGED, text=other.header.revision, changes=changes_between(other, used)
    )
