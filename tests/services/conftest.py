import re
import sqlite3
from contextlib import closing, contextmanager

import pytest

from asplan_gui.files.plan_file import save_plan
from asplan_gui.records.listing import Filter
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.display import banner
from asplan_gui.services.inspection.entries import Entry
from asplan_gui.services.logbook import Logbook
from tests.builders import RING, SLEEVE


class Shift:
    """Works a bench with its real files, as the window does."""

    def __init__(self, folder):
        self.folder, self.logbook = folder, Logbook(folder / "records.sqlite")
        self.restart()

    def restart(self):
        self.logbook.close()
        self.bench = Bench(self.logbook)

    def save(self, plan, name=None):
        path = self.folder / f"{name or plan.specification.part}.asplan"
        path.parent.mkdir(parents=True, exist_ok=True)
        save_plan(plan, path)
        return path

    def open(self, plan, name=None):
        self.bench.choose_part(self.save(plan, name))

    def type(self, keys):
        """`\r` is Enter and `\t` is Tab."""
        for text, ending in re.findall("([^\r\t]*)([\r\t])", keys):
            with self.bench.acting():
                self.bench.enter(Entry(text, ending == "\r"))

    def enter(self, *texts):
        self.type("".join(f"{text}\r" for text in texts))

    @contextmanager
    def locked(self):
        self.logbook.check()
        with closing(sqlite3.connect(self.logbook.path)) as other:
            other.execute("BEGIN IMMEDIATE")
            yield

    @property
    def banner(self):
        return banner(self.bench)

    @property
    def typed(self):
        return [entry.typed for entry in self.bench.record.entries]

    @property
    def waiting(self):
        return [entry.text for entry in self.bench.waiting]

    @property
    def waiting_ids(self):
        return [entry.id for entry in self.bench.waiting]

    @property
    def records(self):
        return [record for _, record in self.logbook.matching(Filter())][::-1]


@pytest.fixture
def shift(home):
    made = Shift(home)
    yield made
    made.logbook.close()


@pytest.fixture
def ring(shift):
    shift.open(RING)
    shift.enter("L-1001", "Ann")
    return shift


@pytest.fixture
def sleeve(shift):
    shift.open(SLEEVE, "Sleeve")
    shift.enter("L-1", "Ann")
    return shift
