"""The connection to the plant's database, and its failures in plain words."""

import os
import socket
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from typing import cast

import psycopg
from psycopg.conninfo import make_conninfo

from asplan_gui.records.digests import EVENT_COLUMNS
from asplan_gui.records.errors import SendingError
from asplan_gui.records.plant import schema
from asplan_gui.records.plant.address import SECRETS, settings_in
from asplan_gui.records.rows import (
    Batch,
    EventRow,
    LotRow,
    Place,
    PublicationRow,
    RawRow,
    RegisterRow,
    columns_of,
    is_beyond_version_2,
)
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

_USUAL = {"application_name": "ASPlan", "keepalives_idle": "15", "tcp_user_timeout": "30000"}
# A server that stops replying raises nothing, so the station keeps its own deadline.
SECONDS_TO_ANSWER = 30.0
# LOCAL, since a pooler may give the next transaction to another client.
_BEFORE_SENDING = "SET LOCAL lock_timeout = '{seconds}s'; SET LOCAL statement_timeout = '25s'"
SECONDS_TO_WAIT_FOR_TURN = 15.0
_SECONDS_TO_CONNECT = "5"
# Few enough that the bench never waits long for its turn to write.
_EVENTS_A_FETCH = 1000


class Server:
    """One connection, from `connected`."""

    def __init__(self, connection: psycopg.Connection[RawRow]) -> None:
        self._connection = connection

    def set_up(self, engineers_only: bool | None = None) -> bool:
        """Make the tables, or bring them to this version. False if they were there already.

        The roles get their rights every time, since a restore may have left those out.
        `engineers_only` limits who may publish plans and change people. None leaves that as it is.
        """
        with self._connection.transaction():
            if (version := self._version()) == 0:
                self.check_encoding()
            for step in (*schema.MIGRATIONS[version:], schema.ROLES):
                self._connection.execute(step)
            self._connection.execute(
                "UPDATE asplan.version "
                "SET version = %s, engineers_only = coalesce(%s::boolean, engineers_only)",
                [schema.VERSION, engineers_only],
            )
        return version < schema.VERSION

    def is_old(self) -> bool:
        """Whether stations of release 0.2 can still sync, and so must be able to read every row."""
        return self._version() < schema.LEAST_FOR_LATER_DETAILS

    def has_register(self) -> bool:
        """Whether the plant is new enough to share people, gauges and the letterhead."""
        return self._version() >= schema.LEAST_FOR_REGISTER

    def may_issue(self) -> bool:
        """Whether the server lets this user publish plans and change people."""
        return not self.has_register() or bool(self._all("SELECT asplan.may_issue()")[0][0])

    def check_encoding(self) -> None:
        """Refuse a database that cannot hold every name."""
        if self._connection.info.parameter_status("server_encoding") != "UTF8":
            raise StorageError(_not_utf8())

    def clock(self) -> datetime:
        """The server's time."""
        return cast(datetime, self._all("SELECT clock_timestamp()")[0][0])

    def check(self) -> None:
        """Refuse a database that is not set up as a plant's, or that needs a newer ASPlan."""
        if self._version() < schema.LEAST_FOR_SYNCING:
            raise StorageError(tr("The plant's database is not set up. See 'asplan plant init'."))

    def has(self, sent: Place, fetched: Place) -> bool:
        """Whether the server has both events. If not, it is another database, or was restored."""
        query = """SELECT (%(sent)s = '' OR EXISTS (SELECT FROM asplan.events WHERE id = %(sent)s))
            AND %(id)s = coalesce(
                (SELECT id FROM asplan.events WHERE sequence = %(sequence)s), '')"""
        return bool(self._all(query, {"sent": sent.id, **vars(fetched)})[0][0])

    def last_sequence(self) -> int:
        """The sequence number of the plant's last event, for showing progress."""
        return int(self._all("SELECT coalesce(max(sequence), 0) FROM asplan.events")[0][0])

    def send(self, batch: Batch) -> int:
        """Send a batch in one transaction. Returns how many of its events were new to the plant."""
        if is_beyond_version_2(batch) and self.is_old():
            raise SendingError(
                tr(
                    "No records are being sent, since one uses something new that "
                    "the plant's database cannot take. Update ASPlan at every station, and then "
                    "run 'asplan plant init' again."
                )
            )
        tables = (
            ("plans", "id, file", list(batch.plans.items())),
            ("lots", columns_of(LotRow), batch.lots),
            ("publications", columns_of(PublicationRow), batch.publications),
            ("register", columns_of(RegisterRow), batch.register),
            ("events", columns_of(EventRow), batch.events),
        )
        statements = [_insertion(name, columns, rows) for name, columns, rows in tables if rows]
        # One message, which the server runs only once it has all of it. So no lock is ever held
        # while the server waits for this station.
        with self._deadline(), psycopg.ClientCursor(self._connection) as cursor:
            values = [_without_nul(each) for _, _, rows in tables for row in rows for each in row]
            cursor.execute(
                "; ".join([_BEFORE_SENDING.format(seconds=SECONDS_TO_WAIT_FOR_TURN), *statements]),
                values,
            )
            while cursor.nextset():
                pass
            return cursor.rowcount if batch.events else 0

    def fetch(self, after: Place) -> Batch:
        """The next events, in the order in which they were committed."""
        rows = self._all(
            f"SELECT sequence, {EVENT_COLUMNS} FROM asplan.events WHERE sequence > %s "
            "ORDER BY sequence LIMIT %s",
            [after.sequence, _EVENTS_A_FETCH],
        )
        if not rows:
            return Batch()
        lots = self._among("lots", columns_of(LotRow), (row[1] for row in rows))
        batch = Batch([row[1:] for row in rows], lots, end=Place(rows[-1][0], rows[-1][3]))
        return self._with_plans(batch)

    def publication_ids(self) -> set[str]:
        """The id of every publication. They are few, so the two sides compare them all."""
        return {row[0] for row in self._all("SELECT id FROM asplan.publications")}

    def publications(self, ids: Iterable[str]) -> Batch:
        """The publications with these ids, and their plans."""
        rows = self._among("publications", columns_of(PublicationRow), ids)
        return self._with_plans(Batch(publications=rows))

    def register_ids(self) -> set[str]:
        """As `publication_ids`, for the changes to the register."""
        return {row[0] for row in self._all("SELECT id FROM asplan.register")}

    def register(self, ids: Iterable[str]) -> Batch:
        """The register's changes with these ids."""
        return Batch(register=self._among("register", columns_of(RegisterRow), ids))

    def _with_plans(self, batch: Batch) -> Batch:
        ids = (row[1] for row in (*batch.lots, *batch.publications))
        return replace(
            batch, plans={row[0]: row[1] for row in self._among("plans", "id, file", ids)}
        )

    def _among(self, table: str, columns: str, ids: Iterable[str]) -> list[RawRow]:
        return self._all(
            f"SELECT {columns} FROM asplan.{table} WHERE id = ANY(%s)", [list(set(ids))]
        )

    def _all(
        self, query: str, values: list[object] | dict[str, object] | None = None
    ) -> list[RawRow]:
        with self._deadline():
            return self._connection.execute(query, values).fetchall()

    @contextmanager
    def _deadline(self) -> Iterator[None]:
        """Hang up if the block takes too long, which is all that ends libpq's wait."""
        is_late = threading.Event()
        with socket.fromfd(self._connection.fileno(), socket.AF_INET, socket.SOCK_STREAM) as line:

            def hang_up() -> None:
                is_late.set()
                with suppress(OSError):
                    line.shutdown(socket.SHUT_RDWR)

            timer = threading.Timer(SECONDS_TO_ANSWER, hang_up)
            timer.daemon = True
            timer.start()
            try:
                yield
            except psycopg.OperationalError:
                if is_late.is_set():
                    raise StorageError(tr("The plant's database has stopped answering.")) from None
                raise
            finally:
                timer.cancel()

    def _version(self) -> int:
        if self._all("SELECT to_regclass('asplan.version')")[0][0] is None:
            return 0
        version = int(self._all("SELECT coalesce(max(version), 0) FROM asplan.version")[0][0])
        if version > schema.VERSION:
            raise StorageError(tr("The plant's database needs a newer ASPlan. Update this one."))
        return version


