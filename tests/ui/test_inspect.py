import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from asplan_gui.records import store
from asplan_gui.records.record import Status
from asplan_gui.ui.charts.chart import count_pixels
from asplan_gui.ui.common import theme
from asplan_gui.ui.window.main_window import INSPECT
from tests.builders import decimals, example_lot


@pytest.fixture
def inspector(user):
    user.click(user.editor.inspect_button)
    user.identify(lot="L-1", inspector="Inspector A")
    return user


def headline(user):
    return user.view.verdict.headline.text()


def typed(user):
    return [entry.typed for entry in user.record.entries]


def key_in(user, text):
    """As a scanner or a gauge does: to whatever has the focus."""
    for character in text:
        key = Qt.Key.Key_Return if character == "\r" else character
        user.qtbot.keyClick(QApplication.focusWidget(), key)


def correct(user, row, text):
    user.entry.table.correct(row)
    editor = user.entry.table.findChildren(QLineEdit)[-1]
    user.fill(editor, text)
    user.qtbot.keyClick(editor, Qt.Key.Key_Return)
    user.qtbot.waitUntil(lambda: typed(user)[row] == text)


def test_two_whole_lots_from_the_keyboard_alone(user, database):
    user.window.go_to(INSPECT)
    key_in(user, "L-1\rInspector A\r" + "\r".join(example_lot("reject")) + "\r")
    assert headline(user) == "REJECT"
    user.qtbot.keyClick(user.entry.box, Qt.Key.Key_L, Qt.KeyboardModifier.ControlModifier)
    user.qtbot.waitUntil(lambda: not user.record.entries)
    key_in(user, "L-1\r" + "\r".join(example_lot("accept")) + "\r")
    assert store.load(database, user.record.id).details.inspector == "Inspector A"
    assert headline(user) == "ACCEPT"
    user.wait()
    assert "L-1 has been seen before" in user.view.warnings.text()


def test_a_second_sample_carries_on_with_no_early_hint(inspector):
    readings = example_lot("second-sample")
    inspector.measure(*readings[:21])
    assert headline(inspector) == "Measure 1 more"
    assert "Q =" not in repr(inspector.view.scale.figure.marks)
    inspector.measure(readings[21].replace(".", ","))
    assert headline(inspector) == "TAKE SECOND SAMPLE: measure 17 more"
    inspector.measure(*readings[22:38])
    assert headline(inspector) == "TAKE SECOND SAMPLE: measure 1 more"
    inspector.measure(readings[38])
    assert headline(inspector) == "ACCEPT"
    for tab in (0, 1):
        inspector.view.tabs.setCurrentIndex(tab)
        assert count_pixels(inspector.view.readings_plot.canvas, theme.colours().accent) > 39 * 15
    assert "Anderson–Darling" in inspector.view.readings_plot.figure.marks[0].name


@pytest.mark.parametrize(
    ("name", "joint", "colour"), [("accept", "\r\n", "#136c34"), ("reject", "\t", "#b3261e")]
)
def test_a_pasted_lot_gets_its_word_and_colour(inspector, name, joint, colour):
    inspector.paste(joint.join(example_lot(name)))
    assert headline(inspector) == name.upper()
    assert count_pixels(inspector.view.verdict, colour) > 50_000


def test_two_limits_draw_the_region_with_the_lot_in_it(inspector):
    inspector.fill(inspector.form.specification.lsl, "73.9")
    inspector.wait()
    inspector.paste("\n".join(example_lot("second-sample")[:23]))
    region = inspector.view.region_plot
    assert count_pixels(region.canvas, theme.colours().good) > 100
    assert [mark.name[:18] for mark in region.figure.marks[-2:]] == [
        "Largest acceptable",
        "This lot",
    ]
    assert "Lower limit: Q =" in inspector.view.verdict.reason.text()


@pytest.mark.parametrize("text", ["abc", "NaN", "inf", "1e999999"])
def test_a_bad_reading_stays_in_the_box_and_does_not_spoil_the_next(inspector, text):
    inspector.measure("74.001", text)
    assert inspector.entry.box.text() == text
    assert text in inspector.entry.message.text()
    inspector.measure("74.002")
    assert typed(inspector) == ["74.001", "74.002"]


