from dataclasses import replace

from PySide6.QtCore import QEvent

from asplan_gui.core.model.header import Header
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.shape import PlanType
from asplan_gui.files.plan_file import open_part, save_plan
from asplan_gui.ui.common.widgets import ReportView
from tests.builders import (
    as_part,
    double,
    example_plan_path,
    only,
    open_plan,
    part_of,
    requirement,
    single,
)


def test_save_restart_and_open_from_the_recent_files(user, tmp_path):
    user.fill(user.form.header.part, "<b>Ring</b> & co")
    user.fill(user.form.requirement.rql, "7")
    saved = user.plan
    assert user.window.isWindowModified()
    user.will_choose(tmp_path / "ring")
    user.click(user.editor.save_button)
    assert open_plan(tmp_path / "ring.asplan") == saved
    assert user.window.close()

    user.start()
    user.window.menus.recent.aboutToShow.emit()
    user.window.menus.recent.actions()[0].trigger()
    assert user.plan == saved
    assert user.window.windowTitle().startswith("ring.asplan")
    assert not user.window.isWindowModified()


def test_an_opened_plan_keeps_its_constants_and_has_its_risks_recomputed(user, tmp_path):
    path = tmp_path / "edited.asplan"
    path.write_text(example_plan_path().read_text().replace("1.8683", "1.5"))
    user.will_choose(path)
    user.window.choose_plan()
    user.fill(user.form.specification.usl, "75")
    assert str(user.plan.stages[0].k_accept) == "1.5"
    assert user.editor.statement.risks.rows[1][-1] == "✗ MISSED"
    user.click(user.editor.inspect_button)
    user.wait()
    assert "misses the consumer's risk" in user.inspect.warnings.text()


def test_an_entered_plan_opens_as_entered(user, tmp_path):
    plan = part_of("Pin", single(5, "1.530", lsl=0, sigma="0.2"))
    save_plan(as_part(plan), tmp_path / "pin.asplan")
    user.window.design.document.open(tmp_path / "pin.asplan")
    assert user.part == plan
    assert user.form.constants[False, PlanType.SINGLE].fields["k"].text == "1.530"


def test_a_damaged_file_changes_nothing(user, tmp_path):
    user.fill(user.form.header.part, "Kept")
    (tmp_path / "cut.asplan").write_bytes(example_plan_path().read_bytes()[:90])
    user.window.design.document.open(tmp_path / "cut.asplan")
    assert "cut.asplan is damaged" in user.told()
    assert user.part.name == "Kept"


def test_changes_are_not_lost_without_asking(user):
    user.fill(user.form.header.part, "Kept")
    for leave in (user.window.close, user.window.design.document.new):
        user.will_answer("Cancel")
        assert not leave()
    assert user.part.name == "Kept"
    user.will_answer("Discard")
    user.window.design.document.new()
    assert user.plan == open_plan(example_plan_path())


def test_quitting_during_a_design_still_offers_to_save_it(user, tmp_path):
    user.window.design.document.save_to(tmp_path / "plan.asplan")
    user.fill(user.form.specification.lsl, "73")
    user.will_answer("Save", then="Keep revision")
    assert user.window.close()
    assert open_plan(tmp_path / "plan.asplan").specification.lsl == 73


def test_a_failed_save_keeps_the_changes(user, tmp_path):
    user.fill(user.form.header.part, "Kept")
    user.will_answer("Cancel")
    assert not user.window.design.document.save_to(tmp_path / "gone" / "plan.asplan")
    assert "Cannot save" in user.queries[0]
    assert user.window.isWindowModified()


def test_looking_at_any_tab_changes_nothing(user, tmp_path):
    plan = double(22, 17, 1.4, 1.9, 1.6, requirement(0.02, 0.1), usl=74)
    save_plan(as_part(replace(plan, origin=Origin(Method.EXACT))), tmp_path / "plan.asplan")
    user.window.open_plan(tmp_path / "plan.asplan")
    for tab in [*range(4)][::-1]:
        user.design.turn_to(tab)
        user.wait()
    assert (user.plan.stages, user.window.isWindowModified()) == (plan.stages, False)
    assert user.window.close()


