"""Careless shifts in the real window. All readings are simulated."""

import shlex

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction

from asplan_gui.cli.main import main
from asplan_gui.files.plan_file import open_part
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.ui.common import modal
from asplan_gui.ui.inspect.sheet_table import SheetTable
from asplan_gui.ui.window.menus import Place
from tests.builders import attributes, part_of, single, tabled

DIAMETER = single(5, 1.5, usl="10.05", unit="mm", characteristic="Dia")
PIN = part_of("Pin", DIAMETER)
DISC = part_of(
    "Disc",
    single(5, 1.5, usl="0.05", unit="mm", characteristic="Flatness"),
    single(5, 1.5, usl="0.10", unit="mm", characteristic="Runout"),
)
SHAFT = part_of(
    "Shaft",
    DIAMETER,
    single(5, 1.5, lsl="24.9", unit="mm", characteristic="Length"),
    attributes((5, 0, 1), characteristic="Burr"),
)
GOOD, BAD = "10.001 10.012 9.988 10.006 9.994", "10.048 10.055 10.031 10.060 10.044"
ALSO_GOOD = "10.003 10.014 9.989 10.000 9.992"


def work(user, script):
    """A word that begins with @ is a key. Each step waits its turn, since a dialog may open."""
    steps = script.split()

    def step():
        word = steps.pop(0)
        if steps:
            QTimer.singleShot(0, user.window, step)
        elif dialog := modal.open_dialog():
            QTimer.singleShot(0, dialog, dialog.reject)
        user.press(word[1:]) if word.startswith("@") else user.enter(word)

    step()
    user.qtbot.waitUntil(lambda: not steps and modal.open_dialog() is None)


@pytest.mark.bench_only
@pytest.mark.parametrize(
    ("part", "script", "statuses"),
    [
        pytest.param(
            PIN, "10.001 10.012 10.012 9.988 10.006 10.071", ["held"], id="the gauge fires twice"
        ),
        pytest.param(
            DISC,
            "0.020 0.020 0.025 0.056 0.038 0.061 0.018 0.058 0.030 0.054 0.022",
            ["held"],
            id="a double swaps two characteristics",
        ),
        pytest.param(
            DISC,
            "0.020 0.070 0.022 0.018 0.072 0.021 0.071 0.019 0.069",
            ["held"],
            id="a runout is skipped",
        ),
        pytest.param(
            PIN,
            f"{GOOD[:-6]} L-2 {BAD} L-3 {ALSO_GOOD} L-4 {BAD}",
            ["open", "reject", "accept", "reject"],
            id="a short lot stops no other",
        ),
        pytest.param(
            SHAFT,
            "10.001 25.001 @F11 10.012 25.012 @F12 9.988 24.988 @F11 10.006 25.006 @F11 "
            "9.994 24.994 @F11",
            ["reject"],
            id="a fail key between readings",
        ),
        pytest.param(
            PIN,
            f"10.001 10.012 9.988 10.006 10.071 @Ctrl+Z L-2 QA {ALSO_GOOD}",
            ["reject", "accept"],
            id="scans do not sign",
        ),
        pytest.param(
            PIN, "10.001 10.071 L-2 @Ctrl+Z 10.012 9.988 10.006", ["reject"], id="a scan is undone"
        ),
        pytest.param(attributes((20, 0, 1)), "0 0 0 1", ["held"], id="a count for each item"),
        pytest.param(
            PIN, f"{GOOD} 10.071 L-2 {ALSO_GOOD}", ["held", "held"], id="an item before its label"
        ),
    ],
)
def test_one_slip_gives_no_wrong_verdict(user, part, script, statuses):
    user.open(part)
    work(user, f"L-1 QA {script}")
    assert list(user.statuses.values()) == statuses


@pytest.mark.bench_only
def test_a_numeric_badge_is_not_the_lot_size(user):
    user.open(part_of("Bolt", tabled("mil-std-105e", 1.0, 500)))
    work(user, "L-1 1042 500 0 L-2 107 5000 0")
    assert user.statuses["L-1"] == "accept"
    assert (user.statuses.get("L-2") != "accept", user.headline) == (True, "ON HOLD  lot L-2")


