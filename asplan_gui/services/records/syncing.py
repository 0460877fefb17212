"""Sharing records with the plant. A sync may be repeated or cut off anywhere without harm."""

import hashlib
import time
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import SUFFIX, open_part, save_plan
from asplan_gui.files.station_file import change_settings, load_settings
from asplan_gui.records.errors import SendingError
from asplan_gui.records.events import Role, Signature, now
from asplan_gui.records.plant.address import to_keep
from asplan_gui.records.register import is_of_a_person
from asplan_gui.records.rows import Batch, Place
from asplan_gui.services.records.history import local_time
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.disk import safe_name
from asplan_gui.system.errors import StorageError
from asplan_gui.system.garbage import collecting_seldom
from asplan_gui.text.language import sentences, tr
from asplan_gui.text.plans import part_line

if TYPE_CHECKING:
    from asplan_gui.records.plant.server import Server


_CLOCK_TOLERANCE = timedelta(minutes=5)
_BATCHES_TOGETHER, _SECONDS_TO_GATHER = 30, 1.0


@dataclass(frozen=True)
class SyncResult:
    """The counts of events and of published plans that were new to the other side.

    A change to people, gauges, own details or the letterhead counts as an event.
    """

    sent: int
    fetched: int
    plans: int
    warnings: list[str]


class Publishing(NamedTuple):
    """Which plan stands after a publication, and what the syncs around it did."""

    text: str
    synced: SyncResult


def plant_of(logbook: Logbook) -> str:
    """The address that this station syncs with, or ""."""
    return load_settings(logbook.path.parent).plant


def set_up_plant(url: str, engineers_only: bool | None = None) -> bool:
    """Make the plant's tables, views and roles. False if they were there already."""
    with _connected(url) as server:
        return server.set_up(engineers_only)


def join(logbook: Logbook, url: str) -> None:
    """Sync with this plant from now on, if it answers. With "", sync no more."""
    if url := url.strip() and to_keep(url):
        with _connected(url) as server:
            server.check()
            server.check_encoding()
            # At once, so that no lot is judged by a file that a published plan has superseded.
            _exchange_publications(logbook, server, sends=False)
            _exchange_register(logbook, server, sends=False)
    elif logbook.path.exists():
        with logbook.exchange() as ours:
            ours.note_plant(is_old=False)
    change_settings(logbook.path.parent, plant=url)


def sync(logbook: Logbook, url: str = "") -> SyncResult:
    """Send and fetch until both sides have everything, a batch at a time."""
    url = url or _joined_plant(logbook)
    try:
        return _sync(logbook, url, sends=True)
    except SendingError:
        # What others have found matters at this bench, whatever holds up its own records.
        with suppress(StorageError):
            _sync(logbook, url, sends=False)
        raise


def _sync(logbook: Logbook, url: str, *, sends: bool) -> SyncResult:
    with _connected(url) as server:
        server.check()
        warnings = _clock_warnings(datetime.now(UTC) - server.clock())
        with logbook.exchange() as ours:
            ours.put_in_order()
            marks = ours.marks()
        if not server.has(marks.sent, marks.fetched):
            with logbook.exchange() as ours:
                ours.begin_again()
                marks = ours.marks()
        plans = _exchange_publications(logbook, server, sends=sends)
        if plans:
            write_published(logbook)
        sent, fetched, withheld = _exchange_register(logbook, server, sends=sends)
        warnings += withheld
        place, last = marks.fetched, server.last_sequence()
        while True:
            # Sending comes first each time, so that a long first fetch holds no verdict back.
            sent += _send(logbook, server) if sends else 0
            if not (batches := _next_batches(server, place)):
                break
            with logbook.exchange() as ours, ours.in_bulk(), collecting_seldom():
                for batch in batches:
                    fetched += ours.take(batch).events
                    place, start = batch.end, marks.fetched.sequence
                    progress.report((place.sequence - start) / (max(last, place.sequence) - start))
        # Only now, since a history that is half fetched may have been joined already.
        with logbook.exchange() as ours:
            fetched += (joins := ours.join_histories())
        sent += _send(logbook, server) if sends and joins else 0
    with logbook.exchange() as ours:
        if sends:
            ours.mark(synced_at=now())
        refused = ours.marks().refused
    return SyncResult(sent, fetched, plans, warnings + [_refusal_text(refused)] * bool(refused))


