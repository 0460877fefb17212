import csv
import time
from decimal import Decimal

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QEvent
from PySide6.QtGui import QImage
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QLabel

from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.progress import checkpoint
from asplan_gui.files.plan_file import save_plan
from asplan_gui.text.methods import criterion_label, method_label
from asplan_gui.ui.charts.chart import count_pixels
from asplan_gui.ui.common import theme
from asplan_gui.ui.design.curve_plots import AOQ, ATI
from asplan_gui.ui.design.design_screen import COMPARE, TABLES
from asplan_gui.ui.design.form import Source
from asplan_gui.ui.window.help import verify_installation
from tests.builders import as_part, double, requirement


def test_an_approximate_plan_warns_and_one_click_gives_the_exact_one(user):
    user.form.options.method.box.setCurrentText(method_label(Method.L5))
    assert user.plan.origin.method is Method.L5
    caution = user.editor.statement.caution
    assert "does not give the protection" in caution.label.text()
    user.click(caution.buttons[0])
    assert (user.plan.origin, caution.isVisible()) == (Origin(Method.EXACT), False)


def test_a_plans_method_and_criterion_survive_its_file(user, tmp_path):
    user.form.options.criterion.box.setCurrentText(criterion_label(Criterion.AQL_ASN))
    user.form.options.equal_sizes.setChecked(True)
    plan = user.plan
    user.window.design.document.save_to(tmp_path / "plan.asplan")
    user.window.new_plan()
    user.window.design.document.open(tmp_path / "plan.asplan")
    assert user.plan == plan
    assert plan.origin == Origin(Method.EXACT, Criterion.AQL_ASN, True)


def test_aoq_and_ati_follow_the_lot_size(user):
    plots = user.editor.plots
    plots.tabs.setCurrentIndex(ATI)
    user.fill(plots.lot_size, "400")
    assert plots.side.figure.marks[0].y[[0, -1]] == pytest.approx([22, 400], abs=0.1)
    plots.tabs.setCurrentIndex(AOQ)
    assert plots.side.figure.marks[1].name.startswith("AOQL 2.")
    user.fill(plots.lot_size, "30")
    assert (plots.side.figure, "at least the 39" in plots.lot_size.message.text()) == (None, True)


def test_dragging_a_point_redesigns_the_plan_under_the_pointer(user):
    chart = user.editor.plots.oc
    axis = chart.figure.x
    user.point_at(chart, 10, 10, QEvent.Type.MouseButtonPress)
    for rql in (9, 8, 1, 7):
        user.point_at(chart, rql, 20)
    assert float(user.form.requirement.rql.text) == pytest.approx(7, abs=0.1)
    wanted = user.plan.requirement
    assert (float(wanted.rql), wanted.beta) == (pytest.approx(0.07, abs=0.001), Decimal("0.2"))
    line = chart.figure.marks[0]
    assert np.interp(100 * float(wanted.rql), line.x, line.y) == pytest.approx(20, abs=0.1)
    assert chart.figure.x == axis
    user.point_at(chart, 7, 20, QEvent.Type.MouseButtonRelease)
    assert chart.figure.x != axis


def test_a_plot_is_copied_and_saved_in_every_form(user, tmp_path):
    chart = user.editor.plots.oc
    chart.copy()
    for suffix in ("png", "svg", "pdf", "csv"):
        user.will_choose(tmp_path / f"oc.{suffix}")
        chart.save(suffix)
    assert QImage(str(tmp_path / "oc.png")) == QApplication.clipboard().image()
    shown = QLabel()
    shown.setPixmap(QApplication.clipboard().pixmap())
    shown.adjustSize()
    shown.resize(shown.sizeHint())
    assert count_pixels(shown, theme.LIGHT.accent) > 5000
    assert QSvgRenderer(str(tmp_path / "oc.svg")).isValid()
    assert theme.LIGHT.accent in (tmp_path / "oc.svg").read_text("utf-8")
    assert "AQL 2%" in " ".join(PdfReader(tmp_path / "oc.pdf").pages[0].extract_text().split())
    rows = list(csv.reader((tmp_path / "oc.csv").read_text("utf-8-sig").splitlines()))
    assert rows[0] == ["Series", "Nonconforming in the lot (%)", "Lots accepted (%)"]
    assert (len(rows) > 200, rows[-1]) == (True, ["RQL 10%", "10.0", "10.0"])


