"""The scorecard's figures, against a count made here by other means."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path
from random import Random
from statistics import NormalDist, mean

import pytest
from scipy.stats import binomtest

from asplan_gui.core.analysis.rejection_rate import likely_range
from asplan_gui.core.model.reading import count_reading
from asplan_gui.core.model.receiving import DefectCode, Receiving, SkipLot
from asplan_gui.core.model.standard import MIL_STD_105E
from asplan_gui.core.schemes.skipping import Cause, Receipt
from asplan_gui.records.details import Details
from asplan_gui.records.event_data import Defect
from asplan_gui.records.events import Signature
from asplan_gui.records.linked_acts import as_retest_of
from asplan_gui.records.listing import Filter, midnight
from asplan_gui.records.record import Record
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.next_inspection import next_inspections
from asplan_gui.services.records.scorecard import by_month, pareto, scorecard
from asplan_gui.services.records.scorecard_text import headline
from asplan_gui.services.records.switching import new_record, switches_for
from tests.builders import attributes, part_of, record_of, single, tabled

PIN, PEG = (part_of(name, single(3, 1.2, usl=10, sigma=1)) for name in ("Pin", "Peg"))
GOOD, BAD = [7, 8, 9], [8, 9, 10]
SIGNED = Signature("Lead B", "Sorted first")


def on(day, record):
    events = tuple(replace(each, at=f"{day}T12:00:00+00:00") for each in record.events)
    return replace(record, events=events)


def deliver(logbook, supplier, rejected, lots):
    for at in range(lots):
        values = BAD if at < rejected else GOOD
        logbook.save(record_of(values, PIN, f"{supplier}-{at}", supplier=supplier))


def figures(score):
    return score.judged, score.rejected, score.skipped


@pytest.mark.parametrize(("rejected", "lots"), [(0, 1), (1, 2), (2, 2), (12, 100), (3, 100_000)])
def test_the_likely_range_is_the_exact_interval(rejected, lots):
    exact = binomtest(rejected, lots).proportion_ci(0.95, "exact")
    assert likely_range(rejected, lots) == pytest.approx(tuple(exact), abs=1e-10)


def test_one_rejection_in_two_lots_is_not_the_worst(logbook):
    assert headline(scorecard(logbook, Filter())) == "No matching lot has a verdict."
    deliver(logbook, "Good", 0, 90)
    assert headline(scorecard(logbook, Filter())) == "No lot was rejected."
    deliver(logbook, "New", 1, 2)
    assert headline(scorecard(logbook, Filter())).startswith("No supplier is clearly worse")
    deliver(logbook, "Poor", 8, 40)
    card = scorecard(logbook, Filter())
    assert [each.supplier for each in card.suppliers] == ["Poor", "New", "Good"]
    assert headline(card) == (
        "Poor had 8 of 40 lots rejected (20%). That is clearly worse than the rest (1.1%)."
    )


def test_random_lots_add_up_by_supplier_part_month_and_period(logbook):
    chance, lots = Random(5), []
    for at in range(150):
        values = [f"{chance.gauss(8.3, 0.7):.2f}" for _ in range(3)]
        supplier, part = chance.choice(["Acme", " ACME", "Bolt", ""]), chance.choice([PIN, PEG])
        day, q = date(2026, chance.choice([1, 2, 4]), 15), 10 - mean(map(float, values))
        logbook.save(on(day, record_of(values, part, f"L-{at}", supplier=supplier)))
        lots.append((supplier.strip().lower(), part.name, day.month, q))

    def check(score, own):
        assert figures(score) == (len(own), sum(q < 1.2 for *_, q in own), 0)
        estimates = [NormalDist().cdf(-q * 1.5**0.5) for *_, q in own]
        assert score.nonconforming == (pytest.approx(mean(estimates)) if own else None)

    card = scorecard(logbook, Filter())
    check(card.total, lots)
    assert len(card.suppliers) == 3
    for supplier in card.suppliers:
        check(supplier, own := [each for each in lots if each[0] == supplier.supplier.lower()])
        for part in supplier.parts:
            check(part, [each for each in own if each[1] == part.subject[0]])
    assert [each.month for each in by_month(card.total)] == [1, 2, 3, 4]
    for month, score in by_month(card.total).items():
        check(score, [each for each in lots if each[2] == month.month])
    wanted = Filter(since=midnight(date(2026, 2, 1)), supplier="acme", part="Peg")
    own = [each for each in lots if each[:2] == ("acme", "Peg") and each[2] > 1]
    check(scorecard(logbook, wanted).total, own)


def test_what_counts(logbook):
    first = logbook.save(record_of(BAD, PIN, "L-1"))
    logbook.save(*as_retest_of(record_of(GOOD, PIN, "L-1"), [first], SIGNED))
    logbook.save(record_of(BAD, PIN, "L-2").voided(SIGNED))
    logbook.save(record_of(GOOD[:2], PIN, "L-3"))
    for number in ("L-4", "L-5"):
        received = Record(PIN).with_details(Details(number, "Ann"))
        logbook.save(received.with_receipt(Receipt(Cause.DRAWN, inspect=False)))
    logbook.save(record_of(GOOD, PIN, "l-5"))
    assert figures(scorecard(logbook, Filter()).total) == (2, 1, 1)
    logbook.save(logbook.load(first.id).voided(SIGNED))
    assert figures(scorecard(logbook, Filter()).total) == (1, 0, 1)


def test_another_order_or_a_long_gap_makes_another_delivery(logbook):
    for day, order, values in (
        ("01", "1", GOOD),
        ("02", "2", GOOD),
        ("03", "2", BAD),
        ("11", "2", GOOD),
    ):
        logbook.save(on(f"2026-{day}-05", record_of(values, PIN, "B1", purchase_order=order)))
    assert figures(scorecard(logbook, Filter()).total) == (3, 1, 0)


def test_a_sample_that_stops_at_its_first_failure_weighs_only_its_items(logbook):
    cap = part_of("Cap", attributes((33, 0, 1)))
    for at, marks in enumerate(([1], [0] * 33, [0] * 33, [0] * 33)):
        logbook.save(record_of(marks, cap, f"C-{at}"))
    assert scorecard(logbook, Filter()).total.nonconforming == pytest.approx(0.01)


def test_the_pareto_of_characteristics_and_codes(logbook):
    plans = (attributes((5, 0, 1), characteristic=name) for name in ("Burr", "Paint"))
    codes = Receiving(defect_codes=(DefectCode("SCR", "scratch"), DefectCode("RUN")))
    cover = part_of("Cover", *plans, receiving=codes)
    for at, (burr, paint, given) in enumerate([(1, 2, "SCR SCR"), (0, 1, "RUN"), (0, 1, "SCR")]):
        record = Record(cover).with_details(Details(f"L-{at}", "Ann"))
        record = record.with_readings([count_reading(burr, 5)]).on(1)
        record = record.with_readings([count_reading(paint, 5)])
        logbook.save(record.with_defects([Defect(1, 0, each) for each in given.split()]))
    assert pareto(scorecard(logbook, Filter()).total) == (
        [(("Cover", "Paint"), 3), (("Cover", "Burr"), 1)],
        [("SCR scratch", 3), ("RUN", 1)],
    )


def test_the_inspection_on_show_is_what_the_next_lot_gets(logbook):
    skipping = Receiving(SkipLot.parse("2:1/2,1/4"))
    paint = part_of("Cover", tabled(MIL_STD_105E, 1.0, 50), receiving=skipping)
    histories = {"A": [5, 5], "B": [0], "C": [0, 0], "D": [0] * 4, "E": [5, 5, 0, 0, 0, 0, 0]}
    for supplier, failures in histories.items():
        for at, count in enumerate(failures):
            record = new_record(paint, Details(f"{supplier}-{at}", "Ann", supplier, 50), logbook)
            logbook.save(record.with_readings([count_reading(count, record.plan.stages[0].n)]))
    logbook.save(
        record_of(GOOD, part_of("Pin", *PIN.characteristics, receiving=skipping), supplier="A")
    )
    logbook.save(record_of(GOOD, PEG, supplier="B"))
    card = scorecard(logbook, Filter())
    found = next_inspections(logbook, card)
    assert {each.supplier: found[each] for each in card.suppliers} == {
        "A": "Tightened (1 of 2 parts)",
        "B": "Normal",
        "C": "Skip-lot: 1/2 inspected",
        "D": "Skip-lot: 1/4 inspected",
        "E": "Normal",
    }
    assert [switches_for(paint, logbook, x)[0].severity for x in "AE"] == ["tightened", "normal"]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_earlier_releases_lots_are_summed_up_once_and_alike(home, version):
    def seen(logbook):
        card, awaiting = scorecard(logbook, Filter()), Filter(awaits_disposition=True)
        return sorted(card.total.lots), logbook.search(Filter()), logbook.search(awaiting)

    stored = Path(__file__).parents[1] / "records" / "stored" / f"version-{version}.sqlite"
    home.mkdir()
    shutil.copy(stored, path := home / "records.sqlite")
    with Logbook(only_reads=True) as logbook:
        only_read = seen(logbook)
    assert only_read[0]
    assert path.read_bytes() == stored.read_bytes()
    with Logbook() as logbook:
        assert seen(logbook) == only_read == seen(logbook)
    with closing(sqlite3.connect(path)) as raw:
        assert raw.execute("SELECT count(*) FROM lot_index WHERE outcome IS NULL").fetchone() == (
            0,
        )
    with Logbook(home / "anew" / "records.sqlite") as anew:
        anew.restore(stored)
        assert seen(anew)[0] == only_read[0]
        assert [x.disposition for x in seen(anew)[1]] == [x.disposition for x in only_read[1]]
