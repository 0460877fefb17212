import re
import sys
import threading
from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale

from asplan_gui.core import progress
from asplan_gui.core.model.shape import PlanType, Shape
from asplan_gui.ui.charts.chart import count_pixels
from asplan_gui.ui.common import theme
from asplan_gui.ui.design.form import Source
from asplan_gui.ui.window.application import report_unexpected_errors
from tests.builders import requirement


def sizes(plan):
    return [stage.n for stage in plan.stages]


def ink(plot, name="accent"):
    return count_pixels(plot.canvas, getattr(theme.colours(), name))


@pytest.mark.parametrize(("stages", "expected"), [(1, [35]), (2, [22, 17])])
@pytest.mark.parametrize("logarithmic", [False, True])
def test_each_type_draws_its_curves_and_points(user, stages, expected, logarithmic):
    user.choose_type(Shape(stages).type)
    user.editor.plots.logarithmic.setChecked(logarithmic)
    assert sizes(user.plan) == expected
    assert [int(row[1]) for row in user.editor.statement.stages.rows] == list(expected)
    for plot in (user.editor.plots.oc, user.editor.plots.side):
        assert ink(plot) > 200
        assert min(ink(plot, "good"), ink(plot, "bad")) > 40


def test_a_change_of_theme_redraws_the_plots(user):
    theme.apply_theme("dark")
    user.qtbot.wait(1)
    drawn = count_pixels(user.editor.plots.oc.canvas, theme.DARK.accent)
    grounds = {
        each.palette().window().color().name() for each in (user.form, user.editor.save_button)
    }
    theme.apply_theme("light")
    assert (drawn > 200, grounds) == (True, {theme.DARK.window})


def test_the_read_out_follows_the_pointer(user):
    plot = user.editor.plots.oc
    user.point_at(plot, 10, 50)
    pa, p = map(float, re.findall(r"[0-9.]+", plot.read_out.text()))
    assert p == pytest.approx(10, abs=0.2)
    assert pa == pytest.approx(100 * user.plan.oc.acceptance([p / 100])[0], abs=0.03)


def test_the_latest_request_wins(user):
    shown = []
    user.editor.worker.finished.connect(lambda result: shown.append(result.request.requirement))
    for rql in ("3", "4", "7,5", "5"):
        user.fill(user.form.requirement.rql, rql)
    assert user.editor.result is None
    assert sizes(user.plan) == [87, 69]
    assert shown == [requirement(0.02, 0.05)]


def test_a_new_name_or_limit_needs_no_new_design(user):
    user.fill(user.form.specification.usl, "62,5")
    assert not user.editor.worker.is_busy
    assert user.editor.result.summary.plan.specification.usl == Decimal("62.5")


def test_known_sigma_and_parts_per_million(user):
    user.click(user.form.specification.sigma_known)
    user.fill(user.form.specification.sigma, "0.01")
    user.fill(user.form.requirement.aql, "100 ppm")
    user.fill(user.form.requirement.rql, "0.06")
    assert user.plan.requirement == requirement(0.0001, 0.0006)
    assert "σ known" in user.editor.statement.title.text()
    assert "ppm" in user.editor.plots.oc.canvas.axes["bottom"].labelText


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("rql", "1", "larger than the AQL"),
        ("beta", "95", "less than 100%"),
        ("aql", "two", "not a number"),
        ("rql", "2.001", "20,000"),
    ],
)
def test_a_mistake_is_explained_and_the_old_plan_greyed(user, name, text, cause):
    field = user.form.requirement.fields[name]
    before = field.text
    user.fill(field, text)
    user.wait()
    assert cause in field.message.text()
    assert (field.message.isVisible(), field.text) == (True, text)
    assert not any(
        each.isEnabled() for each in [user.editor.save_button, *user.window.menus.need_a_plan]
    )
    assert ink(user.editor.plots.oc) == 0
    user.fill(field, before)
    assert sizes(user.plan) == [22, 17]
    assert (field.message.isVisible(), ink(user.editor.plots.oc) > 200) == (False, True)