def test_a_sequential_lot_does_not_swallow_the_next(user, tmp_path):
    design = "design sequential --aql 1% --rql 8% --usl 10.05 --unit mm -o"
    main([*shlex.split(design), str(path := tmp_path / "s.asplan")])
    user.open(open_part(path))
    work(user, f"L-1 QA {GOOD} {ALSO_GOOD} {BAD}")
    assert user.statuses == {"L-1": "held"}


@pytest.mark.bench_only
def test_a_repair_is_shown_before_it_is_made_and_one_key_makes_it(user):
    user.open(PIN)
    work(user, "L-1 QA 10.001 10.012 10.012 9.988 10.006 10.071")
    assert user.answers[0] == "Remove 10.012  (F5)"
    preview = user.inspect.preview
    assert preview.isVisible()
    assert [preview.cells.index(at, 0).data() for at in (2, 4)] == ["9.988", "10.071"]
    user.press("F5")
    assert (user.headline, preview.isVisible()) == ("REJECT  lot L-1", False)


@pytest.mark.bench_only
def test_a_click_on_any_entry_offers_the_five_repairs(user):
    user.open(SHAFT)
    work(user, "L-1 QA 10.001 25.001 @F11 10.012 25.012 @F12")
    grid = user.inspect.grid
    assert [grid.cells.index(1, at).data() for at in range(3)] == ["10.012", "25.012", "FAIL  ✗"]
    place = grid.visualRect(grid.cells.index(0, 1)).center()
    user.qtbot.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert (grid.menu.isVisible(), len(grid.menu.actions())) == (True, 5)
    grid.menu.close()
    grid.repairs[Action.AGAIN].trigger()
    work(user, "25.002 9.988")
    shown = [grid.cells.index(*at).data() for at in ((0, 1), (2, 0), (2, 1))]
    assert shown == ["25.002", "9.988", "next"]


def test_a_fail_key_counts_in_a_field_on_another_screen_and_behind_a_dialog(user):
    def meanwhile(dialog):
        user.qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_F12)
        dialog.reject()

    user.open(attributes((5, 3, 4)))
    work(user, "L-1 QA @Alt+T @F12 @Ctrl+3 @F12")
    assert user.window.at is Place.INSPECT
    user.in_next_dialog(meanwhile)
    user.press("F3")
    assert user.typed == ["fail"] * 3


def test_only_a_click_or_f10_signs_and_renames(user):
    def scan_and_then_confirm(dialog):
        user.qtbot.waitUntil(dialog.isActiveWindow)
        user.send("L-7\r\t\r \r" if hasattr(dialog, "edit") else "Lead B\rWrong label\r\t\r \r")
        assert dialog.isVisible()
        if hasattr(dialog, "edit"):
            user.in_next_dialog(scan_and_then_confirm)
        user.qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_F10)

    user.open(PIN)
    work(user, f"L-1 QA {GOOD}")
    user.in_next_dialog(scan_and_then_confirm)
    user.press("Alt+L")
    assert user.statuses == {"L-7": "accept"}


@pytest.mark.bench_only
def test_a_station_is_told_what_its_lot_numbers_look_like(user):
    def fill(dialog):
        dialog.edits["lot_pattern"].setText("###")
        dialog.ok.click()

    user.open(part_of("Spring", single(5, 1.5, lsl=470)))
    user.in_next_dialog(fill)
    next(x for x in user.window.findChildren(QAction) if "Lot numbers and" in x.text()).trigger()
    work(user, "530 QA 498 503 501 507 495 531 499 502 496 505 500")
    assert user.statuses == {"530": "accept", "531": "accept"}


@pytest.mark.bench_only
def test_the_last_row_of_a_long_sample_is_in_view(user):
    user.open(part_of("Pin", single(40, 1.5, usl="10.05")))
    user.enter("L-1", "Ann")
    table = next(each for each in user.window.findChildren(SheetTable) if each.isVisible())
    for at in range(41):
        user.enter(GOOD.split()[at % 5])
        last = table.visualRect(table.cells.index(table.cells.rowCount() - 1, 0))
        assert last.bottom() <= table.viewport().height()
    assert table.verticalScrollBar().value() > 0
