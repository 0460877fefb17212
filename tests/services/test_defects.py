"""At the bench: counts that must reject, defects, classes on one sample, and defect codes."""

from dataclasses import replace

import pytest

from asplan_gui.core.model.receiving import DefectCode, Receiving
from asplan_gui.records.event_data import Defect
from asplan_gui.records.events import Status
from asplan_gui.records.plant.schema import MIGRATIONS
from asplan_gui.services.inspection import corrections, opening
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.services.records import syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.errors import StorageError
from tests.builders import BORE, BURRS, attributes, defects, part_of, visual
from tests.services.conftest import new_shift

CODES = Receiving(defect_codes=(DefectCode("SCR", "scratch"), DefectCode("D2", "dent")))
COVER = part_of("Cover", *visual((4, 0, 1), (4, 1, 2), (3, 2, 3)), receiving=CODES)


def begun(shift, part):
    shift.open(part)
    shift.enter("L-1", "Ann")
    return shift


def mark(shift, *words):
    for word in words:
        shift.send(Line(word, from_port=True))


def counts(shift):
    return [
        (int(sum(each.values)), len(each.values)) for each in shift.bench.record.characteristics
    ]


@pytest.mark.parametrize("further", [0, 2, 5])
def test_a_count_that_must_reject_ends_the_lot_whether_or_not_the_inspector_stops(shift, further):
    begun(shift, part_of("Clip", BURRS))
    for lot in ("L-1", "L-2"):
        mark(shift, "pass", "fail", "fail")
        assert (shift.banner.headline, shift.statuses[lot]) == (f"REJECT  lot {lot}", "reject")
        assert "2 of 3 items failed" in shift.banner.reason
        mark(shift, *["pass"] * further)
        shift.restart()
        assert (shift.banner.is_query, counts(shift)) == (False, [(2, 3 + further)])
        shift.enter("L-2" if lot == "L-1" else "L-3")
    shift.enter("0")
    assert list(shift.statuses.values()) == ["reject", "reject", "accept"]


def test_a_fail_key_that_bounces_is_asked_about_before_it_rejects(shift):
    mark(begun(shift, part_of("Clip", BURRS)), "pass", "pass", "fail")
    shift.pace = 0.1
    mark(shift, "fail")
    assert (shift.statuses["L-1"], "came twice" in shift.banner.reason) == (Status.HELD, True)


def test_a_plant_with_stations_of_release_0_2_gets_only_whole_samples(shift, postgres):
    plant = postgres.new_database()
    postgres.execute(plant, "".join(MIGRATIONS[:2]) + "UPDATE asplan.version SET version = 2")
    syncing.join(shift.logbook, postgres.url(plant))
    mark(begun(shift, part_of("Clip", BURRS)), "fail", "fail")
    assert shift.statuses["L-1"] is Status.OPEN
    mark(shift, *["pass"] * 6)
    assert (shift.statuses["L-1"], syncing.sync(shift.logbook).sent > 0) == (Status.REJECT, True)
    with new_shift() as alone:
        mark(begun(alone, part_of("Clip", BURRS)), "fail", "fail")
        with pytest.raises(StorageError, match="Update ASPlan at every station"):
            syncing.sync(alone.logbook, postgres.url(plant))


def test_defects_are_typed_as_a_count_which_may_exceed_the_items(shift):
    mark(begun(shift, part_of("Sheet", defects((3, 7, 12), (3, 15, 16)))), "fail")
    assert shift.banner.headline == "ON HOLD  lot L-1"
    shift.answer("Remove")
    shift.enter("10")
    assert shift.banner.headline == "TAKE SECOND SAMPLE: inspect 3 more"
    shift.enter("5")
    assert (shift.statuses["L-1"], counts(shift)) == (Status.ACCEPT, [(15, 6)])


