"""Logging off and crashing lose no design."""

import pytest
from PySide6.QtCore import SIGNAL, QUrl
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from asplan_gui.files import unsaved_design
from asplan_gui.files.plan_file import open_part, save_plan
from asplan_gui.system.instance import Instance
from asplan_gui.ui.window.application import LaterStarts, ask_before_logging_off
from tests.builders import RING, SLEEVE, example_plan_path, open_plan


class Session:
    """What the system hands over at logging off. Qt lets no program make a real one."""

    def __init__(self, allows_questions):
        self.allowsInteraction = lambda: allows_questions
        self.calls = []

    def release(self):
        self.calls.append("release")

    def cancel(self):
        self.calls.append("cancel")


@pytest.fixture
def copy(home):
    return home / unsaved_design.NAME


def crash(user):
    """Once the copy is written, start again without closing."""
    safety = user.design.safety_copy
    user.qtbot.waitUntil(lambda: not (safety.timer.isActive() or safety.worker.is_busy))
    user.start()


def test_a_design_comes_back_after_a_crash_until_it_is_saved(user, copy, tmp_path):
    user.fill(user.form.header.part, "Kept")
    user.fill(user.form.requirement.rql, "7")
    designed = user.plan
    crash(user)
    assert (user.plan, user.window.isWindowModified()) == (designed, True)
    assert "recovered" in user.design.notice.text()
    crash(user)
    assert user.plan == designed
    assert user.design.document.save_to(tmp_path / "kept.asplan")
    assert (copy.exists(), user.design.notice.text()) == (False, "")


def test_a_half_typed_form_comes_back_as_typed(user):
    user.fill(user.form.requirement.rql, "1")
    user.fill(user.form.specification.usl, "74.0x")
    crash(user)
    assert (user.form.requirement.rql.text, user.form.specification.usl.text) == ("1", "74.0x")
    assert user.editor.result is None


def test_a_changed_part_comes_back_whole_and_its_file_is_untouched(user, tmp_path):
    save_plan(SLEEVE, path := tmp_path / "sleeve.asplan")
    user.design.document.open(path)
    user.fill(user.form.specification.usl, "12.2")
    user.wait()
    crash(user)
    assert (open_part(path), user.design.document.path) == (SLEEVE, path)
    user.wait()
    first, *others = user.design.parts.settled().characteristics
    assert (str(first.specification.usl), tuple(others)) == ("12.2", SLEEVE.characteristics[1:])


def test_a_discarded_design_does_not_come_back(user):
    user.fill(user.form.header.part, "Dropped")
    user.will_answer("Discard")
    assert user.window.close()
    user.start()
    assert user.plan == open_plan(example_plan_path())


def test_a_damaged_copy_is_named_and_the_window_opens(user, copy):
    copy.write_text('{"checks": [')
    user.start()
    assert "cannot be recovered" in user.told()
    assert user.plan == open_plan(example_plan_path())


@pytest.mark.parametrize(
    ("answer", "calls"), [("Cancel", ["release", "cancel"]), ("Discard", ["release"])]
)
def test_logging_off_asks_about_an_unsaved_design(user, copy, answer, calls):
    user.fill(user.form.header.part, "Kept")
    user.will_answer(answer)
    ask_before_logging_off(user.window, session := Session(allows_questions=True))
    assert (session.calls, copy.exists()) == (calls, answer == "Cancel")


def test_logging_off_with_no_question_keeps_the_design_and_the_typing(inspector):
    inspector.send("74.0")
    inspector.fill(inspector.form.header.part, "Kept")
    ask_before_logging_off(inspector.window, session := Session(allows_questions=False))
    inspector.start()
    assert (session.calls, inspector.part.name) == ([], "Kept")
    assert "74.0" in inspector.loose[0]


def test_a_plan_that_the_finder_hands_over_opens_at_the_bench(user, home, tmp_path):
    save_plan(RING, path := tmp_path / "ring.asplan")
    LaterStarts(user.window, Instance(home))
    QApplication.sendEvent(QApplication.instance(), QFileOpenEvent(QUrl.fromLocalFile(path)))
    assert user.record.part == RING


def test_a_window_that_has_gone_no_longer_answers_the_finder(qtbot, user, home):
    application = QApplication.instance()
    before = application.receivers(SIGNAL("file_opened(PyObject)"))
    starts = LaterStarts(user.window, Instance(home))
    assert application.receivers(SIGNAL("file_opened(PyObject)")) == before + 1
    with qtbot.waitSignal(starts.destroyed):
        starts.deleteLater()
    assert application.receivers(SIGNAL("file_opened(PyObject)")) == before
