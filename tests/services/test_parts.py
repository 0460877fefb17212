import re
from dataclasses import replace
from random import Random

import pytest

from asplan_gui.core.analysis.whole_lot import whole_lot
from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.random_items import draw_items
from asplan_gui.core.model.changes import changes_between
from asplan_gui.core.model.part import renamed
from asplan_gui.files.characteristic_list import characteristics_in_file, pasted_characteristics
from asplan_gui.records.events import Signature, Status
from asplan_gui.services.design.parts import planned_like, with_alpha_shared
from asplan_gui.services.inspection import corrections, record_acts
from asplan_gui.services.inspection.bench import Sound
from asplan_gui.services.inspection.grid import preview_of
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.services.records.lot_warnings import lot_warnings
from asplan_gui.text.queries import changes_text
from asplan_gui.text.verdicts import figures_of
from tests.builders import (
    BORE,
    BURRS,
    LENGTH,
    SLEEVE,
    attributes,
    decimals,
    design,
    exact,
    part_of,
    requirement,
    single,
    specification,
    staged,
)

# Simulated.
BORES, LENGTHS = ["12.01", "11.99", "12.00"], ["50.02", "49.97", "50.05"]
ITEM_BY_ITEM = [each for item in zip(BORES, LENGTHS, strict=True) for each in item]


def typed(record):
    return [[row.typed for row in characteristic.rows] for characteristic in record.characteristics]


def test_item_by_item_each_reading_finds_its_check_even_across_a_restart(sleeve):
    sleeve.enter(*ITEM_BY_ITEM[:3])
    sleeve.restart()
    assert sleeve.banner.headline == "Length: item 2"
    sleeve.enter(*ITEM_BY_ITEM[3:])
    assert (sleeve.banner.headline, sleeve.records[0].status) == (
        "Burrs: Inspect 8 items",
        Status.OPEN,
    )
    sleeve.enter("1")
    (record,) = sleeve.records
    assert (typed(record), record.status) == ([BORES, LENGTHS, ["1"]], Status.ACCEPT)
    assert sleeve.banner.headline == "ACCEPT  lot L-1"


def test_a_name_before_the_first_reading_may_be_the_next_inspectors(sleeve):
    sleeve.enter("Ben Ito", BORES[0])
    assert sleeve.banner.headline == "ON HOLD  lot L-1"
    sleeve.answer("It is my name")
    (record,) = sleeve.records
    assert (record.details.inspector, typed(record)) == ("Ben Ito", [BORES[:1], [], []])
    assert sleeve.loose == []


def test_a_reading_of_a_later_check_holds_the_lot_until_it_is_removed(sleeve):
    sleeve.bench.station.remember(by_check=True)
    sleeve.enter(BORES[0], LENGTHS[0], *BORES[1:])
    assert (sleeve.records[0].status, LENGTHS[0] in sleeve.banner.reason) == (Status.HELD, True)
    sleeve.repair(Action.REMOVE, 1)
    sleeve.restart()
    assert typed(sleeve.records[0]) == [BORES, [], []]
    assert sleeve.records[0].characteristics[0].status is Status.ACCEPT


def test_check_by_check(sleeve):
    sleeve.bench.station.remember(by_check=True)
    sleeve.enter(*BORES, *LENGTHS, "0")
    assert typed(sleeve.records[0]) == [BORES, LENGTHS, ["0"]]


def test_one_check_rejects_the_lot_at_once_and_the_rest_may_be_finished(sleeve):
    sleeve.bench.turn_to(2)
    sleeve.enter("2")
    assert (sleeve.banner.headline, sleeve.records[0].status) == ("REJECT  lot L-1", Status.REJECT)
    assert "Burrs" in sleeve.banner.reason
    sleeve.enter(*ITEM_BY_ITEM)
    (record,) = sleeve.records
    assert [characteristic.status for characteristic in record.characteristics] == [
        Status.ACCEPT,
        Status.ACCEPT,
        Status.REJECT,
    ]


