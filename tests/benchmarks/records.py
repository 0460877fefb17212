"""Opening and searching the records, and reading files, as they grow tenfold."""

import random
import tempfile
import tracemalloc
from pathlib import Path
from statistics import median

from asplan_gui.files.measurements.grid import Choice
from asplan_gui.files.measurements.reader import open_source, read
from asplan_gui.files.tables import save_table
from asplan_gui.records import index, store
from asplan_gui.records.database import Database
from asplan_gui.records.index import Filter
from asplan_gui.records.record import Status
from tests.benchmarks.timing import Row, seconds
from tests.builders import record_of, single, specification

PLANS = [single(5, 1.2, usl=10, part=f"Part {number}") for number in range(40)]
SEARCHES = {
    "one lot number": Filter("L-004217"),
    "a common word": Filter("supplier"),
    "no match": Filter("nowhere"),
    "part, status and text": Filter("supplier 7", ("Part 3", ""), Status.REJECT),
}


def fill(path, numbers):
    chance = random.Random(numbers.start)
    with Database(path) as database, database.writing() as connection:
        for number in numbers:
            values = [f"{chance.gauss(8, 1):.2f}" for _ in range(5)]
            details = {"lot": f"L-{number:06}", "supplier": f"Supplier {chance.randrange(9)}"}
            store.append(connection, record_of(values, chance.choice(PLANS), **details))


def open_place(path):
    """Every query of the window's start and of the Records place's first page."""
    with Database(path) as database:
        index.open_lots(database)
        index.subjects(database)
        newest = index.search(database, Filter())[0]
        store.load(database, newest.id)
        index.with_number(database, newest.lot)
        index.decided(database, (newest.part, newest.characteristic))


def find(path, wanted):
    with Database(path) as database:
        index.search(database, wanted)


def peak_bytes(work, *arguments):
    tracemalloc.start()
    work(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure(path):
    works = {"Opening": (open_place, path)}
    works |= {f"Searching: {name}": (find, path, wanted) for name, wanted in SEARCHES.items()}
    times = {name: median(seconds(*work) for _ in range(21)) for name, work in works.items()}
    return times, max(peak_bytes(*work) for work in works.values())


def run():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "records.sqlite"
        fill(path, range(10_000))
        small, small_peak = measure(path)
        fill(path, range(10_000, 100_000))
        large, large_peak = measure(path)
        for name, taken in large.items():
            measured = f"{taken * 1e3:.1f} ms, {taken / small[name]:.1f} times"
            yield Row(
                f"{name}, 100,000 lots against 10,000",
                measured,
                "at most 3",
                taken <= 3 * small[name],
            )
        growth = large_peak / small_peak
        yield Row(
            "Python's peak memory for those",
            f"{large_peak // 1000} kB, {growth:.2f} times",
            "flat",
            growth < 1.2,
        )

        for suffix in ("csv", "xlsx"):
            file, costs = Path(folder) / f"readings.{suffix}", []
            for count in (4_000, 40_000):
                save_table(([f"P{at}", 74 + at / 1e6] for at in range(count)), file)
                work = (lambda path: read(open_source(path), Choice(), specification()), file)
                costs.append((min(seconds(*work) for _ in range(3)), peak_bytes(*work)))
            time, memory = (more / less for less, more in zip(*costs, strict=True))
            measured = f"{costs[1][0]:.2f} s; {time:.1f} times the time, {memory:.1f} the memory"
            yield Row(
                f"Reading {suffix.upper()}, 40,000 rows against 4,000",
                measured,
                "linear",
                max(time, memory) < 15,
            )
