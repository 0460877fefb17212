"""Receiving, in the window: designing for it, and a scanner's own keys at the bench."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from asplan_gui.core.model.lot_rule import RuleKind
from asplan_gui.core.model.receiving import DefectCode, Receiving, SkipLot
from asplan_gui.core.model.shape import PlanType
from asplan_gui.core.model.specification import DefectClass
from asplan_gui.files.plan_file import open_part
from asplan_gui.records.details import Details
from asplan_gui.ui.design.form import Source
from tests.builders import attributes, part_of, requirement, visual

CODES = Receiving(defect_codes=(DefectCode("SCR", "scratch"), DefectCode("DNT", "dent")))


def figures(plan):
    return [tuple(vars(stage).values()) for stage in plan.stages]


def test_skip_lot_and_codes_are_shown_saved_and_opened_again(user, tmp_path):
    header, said = user.form.header, user.editor.statement.skipping
    assert (said.isVisible(), header.skip_lot.isVisible()) == (False, False)
    user.form.more.unfold()
    user.fill(header.skip_lot, "10:1")
    assert "Write skip-lot as" in header.skip_lot.message.text()
    user.fill(header.skip_lot, "10:1/4")
    header.defect_codes.set_text("SCR scratch\nDNT dent")
    user.wait()
    assert "the first lot at 10.0% passes 77.5% of the time" in said.text()
    assert "once 10 lots in a row" in user.explanation
    path = tmp_path / "ring.asplan"
    assert user.window.design.document.save_to(path)
    wanted = Receiving(SkipLot.parse("10:1/4"), CODES.defect_codes)
    assert open_part(path).header.receiving == wanted
    user.window.design.document.new()
    assert user.part.header.receiving == Receiving()
    user.window.design.document.open(path)
    assert (user.part.header.receiving, header.skip_lot.isVisible()) == (wanted, True)


def test_a_plan_that_counts_is_entered_in_lines_or_follows_each_lots_size(user):
    form = user.form
    form.source.choose(Source.PER_LOT)
    user.fill(form.finite.lot_size, "100")
    assert figures(user.plan) == [(20, 0, 1)]
    form.per_lot.rule.choose(RuleKind.SHARE)
    user.fill(form.per_lot.share, "15")
    assert (figures(user.plan), user.plan.origin.per_lot.text) == ([(15, 0, 1)], "15%")
    form.source.choose(Source.ENTERED)
    form.specification.kind.choose("defects")
    form.types.choose(PlanType.MULTIPLE)
    form.constants[True, PlanType.MULTIPLE].lines.set_text("2 # 4\n4 1 5\n6 7 8")
    assert (figures(user.plan), user.plan.family) == (
        [(2, None, 4), (2, 1, 5), (2, 7, 8)],
        "defects",
    )
    form.source.choose(Source.STANDARD)
    form.standard.aql.choose("2.5")
    assert (figures(user.plan), user.plan.family) == ([(13, 44, 45)], "defects")


def test_a_class_has_one_requirement(user, tmp_path):
    user.form.types.choose(PlanType.SINGLE)
    parts, picker = user.window.design.parts, user.form.specification.defect_class
    picker.choose(DefectClass.MAJOR)
    user.fill(user.form.requirement.rql, "30")
    user.window.design.characteristics.adding[2].trigger()
    user.fill(user.form.requirement.rql, "20")
    parts.turn_to(2)
    user.fill(user.form.requirement.aql, "4")
    user.wait()
    path = tmp_path / "ring.asplan"
    assert user.window.design.document.save_to(path)
    major, critical, minor = requirement(0.04, 0.3), requirement(0.02, 0.2), requirement(0.02, 0.3)
    part = open_part(path)
    assert [each.requirement for each in part.characteristics] == [major, critical, major, minor]
    assert list(part.visual) == list(DefectClass)
    parts.turn_to(0)
    picker.choose(DefectClass.CRITICAL)
    picker.box.activated.emit(picker.box.currentIndex())
    assert (user.plan.requirement, user.plan.family) == (critical, "variables")


@pytest.mark.bench_only
@pytest.mark.parametrize("sends_text", [True, False])
def test_a_scanners_control_keys_make_a_label_and_one_key_gives_a_class_or_a_code(user, sends_text):
    user.open(part_of("Cover", *visual((3, 0, 1), (3, 1, 2), (3, 2, 3)), receiving=CODES), "cover")
    user.open(part_of("Clip", attributes((2, 0, 1))), "clip")
    user.enter("L-1", "Ann", "1")
    fields = user.window.inspect.details.fields
    assert (user.headline, "purchase_order" in fields) == ("REJECT  lot L-1", False)
    keys = {"\x1d": Qt.Key.Key_BracketRight, "\x1e": Qt.Key.Key_AsciiCircum, "\x04": Qt.Key.Key_D}
    for each in "[)>\x1e06\x1dPCover\x1d1TL-2\x1dK45\x1e\x04":
        if each in keys:
            control, text = Qt.KeyboardModifier.ControlModifier, each * sends_text
            for kind in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
                event = QKeyEvent(kind, keys[each], control, text)
                QApplication.sendEvent(user.window.focusWidget(), event)
        else:
            user.send(each)
    user.send("\r")
    for key in ("Shift+F12", "Alt+2", "F12", "Ctrl+F12", "Alt+1"):
        user.press(key)
    assert (user.record.details, fields["purchase_order"].isVisible()) == (
        Details("L-2", "Ann", purchase_order="45"),
        True,
    )
    assert [int(sum(each.values)) for each in user.record.characteristics] == [1, 1, 1]
    assert (user.headline, user.record.defects) == (
        "REJECT  lot L-2",
        ((0, 2, "SCR"), (2, 0, "DNT")),
    )
