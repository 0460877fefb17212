"""A lot's events form a tree, since two stations may carry one lot on differently."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from asplan_gui.records.events import Event, Kind

History = tuple[Event, ...]
# Version 1 stored no parent ids, so after a gap in such a file the parent is found by its number.
UNKNOWN_PARENT = "unknown"


class Link(NamedTuple):
    """An event, its place in its history, and the id of the one before it."""

    event: Event
    number: int
    parent: str | None


@dataclass(frozen=True)
class Branches:
    """A lot's events that are outside the history on show.

    `rivals` are histories that await a settlement, and `set_aside` those that lost one. `loose`
    events follow a missing event. `count` is the number of stored events that are not on show.
    """

    rivals: tuple[History, ...] = ()
    set_aside: tuple[History, ...] = ()
    loose: tuple[Event, ...] = ()
    count: int = 0


def histories_of(links: Sequence[Link]) -> tuple[History, Branches]:
    """The history to show, which is the same at every station. `links` are in order of number."""
    linked: dict[str | None, Link] = {}
    # After each event, how many readings each characteristic has.
    readings: dict[str | None, dict[int, int]] = {None: {}}
    loose = []
    for link in links:
        if link.parent == UNKNOWN_PARENT:
            earlier = (name for name, each in linked.items() if each.number == link.number - 1)
            link = link._replace(parent=next(earlier, UNKNOWN_PARENT))
        before = linked.get(link.parent)
        follows = before.number + 1 == link.number if before else link[1:] == (0, None)
        counts, characteristic = readings[link.parent] if follows else {}, link.event.characteristic
        count = _readings_after(link.event, counts.get(characteristic, 0)) if follows else None
        if count is None:
            loose.append(link)
        else:
            linked[link.event.id], readings[link.event.id] = link, counts | {characteristic: count}
    parents = {link.parent for link in linked.values()}
    ends = [link for name, link in linked.items() if name not in parents]
    ends.sort(key=lambda link: (-link.number, link.event.id))
    if not ends:
        return (), Branches()
    settlements = (link.event for link in linked.values() if link.event.kind is Kind.SETTLEMENT)
    settled = {name for event in settlements for name in json.loads(event.data)}
    live = [end for end in ends if end.event.id not in settled] or ends
    shown, *rivals = (_history(end, linked) for end in live)
    # A loss is made good when a backup or the plant brings the event back.
    gaps = (
        link.event
        for link in loose
        if link.event.id not in settled
        and not (link.event.kind is Kind.LOSS and link.number <= ends[0].number)
    )
    aside = tuple(_history(end, linked) for end in ends if end not in live)
    return shown, Branches(tuple(rivals), aside, tuple(gaps), len(links) - len(shown))


def _history(end: Link, linked: dict[str | None, Link]) -> History:
    links = [end]
    while links[-1].parent is not None:
        links.append(linked[links[-1].parent])
    return tuple(link.event for link in reversed(links))


def _readings_after(event: Event, count: int) -> int | None:
    """How many readings count after the event, or None if it cannot follow that many."""
    at = event.position or 0
    if event.kind is Kind.READING:
        return count + event.items if at == count else None
    if event.kind is Kind.WITHDRAWAL:
        return min(at, count)
    if event.kind in (Kind.CORRECTION, Kind.CONFIRMATION):
        return count if at + event.items <= count else None
    if event.kind is Kind.VERDICT:
        return count if at <= count else None
    return None if event.kind is Kind.LOSS else count
