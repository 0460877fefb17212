import json
import os
import subprocess
import sys
import wave
from collections import Counter
from decimal import Decimal
from itertools import pairwise

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QDialog, QLineEdit, QPushButton

from asplan_gui import api
from asplan_gui.cli.main import main
from asplan_gui.files.plan_file import save_plan
from asplan_gui.records.events import Status
from asplan_gui.records.listing import Filter
from asplan_gui.ui.charts.chart import count_pixels
from asplan_gui.ui.common import theme
from asplan_gui.ui.inspect.lot_view import DETAILS
from asplan_gui.ui.window.menus import Place
from tests.builders import BUSH, RING, changed, example_lot, part_of, record_of, single

GOOD, BAD, CLOSE = map(example_lot, ("accept", "reject", "second-sample"))


@pytest.mark.bench_only
def test_two_whole_lots_from_the_keyboard_alone(inspector, logbook):
    inspector.enter(*GOOD)
    assert inspector.headline == "ACCEPT  lot L-1001"
    inspector.press("Ctrl+L")
    inspector.enter("L-1001", *BAD)
    assert logbook.load(inspector.record.id).details.inspector == "Ann"
    assert inspector.inspect.verdict.reason.text().startswith("Too close to the upper limit")
    inspector.wait()
    assert "L-1001 has been seen before" in inspector.inspect.warnings.text()


@pytest.mark.bench_only
@pytest.mark.parametrize(
    ("values", "verdict"), [(GOOD, "accept"), (BAD, "reject"), (CLOSE, "accept")]
)
def test_the_window_the_shell_and_the_library_agree(inspector, tmp_path, capsys, values, verdict):
    (tmp_path / "lot.txt").write_text("\n".join(values))
    inspector.enter(*values)
    decision = inspector.record.lot.decision
    main(["decide", str(tmp_path / "ring.asplan"), str(tmp_path / "lot.txt"), "--json"])
    shell = json.loads(capsys.readouterr().out)
    library = api.decide(api.load(tmp_path / "ring.asplan"), map(float, values))
    assert {
        (decision.verdict, decision.n, float(decision.q)),
        (shell["decision"], shell["n"], shell["q_upper"]),
        (library.decision, library.n, library.q_upper),
    } == {(verdict, decision.n, library.q_upper)}


@pytest.mark.bench_only
def test_a_second_sample_carries_on_with_no_early_hint(inspector):
    inspector.view.tabs.setCurrentIndex(DETAILS)
    inspector.enter(*CLOSE[:21])
    assert inspector.headline == "Measure 1 more"
    assert "Q =" not in repr(inspector.view.scale.figure.marks)
    inspector.enter(CLOSE[21].replace(".", ","))
    assert inspector.headline == "TAKE SECOND SAMPLE: measure 17 more"
    inspector.enter(*CLOSE[22:])
    assert inspector.headline.startswith("ACCEPT")
    assert "Q =" not in inspector.inspect.verdict.reason.text()
    assert all(words in inspector.view.figures.text() for words in ("Q = ", "Anderson–Darling"))
    for _ in range(2):
        inspector.press("F4")
        assert count_pixels(inspector.view.readings_plot.canvas, theme.colours().accent) > 39 * 15


@pytest.mark.bench_only
@pytest.mark.parametrize(
    ("lot", "joint", "colour"), [(GOOD, "\r\n", "#136c34"), (BAD, "\t", "#b3261e")]
)
def test_a_pasted_lot_gets_its_colour(inspector, lot, joint, colour):
    inspector.paste(joint.join(lot))
    assert count_pixels(inspector.inspect.verdict, colour) > 50_000


@pytest.mark.bench_only
def test_a_paste_of_the_wrong_count_adds_nothing(inspector):
    def look(dialog):
        inspector.queries += [dialog.outcome.text(), dialog.take.isEnabled()]
        dialog.reject()

    inspector.in_next_dialog(look)
    inspector.paste("\n".join(CLOSE[:25]))
    assert "found: 25. This plan needs 22" in inspector.queries[0]
    assert (inspector.queries[1], inspector.typed) == (False, [])


