"""What a part's earlier lots say about a new one."""

import json
import sqlite3
from contextlib import closing
from decimal import Decimal

from asplan_gui.core.inspection.levels import Level, level_of
from asplan_gui.core.inspection.queries import Precedent, QueryKind, ordinary_readings
from asplan_gui.core.model.plan import Plan
from asplan_gui.records import event_data, index
from asplan_gui.records.database import Database
from asplan_gui.records.events import Status
from asplan_gui.records.listing import PAGE
from asplan_gui.records.store import fetch, stored_plan

_LOTS_COMPARED = 20
_OF_THE_PART = """lot_index JOIN lots ON lots.id = lot_index.lot_id JOIN plans ON plans.id = plan_id
    WHERE lot_index.part = :part AND lot_index.characteristic = :characteristic
    AND lot_index.lot_id != :lot AND +status != 'void'"""
_EARLIER = f"""SELECT lots.id, file, status, (
        SELECT json_array(position, data) FROM events WHERE lot_id = lots.id AND kind = 'verdict'
        ORDER BY number DESC LIMIT 1
    ), EXISTS (SELECT 1 FROM events WHERE lot_id = lots.id AND kind = 'plan_confirmed'),
    EXISTS (SELECT 1 FROM events WHERE lot_id = lots.id AND kind = 'confirmation')
    FROM {_OF_THE_PART} ORDER BY began DESC LIMIT :most"""
_CONFIRMED = f"""SELECT file, data FROM events INDEXED BY confirmed_levels CROSS JOIN {_OF_THE_PART}
    AND kind = 'level_confirmed' AND events.lot_id = lot_index.lot_id"""


def precedent_for(database: Database, plan: Plan, lot_number: str, lot_id: str) -> Precedent:
    """From every record but `lot_id` and those that are void."""
    part, characteristic = subject = plan.specification.subject
    values = {"part": part, "characteristic": characteristic, "lot": lot_id, "most": PAGE}
    levels: list[Level] = []
    last_plan = None
    with database.reading() as connection:
        with closing(connection.execute(_EARLIER, values)) as earlier:
            for other, file, status, verdict, plan_confirmed, has_outlier in earlier:
                n, data = json.loads(verdict or "[0, null]")
                kinds = {query.kind for query in (data and event_data.unanswered_in(data)) or ()}
                # A plan or a level that nobody answered for must not become the usual one.
                if plan_confirmed or (data and QueryKind.PLAN_CHANGED not in kinds):
                    last_plan = last_plan or stored_plan(file)
                doubted = kinds - {QueryKind.PLAN_CHANGED, QueryKind.REJECTED_BEFORE}
                stands = status != Status.HELD and not Status(status).is_unsettled
                if data and stands and not doubted and _compares(plan, file):
                    levels.append(_level(connection, other, n, data, has_outlier))
                if len(levels) == _LOTS_COMPARED:
                    break
        confirmed = tuple(
            event_data.level_in(data)
            for file, data in connection.execute(_CONFIRMED, values).fetchall()
            if _compares(plan, file)
        )
    rejections = tuple(
        other.id
        for other in index.with_number(database, lot_number)
        if other.id != lot_id
        and other.status is Status.REJECT
        and (other.part, other.characteristic) == subject
    )
    return Precedent(tuple(levels), confirmed, last_plan, rejections)


def _compares(plan: Plan, file: str) -> bool:
    """Whether readings under the two plans are of one thing. Without a name, only limits say."""
    ours, theirs = plan.specification, stored_plan(file).specification
    return ours.unit == theirs.unit and (bool(ours.part) or ours.limits == theirs.limits)


def _level(
    connection: sqlite3.Connection, lot_id: str, n: int, data: str, has_outlier: bool
) -> Level:
    """One wild reading says nothing of where the part lies. Version 1 may have judged with any."""
    figures = json.loads(data)
    if (has_outlier or "unanswered" not in figures) and (record := fetch(connection, lot_id)):
        return level_of(
            ordinary_readings(
                record.plan.specification, record.values[:n] or [Decimal(figures["mean"])]
            )
        )
    return Level(float(figures["mean"]), float(figures["s"]), n)
