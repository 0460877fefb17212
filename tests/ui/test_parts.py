import re
import unicodedata
from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.shape import PlanType
from asplan_gui.core.model.standard import MIL_STD_105E, MIL_STD_414
from asplan_gui.files.plan_file import open_part, save_plan
from asplan_gui.records.details import Details
from asplan_gui.records.events import Status
from asplan_gui.records.record import Record
from asplan_gui.services.design.result import results_for
from asplan_gui.ui.design.form import Source
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.pages import save_pdf
from asplan_gui.ui.reports.plan_sheet import plan_sheet
from tests.builders import (
    BORE,
    BURRS,
    SLEEVE,
    as_part,
    attributes,
    decimals,
    design,
    double,
    exact,
    part_of,
    readings,
    record_of,
    requirement,
    single,
    specification,
    tabled,
)

# Simulated.
ITEMS = "12.01\t50.02\r11.99\t49.97\r12.00\t50.05\r"


def text_of(document, folder):
    save_pdf(document.pages(), folder / "out.pdf")
    return unicodedata.normalize(
        "NFKC",
        " ".join(
            " ".join(page.extract_text() for page in PdfReader(folder / "out.pdf").pages).split()
        ),
    )


def act(user, words):
    user.wait()
    both = [*user.design.characteristics.adding, *user.design.characteristics.arranging]
    next(each for each in both if words in each.text().replace("&", "")).trigger()
    user.wait()


def grid_of(user):
    user.wait()
    grid = user.design.characteristics.grid
    return [[grid.item(row, at).text() for at in range(4)] for row in range(grid.rowCount())]


def click_cell(user, row, column):
    grid = user.design.characteristics.grid
    place = grid.visualItemRect(grid.item(row, column)).center()
    user.qtbot.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=place)
    user.qtbot.wait(1)
    user.wait()


def type_into_cell(user, row, column, text):
    click_cell(user, row, column)
    grid = user.design.characteristics.grid
    user.qtbot.keyClick(grid, Qt.Key.Key_F2)
    user.fill(edit := grid.indexWidget(grid.currentIndex()), text)
    user.qtbot.keyClick(edit, Qt.Key.Key_Return)
    user.qtbot.wait(1)


def test_the_grid_is_edited_in_place(user, tmp_path):
    act(user, "Copy")
    type_into_cell(user, 0, 1, "25 +0.1/-0")
    type_into_cell(user, 1, 0, "Gap")
    type_into_cell(user, 1, 3, "500 ppm")
    assert grid_of(user) == [
        ["diameter", "25 – 25.1", "mm", "2%"],
        ["Gap", "≤ 74.030", "mm", "500 ppm"],
    ]
    first, second = user.part.characteristics
    assert (first.specification.limits, second.requirement.aql) == (
        decimals(25, 25.1),
        exact("0.0005"),
    )


def test_one_dimension_sees_nothing_of_parts(inspector):
    assert (inspector.inspect.grid.cells.has_several, inspector.entry.marks.isVisible()) == (
        False,
        False,
    )
    assert inspector.design.characteristics.grid.isHidden()


def test_a_part_is_put_together_and_saved(user, tmp_path):
    QApplication.clipboard().setText("Gap\t\t0.4\tmm\nPaint\n")
    user.will_answer("Add them")
    for action in ("Paste", "down", "Copy"):
        act(user, action)
    user.fill(user.form.specification.characteristic, "Step")
    assert [row[0] for row in grid_of(user)][1:] == ["Paint", "Gap", "Step"]
    click_cell(user, 0, 0)
    act(user, "Remove")
    user.in_next_dialog(lambda dialog: dialog.accept())
    act(user, "Share")
    assert user.window.design.document.save_to(tmp_path / "p.asplan")
    part = open_part(tmp_path / "p.asplan")
    assert part.names == ("Paint", "Gap", "Step")
    assert (
        0.0497
        < sum(characteristic.requirement.alpha for characteristic in part.characteristics)
        <= 0.05
    )


def test_two_checks_of_one_name_are_not_saved(user, tmp_path):
    save_plan(SLEEVE, path := tmp_path / "p.asplan")
    user.window.design.document.open(path)
    user.wait()
    user.fill(user.form.specification.characteristic, "length")
    assert not user.window.design.document.save()
    assert ("Two characteristics" in user.told(), open_part(path)) == (True, SLEEVE)