@pytest.mark.bench_only
def test_two_limits_draw_the_region_with_the_lot_in_it(user):
    user.open(changed(RING, lsl=Decimal("73.9")))
    user.enter("L-1", "Ann", *CLOSE[:22])
    user.view.tabs.setCurrentIndex(DETAILS)
    region = user.view.region_plot
    assert count_pixels(region.canvas, theme.colours().good) > 100
    assert [mark.name[:18] for mark in region.figure.marks[-2:]] == [
        "Largest acceptable",
        "This lot",
    ]
    assert "Lower limit: Q =" in user.view.figures.text()


def test_a_change_in_design_never_reaches_a_lot(inspector, logbook):
    inspector.window.go_to(Place.DESIGN)
    inspector.fill(inspector.form.specification.usl, "74.09")
    inspector.wait()
    inspector.window.go_to(Place.INSPECT)
    inspector.enter(*BAD)
    assert inspector.headline.startswith("REJECT")
    inspector.window.go_to(Place.DESIGN)
    assert inspector.editor.inspect_button.text() == "Practise"
    inspector.click(inspector.editor.inspect_button)
    inspector.enter(*BAD)
    assert (inspector.headline, inspector.inspect.practice.isVisible()) == (
        "PRACTICE: ACCEPT",
        True,
    )
    assert [lot.status for lot in logbook.search(Filter())] == [Status.REJECT]


def test_a_newcomer_saves_a_plan_and_inspects_by_it(user, tmp_path):
    user.will_choose(tmp_path / "mine.asplan")
    user.click(user.editor.save_button)
    user.will_sign("Lead B")
    user.design.document.approve()
    user.press("Ctrl+2")
    user.enter("L-1", "Ann", *GOOD)
    assert (user.headline, user.record.stored > 0) == ("ACCEPT  lot L-1", True)
    assert user.inspect.plan_line.whole.startswith("Revision 1, approved by Lead B.")


@pytest.mark.bench_only
def test_a_plan_without_a_limit_says_so_and_no_key_crashes_it(user):
    user.open(single(5, 1))
    assert "no specification limit" in user.entry.message.text()
    user.press("Ctrl+0")
    user.enter("74.001")
    assert (user.headline, user.loose) == ("Which part?", ["74.001"])


@pytest.mark.bench_only
@pytest.mark.parametrize(
    ("key", "then", "third", "verdict"),
    [("F5", [], "12.2", "REJECT"), ("F6", ["12.3"], "12.3", "REJECT"), ("F7", [], "122", "ACCEPT")],
)
def test_a_query_stands_in_place_of_the_verdict_and_one_key_answers_it(
    user, key, then, third, verdict
):
    user.open(BUSH)
    user.enter("B-1", "Ann", 12.1, 11.8, 122, 12.0, 11.9)
    assert user.headline == "ON HOLD  lot B-1"
    assert count_pixels(user.inspect.verdict, "#136c34") == 0
    assert user.inspect.grid.cells.index(2, 1).data() == "? check this"
    user.press(key)
    user.enter(*then)
    assert (user.typed[2], user.headline.split()[0]) == (third, verdict)


@pytest.mark.bench_only
def test_a_change_after_the_verdict_and_voiding_are_signed(inspector):
    inspector.enter(*GOOD)
    inspector.in_next_dialog(lambda dialog: dialog.reject())
    inspector.click(inspector.inspect.buttons.undo)
    assert inspector.headline.startswith("ACCEPT")
    inspector.press("PgUp")
    inspector.press("PgUp")
    inspector.will_sign()
    inspector.press("F2")
    inspector.enter("74.1")
    assert (inspector.typed[20], inspector.headline.split()[0]) == ("74.1", "REJECT")
    inspector.will_sign(reason="Wrong part")
    inspector.inspect.controls.void()
    assert (inspector.headline, inspector.inspect.verdict.reason.text()) == ("VOID", "Wrong part")


