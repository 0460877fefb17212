"""No key is lost, joined or misdirected, wherever the focus is."""

import subprocess
import sys

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from asplan_gui.files.plan_file import save_plan
from asplan_gui.records.details import Details
from asplan_gui.system.errors import StorageError
from asplan_gui.system.instance import Instance
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.window.application import LaterStarts
from asplan_gui.ui.window.menus import Place
from tests.builders import BUSH, example_lot, single

GOOD = example_lot("accept")


@pytest.mark.bench_only
@pytest.mark.parametrize(
    ("keys", "typed"),
    [
        ("12.012\t11.996\t12.004\t", ["12.012", "11.996", "12.004"]),
        ("12.012\r11.996\t12.021\t11.989\r", ["12.012", "11.996", "12.021", "11.989"]),
        ("12.012↓11.996↓", ["12.012", "11.996"]),
        ("12,012\r\r11.996\r\t\r", ["12,012", "11.996"]),
        ("1\t12.012\r2\t11.996\r", ["12.012", "11.996"]),
    ],
)
def test_tab_and_down_end_a_field(user, keys, typed):
    user.open(single(22, 1, lsl=11.9, usl=12.1))
    user.send(f"L-1\tAnn↓{keys}")
    assert (user.typed, user.entry.box.hasFocus()) == (typed, True)


@pytest.mark.bench_only
@pytest.mark.parametrize(("ms_apart", "taken"), [(0, 3), (150, 2)])
def test_a_refused_entry_never_joins_the_next(inspector, ms_apart, taken):
    inspector.enter("74.001", "abc", "74.002")
    inspector.send("1")
    inspector.pause()
    inspector.send("74.003\r", ms_apart)
    assert inspector.typed == ["74.001", "74.002", "74.003"][:taken]
    assert inspector.loose == ["abc", "1", "74.003"][: 5 - taken]


@pytest.mark.bench_only
def test_half_typed_digits_hold_their_lot_when_the_part_changes_or_the_window_closes(inspector):
    inspector.send("7")
    inspector.open(BUSH)
    inspector.send("B-1")
    inspector.window.close()
    inspector.start()
    assert inspector.loose == ["B-1"]
    inspector.enter("Ring", "L-1001")
    assert (inspector.headline, inspector.loose) == ("ON HOLD  lot L-1001", ["7"])


@pytest.mark.bench_only
@pytest.mark.parametrize("focus", ["table", "open_button", "detail"])
def test_a_scan_while_records_is_showing_begins_the_next_lot(inspector, focus):
    inspector.enter(*GOOD)
    inspector.press("Ctrl+3")
    inspector.wait()
    inspector.wait()
    getattr(inspector.window.records, focus).setFocus()
    inspector.send("L-10")
    assert '"L-10"' in inspector.window.bench_note.text()
    inspector.enter("02", "74.001")
    assert (inspector.record.details.lot, inspector.typed) == ("L-1002", ["74.001"])
    assert inspector.window.at is Place.INSPECT


@pytest.mark.bench_only
@pytest.mark.parametrize(
    ("ms_apart", "typed", "headline"),
    [(150, GOOD[:2], "Measure 20 more"), (0, GOOD[1:2], "Measure 21 more")],
)
def test_the_search_box_keeps_a_lot_number_until_readings_follow_its_scan(
    inspector, ms_apart, typed, headline
):
    inspector.enter(GOOD[0])
    inspector.press("Ctrl+3")
    inspector.send("L-1002\r", ms_apart)
    assert inspector.window.at is Place.RECORDS
    inspector.enter(GOOD[1])
    assert inspector.window.records.filters.search.text() == "L-1002"
    assert (inspector.typed, inspector.headline) == (typed, headline)


def test_a_gauge_does_not_edit_the_plan_but_a_hand_does(inspector):
    inspector.press("Ctrl+1")
    limit = inspector.form.specification.usl
    limit.edit.setFocus()
    limit.edit.selectAll()
    inspector.send("74.05\r", ms_apart=150)
    assert (limit.text, inspector.loose) == ("74.05", [])
    inspector.enter("74.001")
    assert (limit.text, inspector.loose) == ("74.05", ["74.001"])


@pytest.mark.bench_only
def test_a_gauge_that_types_into_the_lots_details(inspector):
    inspector.press("Alt+S")
    inspector.send("Acme", ms_apart=150)
    inspector.pause()
    inspector.enter("74.001", "")
    inspector.press("Alt+T")
    inspector.send("set to 74.000\r", ms_apart=150)
    inspector.press("Alt+Z")
    inspector.send("1,200\r", ms_apart=150)
    inspector.press("Alt+Z")
    inspector.enter("74.002", "")
    assert inspector.record.details == Details("L-1001", "Ann", "Acme", 1200, "set to 74.000")
    assert (inspector.typed, inspector.loose) == ([], ["74.001", "74.002"])
    inspector.press("Alt+T")
    inspector.enter("L-1002")
    assert inspector.record.details == Details("L-1002", "Ann", "Acme")


