import pytest

from asplan_gui.core.model.shape import PlanType
from asplan_gui.services.design.result import results_for
from asplan_gui.text.names import distinct_names
from asplan_gui.ui.charts.chart import count_pixels
from asplan_gui.ui.common import theme
from asplan_gui.ui.design.curve_plots import ATI, STAGES
from asplan_gui.ui.design.design_screen import COMPARE, TABLES
from asplan_gui.ui.design.form import Source
from asplan_gui.ui.inspect.lot_view import DETAILS, PATH, READINGS
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.plan_sheet import plan_sheet
from tests.builders import STEPWISE, STEPWISE_LOT, as_part, requirement, single, staged


def choose(user, kind):
    user.fill(user.form.requirement.rql, "20")
    user.choose_type(kind)
    return user.plan


@pytest.mark.parametrize("kind", [PlanType.MULTIPLE, PlanType.SEQUENTIAL])
def test_design_draws_the_boundaries_and_the_chances_of_stopping(user, kind):
    plan, plots = choose(user, kind), user.editor.plots
    assert (plan.shape.type, plots.side.figure.title) == (kind, "Boundaries")
    assert (
        min(count_pixels(plots.side.canvas, ink) for ink in (theme.LIGHT.good, theme.LIGHT.bad))
        > 60
    )
    assert "depends more" in user.editor.statement.caveats.text()
    plots.tabs.setCurrentIndex(STAGES)
    at_aql = [float(row[1].split()[-1][:-1]) if "%" in row[1] else 0 for row in plots.stages.rows]
    assert len(at_aql) == len(plan.stages)
    assert (at_aql[-1] if plan.is_sequential else sum(at_aql)) == pytest.approx(100, abs=0.3)
    plots.tabs.setCurrentIndex(ATI)
    assert "ATI" in plots.side.figure.title
    choose(user, PlanType.DOUBLE)
    assert not plots.tabs.isTabVisible(STAGES)


@pytest.mark.parametrize("kind", [PlanType.MULTIPLE, PlanType.SEQUENTIAL])
def test_constants_can_be_entered_and_reopened(user, kind, tmp_path):
    designed = choose(user, kind)
    user.form.source.choose(Source.ENTERED)
    assert user.plan.stages == designed.stages
    lines = user.form.constants[False, kind].lines
    lines.edit.setText("5 0.5 -\n6 x 3\n7 2 2")
    assert lines.message.text().startswith("Line 2:")
    lines.edit.setText("5\t0,5\t\n6\t1\t3\n7\t2\t2\n")
    entered = user.plan
    assert (entered.shape.type, entered.cumulative_sizes) == (kind, (5, 6, 7))
    assert user.window.design.document.save_to(tmp_path / "p.asplan")
    user.window.design.document.new()
    user.window.design.document.open(tmp_path / "p.asplan")
    assert user.plan == entered


def test_a_designed_plan_reopens_with_its_bounds(user, tmp_path):
    user.fill(user.form.options.most, "18")
    plan = choose(user, PlanType.SEQUENTIAL)
    user.window.design.document.save_to(tmp_path / "p.asplan")
    user.window.design.document.new()
    user.window.design.document.open(tmp_path / "p.asplan")
    assert (user.plan, user.form.options.most.text) == (plan, "18")
    user.fill(user.form.options.most, "9")
    user.wait()
    assert "the single plan needs" in user.form.options.most.message.text()


def test_tables_and_compare_take_them(user):
    choose(user, PlanType.SEQUENTIAL)
    user.click(user.design.links[COMPARE])
    user.design.compare.add_every_method()
    user.wait()
    names = [row[1] for row in user.design.compare.table.rows]
    assert len(set(names)) == len(names) > 4
    tables = user.design.tables
    user.design.turn_to(TABLES)
    tables.rqls.set_text("20 25")
    tables.types.choose(PlanType.MULTIPLE)
    user.wait()
    assert [row[-1] for row in tables.table.rows] == ["met", "met"]


def test_no_two_plans_read_the_same():
    plans = [
        single(5, 1),
        single(5, 1.1),
        single(6, 1),
        single(5, 1, requirement(0.01, 0.1)),
        single(5, 1, usl=3),
    ]
    plans += [staged([5, 5, 5], [k, 2, 1], [0, 0, 1]) for k in (3, 4)]
    names = distinct_names([(plan, "") for plan in plans])
    assert len(set(names)) == len(plans)
    assert distinct_names([(plans[0], "a"), (plans[1], "b")]) == [
        "a, Single, Entered",
        "b, Single, Entered",
    ]


@pytest.mark.bench_only
def test_the_path_is_drawn_only_once_the_lot_is_decided(user):
    user.open(STEPWISE)
    user.enter("L-1", "Ann", *STEPWISE_LOT[:6])
    assert (user.headline, user.view.tabs.isTabEnabled(PATH)) == ("KEEP MEASURING", False)
    user.press("F4")
    assert user.view.tabs.currentIndex() == DETAILS
    user.press("F4")
    user.enter(*STEPWISE_LOT[6:8])
    user.wait()
    assert user.view.tabs.currentIndex() == PATH
    path = next(mark for mark in user.view.readings_plot.figure.marks if mark.name == "This lot")
    assert (path.x.tolist(), path.y.round(1).tolist()) == ([5, 6, 7], [2.5, 2.8, 3.1])
    html = lot_report(user.record, user.window.logbook).pages().html
    assert all(words in html for words in ("ACCEPT", "Sequential plan", "not used", "2.5"))
    user.enter("L-2")
    assert user.view.tabs.currentIndex() == READINGS


def test_the_sheet_has_every_constant(application):
    html = plan_sheet(as_part(STEPWISE), results_for(as_part(STEPWISE))).pages().html
    assert all(f">{stage.k_reject}</td>" in html for stage in STEPWISE.stages)
