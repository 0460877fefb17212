"""A real PostgreSQL in a temporary folder, which listens on a private socket alone."""

import os
import shutil
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import psycopg

from asplan_gui.services.records.syncing import set_up_plant

PASSWORD = "s3cret-word"


def program(name):
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return debian[-1] if debian else shutil.which(name)


class Postgres:
    """The user `guarded` needs a password. The others are trusted."""

    def __init__(self, *, syncs_disk=True):
        self._fsync = "on" if syncs_disk else "off"
        self.folder, self._numbers = Path(tempfile.mkdtemp(prefix="asplan-pg-")), count()
        # PostgreSQL will not run as root.
        self._user = "nobody" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(self.folder, self._user)
        self._run(
            "initdb",
            "--username=admin",
            "--encoding=UTF8",
            "--locale=C",
            "--auth=trust",
            "--no-sync",
        )
        rules = "local all guarded scram-sha-256\nlocal all all trust\n"
        (self.folder / "data" / "pg_hba.conf").write_text(rules)
        self.start()

    def start(self):
        options = f"-c listen_addresses= -c unix_socket_directories={self.folder} -p 5432"
        options += f" -c fsync={self._fsync}"
        self._run("pg_ctl", "start", "--wait", "--log", self.folder / "log", "-o", options)

    def crash(self):
        self._run("pg_ctl", "stop", "--mode=immediate")

    def close(self):
        self.crash()
        shutil.rmtree(self.folder)

    def url(self, database, user="admin"):
        return f"postgresql://{user}@/{database}?host={self.folder}&port=5432"

    def execute(self, database, statement, values=None):
        with psycopg.connect(self.url(database), autocommit=True) as connection:
            cursor = connection.execute(statement, values)
            return cursor.fetchall() if cursor.description else None

    def new_database(self):
        self.execute("postgres", f"CREATE DATABASE {(name := f'plant{next(self._numbers)}')}")
        return name

    def new_plant(self):
        set_up_plant(self.url(name := self.new_database()))
        if not self.execute(name, "SELECT to_regrole('bench')")[0][0]:
            self.execute(name, "CREATE USER bench IN ROLE asplan_station")
            self.execute(name, f"CREATE USER guarded PASSWORD '{PASSWORD}' IN ROLE asplan_station")
        return name

    def _run(self, name, *arguments):
        command = [program(name), *arguments, "--pgdata", self.folder / "data"]
        subprocess.run(
            command, check=True, user=self._user, cwd=self.folder, stdout=subprocess.DEVNULL
        )
