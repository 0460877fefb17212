"""Purchase orders, gauges and their calibration, and the plant's own details."""

from datetime import date, timedelta

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.records.events import Signature, SignatureNeededError
from asplan_gui.records.listing import Filter, tag_code
from asplan_gui.records.register import Gauge, OwnDetail
from asplan_gui.services.inspection import corrections, opening, record_acts
from asplan_gui.services.records import people, syncing
from asplan_gui.services.records.history import history
from asplan_gui.services.records.register_text import Lists, changes_to, lists_in
from tests.builders import part_of, single

PIN = part_of("Pin", single(3, 1.2, usl=10, sigma=1))
GOOD, BAD = ["7.1", "8.3", "7.7"], ["9.6", "8.4", "9.2"]
SIGNED = Signature("Lead B", "Checked on a gauge block")
TODAY, YESTERDAY = date.today(), date.today() - timedelta(days=1)


def list_gauges(shift, **gauges):
    people.set_up(shift.logbook, [Gauge(name, due=due) for name, due in gauges.items()], None)
    shift.bench.follow_records()


@pytest.fixture
def pin(shift):
    shift.open(PIN)
    list_gauges(shift, OLD=YESTERDAY, NEW=TODAY, ANY=None)
    shift.enter("L-1", "Ann")
    return shift


@pytest.mark.parametrize("readings_first", [0, 1, 3])
def test_an_overdue_gauge_holds_its_lot_until_somebody_signs(pin, readings_first):
    pin.enter(*GOOD[:readings_first])
    pin.set("gauge", "any, old")
    pin.enter(*GOOD[readings_first:])
    pin.restart()
    assert pin.statuses == {"L-1": "held"}
    assert f"gauge OLD was due on {YESTERDAY}" in pin.banner.reason
    assert pin.answers == ["Name another gauge…", "Use it anyway…"]
    with pytest.raises(SignatureNeededError):
        pin.do(record_acts.keep_gauge)
    pin.do(record_acts.keep_gauge, SIGNED)
    assert pin.statuses == {"L-1": "accept"}
    steps = [(x.person, x.what) for x in history(pin.records[0])]
    assert ("Lead B", "Signed for measuring with an overdue gauge: OLD") in steps
    # The gauge carries over, and the signature does not.
    pin.enter("L-2", *GOOD)
    assert pin.statuses == {"L-1": "accept", "L-2": "held"}


def test_another_gauge_or_a_new_calibration_frees_the_lot(pin):
    pin.set("gauge", "OLD")
    assert pin.banner.headline.startswith("ON HOLD")
    pin.set("gauge", "NEW")
    pin.enter(*GOOD, "L-2")
    pin.set("gauge", "OLD")
    pin.enter(*GOOD)
    assert pin.statuses == {"L-1": "accept", "L-2": "held"}
    list_gauges(pin, OLD=TODAY)
    assert pin.statuses == {"L-1": "accept", "L-2": "accept"}


def test_an_overdue_gauge_that_has_given_readings_is_dropped_only_with_a_signature(pin):
    pin.set("gauge", "OLD")
    pin.enter(*GOOD)
    for other in ("", "NEW"):
        with pytest.raises(SignatureNeededError):
            pin.set("gauge", other)
    assert pin.statuses == {"L-1": "held"}
    pin.set("gauge", "NEW", SIGNED)
    assert pin.statuses == {"L-1": "accept"}


def test_nothing_carries_over_from_a_lot_that_was_only_looked_at(pin):
    for name, text in (("supplier", "Acme"), ("gauge", "NEW")):
        pin.set(name, text)
    pin.enter(*BAD, "L-2", *GOOD, tag_code(pin.bench.lot.id), "L-3", *GOOD)
    carried = [(each.details.supplier, each.details.gauge) for each in pin.records]
    assert carried == [("Acme", "NEW"), ("Acme", "NEW"), ("", "")]