def test_a_gauge_is_heard_wherever_the_focus_is(inspector):
    inspector.measure("74.001")
    for widget in (inspector.entry.table, inspector.entry.undo_button):
        widget.setFocus()
        key_in(inspector, "74.002\r")
    assert typed(inspector) == ["74.001", "74.002", "74.002"]


def test_a_paste_of_the_wrong_count_adds_nothing(inspector):
    inspector.paste("\n".join(example_lot("second-sample")[:25]))
    assert "found: 25. This plan needs 22" in inspector.entry.message.text()
    assert not typed(inspector)


def test_a_slip_is_taken_marked_and_queried(inspector):
    inspector.measure("74.031", "7.4002", "740.03")
    model = inspector.entry.table.readings
    notes = [model.index(row, 2).data() for row in range(3)]
    assert notes == ["✗ outside limit", "? check this", "? check this"]
    inspector.click(inspector.entry.query.buttons[1])
    assert "Did you mean 74.002?" in inspector.entry.query.label.text()
    correct(inspector, 1, "74.002")
    assert not inspector.entry.query.isVisible()
    inspector.click(inspector.entry.undo_button)
    assert typed(inspector) == ["74.031", "74.002"]


def test_a_change_after_the_verdict_and_voiding_are_signed(inspector):
    inspector.paste("\n".join(example_lot("accept")))
    inspector.in_next_dialog(lambda dialog: dialog.reject())
    inspector.click(inspector.entry.undo_button)
    assert headline(inspector) == "ACCEPT"
    inspector.will_sign()
    correct(inspector, 0, "74.2")
    assert headline(inspector) == "REJECT"
    inspector.will_sign(reason="Wrong part")
    inspector.click(inspector.inspect.void_button)
    assert (headline(inspector), inspector.view.verdict.reason.text()) == ("VOID", "Wrong part")


def test_a_second_sample_waits_while_other_lots_go_by(inspector):
    readings = example_lot("second-sample")
    inspector.paste("\n".join(readings[:22]))
    inspector.click(inspector.inspect.next_button)
    inspector.paste("\n".join(example_lot("accept")))
    inspector.click(inspector.inspect.next_button)
    assert "its number" in inspector.entry.message.text()
    menu = inspector.inspect.open_lots.menu()
    menu.aboutToShow.emit()
    menu.actions()[0].trigger()
    inspector.paste("\n".join(readings[22:]))
    assert (inspector.record.details.lot, inspector.record.status) == ("L-1", Status.ACCEPT)


def test_readings_beyond_the_verdict_wait_for_the_next_lot(inspector):
    inspector.measure(*example_lot("accept"), "74.001", "74.002")
    assert "74.001; 74.002" in inspector.entry.waiting.label.text()
    inspector.window.close()
    inspector.start()
    inspector.window.go_to(INSPECT)
    inspector.click(inspector.entry.waiting.buttons[0])
    assert typed(inspector) == ["74.001", "74.002"]