def test_one_key_marks_an_item_in_every_class(shift):
    mark(begun(shift, COVER), "fail", "minor")
    assert (shift.banner.headline, counts(shift)) == ("Visual: item 3", [(0, 2), (1, 2), (1, 2)])
    shift.repair(Action.REMOVE, 0, column=0)
    assert counts(shift) == [(0, 1), (0, 1), (1, 1)]
    mark(shift, "pass", "pass", "minor")
    assert (shift.statuses["L-1"], "does not count" in shift.banner.reason) == ("held", True)
    shift.answer("set aside")
    assert (shift.statuses["L-1"], counts(shift)) == ("accept", [(0, 4), (0, 4), (1, 3)])
    shift.enter("L-2")
    mark(shift, "critical")
    assert (shift.statuses["L-2"], counts(shift)) == ("reject", [(1, 1), (0, 1), (0, 1)])
    shift.enter("L-3", "0", "1", "2")
    assert shift.statuses["L-3"] is Status.ACCEPT


def test_a_gauge_check_beside_the_visual_inspection_keeps_its_own_marks(shift):
    thread = attributes((4, 1, 2), characteristic="Thread")
    begun(shift, replace(COVER, characteristics=(thread, *COVER.characteristics)))
    mark(shift, "fail", "pass", "pass", "minor")
    assert counts(shift) == [(1, 2), (0, 2), (0, 2), (1, 2)]


@pytest.mark.parametrize(
    ("repair", "key", "found"),
    [
        (Action.AGAIN, "critical", [(1, 2), (0, 2), (0, 2)]),
        (Action.AGAIN, "fail", [(0, 2), (1, 2), (0, 2)]),
        (Action.AGAIN, "pass", [(0, 2), (0, 2), (0, 2)]),
        (Action.INSERT, "critical", [(1, 3), (0, 3), (1, 3)]),
    ],
)
def test_an_item_that_is_marked_again_is_marked_in_every_class(shift, repair, key, found):
    mark(begun(shift, COVER), "minor", "pass")
    shift.repair(repair, 0, column=2)
    mark(shift, key)
    assert (counts(shift), shift.bench.sheet.gaps) == (found, [])


@pytest.mark.parametrize("first", [COVER.characteristics, (BURRS,)])
def test_the_banner_names_the_characteristic_that_the_next_mark_goes_to(shift, first):
    thread = attributes((4, 1, 2), characteristic="Thread")
    mark(begun(shift, replace(COVER, characteristics=(*first, thread))), "pass")
    assert shift.banner.headline.startswith("Thread: ")
    mark(shift, "fail")
    assert counts(shift)[-1] == (1, 1)


def test_a_failed_item_takes_a_code_and_never_has_to(shift):
    mark(begun(shift, COVER), "minor")
    assert "Alt+1 scratch, Alt+2 dent" in shift.bench.news.text
    shift.enter("scr", "D2")
    mark(shift, "minor", "pass", "critical", "SCR")
    found = (Defect(0, 3, "SCR"), Defect(2, 0, "D2"))
    assert (shift.records[0].defects, shift.statuses["L-1"]) == (found, Status.REJECT)
    shift.do(corrections.undo)
    assert shift.records[0].defects == found[1:]


def test_codes_follow_the_lot_to_another_station(shift, tmp_path):
    sleeve = part_of("Sleeve", BORE, BURRS, receiving=CODES)
    begun(shift, sleeve).enter("12.11", "D2", "12.0")
    with new_shift() as other, Logbook(shift.logbook.path) as here:
        other.close()
        here.back_up(other.logbook.path)
        other.restart()
        other.open(sleeve)
        other.do(opening.open_lot, shift.records[0].id)
        other.enter("12.05", "2", "SCR", "SCR")
        assert [x.code for x in other.records[0].defects] == ["D2", "SCR", "SCR"]


def test_a_code_without_a_failure_holds_the_lot(shift):
    mark(begun(shift, COVER), "pass", "SCR", "pass", "pass", "pass")
    assert (shift.statuses["L-1"], "Fail the item first" in shift.banner.reason) == ("held", True)