@pytest.mark.parametrize(
    "plan",
    [
        attributes((20, 0, 2), (20, 1, 2), lot_size=300, wanted=requirement(0.01, 0.2)),
        tabled(MIL_STD_105E, 2.5, 90, "S-4", "tightened", instruction="Look at it"),
        tabled(MIL_STD_414, 0.65, 300, lsl=1, usl=2),
    ],
)
def test_a_plan_reopens_as_it_was(user, tmp_path, plan):
    save_plan(as_part(plan), tmp_path / "p.asplan")
    user.window.design.document.open(tmp_path / "p.asplan")
    assert (user.plan, user.window.design.document.is_modified) == (plan, False)


def test_a_claim_is_written_out(user, tmp_path):
    user.form.source.choose(Source.CLAIM)
    assert (str(user.plan.stages[0].k_accept), user.plan.requirement) == ("3.0640", None)
    assert "takes 299 items, with Ac = 0" in user.explanation
    user.form.specification.set_by_attributes(True)
    assert user.plan.stages[0].n == 299
    part = user.window.design.document.part
    text = text_of(plan_sheet(part, results_for(part)), tmp_path)
    assert all(each in text for each in ("95% confidence", "99%", "95% of the time"))


def test_a_standards_plan_offers_one_with_fewer_items(user):
    user.form.source.choose(Source.STANDARD)
    user.fill(user.form.standard.lot_size, "1,200")
    assert (user.plan.stages[0].n, user.plan.origin.standard.code_letter) == (35, "K")
    assert all(float(tab.split()[1]) < 35 - 7 for tab in user.tabs[1:])
    user.choose_type(PlanType.DOUBLE)
    user.wait()
    assert "not the standard's plan" in user.editor.statement.note.text()
    assert (user.plan.shape.type, user.editor.result.summary.risks.met) == (PlanType.DOUBLE, True)


@pytest.mark.bench_only
def test_a_lot_is_worked_by_keys_and_has_one_report(user, tmp_path):
    user.open(SLEEVE)
    user.send(f"L-1\rAnn\r{ITEMS}")
    for key in ["F11"] * 6 + ["F12"] * 2:
        user.press(key)
    assert (user.headline, user.record.status) == ("REJECT  lot L-1", Status.REJECT)
    user.press("Ctrl+PgUp")
    assert user.typed == ["50.02", "49.97", "50.05"]
    text = text_of(lot_report(user.record, user.window.logbook), tmp_path)
    assert all(each in text for each in ("REJECT", "Bore", "Length", "Burrs", "11.99", "49.97"))


@pytest.mark.bench_only
def test_one_paste_fills_the_checks_that_it_names(user):
    user.open(SLEEVE)
    user.enter("L-1", "Ann")
    user.paste("Length\tBore\n50.02\t12.01\n49.97\t11.99\n50.05\t12.00\n")
    user.enter("0")
    assert (user.headline, str(user.record.characteristics[0].values[1])) == (
        "ACCEPT  lot L-1",
        "11.99",
    )


@pytest.mark.parametrize(("second", "last_row"), [(30, "72"), (60, "80")])
def test_the_sheet_has_a_row_for_each_item_or_says_so(application, tmp_path, second, last_row):
    part = part_of("Cover", BORE, attributes((42, 1, 4), (second, 3, 4), characteristic="Paint"))
    text = text_of(plan_sheet(part, results_for(part)), tmp_path)
    assert re.search(rf"\b{last_row}\s+(judge\s+)?1st sample: Mean", text)
    assert ("further copies" in text) == (second == 60)


def test_a_wrong_cell_is_explained_and_holds_the_grid_on_its_row(user):
    act(user, "Copy")
    type_into_cell(user, 1, 1, "25 +0.1")
    assert (grid_of(user)[1][1], user.editor.plan) == ("25 +0.1", None)
    assert "25 ± 1" in user.form.specification.drawn.message.text()
    user.in_next_dialog(lambda dialog: dialog.accept())
    click_cell(user, 0, 0)
    assert (user.design.parts.at, user.design.characteristics.grid.currentRow()) == (1, 1)


def test_the_sheet_of_a_part_by_a_standard_has_the_plans_for_every_lot_size(application, tmp_path):
    part = part_of(
        "Cover", tabled(MIL_STD_105E, 1.0, characteristic="Paint"), *SLEEVE.characteristics
    )
    text = text_of(plan_sheet(part, results_for(part)), tmp_path)
    assert all(
        each in text for each in ("501 – 1,200", "Tightened", "Feel both edges", "your own copy")
    )


