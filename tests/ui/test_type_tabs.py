"""The plan-type tabs, and a form that holds still."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint

from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.shape import PlanType
from asplan_gui.files.plan_file import save_plan
from asplan_gui.ui.design.form import Source
from asplan_gui.ui.window.menus import Place
from tests.builders import as_part, decimals, double, requirement


def test_each_tab_shows_what_its_type_takes(user):
    assert user.tabs[:2] == ["Single 35", "Double 26.2"]
    user.fill(user.form.requirement.rql, "20")
    figures = [tab.split()[1] for tab in user.tabs]
    for kind, figure in zip(PlanType, figures, strict=True):
        user.choose_type(kind)
        assert user.plan.shape.type is kind
        assert float(figure) == pytest.approx(user.plan.oc.asn([0.02])[0], abs=0.05)


@pytest.mark.parametrize(
    ("prepare", "why"),
    [
        (lambda form: form.source.choose(Source.PER_LOT), "a single pass-or-fail plan"),
        (lambda form: form.source.choose(Source.CLAIM), "made with a single plan"),
    ],
)
def test_a_type_that_does_not_apply_says_why(user, prepare, why):
    prepare(user.form)
    assert (user.tabs[2], why in user.form.types.tabToolTip(2)) == ("Multiple –", True)
    user.choose_type(PlanType.MULTIPLE)
    user.wait()
    assert (why in user.editor.refusal.text(), user.editor.save_button.isEnabled()) == (True, False)
    user.choose_type(PlanType.SINGLE)
    assert (user.plan.shape.type, user.editor.refusal.isVisible()) == (PlanType.SINGLE, False)


@pytest.mark.parametrize("method", [Method.EXACT, Method.L5, Method.ENTERED])
def test_looking_at_other_tabs_leaves_an_opened_plan_untouched(user, tmp_path, method):
    plan = replace(
        double(9, 8, 1.1, 1.9, 1.5, requirement(0.02, 0.2), usl=1), origin=Origin(method)
    )
    save_plan(as_part(plan), tmp_path / "old.asplan")
    user.design.document.open(tmp_path / "old.asplan")
    own = user.tabs[1]
    for kind in (PlanType.SINGLE, PlanType.MULTIPLE):
        user.choose_type(kind)
        assert user.tabs[1] == own or method is Method.ENTERED
    user.choose_type(PlanType.DOUBLE)
    assert (user.plan, user.design.document.is_modified, user.tabs[1]) == (plan, False, own)


def test_no_type_is_designed_in_the_background_of_the_bench(user):
    user.fill(user.form.requirement.rql, "4.321")
    user.wait()
    assert user.form.types.worker.is_busy
    user.window.go_to(Place.INSPECT)
    assert not user.form.types.worker.is_busy


def test_no_control_moves_when_a_message_appears(user):
    def places():
        user.wait()
        user.qtbot.wait(1)
        shown = [field.edit for field in user.form.fields if field.isVisible()]
        return [(each.mapTo(user.window, QPoint()), each.size()) for each in shown]

    before, given = places(), user.form.specification
    for field, text in ((given.lsl, "75"), (given.drawn, "25 +"), (user.form.requirement.aql, "")):
        user.fill(field, text)
        assert (places(), field.message.isVisible()) == (before, True)
        note = field.message.mapTo(user.window, QPoint())
        assert note.x() > max(place.x() + size.width() for place, size in before)


def test_the_two_forms_of_the_limits_follow_each_other_and_are_undone_together(user):
    given = user.form.specification
    user.choose_type(PlanType.SINGLE)
    user.fill(given.drawn, "25 +-0.05 inch")
    user.fill(given.drawn, "25 +-0.05")
    assert user.plan.specification.unit == "mm"
    user.fill(given.drawn, "25 +-0.05 in")
    assert (given.lsl.text, given.usl.text, user.plan.specification.unit) == (
        "24.95",
        "25.05",
        "in",
    )
    given.drawn.edit.editingFinished.emit()
    assert (given.drawn.text, given.unit.text) == ("25 +-0.05", "in")
    user.editor.history.end_step()
    user.fill(given.usl, "25.15")
    assert (given.drawn.text, user.plan.specification.limits) == (
        "25.05 ± 0.10",
        decimals(24.95, 25.15),
    )
    user.editor.step(back=True)
    assert (given.drawn.text, user.plan.specification.limits) == (
        "25 +-0.05",
        decimals(24.95, 25.05),
    )


@pytest.mark.parametrize("width", [1000, 1280])
def test_no_scroll_bar_covers_a_row_of_the_plan(user, width):
    user.window.resize(width, 700)
    user.choose_type(PlanType.SINGLE)
    user.fill(user.form.specification.lsl, "73")
    user.wait()
    user.qtbot.wait(1)
    table = user.editor.statement.stages
    assert 0 <= table.viewport().height() - table.rowHeight(0) < 8