def test_only_the_check_that_needs_a_second_sample_asks_for_one(sleeve):
    sleeve.enter("12.01", "50.1", "11.99", "50.4", "12.00", "50.2")
    sleeve.bench.turn_to(2)
    sleeve.enter("0")
    assert sleeve.records[0].status is Status.NEXT_SAMPLE
    assert "Length" in sleeve.banner.headline + sleeve.banner.reason
    sleeve.enter("50.2", "50.1")
    assert [len(characteristic.values) for characteristic in sleeve.records[0].characteristics] == [
        3,
        5,
        8,
    ]
    assert sleeve.records[0].status is Status.ACCEPT


def test_a_skipped_reading_is_seen_at_once_and_its_repair_is_shown_first(sleeve):
    sleeve.enter("12.01", "11.99", "49.97")
    assert (sleeve.answers[0], sleeve.bench.sound) == ("Insert a missed reading", Sound.LOOK)
    assert '"11.99" (Length of item 1)' in sleeve.banner.reason
    bores, lengths, _ = preview_of(sleeve.bench.lot).columns
    assert [[c.result.text for c in each.cells] for each in (bores, lengths)] == [
        BORES[:2],
        ["", "49.97"],
    ]
    sleeve.answer()
    assert sleeve.banner.headline == "Length: MEASURE ITEM 1"
    sleeve.enter(LENGTHS[0], *ITEM_BY_ITEM[4:], "0")
    assert (typed(sleeve.records[0]), sleeve.banner.tone) == ([BORES, LENGTHS, ["0"]], "accept")


def test_measuring_again_outlasts_a_garbled_try_and_a_restart_and_can_be_given_up(sleeve):
    sleeve.enter(*ITEM_BY_ITEM[:2], "12.09", LENGTHS[1])
    sleeve.repair(Action.AGAIN, 1)
    sleeve.enter("12..00")
    sleeve.restart()
    sleeve.enter(BORES[1])
    sleeve.answer("Remove")
    sleeve.repair(Action.AGAIN, 0)
    sleeve.answer("Keep")
    sleeve.enter(*ITEM_BY_ITEM[4:])
    assert typed(sleeve.records[0]) == [BORES, LENGTHS, []]


def test_items_are_marked_one_by_one_and_a_count_above_n_holds_the_lot(sleeve):
    sleeve.enter(*ITEM_BY_ITEM, "9")
    assert ('"9" is more than' in sleeve.banner.reason, sleeve.loose) == (True, ["9"])
    sleeve.answer("Remove")
    sleeve.enter(*["pass"] * 6, "fail", "fail")
    assert sleeve.records[0].status is Status.REJECT
    sleeve.repair(Action.AGAIN, 7, 2, Signature("Lead B", "Wrong key"))
    sleeve.enter("pass")
    assert sleeve.records[0].status is Status.ACCEPT


@pytest.mark.parametrize(
    ("lsl", "usl", "readings"),
    [("-10", "10", ["1", "-1", "2", "2"]), ("1.9", "2.1", ["2.01", "1.99", "2.00", "2"])],
)
def test_a_reading_too_many_that_passes_for_the_count_makes_the_count_one_too_many(
    shift, lsl, usl, readings
):
    size = single(3, 1.2, lsl=lsl, usl=usl, characteristic="Size")
    shift.open(part_of("Pin", size, attributes((8, 2, 3), characteristic="Burrs")), "Pin")
    shift.enter("L-1", "Ann", *readings, "3")
    assert (shift.statuses, shift.loose) == ({"L-1": Status.HELD}, ["3"])


def test_a_zero_after_a_sequential_check_has_ended_does_not_hide_the_count(shift):
    runout = staged([3, 1, 1], [2, 2, 1.5], [1, 1, 1.5], None, True, lsl="-1.0", usl="1.0")
    shift.open(part_of("Pin", renamed(runout, characteristic="Offset"), BURRS), "Pin")
    shift.enter("L-1", "Ann", "0.1", "-0.1", "0.2", "0", "3")
    assert (shift.statuses, shift.loose) == ({"L-1": Status.HELD}, ["3"])


