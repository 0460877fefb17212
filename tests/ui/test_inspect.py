import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from asplan_gui.ui import theme
from asplan_gui.ui.charts.chart import count_pixels
from tests.builders import decimals, example_lot


@pytest.fixture
def inspector(user):
    user.click(user.design.inspect_button)
    return user


def headline(user):
    return user.inspect.verdict.headline.text()


def test_a_second_sample_carries_on_with_no_early_hint(inspector):
    readings = example_lot("second-sample")
    inspector.measure(*readings[:21])
    assert headline(inspector) == "Measure 1 more"
    assert "Q =" not in repr(inspector.inspect.scale.figure.marks)
    inspector.measure(readings[21].replace(".", ","))
    assert headline(inspector) == "TAKE SECOND SAMPLE: measure 17 more"
    inspector.measure(*readings[22:38])
    assert headline(inspector) == "TAKE SECOND SAMPLE: measure 1 more"
    inspector.measure(readings[38])
    assert headline(inspector) == "ACCEPT"
    assert "from 39 readings" in inspector.inspect.verdict.reason.text()
    assert count_pixels(inspector.inspect.readings_plot.canvas, theme.colours().accent) > 39 * 20
    assert inspector.window.focusWidget() is inspector.inspect.box


@pytest.mark.parametrize(
    ("name", "joint", "colour"), [("accept", "\r\n", "#136c34"), ("reject", "\t", "#b3261e")]
)
def test_a_pasted_lot_gets_its_word_and_colour(inspector, name, joint, colour):
    inspector.paste(joint.join(example_lot(name)))
    assert headline(inspector) == name.upper()
    assert count_pixels(inspector.inspect.verdict, colour) > 50_000


@pytest.mark.parametrize("text", ["abc", "NaN", "inf", "1e999999"])
def test_a_bad_reading_stays_in_the_box_and_does_not_spoil_the_next(inspector, text):
    inspector.measure("74.001", text)
    assert inspector.inspect.box.text() == text
    assert text in inspector.inspect.message.text()
    inspector.measure("74.002")
    assert list(inspector.inspect.lot.readings) == decimals(74.001, 74.002)


def test_a_paste_of_the_wrong_count_adds_nothing(inspector):
    inspector.paste("\n".join(example_lot("second-sample")[:25]))
    assert "found: 25. This plan needs 22" in inspector.inspect.message.text()
    assert not inspector.inspect.lot.readings


def test_a_reading_is_corrected_in_place_and_undone(inspector):
    inspector.measure("74.001", "7.4002")
    inspector.inspect.table.correct(1)
    editor = inspector.inspect.table.findChild(QLineEdit)
    inspector.fill(editor, "74.002")
    inspector.qtbot.keyClick(editor, Qt.Key.Key_Return)
    inspector.qtbot.waitUntil(
        lambda: list(inspector.inspect.lot.readings) == decimals(74.001, 74.002)
    )
    inspector.click(inspector.inspect.undo_button)
    assert list(inspector.inspect.lot.readings) == decimals(74.001, 7.4002)


def test_a_lot_keeps_its_plan_until_told_otherwise(inspector):
    inspector.paste("\n".join(example_lot("accept")))
    inspector.window.go_to(inspector.design)
    inspector.fill(inspector.form.specification.usl, "74")
    inspector.click(inspector.design.inspect_button)
    assert headline(inspector) == "ACCEPT"
    inspector.click(inspector.inspect.adopt_button)
    assert headline(inspector) == "REJECT"


def test_a_plan_without_a_limit_says_what_it_needs(user):
    user.fill(user.form.specification.usl, "")
    user.click(user.design.inspect_button)
    assert "no limit yet" in user.inspect.verdict.reason.text()
    assert not user.inspect.box.isEnabled()