def test_undo_and_redo_go_by_fields_choices_and_whole_drags(user):
    plans = [user.plan]
    user.form.requirement.rql.edit.setFocus()
    user.fill(user.form.requirement.rql, "12.5")
    plans.append(user.plan)
    user.choose_type(PlanType.SINGLE)
    plans.append(user.plan)
    chart = user.editor.plots.oc
    user.point_at(chart, 12.5, 10, QEvent.Type.MouseButtonPress)
    for rql in (11, 9, 8):
        user.point_at(chart, rql, 20)
    user.point_at(chart, 8, 20, QEvent.Type.MouseButtonRelease)
    plans.append(user.plan)
    assert len(set(plans)) == 4
    user.form.header.part.edit.setFocus()
    for plan in plans[-2::-1]:
        user.press("Ctrl+Z")
        assert user.plan == plan
    assert (user.window.isWindowModified(), user.window.menus.undo.isEnabled()) == (False, False)
    for plan in plans[1:]:
        user.press("Ctrl+Y")
        assert user.plan == plan


def test_undo_brings_an_opened_plans_own_constants_back(user, tmp_path):
    path = tmp_path / "edited.asplan"
    path.write_text(example_plan_path().read_text().replace("1.8683", "1.5"))
    user.window.open_plan(path)
    user.wait()
    user.click(user.editor.statement.caution.buttons[0])
    assert (str(user.plan.stages[0].k_accept), user.window.isWindowModified()) == ("1.8683", True)
    user.press("Ctrl+Z")
    assert user.plan == open_plan(path)


def test_saving_never_puts_one_part_in_anothers_file_unasked(user, tmp_path):
    document = user.window.design.document
    user.fill(user.form.header.revision, "C")
    document.save_to(first := tmp_path / "ring.asplan")
    user.will_sign("Lead B", "Drawing checked")
    assert document.approve()
    before = first.read_bytes()
    user.fill(user.form.header.part, "Pin")
    user.will_answer("Cancel")
    assert not document.save()
    assert "Piston ring" in user.queries[0]

    def choose_new(box):
        next(each for each in box.buttons() if "new plan" in each.text()).click()
        user.will_choose(tmp_path / "pin.asplan")

    user.in_next_dialog(choose_new)
    assert document.save()
    saved = open_part(tmp_path / "pin.asplan").header
    assert (saved.name, saved.revision, saved.approver) == ("Pin", "1", "")
    assert first.read_bytes() == before


def test_saving_other_figures_offers_the_next_revision(user, tmp_path):
    given = user.form.specification
    for field, text in (
        (user.form.header.revision, "C"),
        (given.plausible_max, "75"),
    ):
        user.fill(field, text)
    user.window.design.document.save_to(tmp_path / "plan.asplan")
    user.fill(given.usl, "74.09")
    user.will_answer("revision D")
    assert user.window.design.document.save()
    assert "upper limit 74.030 → 74.09" in user.queries[0]
    saved = open_part(tmp_path / "plan.asplan")
    assert (saved.header, only(saved).specification.plausible_max) == (
        Header("Piston ring (example)", "D"),
        75,
    )


def test_changing_an_approved_plan_makes_a_draft_of_the_next_revision(user, tmp_path):
    document, line, given = user.design.document, user.form.header.approval, user.form.specification
    user.wait()
    document.save_to(path := tmp_path / "ring.asplan")
    assert line.isHidden()
    user.will_sign("Lead B", "Drawing checked")
    assert document.approve()
    assert (line.whole[:18], line.whole[-15:]) == ("Approved by Lead B", "Drawing checked")
    user.fill(given.usl, "74.09")
    assert (user.part.header.is_draft, line.whole[:5]) == (True, "Draft")
    user.fill(given.usl, "74.030")
    assert user.part.header.approver == "Lead B"
    user.fill(given.usl, "74.09")
    user.wait()
    assert document.save()
    assert (user.form.header.revision.text, open_part(path).header.is_draft) == ("2", True)
    seen = []
    user.in_next_dialog(
        lambda box: (seen.append(box.findChild(ReportView).toPlainText()), box.accept())
    )
    document.show_revisions()
    assert all(words in seen[0] for words in ("not approved", "74.030 → 74.09", "Drawing checked"))
    user.click(user.editor.inspect_button)
    assert (user.record.part.header.revision, str(user.record.plan.specification.usl)) == (
        "1",
        "74.030",
    )


def test_a_part_is_renamed_with_its_history(user, tmp_path):
    user.wait()
    user.design.document.save_to(path := tmp_path / "ring.asplan")
    user.fill(user.form.header.part, "Ring 7")
    user.will_answer("Rename")
    assert user.design.document.save()
    assert open_part(path).header.every_name == {"Ring 7", "Piston ring (example)"}
