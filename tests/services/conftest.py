import re
import sqlite3
import tempfile
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

import pytest

from asplan_gui.files.plan_file import save_plan
from asplan_gui.records.listing import Filter
from asplan_gui.services.inspection import arrivals, corrections, opening
from asplan_gui.services.inspection.banner import banner
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.grid import repair_of
from asplan_gui.services.inspection.keys import Line, is_within_line
from asplan_gui.services.inspection.wording import repair_name
from asplan_gui.services.records.logbook import Logbook
from tests.builders import RING, SLEEVE, as_part


class Shift:
    """Works a bench with its real files, as the window does. Entries are `pace` seconds apart."""

    def __init__(self, folder):
        self.folder, self.logbook = folder, Logbook(folder / "records.sqlite")
        self.now, self.pace, self.bench = 1e9, 5, None
        self.restart()

    def close(self):
        self.logbook.close()
        if self.bench:
            self.bench.lots.tape.close()

    def restart(self):
        self.close()
        self.bench = opening.resumed(Bench(self.logbook, clock=lambda: self.now))

    def save(self, plan, name=None):
        path = self.folder / f"{name or plan.name}.asplan"
        path.parent.mkdir(parents=True, exist_ok=True)
        save_plan(as_part(plan), path)
        return path

    def open(self, plan, name=None):
        opening.choose_part(self.bench, self.save(plan, name))

    def type(self, keys):
        """`\r` is Enter and `\t` is Tab."""
        box = ""
        for text, ending in re.findall("([^\r\t]*)([\r\t])", keys):
            box += text
            if ending == "\t" and self.bench.is_measuring and is_within_line(box):
                box += ending
            else:
                self.send(Line(box, ending == "\r"))
                box = ""

    def send(self, line, cause=None):
        self.now += self.pace
        with self.bench.acting():
            arrivals.enter(self.bench, line, cause)

    def do(self, act, *given):
        """Unlike the window, it lets a refusal through."""
        return act(self.bench, *given)

    def answer(self, label="", signature=None):
        """The banner's button that has this in its label, or else its first."""
        chosen = next(each for each in self.banner.answers if label in repair_name(each))
        self.do(corrections.carry_out, chosen, signature)

    def repair(self, action, item, column=0, signature=None):
        """Click the grid's cell, and choose a repair."""
        cell = self.bench.sheet.columns[column].cells[item]
        self.do(corrections.carry_out, repair_of(action, self.bench.lot, cell), signature)

    def set(self, name, text, signature=None):
        self.do(corrections.set_detail, name, text, signature)

    def enter(self, *texts):
        self.type("".join(f"{text}\r" for text in texts))

    @contextmanager
    def locked(self):
        self.logbook.check()
        with closing(sqlite3.connect(self.logbook.path)) as other:
            other.execute("BEGIN IMMEDIATE")
            yield

    @contextmanager
    def failing(self, path, table):
        """As a full disk does, it refuses every new row."""
        self.logbook.check()
        with closing(sqlite3.connect(path)) as other:
            refuse = "BEGIN SELECT RAISE(ABORT, 'disk failure'); END"
            other.execute(f"CREATE TRIGGER failing BEFORE INSERT ON {table} {refuse}")
            yield
            other.execute("DROP TRIGGER failing")

    @property
    def banner(self):
        return banner(self.bench)

    @property
    def typed(self):
        return [entry.typed for entry in self.bench.record.entries]

    @property
    def answers(self):
        return [repair_name(each) for each in self.banner.answers]

    @property
    def loose(self):
        """The entries of the lot on show that have no place in its sample."""
        return [cell.result.text for cell in self.bench.sheet.cells if cell.column is None]

    @property
    def statuses(self):
        return {lot.lot: lot.status for lot in self.logbook.oldest_first()}

    @property
    def tape(self):
        with closing(sqlite3.connect(self.folder / "tape.sqlite")) as file:
            return [
                text
                for (text,) in file.execute("SELECT json_extract(entry, '$.text') FROM entries")
            ]

    @property
    def records(self):
        return [record for _, record in self.logbook.matching(Filter())][::-1]


@contextmanager
def new_shift():
    """In memory where the system offers that, since thousands are run."""
    memory = "/dev/shm" if Path("/dev/shm").is_dir() else None
    with tempfile.TemporaryDirectory(dir=memory) as home:
        Path(home, "records.sqlite").write_bytes(_empty_records())
        with closing(Shift(Path(home))) as made:
            yield made


@cache
def _empty_records():
    with tempfile.TemporaryDirectory() as home:
        with Logbook(Path(home, "records.sqlite")) as logbook:
            logbook.check()
        return logbook.path.read_bytes()


@pytest.fixture
def shift(home):
    made = Shift(home)
    yield made
    made.close()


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
