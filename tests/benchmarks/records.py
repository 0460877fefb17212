"""Opening and searching the records as they grow tenfold."""

import random
import shutil
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

from asplan_gui.core.model.receiving import Receiving, SkipLot
from asplan_gui.records import index, store
from asplan_gui.records.database import Database
from asplan_gui.records.events import Status
from asplan_gui.records.listing import Filter, Sort
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.next_inspection import next_inspections
from asplan_gui.services.records.scorecard import by_month, pareto, scorecard
from asplan_gui.services.records.supervising import page_of
from tests.benchmarks.timing import Row, peak_bytes, seconds
from tests.builders import part_of, record_of, single

_RECEIVING = (Receiving(), Receiving(), Receiving(), Receiving(SkipLot.parse("10:1/4")))
PLANS = [
    part_of(f"Part {number}", single(5, 1.2, usl=10), receiving=_RECEIVING[number % 4])
    for number in range(40)
]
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
        index.suppliers(database)
        index.stations(database)


def find(path, wanted):
    with Database(path) as database:
        index.search(database, wanted)


def searches(small, large):
    works = {"Opening": open_place}
    works |= {f"Searching: {name}": partial(find, wanted=each) for name, each in SEARCHES.items()}
    for name, work in works.items():
        # Turn about, so that a change in the machine's speed hits both alike.
        pairs = [(seconds(work, small), seconds(work, large)) for _ in range(31)]
        less, more = (median(times) for times in zip(*pairs, strict=True))
        measured = f"{more * 1e3:.1f} ms, {more / less:.1f} times"
        yield Row(f"{name}, 100,000 lots against 10,000", measured, "at most 3", more <= 3 * less)
    less, more = (max(peak_bytes(work, path) for work in works.values()) for path in (small, large))
    measured = f"{more // 1000} kB, {more / less:.2f} times"
    yield Row("Python's peak memory for those", measured, "flat", more < 1.2 * less)


def scorecards(logbook):
    def with_plots():
        total = scorecard(logbook, Filter()).total
        return by_month(total), pareto(total)

    taken = median(seconds(with_plots) for _ in range(5))
    yield Row("The scorecard and its plots' figures", f"{taken:.2f} s", "under 1 s", taken < 1)
    card = scorecard(logbook, Filter())
    taken = seconds(next_inspections, logbook, card)
    yield Row("Then the skip levels of 90 suppliers' parts", f"{taken:.2f} s", "", True)


def run():
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder) / "small.sqlite", Path(folder) / "large.sqlite"
        fill(small, range(10_000))
        shutil.copy(small, large)
        fill(large, range(10_000, 100_000))
        yield from searches(small, large)
        logbook = Logbook(large)
        taken = seconds(page_of, logbook, Filter(sort=Sort.SUPPLIER))
        yield Row("A page of 100,000 lots by supplier", f"{taken:.2f} s", "under 1 s", taken < 1)
        yield from scorecards(logbook)
        logbook.close()
        taken = seconds(logbook.back_up, Path(folder) / "backup")
        yield Row("Checking and backing them up", f"{taken:.0f} s", "under 2 min", taken < 120)
