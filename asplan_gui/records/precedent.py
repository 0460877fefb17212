"""What a part's earlier lots say about a new one."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from heapq import merge
from itertools import islice, product
from typing import NamedTuple

from asplan_gui.core.inspection.levels import Level, level_of
from asplan_gui.core.inspection.queries import Background, Precedent, QueryKind, ordinary_readings
from asplan_gui.core.model.part import Part, name_key
from asplan_gui.core.schemes.switching import LOTS_THAT_MATTER, Outcome, Reason, Switch
from asplan_gui.records import event_data, index
from asplan_gui.records.database import Database
from asplan_gui.records.events import Kind, Status
from asplan_gui.records.lineage import names_of
from asplan_gui.records.listing import PAGE
from asplan_gui.records.record import Record
from asplan_gui.records.store import fetch, has_old_plant, stored_part

_LOTS_COMPARED = 20
_OF_A_SUBJECT = """SELECT began, lot_id, lot, supplier, status, plan_id, time, readings
    FROM lot_index JOIN lots ON lots.id = lot_id
    WHERE part = ? AND characteristic = ? AND lot_id != ? AND +status != 'void'
    ORDER BY began DESC"""
_OF_A_LOT = """SELECT kind, check_number, position, data FROM events WHERE lot_id = ?
    AND kind IN ('verdict', 'confirmation', 'plan_confirmed', 'severity', 'retest')
    ORDER BY number"""
_CONFIRMED = """SELECT file, check_number, data FROM events INDEXED BY confirmed_levels
    CROSS JOIN lot_index JOIN lots ON lots.id = lot_index.lot_id JOIN plans ON plans.id = plan_id
    WHERE kind = 'level_confirmed' AND events.lot_id = lot_index.lot_id
    AND lot_index.part = ? AND lot_index.lot_id != ? AND +status != 'void'"""


class EarlierLot(NamedTuple):
    """A row of the index. `time` is in microseconds from 1970."""

    began: int
    id: str
    lot: str
    supplier: str
    status: str
    plan_id: str
    time: int
    readings: int


class LotEvents(NamedTuple):
    """A lot's part, and the last of each kind of event that matters, by kind and characteristic."""

    part: Part
    latest: dict[tuple[str, int], tuple[int, str]]

    @classmethod
    def of(cls, connection: sqlite3.Connection, lot: EarlierLot) -> "LotEvents":
        (file,) = connection.execute(
            "SELECT file FROM plans WHERE id = ?", [lot.plan_id]
        ).fetchone()
        rows = connection.execute(_OF_A_LOT, [lot.id])
        return cls(stored_part(file), {(kind, at): (n, data) for kind, at, n, data in rows})


def background_for(database: Database, part: Part, lot_number: str, lot_id: str) -> Background:
    """The part's earlier levels, last plan and rejections, ignoring `lot_id` and void lots."""
    levels: defaultdict[int, list[Level]] = defaultdict(list)
    confirmed: defaultdict[int, list[Level]] = defaultdict(list)
    last_part, sound = None, 0
    with database.reading() as connection:
        with closing(earlier_lots(connection, part, lot_id)) as lots:
            for lot in islice(lots, PAGE):
                earlier = LotEvents.of(connection, lot)
                if not (part.has_several or part.names[0] in earlier.part.names):
                    continue
                queries = _query_kinds(earlier)
                # A plan or a level with an unanswered query must not become the usual one.
                unasked = any(QueryKind.PLAN_CHANGED in each for each in queries.values())
                if (Kind.PLAN_CONFIRMED, 0) in earlier.latest or (queries and not unasked):
                    last_part = last_part or earlier.part
                found = dict(_levels(connection, lot, earlier, queries))
                for ours, theirs in _alike(part, earlier.part):
                    levels[ours] += [found[theirs]] if theirs in found else []
                if (
                    sound := sound
                    + bool(
                        found or (queries and part.characteristics[0].specification.by_attributes)
                    )
                ) == _LOTS_COMPARED:
                    break
        for file, at, data in connection.execute(_CONFIRMED, [part.name, lot_id]).fetchall():
            for ours, theirs in _alike(part, stored_part(file)):
                confirmed[ours] += [event_data.level_in(data)] * (theirs == at)
    others = [each for each in index.with_number(database, lot_number) if each.id != lot_id]
    with database.reading() as connection:
        names, is_old = names_of(connection, part.header), has_old_plant(connection)
        rejections = tuple(
            other.id
            for other in others
            if other.part in names
            and part.covers((part.name, other.characteristic))
            and rejection_in(connection, other.id, other.status)
        )
    numbers = range(len(part.characteristics))
    precedents = tuple(Precedent(tuple(levels[at]), tuple(confirmed[at])) for at in numbers)
    return Background(precedents, last_part, rejections, rejects_early=not is_old)


class History(NamedTuple):
    """One characteristic's latest outcomes, oldest first, and its severity before those."""

    outcomes: list[Outcome]
    before: Switch | None = None


