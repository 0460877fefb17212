import pytest
from PySide6.QtWidgets import QApplication

from asplan_gui.core.model.shape import PlanType
from asplan_gui.files.characteristic_list import characteristics_in_file
from asplan_gui.services.design.result import results_for
from asplan_gui.services.design.zero_bounds import zero_question_about
from asplan_gui.ui.reports.plan_sheet import plan_sheet
from tests.builders import as_part, part_of, single
from tests.files.qif_files import item, qif
from tests.ui.test_parts import act


def test_a_typed_zero_is_asked_about(user):
    given = user.form.specification
    user.choose_type(PlanType.SINGLE)
    user.fill(given.characteristic, "Flatness A")
    user.fill(given.drawn, "0 +0.05/-0")
    user.wait()
    assert (given.zero.isVisible(), "suggests a bound" in given.zero.label.text()) == (True, True)
    user.click(given.zero.buttons[0])
    assert (user.plan.specification.is_zero_bounded, given.zero.isVisible()) == (True, False)
    assert "simulated" in user.editor.statement.caveats.text()
    part = as_part(user.plan)
    assert "simulated" in plan_sheet(part, results_for(part)).pages().html


def test_zero_may_stay_a_limit(user):
    given = user.form.specification
    user.fill(given.drawn, "0 to 5")
    user.wait()
    user.click(given.zero.buttons[1])
    assert (user.plan.specification.lsl, given.zero.isVisible()) == (0, False)


@pytest.mark.parametrize(
    ("answer", "bounded"),
    [("suggested", [True, False, False]), ("all", [True, True, False]), ("Keep", [False] * 3)],
)
def test_a_pasted_zero_is_asked_about(user, answer, bounded):
    user.choose_type(PlanType.SINGLE)
    QApplication.clipboard().setText("Runout\t0\t0.05\nGap\t0\t0.4\nBore\t9\t10\n")
    user.will_answer(answer, then="Replace")
    act(user, "Paste")
    plans = user.design.parts.characteristics
    assert [each.specification.is_zero_bounded for each in plans] == bounded
    assert [each.correction > 0 for each in plans] == bounded
    assert "suggests a natural bound: Runout." in user.queries[0]


def test_a_files_types_suggest_the_answer(tmp_path):
    zone = "<ToleranceValue>0.05</ToleranceValue>"
    (tmp_path / "a.qif").write_text(qif([item("7"), item("8", "Flatness", zone)], {}))
    lines = ["K0100 3", "K2002/1 A", "K2009/1 101", "K2002/2 B", "K2120/2 2", "K2002/3 C"]
    (tmp_path / "a.dfd").write_text("\n".join([*lines, "K2110/0 0", "K2111/0 0.05"]))
    asked = [zero_question_about(characteristics_in_file(tmp_path / x)) for x in ("a.qif", "a.dfd")]
    assert [(each.suggested, each.others) for each in asked] == [([1], []), ([0, 1], [2])]


def test_a_sequential_plan_shows_the_price_of_accepting_early(user):
    user.choose_type(PlanType.SEQUENTIAL)
    user.wait()
    early = user.editor.statement.early
    assert "are strays" in early.label.text()
    assert "16 readings holds that to 20%" in early.label.text()
    user.click(early.buttons[0])
    assert (user.plan.stages[0].n, early.isVisible()) == (16, False)


def test_the_sheet_gives_the_rule_for_items_outside_only_where_it_holds(application):
    plans = [single(5, 1, usl=1, characteristic=str(x), rejects_outside=x) for x in (True, False)]
    part = part_of("Shaft", *plans)
    html = plan_sheet(part, results_for(part)).pages().html
    assert html.index("Plan A: True") < html.rindex("Whatever Q is") < html.index("Plan B: False")