def test_a_check_that_passes_never_says_that_the_lot_is_accepted(sleeve):
    sleeve.enter(*ITEM_BY_ITEM[:4], "12.3", LENGTHS[2], "1")
    (record,) = sleeve.records
    said = " ".join([*lot_warnings(record), *figures_of(record.on(1).lot, of_characteristic=True)])
    assert record.status is Status.REJECT
    assert "Burrs: This characteristic passes, but set aside" in said
    assert "so this characteristic passes" in said
    assert "accept" not in said


def test_a_change_of_plan_type_and_a_new_check_are_told_briefly():
    longer = staged(
        [3] + [1] * 9, [2] * 9 + [1.5], [1] * 9 + [1.5], None, True, usl="50.5", unit="mm"
    )
    after = part_of("Sleeve", BORE, renamed(longer, characteristic="Length"), BURRS)
    told = changes_text(changes_between(part_of("Sleeve", BORE, LENGTH), after))
    assert told == "Length sample size 3, 2 → 3–12; characteristic Burrs added"


def test_undo_takes_back_the_last_entry_whichever_check_it_was_of(sleeve):
    sleeve.enter(*ITEM_BY_ITEM[:3])
    sleeve.do(corrections.undo)
    sleeve.do(corrections.undo)
    sleeve.enter(*ITEM_BY_ITEM[1:])
    assert typed(sleeve.records[0]) == [BORES, LENGTHS, []]


def test_serial_numbers_name_the_items_of_every_check(sleeve):
    sleeve.bench.station.remember(asks_serials=True)
    sleeve.enter("SN7", *ITEM_BY_ITEM[:2], "SN8", *ITEM_BY_ITEM[2:4], "SN7")
    assert "already" in sleeve.banner.reason
    characteristics = sleeve.records[0].characteristics
    assert [
        [row.item for row in characteristic.rows] for characteristic in characteristics[:2]
    ] == [["SN7", "SN8"]] * 2


def test_items_are_drawn_once_and_recorded(sleeve):
    sleeve.set("size", "500")
    sleeve.do(record_acts.draw)
    drawn = sleeve.records[0].drawn
    assert (len(set(drawn)), set(drawn) <= set(range(1, 501))) == (8, True)
    assert str(drawn[0]) in sleeve.banner.reason
    with pytest.raises(InputError, match="once"):
        sleeve.do(record_acts.draw)


def test_each_checks_own_sample_is_a_random_one():
    chance = Random(1)
    firsts = [item for _ in range(4000) for item in draw_items(SLEEVE, 10, chance)[:3]]
    assert all(1100 < firsts.count(item) < 1300 for item in range(1, 11))


def test_many_checks_raise_the_producers_risk_until_it_is_shared():
    plan = design(requirement(0.02, 0.1), specification(usl=1), 1).plan
    named = (
        replace(plan, specification=specification(usl=1, characteristic=each)) for each in "abcde"
    )
    part = part_of("Plate", *named)
    alpha = 1 - design(plan.requirement, plan.specification, 1).risks.pa_aql
    risks = whole_lot(part)
    assert (risks.independent, risks.at_worst) == pytest.approx((1 - (1 - alpha) ** 5, 5 * alpha))
    assert 0.04 < whole_lot(with_alpha_shared(part, exact(0.05))).at_worst <= 0.05


def test_checks_are_pasted_and_planned_like_those_at_hand():
    rows = "Bore\t11,9\t12,1\tmm\nRunout\t\t0,05\tmm\tTurn it once\nPaint\n"
    bore, runout, paint = planned_like([BORE, BURRS], pasted_characteristics(rows))
    assert (bore.specification, bore.stages) == (BORE.specification, BORE.stages)
    assert (runout.specification.limits, runout.specification.instruction) == (
        [exact("0.05")],
        "Turn it once",
    )
    assert paint.stages == BURRS.stages
    (found,) = pasted_characteristics(
        "Characteristic\tNominal\tLower tolerance\tUpper tolerance\nBore\t12\t-0.1\t0.1"
    )
    assert found.limits == BORE.specification.limits


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "200"),
        ("Bore\t2\t1", "Row 1"),
        ("\t1\t2", "no name"),
        ("A\t1,200\t1,300", "thousands"),
        ("A\t1\tx", "not a number"),
    ],
)
def test_a_bad_paste_names_its_fault(text, cause):
    with pytest.raises(InputError, match=cause):
        pasted_characteristics(text)


