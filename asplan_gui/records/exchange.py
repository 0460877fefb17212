"""A station's side of a sync: how far it has sent and fetched, and what it has published."""

import json
import sqlite3
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace

import msgspec

from asplan_gui import __version__
from asplan_gui.core.model.part import Part
from asplan_gui.records.database import Database
from asplan_gui.records.events import new_id, now, this_station
from asplan_gui.records.index import take_out_displaced, update_index
from asplan_gui.records.joining import joined
from asplan_gui.records.lineage import names_of
from asplan_gui.records.merging import Merged, batch_after, merge, publications_but, register_but
from asplan_gui.records.rows import Batch, Place, PublicationRow, columns_of
from asplan_gui.records.store import (
    append,
    fetch,
    has_old_plant,
    keep_plan,
    rank_after,
    stored_part,
)

_Runs = tuple[tuple[int, Place], ...]


@dataclass(frozen=True)
class Marks:
    """How far syncing has got: `sent` in this station's events, and `fetched` in the plant's.

    `from_plant` are the runs of events beyond `sent` that came from the plant, and need not go
    back: each is the sequence number before it, and its last event. `refused` counts the rows that
    ASPlan `version` could not use.
    """

    sent: Place = field(default_factory=Place)
    fetched: Place = field(default_factory=Place)
    synced_at: str = ""
    refused: int = 0
    version: str = __version__
    from_plant: _Runs = ()


class Exchange:
    """Each method holds the database for a moment only, and never over a wait for the network."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def marks(self) -> Marks:
        """The sync marks, or blank ones if they no longer match the events, as after a repair."""
        with self._database.reading() as connection:
            return _marks(connection)

    def mark(self, **changes: Place | str | int) -> None:
        """Change some of the marks."""
        with self._database.writing() as connection:
            _keep(connection, replace(_marks(connection), **changes))  # type: ignore[arg-type]

    def begin_again(self) -> None:
        """Send and fetch everything, since the plant is another one or was restored."""
        with self._database.writing() as connection:
            _keep(connection, Marks(synced_at=_marks(connection).synced_at))

    def put_in_order(self) -> None:
        """Once only, reorder the lots that an earlier ASPlan placed in the order of arrival."""
        with self._database.reading() as connection:
            if connection.execute("SELECT 1 FROM marks WHERE name = 'ordered'").fetchone():
                return
        with self._database.writing() as connection:
            for lot_id in take_out_displaced(connection):
                if (record := fetch(connection, lot_id)) is not None:
                    update_index(connection, record)
            connection.execute("INSERT OR REPLACE INTO marks VALUES ('ordered', '')")

    def waiting_lots(self) -> int:
        """How many lots have events that the plant may lack."""
        query = """SELECT count(DISTINCT lot_id) FROM events NOT INDEXED
            WHERE sequence > ?"""
        with self._database.reading() as connection:
            return int(connection.execute(query, [_marks(connection).sent.sequence]).fetchone()[0])

    def unsent(self) -> Batch:
        """The next events for the plant."""
        with self._database.reading() as connection:
            marks = _marks(connection)
            up_to = marks.from_plant[0][0] if marks.from_plant else None
            return batch_after(connection, marks.sent.sequence, up_to)

    def in_bulk(self) -> AbstractContextManager[None]:
        """Make taking many batches quicker. The bench can still write between them."""
        return self._database.in_bulk()

    def take(self, batch: Batch) -> Merged:
        """Merge the plant's rows, and note them as fetched in the same transaction."""
        with self._database.writing() as connection:
            marks, before = _marks(connection), _last(connection).sequence
            merged = merge(connection, batch)
            if batch.events:
                # What came from the plant need not go back to it, but the note of a loss must.
                runs = marks.from_plant
                if merged.events and not merged.refused:
                    runs = _with_run(runs, before, _last(connection))
                refused = marks.refused + len(merged.refused)
                _keep(
                    connection, replace(marks, fetched=batch.end, refused=refused, from_plant=runs)
                )
            return merged

    def note_plant(self, *, is_old: bool) -> None:
        """An old plant's stations would refuse a plan with former names, so none is then stored."""
        with self._database.reading() as connection:
            if has_old_plant(connection) == is_old:
                return
        with self._database.writing() as connection:
            connection.execute("DELETE FROM marks WHERE name = 'old plant'")
            connection.executemany("INSERT INTO marks VALUES ('old plant', ?)", [[""]] * is_old)

    def join_histories(self) -> int:
        """Settle each conflict whose histories do not contradict each other. Returns how many."""
        query, count = "SELECT lot_id FROM lot_index WHERE status = 'conflict'", 0
        with self._database.reading() as connection:
            found = [
                fetch(connection, lot_id) for (lot_id,) in connection.execute(query).fetchall()
            ]
        for lot_id in (record.id for record in found if record and joined(record)):
            with self._database.writing() as connection:
                while (record := fetch(connection, lot_id)) and (record := joined(record)):
                    append(connection, record)
                    count += 1
                if record := fetch(connection, lot_id):
                    update_index(connection, record)
        return count

    def publications(self, known: set[str]) -> tuple[Batch, set[str]]:
        """The publications that the plant lacks, and the ids in `known` that this station lacks."""
        with self._database.reading() as connection:
            here = {name for (name,) in connection.execute("SELECT id FROM publications")}
            return publications_but(connection, known), known - here

    def register(self, known: set[str]) -> tuple[Batch, set[str]]:
        """As `publications`, for the changes to the register."""
        with self._database.reading() as connection:
            here = {name for (name,) in connection.execute("SELECT id FROM register")}
            return register_but(connection, known), known - here

    def publish(self, part: Part, person: str) -> None:
        """Publish this as the part's current plan. It reaches the plant with the next sync."""
        with self._database.writing() as connection:
            (last,) = connection.execute("SELECT max(rank) FROM publications").fetchone()
            at, plan_id = now(), keep_plan(connection, part)
            connection.execute(
                f"INSERT INTO publications ({columns_of(PublicationRow)}) "
                "VALUES (?, ?, ?, ?, ?, ?)",
                [new_id(), plan_id, at, person, this_station(), rank_after(last, at)],
            )

    def publications_of(self, part: Part) -> list[Part]:
        """Every plan that was published for the part, under any of its names, oldest first."""
        query = """SELECT file FROM publications JOIN plans ON plans.id = plan_id
            WHERE lower(part) IN (SELECT lower(value) FROM json_each(?))
            ORDER BY rank, publications.id"""
        with self._database.reading() as connection:
            rows = connection.execute(query, [json.dumps(names_of(connection, part.header))])
            return [stored_part(file) for (file,) in rows]

    def published(self) -> list[Part]:
        """The current plan of each part and characteristic."""
        query = """SELECT part, characteristic, file FROM publications
            JOIN plans ON plans.id = plan_id ORDER BY rank, publications.id"""
        with self._database.reading() as connection:
            latest: dict[tuple[str, str], str] = {}
            for part, name, file in connection.execute(query):
                # A plan of several characteristics replaces earlier plans for any one of them.
                whole = stored_part(file)
                for each in whole.names if whole.has_several else ():
                    latest.pop((part, each), None)
                for former in whole.header.former_names:
                    for each in ("", *whole.names):
                        latest.pop((former, each), None)
                latest[part, name] = file
        return [stored_part(file) for file in latest.values()]