@pytest.mark.bench_only
def test_a_rejected_lot_gets_its_tag_its_disposition_and_its_retest(inspector, tmp_path):
    def dispose(dialog):
        dialog.person.setText("Lead B")
        dialog.reason.setText("Supplier agreed")
        assert not dialog.ok.isEnabled()
        dialog.choices[1].click()
        dialog.ok.click()

    def print_to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "tag.pdf"))
        QDialog.accept(dialog)

    inspector.enter(*BAD)
    inspector.in_next_dialog(print_to_file)
    inspector.press("Ctrl+P")
    assert "HOLD" in PdfReader(tmp_path / "tag.pdf").pages[0].extract_text()
    inspector.in_next_dialog(dispose)
    inspector.press("Ctrl+D")
    assert "Disposition: Sorted." in inspector.inspect.verdict.reason.text()
    inspector.enter("L-1001")
    inspector.will_sign(reason="Sorted, so again")
    inspector.press("F7")
    assert "raises the consumer's risk from 10% to 19%" in inspector.signed_for
    inspector.enter(*GOOD)
    assert inspector.headline.startswith("ACCEPT")


@pytest.mark.bench_only
def test_buttons_never_move_and_queries_leave_the_readings_their_room(inspector):
    def places():
        inspector.wait()
        inspector.qtbot.wait(20)
        widgets = [*inspector.inspect.findChildren(QPushButton), inspector.entry.box]
        return [(each.mapTo(inspector.window, QPoint()), each.size()) for each in widgets]

    before, room = places(), inspector.inspect.grid.size()
    for texts in ([GOOD[0], "740.19"], ["x" * 300] * 9, GOOD[2:], ["74.001"] * 60):
        inspector.enter(*texts)
        assert (places(), inspector.inspect.grid.size()) == (before, room)
    inspector.inspect.controls.set_detail("size", "20")
    assert (places(), inspector.inspect.warnings.isVisible()) == (before, True)


@pytest.mark.bench_only
def test_a_part_is_picked_from_the_plans_folder_and_the_lot_is_parked(inspector, tmp_path):
    (tmp_path / "plans").mkdir()
    save_plan(BUSH, tmp_path / "plans" / "bush.asplan")
    inspector.will_choose(tmp_path / "plans")
    inspector.window.parts.choose_folder()
    inspector.wait()
    assert [part.part for part in inspector.bench.station.parts] == ["Ring", "Bush P-100"]
    inspector.enter(*GOOD[:3])
    inspector.in_next_dialog(lambda dialog: inspector.send("p-1\r"))
    inspector.press("F3")
    assert (inspector.record.part, inspector.typed) == (BUSH, [])
    menu = inspector.inspect.open_lots.menu()
    menu.aboutToShow.emit()
    menu.actions()[0].trigger()
    inspector.enter(*GOOD[3:], "L-1002")
    assert (inspector.record.part, inspector.inspect.open_lots.text()) == (RING, "&Open lots (0)")


def test_station_mode_hides_design_until_the_password_is_given(inspector, home):
    def give(*passwords):
        def fill(dialog):
            for edit, password in zip(dialog.findChildren(QLineEdit), passwords, strict=True):
                edit.setText(password)
            dialog.accept()

        inspector.in_next_dialog(fill)

    give("torque 7", "torque 7")
    inspector.window.menus.lock.trigger()
    assert "torque" not in (home / "settings.ini").read_text()
    inspector.start()
    for keys in ("Ctrl+1", "Ctrl+N"):
        inspector.press(keys)
    give("torque 8")
    inspector.window.menus.unlock.trigger()
    assert (inspector.told(), inspector.window.at) == ("That is not the password.", Place.INSPECT)
    for act in (inspector.window.restore_records, inspector.window.daily_backup.choose_folder):
        give("torque 8")
        act()
        assert inspector.told() == "That is not the password."
    give("torque 7")
    inspector.window.menus.unlock.trigger()
    inspector.press("Ctrl+1")
    assert inspector.window.at is Place.DESIGN