def _next_batches(server: "Server", after: Place) -> list[Batch]:
    """The batches that arrive in a moment. A slow line that breaks then loses little."""
    batches, until = list[Batch](), time.monotonic() + _SECONDS_TO_GATHER
    while len(batches) < _BATCHES_TOGETHER and not (batches and time.monotonic() > until):
        if not (batch := server.fetch(batches[-1].end if batches else after)).events:
            break
        batches.append(batch)
    return batches


def _clock_warnings(ahead: timedelta) -> list[str]:
    if abs(ahead) <= _CLOCK_TOLERANCE:
        return []
    text = tr("A clock is wrong: this PC's says {ours}, and the plant's says {theirs}.")
    ours = datetime.now(UTC)
    return [text.format(ours=local_time(ours), theirs=local_time(ours - ahead))]


def sync_to_issue(logbook: Logbook, *, needs_register: bool = False) -> SyncResult:
    """Sync before publishing a plan or changing people, or refuse if the plant would."""
    result = sync(logbook)
    with _connected(plant_of(logbook)) as server:
        if needs_register and not server.has_register():
            raise StorageError(_no_register())
        if not server.may_issue():
            raise StorageError(
                tr(
                    "The plant's database lets only engineers' PCs publish plans and change "
                    "people. Do this at an engineer's PC."
                )
            )
    return result


def publish(logbook: Logbook, plan: Part, signature: Signature | None = None) -> Publishing:
    """Make this the plan of its part at every station. The plant must be within reach.

    Syncing first puts it after every earlier publication, whatever the clocks say.
    """
    if not (plan.name and all(each.specification.can_judge for each in plan.characteristics)):
        raise InputError(tr("To be published, a plan needs its part's name and a limit."))
    if plan.header.is_draft:
        raise InputError(tr("This plan is a draft. Approve it before you publish it."))
    before = sync_to_issue(logbook)
    logbook.register().check(signature, Role.ENGINEER)
    with logbook.exchange() as ours:
        ours.publish(plan, signature.person if signature else plan.header.approver)
    after = sync(logbook)
    with logbook.exchange() as ours:
        published, current = ours.publications_of(plan), ours.published()
    counts = before.sent + after.sent, before.fetched + after.fetched, before.plans + after.plans
    return Publishing(_what_stands(plan, published, current), SyncResult(*counts, after.warnings))


def _what_stands(plan: Part, published: list[Part], current: list[Part]) -> str:
    *earlier, standing = (each for each in published if each.is_version_of(plan))
    old = earlier[-1].header.revision if earlier else standing.header.revision
    text = tr("Revision {revision} of {part} is in force at each station once that has synced.")
    if standing != plan:
        text = tr(
            "Another station has just published revision {revision} of {part}. That one stands."
        )
    lines = [text.format(revision=standing.header.revision, part=standing.name)]
    if standing == plan and old != plan.header.revision:
        lines.append(tr("It replaces revision {old}.").format(old=old))
    if others := [
        part_line(each)
        for each in current
        if each in published and not standing.is_version_of(each)
    ]:
        lines.append(
            tr("These plans for the part are also still in force: {plans}.").format(
                plans="; ".join(others)
            )
        )
    return sentences(*lines)