def test_a_locked_database_takes_no_reading_and_loses_none(inspector, database):
    inspector.measure("74.001")
    with closing(sqlite3.connect(database.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        inspector.measure("74.002")
        assert "locked" in inspector.entry.message.text()
        assert inspector.entry.count.text() == "1 of 22 readings"
    inspector.measure("74.003")
    assert typed(inspector) == ["74.001", "74.002", "74.003"]


def test_a_second_copy_says_so_and_does_not_take_the_lot_over(inspector):
    inspector.measure("74.001")
    inspector.start()
    assert "already open" in inspector.window.notice.text()
    assert not inspector.inspect.station.has_begun


def test_damaged_records_are_reported_and_can_be_set_aside(user, database):
    user.window.close()
    database.path.write_bytes(b"damaged" * 999)
    user.start()
    assert "damaged" in user.window.damage.label.text()
    user.click(user.window.damage.buttons[1])
    assert "is kept as" in user.told()
    user.window.go_to(INSPECT)
    user.measure("74.001")
    assert user.record.stored


_TYPIST = """
import itertools, time
from PySide6.QtTest import QTest
from asplan_gui.files.locations import data_folder
from asplan_gui.ui.window.application import *
from asplan_gui.ui.window.main_window import INSPECT
from tests.builders import single
settings = open_settings(data_folder())
application = prepare_application(settings)
window = MainWindow(settings, Logbook())
window.show()
window.document.show_unsaved(single(5000, 1, usl=75, part="Killed"))
window.go_to(INSPECT)
while window.inspect.station.record is None:
    time.sleep(0.01)
    application.processEvents()
for number in itertools.count():
    QTest.keyClicks(window.inspect.entry.box, f"74,{number:04}\\r")
    print(window.inspect.entry.count.text().split()[0], flush=True)
"""


def test_a_kill_during_entry_loses_no_reading_that_was_shown(user):
    user.window.close()
    with subprocess.Popen([sys.executable, "-c", _TYPIST], stdout=subprocess.PIPE) as typist:
        shown = [typist.stdout.readline() for _ in range(25)]
        typist.kill()
        count = int([*shown, *typist.stdout][-1])
    user.start()
    assert user.window.places.currentWidget() is user.inspect
    assert typed(user)[:count] == [f"74,{number:04}" for number in range(count)]
    assert 25 <= count <= len(typed(user)) <= count + 1
    assert user.plan.specification.part == "Killed"
    assert not user.window.notice.isVisible()


def test_a_dropped_file_is_previewed_and_its_column_chosen(inspector, tmp_path):
    (tmp_path / "lot.csv").write_text("a;b\n1,5;74,01\n2,5;74,02\n")
    seen = []

    def choose(dialog):
        inspector.qtbot.waitUntil(lambda: "column" in dialog.outcome.text())
        seen.extend([dialog.outcome.text(), dialog.take.isEnabled()])
        dialog.column.setCurrentText("B: b")
        inspector.qtbot.waitUntil(dialog.take.isEnabled)
        dialog.take.click()

    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "lot.csv")])
    buttons = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    inspector.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))
    inspector.in_next_dialog(choose)
    inspector.qtbot.waitUntil(lambda: bool(inspector.record.entries))
    assert ("More than one column" in seen[0], seen[1]) == (True, False)
    assert list(inspector.record.lot.readings) == decimals(74.01, 74.02)


def test_a_lot_keeps_its_plan_and_a_copy_can_be_judged_by_another(inspector):
    inspector.paste("\n".join(example_lot("accept")))
    first = inspector.record.id
    inspector.fill(inspector.form.specification.usl, "74")
    assert headline(inspector) == "ACCEPT"
    inspector.will_sign(reason="Wrong limit")
    inspector.click(inspector.inspect.other_plan.buttons[0])
    assert headline(inspector) == "REJECT"
    assert first in inspector.record.entries[0].reason
    assert inspector.window.logbook.load(first).status is Status.VOID


def test_a_gauge_that_types_into_the_lots_details_is_noticed(user):
    user.window.go_to(INSPECT)
    key_in(user, "74.004\rL-10.5\r74.005\rA\r")
    assert (user.record.details.lot, user.record.details.inspector) == ("L-10.5", "A")
    user.click(user.entry.waiting.buttons[0])
    assert typed(user) == ["74.004", "74.005"]


def test_a_plan_without_a_limit_says_what_it_needs(user):
    user.fill(user.form.specification.usl, "")
    user.click(user.editor.inspect_button)
    assert "no limit yet" in user.view.verdict.reason.text()
    assert not user.entry.box.isEnabled()


def test_a_reading_that_waits_for_one_lot_does_not_slip_into_another(inspector, database):
    inspector.measure("74.001")
    with closing(sqlite3.connect(database.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        inspector.measure("74.002")
    inspector.click(inspector.inspect.next_button)
    inspector.measure("74.003")
    assert typed(inspector) == ["74.003"]
    assert "74.002" in inspector.entry.waiting.label.text()


def test_a_past_storage_failure_does_not_make_a_stray_value_a_reading(inspector, database):
    inspector.measure("74.001")
    with closing(sqlite3.connect(database.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        inspector.measure("74.002")
    inspector.measure("74.003")
    inspector.identify(note="gauge set to 74.000")
    inspector.measure("74.004")
    assert typed(inspector) == ["74.001", "74.002", "74.003", "74.004"]