@pytest.mark.bench_only
@pytest.mark.skipif(sys.platform == "win32", reason="Windows plays its sounds itself")
def test_four_sounds_that_can_be_turned_off(inspector, tmp_path, monkeypatch, home):
    player, log = tmp_path / "afplay", tmp_path / "played"
    player.write_text(f'#!/bin/sh\nbasename "$1" .wav >> "{log}"\n')
    player.chmod(0o755)
    log.touch()
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    inspector.window.menus.sounds.trigger()
    inspector.enter(GOOD[0])
    inspector.window.menus.sounds.trigger()
    inspector.enter(*GOOD[1:], "L-1002", *BAD, "74.001")
    inspector.qtbot.waitUntil(lambda: len(log.read_text().split()) >= 45)
    assert Counter(log.read_text().split()) == {"taken": 42, "accept": 1, "reject": 1, "look": 1}
    lengths = []
    for name in ("taken", "accept", "look", "reject"):
        with wave.open(str(home / f"{name}.wav")) as sound:
            lengths.append(sound.getnframes())
    assert all(longer > 1.3 * shorter > 0 for shorter, longer in pairwise(lengths))


def test_what_the_first_release_kept_in_its_settings_is_taken_up(user, home, logbook):
    user.window.close()
    (home / "bench.json").unlink()
    (home / "tape.sqlite").unlink()
    record = logbook.save(record_of(GOOD[:3], RING))
    (home / "settings.ini").write_text(
        f'[General]\nheld_readings="74,001 74.002"\ninspector=Bea\nlot_under_way={record.id}\n'
    )
    user.start()
    assert (user.typed, user.loose) == (GOOD[:3], ["74,001", "74.002"])
    assert (user.window.at, user.bench.lots.person) == (Place.INSPECT, "Bea")


def test_damaged_records_are_reported_and_can_be_set_aside(user, database):
    user.window.close()
    database.path.write_bytes(b"damaged" * 999)
    user.start()
    user.open(RING)
    user.enter("L-1", "Ann", "74.001")
    assert ("damaged" in user.window.damage.label.text(), user.answers) == (
        True,
        ["Try again  (F5)"],
    )
    user.click(user.window.damage.buttons[0])
    assert "is kept as" in user.told()
    user.enter("74.002")
    assert (user.typed, user.loose) == (["74.001", "74.002"], [])


_TYPIST = """
import itertools, sys
from pathlib import Path
from PySide6.QtTest import QTest
from asplan_gui.ui.window.application import open_window
application, window = open_window(Path(sys.argv[1]))
QTest.keyClicks(window.inspect.entry.box, "L-1\\rAnn\\r")
for number in itertools.count():
    QTest.keyClicks(window.inspect.entry.box, f"74,{number:04}\\r")
    print(window.inspect.entry.count.whole.split()[0], flush=True)
"""


def test_a_kill_during_entry_loses_no_reading_that_was_shown(user, tmp_path):
    user.window.close()
    save_plan(part_of("Killed", single(5000, 1, usl=74.1)), tmp_path / "plan.asplan")
    command = [sys.executable, "-c", _TYPIST, tmp_path / "plan.asplan"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as typist:
        shown = [typist.stdout.readline() for _ in range(25)]
        typist.kill()
        count = int([*shown, *typist.stdout][-1])
    user.start()
    assert user.window.at is Place.INSPECT
    assert user.typed[:count] == [f"74,{number:04}" for number in range(count)]
    assert 25 <= count <= len(user.typed) <= count + 1