def test_a_verdict_stands_when_its_gauges_date_changes_later(pin):
    pin.set("gauge", "NEW")
    pin.enter(*GOOD)
    before = pin.records
    list_gauges(pin, NEW=YESTERDAY)
    pin.do(opening.open_lot, before[0].id)
    assert pin.records == before


def test_an_unlisted_gauge_is_warned_of(pin):
    with pin.bench.acting():
        pin.set("gauge", "0LD")
    assert '"0LD" is not on the list of gauges' in pin.bench.news.text


def test_the_plant_shows_such_a_lot_as_held(pin, postgres, plant, url):
    pin.set("gauge", "OLD")
    pin.enter(*GOOD)
    syncing.sync(pin.logbook, url)
    assert postgres.execute(plant, "SELECT status, holds_lot FROM asplan.check_verdicts") == [
        ("held", True)
    ]


def test_own_details_are_kept_searched_undone_and_not_carried_over(pin):
    pin.set("own:Heat number", "H-4471")
    pin.set("purchase_order", "PO-88")
    pin.set("own:Line", "3")
    pin.do(corrections.undo)
    pin.enter(*GOOD)
    with pytest.raises(SignatureNeededError):
        pin.set("own:Heat number", "H-1")
    pin.restart()
    pin.enter("L-2", *GOOD)
    assert [each.details.own for each in pin.records] == [{"Heat number": "H-4471"}, {}]
    assert "Heat number: H-4471" in history(pin.records[0])[0].what
    for words in ("h-4471", "po-88"):
        assert [each.lot for each in pin.logbook.search(Filter(words))] == ["L-1"]


def test_a_scanned_hold_tag_shows_its_lot_and_begins_none(pin):
    pin.enter(*BAD, "L-2", GOOD[0])
    pin.enter(tag_code(pin.records[0].id).lower())
    assert pin.banner.headline == "REJECT  lot L-1"
    pin.enter("HOLD0123456789AB")
    assert "not in this station's records" in pin.bench.news.text
    pin.enter("L-2", *GOOD[1:])
    assert pin.statuses == {"L-1": "reject", "L-2": "accept"}


def test_the_lists_are_typed_as_lines_and_only_changes_are_stored(logbook):
    def store(gauges, details):
        changes = changes_to(logbook.register(), Lists("Works", b"", gauges, details))
        people.set_up(logbook, changes, None)
        return changes

    assert len(store("CAL 12\t2027-03-31\n\nMIC-2; 2026-01-05\nRule 0-150", "Heat no.\nLine")) == 6
    gauges = "CAL 12 2027-03-31\nMIC-2 2026-01-05\nRule 0-150"
    assert lists_in(logbook.register()) == Lists("Works", b"", gauges, "Heat no.\nLine")
    assert store(gauges.replace("2026", "2028"), "Line") == [
        Gauge("MIC-2", due=date(2028, 1, 5)),
        OwnDetail("Heat no.", is_active=False),
    ]


@pytest.mark.parametrize(
    ("gauges", "details", "words"),
    [
        ("CAL-1 03/04/2027", "", "not a date as year-month-day"),
        ("CAL-1 31.3.27", "", "not a date as year-month-day"),
        ("CAL-1 2027-02-30", "", "not a date as year-month-day"),
        ("CAL-1 2027-03", "", "not a date as year-month-day"),
        ("2027-03-31 CAL-1", "", "its date comes last"),
        ("CAL-1 2027-03-31 00:00", "", "its date comes last"),
        ("CAL-1 31 Mar 2027", "", "its date comes last"),
        ("CAL-1, MIC-2", "", "no comma"),
        ("CAL-1\ncal-1 2027-03-31", "", "listed twice"),
        ("", "supplier", "already"),
        ("", "a=b", "no equals sign"),
        ("", "\n".join("ABCDEFG"), "room for 6"),
    ],
)
def test_a_line_that_could_be_misread_is_refused(logbook, gauges, details, words):
    with pytest.raises(InputError, match=words):
        changes_to(logbook.register(), Lists("", b"", gauges, details))