def histories_for(database: Database, part: Part, supplier: str, lot_id: str) -> dict[int, History]:
    """For each characteristic that follows a standard, the supplier's latest outcomes."""
    histories: dict[int, History] = {}
    with database.reading() as connection, closing(earlier_lots(connection, part, lot_id)) as lots:
        theirs = (lot for lot in lots if name_key(lot.supplier) == name_key(supplier))
        recent, counted = [], 0
        for lot in islice(theirs, PAGE):
            recent.append((lot, LotEvents.of(connection, lot)))
            counted += lot.status in (Status.ACCEPT, Status.REJECT)
            if counted > LOTS_THAT_MATTER:
                break
        is_cut = counted > LOTS_THAT_MATTER or len(recent) == PAGE
        seen: set[tuple[int, str]] = set()
        for lot, earlier in reversed(recent):
            for at, outcome, switch in _outcomes(connection, part, lot, earlier):
                # A lot that comes again is resubmitted, whatever it was found to be before.
                again = (at, name_key(lot.lot)) in seen or (Kind.RETEST, 0) in earlier.latest
                seen |= {(at, name_key(lot.lot))} if outcome.accepted is not None else set()
                history = histories.setdefault(at, History([], switch if is_cut else None))
                history.outcomes.append(replace(outcome, accepted=None) if again else outcome)
    return {at: histories.get(at, History([])) for at in part.standards}


def suppliers_of(database: Database, part: Part) -> list[str]:
    """The suppliers of the part's latest lots."""
    with database.reading() as connection, closing(earlier_lots(connection, part, "")) as lots:
        return list(
            {
                name_key(lot.supplier): lot.supplier for lot in islice(lots, PAGE) if lot.supplier
            }.values()
        )


def earlier_lots(
    connection: sqlite3.Connection, part: Part, lot_id: str
) -> Generator[EarlierLot, None, None]:
    """The part's other lots, newest first, including those planned for one characteristic."""
    names = dict.fromkeys(["", *part.names] if part.name else part.names)
    subjects = product(names_of(connection, part.header), names)
    cursors = [connection.execute(_OF_A_SUBJECT, [*each, lot_id]) for each in subjects]
    try:
        yield from map(EarlierLot._make, merge(*cursors, reverse=True))
    finally:
        for cursor in cursors:
            cursor.close()


def _alike(part: Part, other: Part) -> Iterator[tuple[int, int]]:
    """Pair the characteristics that measure the same thing: by name, or else by limits."""
    theirs = {name_key(name): at for at, name in enumerate(other.names)}
    if other.names == ("",) and part.has_several:
        # The one characteristic had to be named when the second was added.
        theirs = {name_key(part.names[0]): 0}
    for at, characteristic in enumerate(part.characteristics):
        if (there := theirs.get(name_key(part.names[at]))) is not None:
            ours, given = characteristic.specification, other.characteristics[there].specification
            if (ours.unit, ours.family) == (given.unit, given.family) and (
                part.name or ours.limits == given.limits
            ):
                yield at, there


def _query_kinds(earlier: LotEvents) -> dict[int, set[QueryKind]]:
    """The kinds of query that each judged characteristic's verdict was given in spite of."""
    verdicts = (
        (at, data) for (kind, at), (_, data) in earlier.latest.items() if kind == Kind.VERDICT
    )
    return {
        at: {query.kind for query in event_data.unanswered_in(data) or ()} for at, data in verdicts
    }


def _levels(
    connection: sqlite3.Connection,
    lot: EarlierLot,
    earlier: LotEvents,
    queries: dict[int, set[QueryKind]],
) -> Iterator[tuple[int, Level]]:
    """The level of each measured characteristic of an earlier lot, without its wild readings.

    One wild reading says nothing of where the part lies, and a version 1 verdict may include any.
    """
    if lot.status == Status.HELD or Status(lot.status).is_unsettled:
        return
    record = None
    for at, kinds in queries.items():
        n, data = earlier.latest[Kind.VERDICT, at]
        given, figures = earlier.part.characteristics[at].specification, json.loads(data)
        if given.by_attributes or any(not kind.is_of_lot for kind in kinds):
            continue
        if (Kind.CONFIRMATION, at) in earlier.latest or "unanswered" not in figures:
            record = record or fetch(connection, lot.id)
            values = record.characteristics[at].values[:n] if record else ()
            yield at, level_of(ordinary_readings(given, values or [Decimal(figures["mean"])]))
        else:
            yield at, Level(float(figures["mean"]), float(figures["s"]), n)


def rejection_in(connection: sqlite3.Connection, lot_id: str, status: Status) -> Record | None:
    """The history by which the lot counts as rejected, if it does."""
    record = fetch(connection, lot_id) if status is Status.REJECT or status.is_unsettled else None
    return record and record.rejection


def _outcomes(
    connection: sqlite3.Connection, part: Part, lot: EarlierLot, earlier: LotEvents
) -> Iterator[tuple[int, Outcome, Switch | None]]:
    _, data = earlier.latest.get((Kind.SEVERITY, 0), (0, "{}"))
    switches = event_data.switches_in(data)
    # An accepted lot passed on every characteristic. A rejected lot may have unfinished ones.
    record = rejection_in(connection, lot.id, Status(lot.status))
    for ours, theirs in _alike(part, earlier.part):
        now, then = (
            part.characteristics[ours].origin.standard,
            earlier.part.characteristics[theirs].origin.standard,
        )
        if now is None or then is None or now.name != then.name:
            continue
        status = record.characteristics[theirs].status if record else Status(lot.status)
        accepted = {Status.ACCEPT: True, Status.REJECT: False}.get(status)
        verdict = json.loads(earlier.latest.get((Kind.VERDICT, theirs), (0, "{}"))[1])
        switch = switches.get(theirs)
        ordered = switch is not None and switch.reason is Reason.ORDERED_NOW
        yield (
            ours,
            Outcome(lot.lot, then.severity, accepted, bool(verdict.get("marginal")), ordered),
            switch,
        )