def _marks(connection: sqlite3.Connection) -> Marks:
    row = connection.execute("SELECT value FROM marks WHERE name = 'sync'").fetchone()
    marks = msgspec.json.decode(row[0], type=Marks) if row else Marks()
    query = "SELECT 1 FROM events WHERE sequence = ? AND id = ?"
    fits = not marks.sent.id or connection.execute(query, [*vars(marks.sent).values()]).fetchone()
    # A newer ASPlan may be able to use what an older one could not.
    return marks if fits and not (marks.refused and marks.version != __version__) else Marks()


def _with_run(runs: _Runs, before: int, last: Place) -> _Runs:
    if runs and runs[-1][1].sequence == before:
        return *runs[:-1], (runs[-1][0], last)
    return *runs, (before, last)


def _keep(connection: sqlite3.Connection, marks: Marks) -> None:
    while marks.from_plant and marks.from_plant[0][0] <= marks.sent.sequence:
        sent = max(marks.sent, marks.from_plant[0][1], key=lambda place: place.sequence)
        marks = replace(marks, sent=sent, from_plant=marks.from_plant[1:])
    text = msgspec.json.encode(replace(marks, version=__version__)).decode()
    connection.execute("INSERT OR REPLACE INTO marks VALUES ('sync', ?)", [text])


def _last(connection: sqlite3.Connection) -> Place:
    query = "SELECT sequence, id FROM events ORDER BY sequence DESC LIMIT 1"
    return Place(*connection.execute(query).fetchone() or ())