def test_comparing(user, tmp_path):
    user.design.turn_to(COMPARE)
    tab = user.design.compare
    save_plan(
        as_part(double(85, 72, 1.722, 1.949, 1.829, requirement(0.02, 0.05))),
        tmp_path / "paper.asplan",
    )
    user.click(tab.methods_button)
    user.will_choose(tmp_path / "paper.asplan")
    tab.add_saved()
    user.wait()
    assert [row[1].split(",")[0] for row in tab.table.rows[-4:]] == [
        "Double",
        "Multiple (5 stages)",
        "Sequential",
        "paper",
    ]
    assert "Sommers" in tab.table.rows[-4][1]
    assert tab.table.rows[-1][4:6] == ["✓ 95.04% at 2% (α 5%)", "✓ 9.986% at 5% (β 10%)"]
    assert count_pixels(tab.plots.oc.canvas, theme.colours().series[1]) > 100

    name = "I: paper, Double, Entered"
    tab.plots.split.setChecked(True)
    tab.plots.approximate.setCurrentIndex(1)
    lines = {mark.name: mark.y for mark in tab.plots.oc.figure.marks}
    assert lines[f"{name}, 1st sample"] + lines[f"{name}, 2nd sample"] == pytest.approx(lines[name])
    tab.plots.tabs.setCurrentIndex(1)
    tab.plots.minuend.setCurrentText(name)
    tab.plots.subtrahend.setCurrentText(f"{name}, by L5")
    assert tab.plots.side.figure.marks[-1].y == pytest.approx(lines[name] - lines[f"{name}, by L5"])
    tab.table.selectRow(1)
    user.click(tab.remove_button)
    user.wait()
    assert [row[0][-1] for row in tab.table.rows] == list("ACDEFGHI")


@pytest.mark.parametrize(
    "text", ["5 7,5 10", "5; 7.5; 10", "5,7.5,10", "5 to 10 by 2,5", "5%, 75000 ppm, 10"]
)
def test_a_table_takes_its_list_however_typed(user, text):
    user.design.turn_to(TABLES)
    tab = user.design.tables
    tab.rqls.set_text(text)
    user.wait()
    assert [row[0] for row in tab.table.rows] == ["5%", "7.5%", "10%"]


def test_a_table_is_cancelled_carried_on_exported_and_opened(user, tmp_path):
    user.design.turn_to(TABLES)
    tab = user.design.tables
    tab.rqls.set_text("2.001 5 to 12 by 1")
    user.qtbot.waitUntil(lambda: len(tab.rows) >= 2)
    user.click(tab.stop_button)
    assert (tab.worker.is_busy, len(tab.rows) < 9) == (False, True)
    assert not tab.export_buttons[0].isEnabled()
    user.click(tab.stop_button)
    user.wait()
    assert [row[:3] for row in tab.table.rows[:2]] == [["2.001%", "–", "–"], ["5%", "87", "69"]]
    assert all(count_pixels(chart.canvas, theme.colours().series[1]) > 100 for chart in tab.charts)
    user.will_choose(tmp_path / "plans.csv")
    user.click(tab.export_buttons[1])
    assert len((tmp_path / "plans.csv").read_text("utf-8").splitlines()) == 10
    tab.table.selectRow(1)
    user.click(tab.open_button)
    assert (user.plan, user.editor.isVisible()) == (tab.rows[1].summary.plan, True)


def test_a_long_design_is_cancelled_and_carried_on(user):
    status = user.editor.status
    user.fill(user.form.specification.lsl, "73")
    user.editor.worker.submit(work_until_cancelled)
    user.qtbot.waitUntil(status.cancel_button.isVisible)
    status.cancel_button.click()
    assert (user.editor.worker.is_busy, user.editor.result) == (False, None)
    status.resume_button.click()
    assert user.plan.specification.has_two_limits


def work_until_cancelled():
    while True:
        time.sleep(0.005)
        checkpoint()


def test_the_installation_is_verified_on_a_page_to_sign(user, tmp_path):
    def save(box):
        user.queries.append(box.text())
        next(each for each in box.buttons() if "Save" in each.text()).click()
        user.will_choose(tmp_path / "checked.pdf")

    user.in_next_dialog(save)
    verify_installation(user.window)
    assert user.queries[0].startswith("Passed")
    assert "Signature" in PdfReader(tmp_path / "checked.pdf").pages[0].extract_text()


def test_aoq_and_ati_are_for_the_forms_lot_size_where_it_has_one(user):
    user.form.source.choose(Source.STANDARD)
    user.fill(user.form.standard.lot_size, "1200")
    plots = user.editor.plots
    plots.tabs.setCurrentIndex(ATI)
    user.wait()
    assert plots.side.figure.marks[0].y[-1] == pytest.approx(1200, rel=0.01)
    assert (plots.lot_size.isVisible(), plots.own_lot_size.text()) == (
        False,
        "For lots of 1,200 items",
    )
