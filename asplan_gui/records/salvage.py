"""Records out of a damaged file. Rows are known by their shape, since its schema may be lost."""

import json
import re
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from asplan_gui.core import progress
from asplan_gui.core.errors import ASPlanError
from asplan_gui.records import schema
from asplan_gui.records.branches import UNKNOWN_PARENT
from asplan_gui.records.digests import EVENT_COLUMNS, digest_of, insert_events
from asplan_gui.records.pages import Value, rows_in
from asplan_gui.records.register import id_of
from asplan_gui.records.rows import UNSOUND, loss_row
from asplan_gui.records.store import fetch, plan_id_of

_PLAN_ID = re.compile("[0-9a-f]{64}")
_UUID = re.compile("[0-9a-f-]{36}")
# The last two hold what the indexes say there should be, which is how a loss is found.
_SCRATCH = """
    CREATE TEMP TABLE first_events (lot_id, number, id, at, kind, person, reason, position, typed,
        value, data, PRIMARY KEY (lot_id, number));
    CREATE TEMP TABLE numbered (lot_id, number, PRIMARY KEY (lot_id, number));
    CREATE TEMP TABLE listed (lot_id, lot, part, characteristic, status, readings);
    CREATE INDEX listed_by_lot ON listed (lot_id);"""
_COMPLETE = f"""
    INSERT OR IGNORE INTO events ({EVENT_COLUMNS})
    SELECT own.*, CASE WHEN own.number THEN coalesce((
        SELECT id FROM first_events WHERE lot_id = own.lot_id AND number = own.number - 1
    ), '{UNKNOWN_PARENT}') END, '', 0, '' FROM first_events AS own ORDER BY lot_id, number;
    DROP TRIGGER events_no_update;
    UPDATE events SET digest = digest_of({EVENT_COLUMNS}) WHERE digest IS NULL;
    -- Where a part has had only one plan, its lots can have had no other.
    INSERT OR IGNORE INTO lots SELECT lot_id, min(id), 0 FROM listed
        JOIN plans USING (part, characteristic)
        WHERE NOT EXISTS (SELECT 1 FROM lots WHERE plan_id NOT IN (SELECT id FROM plans))
        GROUP BY lot_id HAVING min(id) = max(id);"""
_EVERY_LOT = """SELECT id FROM lots UNION SELECT lot_id FROM events
    UNION SELECT lot_id FROM listed UNION SELECT lot_id FROM numbered"""


def salvage(damaged: Path, target: Path) -> dict[str, str]:
    """Write every row that can be read to `target`, which is fit to be merged and nothing else.

    Returns the lots that lost rows, as a map from id to lot number (or to the id, if that is lost).
    """
    with closing(sqlite3.connect(target)) as scratch:
        schema.migrate(scratch)
        scratch.executescript(_SCRATCH)
        with progress.part(0, 0.5):
            for rowid, values in rows_in(damaged):
                with suppress(sqlite3.IntegrityError):
                    _keep(scratch, rowid, values)
        scratch.executescript(_COMPLETE)
        lots = [lot_id for (lot_id,) in scratch.execute(_EVERY_LOT)]
        lacking = {}
        for done, lot_id in enumerate(lots):
            progress.report(0.5 + 0.5 * done / len(lots))
            if not _is_whole(scratch, lot_id):
                lacking[lot_id] = _name(scratch, lot_id)
        scratch.commit()
        return lacking


def _keep(scratch: sqlite3.Connection, rowid: int | None, values: list[Value]) -> None:
    def put(table: str, *row: Value) -> None:
        scratch.execute(f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(row))})", row)

    def has(at: int, pattern: re.Pattern[str]) -> bool:
        return at < len(values) and pattern.fullmatch(str(values[at])) is not None

    count, of_table = len(values), rowid is not None
    if of_table and count == 17:
        if digest_of(*values[:15]) == values[16]:
            put("events", *values[:15], rowid, values[16])
    elif of_table and count in (11, 13, 19) and has(1, _UUID):
        put("listed", *(values[at] for at in (1, 2, 4, 5, 8, 9)))
    elif of_table and count == 4 and plan_id_of(str(values[3])) == values[0]:
        put("plans", *values)
    elif of_table and count == 7 and id_of(values[1:]) == values[0]:
        put("register", *values)
    elif of_table and count == 7 and has(2, _PLAN_ID):
        put("publications", rowid, *values[1:])
    elif of_table or not has(0, _UUID):
        return
    elif count == 11:
        put("first_events", *values)
    elif count in (2, 3) and has(1, _PLAN_ID):
        put("lots", *[*values, 0][:3])
    elif count == 3 and isinstance(values[1], int):
        put("numbered", *values[:2])


def _is_whole(scratch: sqlite3.Connection, lot_id: str) -> bool:
    """Whether the lot was salvaged whole. If its last events are missing, add a `loss` event."""
    last, expected = scratch.execute(
        "SELECT (SELECT max(number) FROM events WHERE lot_id = ?1 AND typeof(number) = 'integer'),"
        "(SELECT max(number) FROM numbered WHERE lot_id = ?1)",
        [lot_id],
    ).fetchone()
    record, summed = None, None
    with suppress(*UNSOUND, ASPlanError):
        record = fetch(scratch, lot_id)
        summed = record and (record.status.value, len(record.entries))
    listed = scratch.execute("SELECT status, readings FROM listed WHERE lot_id = ?", [lot_id])
    # A free page may hold an outdated copy of the lot's line, so any one that agrees will do.
    agrees = not (lines := listed.fetchall()) or summed in lines
    if last is not None and record is not None and not agrees and not record.branches.loose:
        expected = max(expected or 0, last + 1)
    if expected is not None and (last is None or expected > last):
        insert_events(scratch, [loss_row(lot_id, expected)], if_new=True)
        return False
    return record is not None and not record.branches.loose


def _name(scratch: sqlite3.Connection, lot_id: str) -> str:
    if row := scratch.execute("SELECT lot FROM listed WHERE lot_id = ?", [lot_id]).fetchone():
        return str(row[0])
    query = "SELECT data FROM events WHERE lot_id = ? AND kind = 'details' ORDER BY number DESC"
    with suppress(*UNSOUND):
        return str(json.loads(scratch.execute(query, [lot_id]).fetchone()[0])["lot"])
    return lot_id