@pytest.mark.parametrize(
    "headings",
    [
        "Merkmal;Unterer Grenzwert;Oberer Grenzwert;Maßeinheit",
        "Nombre;Límite inferior;Límite superior;Unidad de medida",
        "名称;规格下限;规格上限;单位",
    ],
)
def test_pasted_headings_may_be_in_the_windows_other_languages(headings):
    (found,) = pasted_characteristics(f"{headings}\nBore;11.9;12.1;mm")
    assert (found.limits, found.unit) == (BORE.specification.limits, "mm")


def test_checks_are_taken_from_a_qdas_files_limits(tmp_path):
    keys = [
        "K0100 2",
        "K1001 Sleeve",
        "K2002/1 Bore",
        "K2110/1 11.9",
        "K2111/1 12.1",
        "K2142/1 mm",
        "K2002/2 Burrs",
        "K2004/2 1",
    ]
    (path := tmp_path / "a.dfq").write_text("\r\n".join(keys))
    name, (bore, burrs), *_ = characteristics_in_file(path)
    assert name == "Sleeve"
    assert (bore, burrs.by_attributes) == (SLEEVE.characteristics[0].specification, True)


def test_a_part_refuses_two_checks_of_one_name_and_too_many():
    with pytest.raises(InputError, match="bore"):
        part_of("Sleeve", BORE, replace(LENGTH, specification=specification(characteristic="bore")))
    with pytest.raises(InputError, match="200"):
        part_of("Sleeve", *[BORE] * 201)


def test_readings_with_a_gap_that_came_before_the_label_hold_the_lot(shift):
    shift.open(SLEEVE, "Sleeve")
    shift.enter("12.01", "50.02", "49.97", "12.00", "L-1", "Ann")
    assert (shift.statuses, shift.answers[0]) == ({"L-1": Status.HELD}, "Insert a missed reading")


def test_a_paste_takes_balloon_numbers_and_limits_as_drawn():
    rows = [
        "Balloon\tName\tLimits",
        "1\tBore\t12 ±0.1 mm",
        "2\tØ\t5 +0.1/-0",
        "3\tØ\tmax 7",
        "4\t\t-",
    ]
    found = pasted_characteristics("\n".join(rows))
    assert [each.characteristic for each in found] == ["Bore", "Ø (2)", "Ø (3)", "Balloon 4"]
    assert [each.limits for each in found] == [decimals(11.9, 12.1), decimals(5, 5.1), [7], []]
    assert (found[0].instruction, found[0].unit, found[3].by_attributes) == (
        "Balloon 1",
        "mm",
        True,
    )


@pytest.mark.parametrize("first", ["No.\tName\tLSL\tGauge", "Ballon\tWhat\tFrom\tTo"])
def test_a_paste_lists_the_headings_that_it_knows_and_knows_each_that_it_lists(first):
    with pytest.raises(InputError, match="Balloon or No") as refusal:
        pasted_characteristics(f"{first}\n1\tBore\t1\t2")
    listed = re.split(
        ", | or | and ", str(refusal.value).split("are: ")[1].replace(" (as drawn)", "")[:-1]
    )
    for heading in listed:
        others = [each for each in ("Name", "Upper limit") if each != heading]
        cells = {"Name": "Bore", "Upper limit": "2"}
        row = [cells.get(each, "") for each in (heading, *others)]
        (found,) = pasted_characteristics("\t".join([heading, *others]) + "\n" + "\t".join(row))
        assert found.usl == 2


def test_a_paste_never_takes_deviations_for_limits():
    with pytest.raises(InputError, match="look like deviations"):
        pasted_characteristics("No.\tName\tNominal\tUpper\tLower\n1\tBore\t25\t0.1\t-0.1")
    for rows in ("Name\tNominal\tTolerance\nBore\t25\t±0.1", "Name\tMin\tMax\nBore\t24.9\t25.1"):
        assert pasted_characteristics(rows)[0].limits == decimals(24.9, 25.1)
