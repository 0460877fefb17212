"""Wrong passwords in a row, which this station counts for each person."""

import json
import time

from asplan_gui.records.database import Database

_FREE_GUESSES, _FIRST_WAIT, _LONGEST_WAIT = 3, 5, 900


def count_guess(database: Database, person: str) -> float:
    """Count a guess as wrong before it is checked, so that ending the program cannot undo that.

    Returns the seconds that are still to be waited, in which case nothing is counted.
    """
    name, now = _mark(person), time.time()
    with database.writing() as connection:
        row = connection.execute("SELECT value FROM marks WHERE name = ?", [name]).fetchone()
        count, at = json.loads(row[0]) if row else (0, now)
        wait = min(_FIRST_WAIT * 2 ** (count - _FREE_GUESSES), _LONGEST_WAIT)
        # A clock that is set back must not make the wait longer than it was.
        left = wait - max(now - at, 0) if count >= _FREE_GUESSES else 0
        value = [count, min(at, now)] if left > 0 else [count + 1, now]
        connection.execute("INSERT OR REPLACE INTO marks VALUES (?, ?)", [name, json.dumps(value)])
    return float(max(left, 0))


def forget_guesses(database: Database, person: str) -> None:
    """The person has given the right password."""
    with database.writing() as connection:
        connection.execute("DELETE FROM marks WHERE name = ?", [_mark(person)])


def _mark(person: str) -> str:
    return f"guesses {person}"
