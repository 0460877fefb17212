"""Syncing with a real PostgreSQL: many stations at once, a large plant, and a first fetch."""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from statistics import median

import psutil

from asplan_gui.core import progress
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.syncing import sync
from tests.benchmarks.records import PLANS, fill
from tests.benchmarks.timing import Row, seconds
from tests.builders import record_of
from tests.postgres import Postgres

STATIONS, LOTS_EACH = 20, 50
# A fifth of the 243 s that release 0.2 took.
MOST_SECONDS = 49
# The server copies its 1,000 lots under new ids, which is far quicker than to make and send them.
# Each copy is 88 hours after the last, with ranks to match, and ids that rise as a station's do.
_MULTIPLY = """
CREATE TEMPORARY VIEW copies AS SELECT n, lpad(n::text, 2, '0') AS tag,
    (n - 100) * interval '88 hours' AS earlier FROM generate_series(1, 99) n;
INSERT INTO asplan.lots
    SELECT tag || id, plan_id, rank + extract(epoch FROM earlier) * 1000000
    FROM asplan.lots, copies;
INSERT INTO asplan.events (lot_id, number, id, at, kind, person, reason, position, typed, value,
        data, parent, station, check_number, item)
    SELECT tag || lot_id, number, tag || id, to_json(at::timestamptz + earlier) #>> '{}', kind,
        person, reason, position, typed, value, replace(data, '"lot":"', '"lot":"' || n || '/'),
        tag || parent, station, check_number, item
    FROM asplan.events, copies ORDER BY n, sequence;
ANALYZE"""


def at_once(folder, postgres, plant):
    stations = [Logbook(folder / f"station-{at}" / "records.sqlite") for at in range(STATIONS)]
    for at, each in enumerate(stations):
        fill(each.path, range(at * LOTS_EACH, (at + 1) * LOTS_EACH))
    url, start = postgres.url(plant, "bench"), time.perf_counter()
    with ThreadPoolExecutor(STATIONS) as pool:
        for _ in range(2):
            list(pool.map(sync, stations, [url] * STATIONS))
    taken, held = time.perf_counter() - start, set()
    for each in stations:
        with each:
            held.add(frozenset((lot.id, lot.status, lot.q) for lot in each.oldest_first()))
    alike = [len(each) for each in held] == [STATIONS * LOTS_EACH]
    work = f"{STATIONS} stations send {LOTS_EACH} lots each at once, and fetch the rest"
    return Row(work, f"{taken:.0f} s", "all alike", alike)


def first_fetch(logbook, url):
    """The bench meanwhile stores a lot every half second."""

    def watch(share):
        shares.add(share)
        memory.append(psutil.Process().memory_info().rss / 1e6)

    def fetch():
        with progress.watched_by(watch):
            sync(logbook, url)

    shares, memory, waits, start = set(), [], [], time.perf_counter()
    logbook.check()
    with ThreadPoolExecutor(1) as pool:
        fetching = pool.submit(fetch)
        while not fetching.done():
            waits.append(seconds(logbook.save, record_of(["8"], PLANS[0])))
            time.sleep(0.5)
        fetching.result()
    early, late = max(memory[: len(memory) // 10]), max(memory)
    taken = time.perf_counter() - start
    measured = (
        f"{taken:.0f} s, {len(shares)} steps of progress; "
        f"{late - early:.0f} MB more memory than after a tenth"
    )
    target, is_met = f"flat, under {MOST_SECONDS} s", late < 1.1 * early and taken < MOST_SECONDS
    yield Row("A new station fetches 100,000 lots", measured, target, is_met)
    measured = f"{median(waits) * 1e3:.0f} ms; at most {max(waits) * 1e3:.0f} ms"
    yield Row("Storing a reading meanwhile", measured, "under 1 s", max(waits) < 1)


def reports(postgres, plant):
    """The lots are spread over a year."""
    ((number, count),) = postgres.execute(
        plant, "SELECT max(lot), count(*) FROM asplan.lot_verdicts"
    )
    month = """SELECT supplier, count(*), count(*) FILTER (WHERE status = 'reject')
        FROM asplan.lot_verdicts WHERE began > now() - interval '1 month' GROUP BY 1"""
    for work, query, most in (
        (
            "One lot by its number",
            f"SELECT * FROM asplan.lot_verdicts WHERE lot = '{number}'",
            0.05,
        ),
        ("A month's summary by supplier", month, 2),
    ):
        took = median(seconds(postgres.execute, plant, query) for _ in range(9))
        yield Row(
            f"{work}, among {count:,}", f"{took * 1e3:.0f} ms", f"under {most} s", took < most
        )
    ((size,),) = postgres.execute(plant, "SELECT pg_database_size(current_database())")
    yield Row("The server's disk for those lots", f"{size / 1e6:.0f} MB", "", True)


def one_lot(logbook, url):
    logbook.save(record_of(["8.1", "7.9", "8.3", "8.0", "7.6"], PLANS[0]))
    return seconds(sync, logbook, url)


def run():
    with tempfile.TemporaryDirectory() as name, closing(Postgres()) as postgres:
        folder, small, large = Path(name), postgres.new_plant(), postgres.new_plant()
        yield at_once(folder, postgres, small)
        urls = [postgres.url(plant, "bench") for plant in (small, large)]
        with Logbook(folder / "station-0" / "records.sqlite") as seed:
            sync(seed, urls[1])
        took = seconds(postgres.execute, large, _MULTIPLY)
        yield Row("The server stores and works out 99,000 lots", f"{took:.0f} s", "", True)
        yield from reports(postgres, large)
        with (
            Logbook(folder / "station-1" / "records.sqlite") as old,
            Logbook(folder / "new" / "records.sqlite") as new,
        ):
            yield from first_fetch(new, urls[1])
            yield Row("The station's disk", f"{new.path.stat().st_size / 1e6:.0f} MB", "", True)
            pairs = [(one_lot(old, urls[0]), one_lot(new, urls[1])) for _ in range(31)]
        less, more = (median(times) for times in zip(*pairs, strict=True))
        measured = f"{more * 1e3:.0f} ms, {more / less:.1f} times"
        yield Row(
            "Syncing one lot, 100,000 lots against 1,000", measured, "at most 2", more <= 2 * less
        )