@pytest.mark.parametrize(("locale", "text"), [("en_US", "1,500"), ("de_DE", "1.500")])
def test_a_limit_that_could_be_thousands_says_how_it_was_read(user, locale, text):
    QLocale.setDefault(QLocale(locale))
    user.fill(user.form.specification.usl, text)
    assert user.plan.specification.usl == Decimal("1.5")
    assert "For 1500" in user.form.specification.usl.message.text()


def test_an_entered_plan_shows_the_risk_that_it_misses(user):
    user.form.source.choose(Source.ENTERED)
    fields = user.form.constants[False, PlanType.DOUBLE].fields
    assert fields["n1"].text == "22"
    shown = [name for name, field in fields.items() if field.isVisible()]
    for name, text in zip(shown, ("21", "2.263", "2.806", "16", "2.489"), strict=True):
        user.fill(fields[name], text)
    assert (user.plan.requirement, user.editor.statement.caution.isVisible()) == (None, False)
    user.form.checked.setChecked(True)
    user.fill(user.form.requirement.aql, "0.1")
    user.fill(user.form.requirement.rql, "2")
    user.wait()
    assert user.editor.statement.risks.rows[1][1:] == ["RQL 2%", "12.8%", "10%", "✗ MISSED"]
    user.fill(fields["kr1"], "3")
    assert "must not be above" in fields["kr1"].message.text()


def test_a_second_limit_redesigns_the_plan_and_says_why(user):
    user.choose_type(PlanType.SINGLE)
    user.fill(user.form.requirement.rql, "5")
    user.fill(user.form.specification.lsl, "-1")
    assert sizes(user.plan) == [145]
    assert "145 items where one takes 138, because" in user.explanation
    band = user.editor.plots.oc.figure.marks[0]
    assert 0.5 < (band.upper - band.y).max() < 3
    user.fill(user.form.specification.lsl, "74.03")
    assert "must be below the upper" in user.form.specification.lsl.message.text()


def test_a_known_sigma_too_wide_for_the_tolerance(user):
    user.fill(user.form.specification.lsl, "74")
    user.click(user.form.specification.sigma_known)
    user.fill(user.form.specification.sigma, "0.01")
    user.wait()
    assert "too wide for the tolerance" in user.form.specification.sigma.message.text()


def test_a_plan_is_entered_by_m(user):
    user.choose_type(PlanType.SINGLE)
    user.wait()
    user.form.source.choose(Source.ENTERED)
    fields = user.form.constants[False, PlanType.SINGLE].fields
    user.fill(user.form.specification.lsl, "70")
    user.fill(fields["n"], "5")
    user.fill(fields["m"], "3.32")
    assert (str(user.plan.stages[0].k_accept), fields["k"].text) == ("1.525205", "")
    user.fill(fields["n"], "2")
    assert "from 3" in fields["n"].message.text()


def test_it_says_when_no_double_plan_is_better(user):
    user.fill(user.form.requirement.rql, "95")
    assert sizes(user.plan) == [2]
    assert "No double plan" in user.editor.statement.note.text()


def test_long_work_shows_progress_and_closing_cancels_it(user):
    started, ended = threading.Event(), threading.Event()

    def endless():
        started.set()
        try:
            while not ended.wait(0.005):
                progress.report(0.4)
        finally:
            ended.set()

    user.fill(user.form.requirement.rql, "5")
    user.editor.worker.submit(endless)
    bar = user.editor.status.progress
    user.qtbot.waitUntil(lambda: started.is_set() and bar.isVisible() and bar.value() == 40)
    user.will_answer("Discard")
    assert user.window.close()
    assert ended.is_set()


def test_an_unexpected_error_is_logged_and_shown_and_the_window_lives_on(user, home, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    report_unexpected_errors(user.window)
    user.editor.worker.submit(lambda: 1 / 0)
    user.wait()
    assert "ZeroDivisionError" in user.told()
    assert "Traceback" in (home / "asplan.log").read_text()
    user.fill(user.form.requirement.rql, "5")
    assert sizes(user.plan) == [87, 69]