@pytest.mark.bench_only
def test_keys_neither_answer_a_dialog_nor_vanish_in_it(inspector):
    def interrupt(dialog):
        inspector.qtbot.waitUntil(dialog.isActiveWindow)
        inspector.enter("74.001", "S-1002")
        assert dialog.isVisible()
        inspector.send("74.0")
        dialog.reject()

    inspector.in_next_dialog(interrupt)
    assert dialogs.ask(inspector.window, "Sure?", {"save": "&Save"}) is None
    inspector.enter("02")
    assert (inspector.typed, inspector.loose) == (["74.001", "74.002"], ["S-1002"])


@pytest.mark.bench_only
def test_a_reading_is_no_signature_and_no_file_name(inspector, tmp_path):
    def interrupt(dialog):
        inspector.qtbot.waitUntil(dialog.isActiveWindow)
        inspector.enter("74.001")
        assert "74" not in dialog.focusWidget().text()
        dialog.reject()

    inspector.enter(GOOD[0])
    for ask in (
        inspector.inspect.controls.void,
        lambda: inspector.inspect.buttons.report.deliver(on_paper=False),
    ):
        inspector.in_next_dialog(interrupt)
        ask()
    inspector.enter(GOOD[1])
    assert (inspector.typed, inspector.loose) == ([GOOD[0], "74.001", "74.001", GOOD[1]], [])


@pytest.mark.bench_only
def test_a_window_behind_a_dialog_hands_its_keys_on_and_takes_no_click(inspector):
    def interrupt(dialog):
        behind = inspector.window.windowHandle()
        QTest.keyClick(behind, Qt.Key.Key_L, Qt.KeyboardModifier.ControlModifier)
        place = inspector.inspect.buttons.undo.mapTo(inspector.window, QPoint(9, 9))
        QTest.mouseClick(behind, Qt.MouseButton.LeftButton, pos=place)
        behind.close()
        for key in "74.001":
            QTest.keyClick(behind, key)
        QTest.keyClick(behind, Qt.Key.Key_Return)

    inspector.enter(GOOD[0])
    inspector.in_next_dialog(interrupt)
    inspector.inspect.controls.void()
    assert (inspector.typed, inspector.loose) == ([GOOD[0], "74.001"], [])
    assert inspector.window.isVisible()


@pytest.mark.bench_only
def test_keys_that_meet_an_open_menu_reach_the_bench(inspector):
    inspector.enter(GOOD[0])
    menu = inspector.inspect.buttons.report.menu()
    menu.popup(QPoint(50, 50))
    inspector.qtbot.waitUntil(lambda: QApplication.activePopupWidget() is menu)
    inspector.enter("74.001", "L-1002")
    menu.close()
    assert (inspector.record.details.lot, inspector.statuses) == ("L-1002", {"L-1001": "open"})
    inspector.enter("L-1001")
    assert inspector.typed == [GOOD[0], "74.001"]


def test_a_second_start_hands_its_plan_to_the_open_window(inspector, home, tmp_path):
    instance = Instance(home)
    assert instance.claim_or_hand_over(None)
    LaterStarts(inspector.window, instance)
    inspector.enter(GOOD[0])
    save_plan(BUSH, tmp_path / "bush.asplan")
    with subprocess.Popen(
        [sys.executable, "-m", "asplan_gui", "bush.asplan"], cwd=tmp_path
    ) as second:
        inspector.qtbot.waitUntil(lambda: second.poll() is not None, timeout=60_000)
    instance.release()
    assert (second.returncode, inspector.record.part) == (0, BUSH)
    assert inspector.statuses == {"L-1001": "open"}


@pytest.mark.parametrize("content", [b"", b"1\nasplan\nhost\n"])
def test_no_lock_outlives_its_process(home, content):
    script = "import os, sys, pathlib; from asplan_gui.system.instance import Instance; "
    script += "(held := Instance(pathlib.Path(sys.argv[1]))).claim_or_hand_over(None); os._exit(9)"
    assert subprocess.call([sys.executable, "-c", script, home]) == 9
    for name in ("window.lock", "records.sqlite.lock"):
        (home / name).write_bytes(content)
    first = Instance(home)
    assert first.claim_or_hand_over(None, patience=0)
    with pytest.raises(StorageError, match="does not answer"):
        Instance(home).claim_or_hand_over(None, patience=0)
    first.release()
    assert first.take_requests() == []


@pytest.mark.bench_only
def test_every_scan_into_the_search_box_is_followed(inspector):
    inspector.enter(*GOOD)
    inspector.press("Ctrl+3")
    inspector.enter("L-1002", "Ann", "74.001")
    assert (inspector.record.details.lot, inspector.typed) == ("L-1002", ["74.001"])
    assert inspector.loose == []


@pytest.mark.bench_only
def test_a_pause_inside_a_gauges_number_does_not_cut_it(inspector):
    inspector.enter(GOOD[0])
    inspector.press("Alt+T")
    inspector.send("7")
    inspector.send("4", ms_apart=200)
    inspector.send(".001\r")
    assert (inspector.typed[1:] + inspector.loose, inspector.record.details.note) == (
        ["74.001"],
        "",
    )


def test_a_drop_down_list_can_be_worked_by_keys(user):
    user.form.source.box.setFocus()
    user.form.source.box.showPopup()
    popup = QApplication.activePopupWidget()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        user.qtbot.keyClick(popup.focusWidget(), key)
    assert user.plan.origin.claim is not None