def test_no_check_is_lost_or_parted_at_a_pages_end(application, logbook, tmp_path):
    part = part_of("Plate", *(single(3, 1, usl=9, characteristic=f"Gap {at}") for at in range(30)))
    record = Record(part).with_details(Details("L-1", "Ann"))
    for at in range(30):
        record = record.on(at).with_readings(readings(5, 6, 7))
    save_pdf(lot_report(record, logbook).pages(), tmp_path / "out.pdf")
    pages = [
        " ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "out.pdf").pages
    ]
    counts = [(page.count("at most 9: Accepted"), page.count("Q = (9")) for page in pages]
    assert [headings for headings, _ in counts] == [ends for _, ends in counts]
    assert sum(headings for headings, _ in counts) == 30


def test_z1_4_is_found_from_a_measured_characteristic(user):
    user.form.source.choose(Source.STANDARD)
    box = user.form.standard.table.box
    box.setCurrentIndex(box.findText("Z1.4", Qt.MatchFlag.MatchContains))
    assert (user.plan.origin.standard.name, user.plan.stages[0].n) == (MIL_STD_105E, 80)
    assert "Z1.4 are those of MIL-STD-105E" in user.form.standard.note.text()


def test_a_c_0_plan_is_not_reported_as_missing_a_risk(application, logbook, tmp_path):
    given = specification(by_attributes=True)
    summary = design(requirement(0.01, 0.06), given, 1, Origin(Method.ZERO_ACCEPTANCE))
    record = logbook.save(record_of(["0"] * 38, summary.plan))
    text = text_of(lot_report(record, logbook), tmp_path)
    assert ("MISSED" in text, "31.7% not limited" in text, summary.misses_a_risk) == (
        False,
        True,
        False,
    )


def test_eight_characteristics_take_three_pages_and_each_curve_comes_once(application, tmp_path):
    wanted = requirement(0.02, 0.1)
    bores = [
        double(
            23, 17, 1.4684, 1.8764, 1.6359, wanted, lsl=at, usl=at + 1, characteristic=f"Bore {at}"
        )
        for at in range(5)
    ]
    gaps = [single(35, 1.6, wanted, usl=at + 1, characteristic=f"Gap {at}") for at in range(2)]
    part = part_of("Housing", *bores, *gaps, BURRS)
    sheet = plan_sheet(part, results_for(part))
    # Three curves, and the bores' region.
    assert (len(sheet.pages().images), "page 3 of 3" in text_of(sheet, tmp_path)) == (4, True)
    assert sheet.pages().html.count(">judge") == 2 * 5 + 2 + 1


def test_saving_takes_what_is_still_being_typed_into_a_cell(user, tmp_path):
    act(user, "Copy")
    click_cell(user, 0, 1)
    grid = user.design.characteristics.grid
    user.qtbot.keyClick(grid, Qt.Key.Key_F2)
    user.fill(grid.indexWidget(grid.currentIndex()), "max 40 in")
    assert user.design.document.save_to(tmp_path / "p.asplan")
    given = open_part(tmp_path / "p.asplan").characteristics[0].specification
    assert (given.usl, given.unit) == (40, "in")


def test_an_opened_plans_constants_come_back_after_another_type_and_another_row(user, tmp_path):
    own = replace(
        double(9, 8, 1.1, 1.9, 1.5, requirement(0.02, 0.2), usl=1, characteristic="Gap"),
        origin=Origin(Method.EXACT),
    )
    save_plan(part_of("Cover", own, BORE), tmp_path / "p.asplan")
    user.design.document.open(tmp_path / "p.asplan")
    user.choose_type(PlanType.SINGLE)
    user.wait()
    for row in (1, 0):
        click_cell(user, row, 0)
    user.choose_type(PlanType.DOUBLE)
    assert user.plan == own


def test_undoing_the_list_is_not_offered_once_it_would_lose_an_edit(user):
    act(user, "Copy")
    undo = user.design.characteristics.arranging[-1]
    assert undo.isEnabled()
    user.fill(user.form.specification.usl, "75")
    assert not undo.isEnabled()
    click_cell(user, 0, 0)
    assert not undo.isEnabled()
