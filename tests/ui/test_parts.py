import re
import unicodedata

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QApplication

from asplan_gui.core.model.shape import PlanType
from asplan_gui.core.model.standard import MIL_STD_105E, MIL_STD_414
from asplan_gui.files.plan_file import open_part, save_plan
from asplan_gui.records.details import Details
from asplan_gui.records.events import Status
from asplan_gui.records.record import Record
from asplan_gui.services.design.result import results_for
from asplan_gui.ui.design.design_screen import CHARACTERISTICS
from asplan_gui.ui.design.form import Source
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.pages import save_pdf
from asplan_gui.ui.reports.plan_sheet import plan_sheet
from tests.builders import (
    BORE,
    SLEEVE,
    as_part,
    attributes,
    part_of,
    readings,
    requirement,
    single,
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


def test_one_dimension_sees_nothing_of_parts(inspector):
    assert (inspector.inspect.grid.cells.has_several, inspector.entry.marks.isVisible()) == (
        False,
        False,
    )
    assert inspector.editor.characteristic_choice.isHidden()


def test_a_part_is_put_together_and_saved(user, tmp_path):
    user.design.tabs.setCurrentIndex(CHARACTERISTICS)
    tab = user.design.characteristics
    QApplication.clipboard().setText("Gap\t\t0.4\tmm\nPaint\n")
    user.will_answer("Add them")
    user.click(tab.buttons["paste"])
    for button in (tab.buttons["down"], tab.buttons["copy"]):
        user.wait()
        user.click(button)
    user.fill(user.form.specification.characteristic, "Step")
    user.design.tabs.setCurrentIndex(CHARACTERISTICS)
    user.wait()
    assert [row[1] for row in tab.table.rows][1:] == ["Paint", "Gap", "Step"]
    tab.table.selectRow(0)
    user.click(tab.remove_button)
    user.wait()
    user.click(tab.share_button)
    user.wait()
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
    user.form.specification.set_by_attributes(True)
    assert user.plan.stages[0].n == 299
    part = user.window.design.document.part
    text = text_of(plan_sheet(part, results_for(part)), tmp_path)
    assert all(each in text for each in ("95% confidence", "99%", "95% of the time"))


def test_a_standards_plan_offers_one_with_fewer_items(user):
    user.form.source.choose(Source.STANDARD)
    user.fill(user.form.standard.lot_size, "1,200")
    assert (user.plan.stages[0].n, user.plan.origin.standard.code_letter) == (35, "K")
    costs = user.form.costs
    assert all(float(row[1]) > 7 for row in costs.table.rows)
    costs.table.selectRow(0)
    user.click(costs.use_button)
    assert (user.plan.shape.type, user.editor.result.summary.risks.met) == (PlanType.DOUBLE, True)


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
    assert re.search(rf"\b{last_row}\s+Mean\s+s\s+Q or count\s+Estimate", text)
    assert ("further copies" in text) == (second == 60)


def test_the_checks_tab_never_shows_the_plan_that_the_form_had_before(user):
    user.fill(user.form.specification.characteristic, "length")
    user.fill(user.form.specification.usl, "x")
    user.design.tabs.setCurrentIndex(CHARACTERISTICS)
    model = user.design.characteristics.table.model()
    assert [model.index(0, column).data() for column in (1, 2)] == ["length", "…"]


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
    text_of(lot_report(record, logbook), tmp_path)
    pages = [
        " ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "out.pdf").pages
    ]
    counts = [(page.count("at most 9: Accepted"), page.count("Q = (9")) for page in pages]
    assert [headings for headings, _ in counts] == [ends for _, ends in counts]
    assert sum(headings for headings, _ in counts) == 30