def write_published(logbook: Logbook) -> list[Path]:
    """The current plans as files. Each part keeps its file, so its next lot gets a new revision."""
    if not logbook.path.exists():
        return []
    with logbook.exchange() as ours:
        plans = ours.published()
    paths = [_path_for(logbook, plan) for plan in plans]
    for plan, path in zip(plans, paths, strict=True):
        with suppress(InputError):
            if open_part(path) == plan:
                continue
        with suppress(OSError):
            path.parent.mkdir(exist_ok=True)
        save_plan(plan, path)
    return paths


def state_text(logbook: Logbook) -> str:
    """When this station last synced, and how much waits."""
    with logbook.exchange() as ours:
        at, waiting = ours.marks().synced_at, ours.waiting_lots()
    is_today = at and local_time(at, "%F") == local_time(now(), "%F")
    when = local_time(at, "%H:%M" if is_today else "%Y-%m-%d %H:%M") if at else ""
    text = tr("Synced {time}.").format(time=when) if at else tr("Not synced yet.")
    return sentences(text, tr("Lots waiting to be sent: {count}.").format(count=waiting))


def _joined_plant(logbook: Logbook) -> str:
    if not (url := plant_of(logbook)):
        raise InputError(tr("This station shares no records. See 'asplan plant join'."))
    return url


def _connected(url: str) -> AbstractContextManager["Server"]:
    """Connect to the plant. The import is late, so a station on its own never loads psycopg."""
    from asplan_gui.records.plant.server import connected

    return connected(url)


def _send(logbook: Logbook, server: "Server") -> int:
    count = 0
    while True:
        progress.checkpoint()
        with logbook.exchange() as ours:
            batch = ours.unsent()
        if not batch.events:
            return count
        count += server.send(batch)
        with logbook.exchange() as ours:
            ours.mark(sent=batch.end)


def _exchange_publications(logbook: Logbook, server: "Server", *, sends: bool) -> int:
    known, is_old = server.publication_ids(), server.is_old()
    with logbook.exchange() as ours:
        ours.note_plant(is_old=is_old)
        unsent, lacking = ours.publications(known)
    # After the server is restored, an engineer's PC sends what this one may not.
    count = len(unsent.publications) if sends and unsent.publications and server.may_issue() else 0
    if count:
        server.send(unsent)
    if lacking:
        batch = server.publications(lacking)
        with logbook.exchange() as ours:
            count += ours.take(batch).publications
    return count


def _exchange_register(
    logbook: Logbook, server: "Server", *, sends: bool
) -> tuple[int, int, list[str]]:
    """How many changes were sent and fetched, and a warning if the plant will not take some."""
    is_shared = server.has_register()
    known = server.register_ids() if is_shared else set()
    with logbook.exchange() as ours:
        unsent, lacking = ours.register(known)
    rows, warnings, fetched = unsent.register if sends else [], [], 0
    if rows and not is_shared:
        rows, warnings = [], [_no_register()]
    elif any(map(is_of_a_person, rows)) and not server.may_issue():
        rows = [row for row in rows if not is_of_a_person(row)]
        warnings = [tr("This station has people that the plant lacks. Sync an engineer's PC.")]
    if rows:
        server.send(Batch(register=rows))
    if lacking:
        batch = server.register(lacking)
        with logbook.exchange() as ours:
            fetched = ours.take(batch).register
    return len(rows), fetched, warnings


def _no_register() -> str:
    return tr(
        "The plant's database cannot share people, gauges or a letterhead yet. Update ASPlan at "
        "every station, and then run 'asplan plant init' again."
    )


def _path_for(logbook: Logbook, plan: Part) -> Path:
    subject = plan.subject
    tag = hashlib.sha256(repr(subject).encode()).hexdigest()[:8]
    return logbook.path.parent / "published" / f"{safe_name(' '.join(subject))[:50]} {tag}{SUFFIX}"


def _refusal_text(count: int) -> str:
    return tr(
        "Rows of the plant's that are unsound, or need a newer ASPlan, were left out: {count}. "
        "Their lots are missing here, or marked Incomplete."
    ).format(count=count)