@contextmanager
def connected(url: str) -> Iterator[Server]:
    """Whatever goes wrong with the server inside the block is raised as a `StorageError`."""
    usual = _USUAL | {"connect_timeout": os.environ.get("PGCONNECT_TIMEOUT", _SECONDS_TO_CONNECT)}
    settings = usual | settings_in(url) | {"client_encoding": "utf8"}
    try:
        # No prepared statements, which a pooler may not keep.
        with psycopg.connect(
            make_conninfo("", **settings), autocommit=True, prepare_threshold=None
        ) as connection:
            yield Server(connection)
    except psycopg.errors.UntranslatableCharacter:
        raise SendingError(_not_utf8()) from None
    except psycopg.errors.LockNotAvailable:
        raise SendingError(tr("Another station is holding up sending to the plant.")) from None
    except psycopg.Error as error:
        cause = " ".join(str(error).partition("\n")[0].split()).rstrip(".")
        # libpq first repeats the address, which would push the cause out of the status bar.
        cause = cause.rpartition(" failed: ")[2].removeprefix("FATAL: ")
        for secret in filter(None, map(settings.get, SECRETS)):
            cause = cause.replace(secret, "…")
        raise StorageError(
            tr("Cannot use the plant's database: {cause}.").format(cause=cause)
        ) from None


def _not_utf8() -> str:
    return tr(
        "The plant's database is not in UTF-8, so it cannot hold every name. Make a new one with "
        "'createdb -E UTF8 -T template0', and join it. The stations will send it all their records."
    )


def _insertion(table: str, columns: str, rows: Sequence[RawRow]) -> str:
    marks = ", ".join([f"({', '.join(['%s'] * len(rows[0]))})"] * len(rows))
    return f"INSERT INTO asplan.{table} ({columns}) VALUES {marks} ON CONFLICT DO NOTHING"


def _without_nul(value: object) -> object:
    """Earlier records may have NULs, which PostgreSQL's text cannot hold."""
    return value.replace("\0", "\ufffd") if isinstance(value, str) else value
