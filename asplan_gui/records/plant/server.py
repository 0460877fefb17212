"""The connection to the plant's database, and its failures in plain words."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import psycopg
from msgspec import Struct
from psycopg.conninfo import make_conninfo

from asplan_gui.records.digests import EVENT_COLUMNS
from asplan_gui.records.merging import EVENTS_A_BATCH
from asplan_gui.records.plant import schema
from asplan_gui.records.plant.address import SECRETS, settings_in
from asplan_gui.records.rows import (
    Batch,
    EventRow,
    LotRow,
    Place,
    PublicationRow,
    RawRow,
    columns_of,
    has_later_details,
)
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

# A pulled cable must end a sync, and a station that dies while it sends must not hold up the rest.
_USUAL = {"application_name": "ASPlan", "keepalives_idle": "15", "tcp_user_timeout": "30000"}
_PATIENCE = """SET lock_timeout = '20s'; SET statement_timeout = '60s';
    SET idle_in_transaction_session_timeout = '15s'"""
_SECONDS_TO_CONNECT = "5"


class Server:
    """One connection, from `connected`."""

    def __init__(self, connection: psycopg.Connection[RawRow]) -> None:
        self._connection = connection

    def set_up(self) -> bool:
        """Make the tables, or bring them to this version. False if there was nothing to do."""
        with self._connection.transaction():
            version = self._version()
            for step in schema.MIGRATIONS[version:]:
                self._connection.execute(step)
            self._connection.execute("UPDATE asplan.version SET version = %s", [schema.VERSION])
        return version < schema.VERSION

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
        needs_newer = any(map(has_later_details, batch.events))
        if needs_newer and self._version() < schema.LEAST_FOR_LATER_DETAILS:
            raise StorageError(
                tr(
                    "A lot has details that the plant's database cannot take yet. Update ASPlan at "
                    "every station, and then run 'asplan plant init' again."
                )
            )
        with self._connection.transaction(), self._connection.cursor() as cursor:
            plans = "INSERT INTO asplan.plans VALUES (%s, %s) ON CONFLICT DO NOTHING"
            cursor.executemany(plans, batch.plans.items())
            for table, kind, rows in (
                ("lots", LotRow, batch.lots),
                ("publications", PublicationRow, batch.publications),
                ("events", EventRow, batch.events),
            ):
                cursor.executemany(_insertion(table, kind), map(_without_nul, rows))
            return cursor.rowcount if batch.events else 0

    def fetch(self, after: Place) -> Batch:
        """The next events, in the order in which they were committed."""
        rows = self._all(
            f"SELECT sequence, {EVENT_COLUMNS} FROM asplan.events WHERE sequence > %s "
            "ORDER BY sequence LIMIT %s",
            [after.sequence, EVENTS_A_BATCH],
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
        return self._connection.execute(query, values).fetchall()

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
        with psycopg.connect(make_conninfo("", **settings), autocommit=True) as connection:
            connection.execute(_PATIENCE)
            yield Server(connection)
    except psycopg.Error as error:
        cause = " ".join(str(error).partition("\n")[0].split()).rstrip(".")
        # libpq first repeats the address, which would push the cause out of the status bar.
        cause = cause.rpartition(" failed: ")[2].removeprefix("FATAL: ")
        for secret in filter(None, map(settings.get, SECRETS)):
            cause = cause.replace(secret, "…")
        raise StorageError(
            tr("Cannot use the plant's database: {cause}.").format(cause=cause)
        ) from None


def _insertion(table: str, kind: type[Struct]) -> str:
    marks = ", ".join(["%s"] * len(kind.__struct_fields__))
    return (
        f"INSERT INTO asplan.{table} ({columns_of(kind)}) VALUES ({marks}) ON CONFLICT DO NOTHING"
    )


def _without_nul(row: RawRow) -> list[object]:
    """Replace NULs, which PostgreSQL's text cannot hold, so that one row cannot block the rest."""
    return [each.replace("\0", "\ufffd") if isinstance(each, str) else each for each in row]
