"""A part keeps one history when it is renamed, or gains a second characteristic."""

import json
import sqlite3

from asplan_gui.core.model.header import Header
from asplan_gui.records.listing import Subject

_KEY = '"former_names":'
_AMONG = "IN (SELECT value FROM json_each(?))"
# The renames are looked for anew only once there is another plan, since that reads every one.
_known: dict[object, dict[str, str]] = {}


def names_of(connection: sqlite3.Connection, header: Header) -> list[str]:
    """Every name that this part has had or has now, at any station."""
    current = _current_names(connection)
    ours = {current.get(name, name) for name in header.every_name}
    return sorted(header.every_name | ours | {old for old, new in current.items() if new in ours})


def current_subject(connection: sqlite3.Connection, subject: Subject) -> Subject:
    """What the lots of a part and characteristic are listed under today."""
    part, characteristic = subject
    is_joined = part and characteristic and characteristic in _joined(connection, part)
    return _current_names(connection).get(part, part), "" if is_joined else characteristic


def subjects_like(connection: sqlite3.Connection, subject: Subject) -> list[Subject]:
    """Every subject under which lots of this one's history were recorded."""
    part, characteristic = current_subject(connection, subject)
    characteristics = (
        [characteristic] if characteristic or not part else ["", *_joined(connection, part)]
    )
    query = f"""SELECT DISTINCT part, characteristic FROM plans
        WHERE part {_AMONG} AND characteristic {_AMONG}"""
    names = [json.dumps(each) for each in (names_of(connection, Header(part)), characteristics)]
    return connection.execute(query, names).fetchall() or [subject]


def _joined(connection: sqlite3.Connection, part: str) -> list[str]:
    """The characteristics that a plan for the whole part has had."""
    query = f"""SELECT DISTINCT json_extract(value, '$.characteristic')
        FROM plans, json_each(file, '$.checks') WHERE part {_AMONG} AND characteristic = ''"""
    return [
        name
        for (name,) in connection.execute(query, [json.dumps(names_of(connection, Header(part)))])
    ]


def _current_names(connection: sqlite3.Connection) -> dict[str, str]:
    """The name now, for each former one. The longest chain of names is the latest."""
    last = connection.execute("SELECT rowid, id FROM plans ORDER BY rowid DESC LIMIT 1").fetchone()
    key = last, connection.execute("PRAGMA database_list").fetchone()
    if (current := _known.get(key)) is None:
        query = """SELECT DISTINCT json_extract(file, '$.former_names'), part FROM plans
            WHERE instr(file, ?)"""
        chains = ([*json.loads(former), name] for former, name in connection.execute(query, [_KEY]))
        in_order = sorted(chains, key=lambda chain: (len(chain), chain))
        current = {name: chain[-1] for chain in in_order for name in chain}
        _known.clear()
        _known[key] = current
    return current
