"""What holds on every screen."""

import re
import subprocess
import sys

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QLocale
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QTextEdit,
    QWidget,
)

from asplan_gui import __version__
from asplan_gui.core.model.shape import PlanType
from asplan_gui.text.language import local
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.common.widgets import side_scroller
from asplan_gui.ui.design.design_screen import TABLES
from asplan_gui.ui.window.languages import follow_locale
from asplan_gui.ui.window.menus import Place
from asplan_gui.ui.window.warm_up import WarmUp
from tests.builders import RING, SLEEVE, example_lot, example_plan_path, part_of, single

CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QTextEdit)


def screens(user):
    """Show each screen and tab in turn, with a decided lot."""
    user.open(RING, "ring")
    user.enter("L-1", "Ann", *(local(str(each)) for each in example_lot("accept")))
    for tab in range(user.view.tabs.count()):
        yield user.view.tabs.setCurrentIndex(tab)
    user.window.go_to(Place.RECORDS)
    for tab in range(user.window.records.tabs.count()):
        yield user.window.records.tabs.setCurrentIndex(tab)
    user.window.go_to(Place.DESIGN)
    for tab in range(4):
        yield user.design.turn_to(tab)


def is_inner(widget):
    """Qt's own piece of a control."""
    parent = widget.parentWidget()
    return isinstance(widget, QHeaderView) or (
        parent is not None and (isinstance(parent, CONTROLS) or is_inner(parent))
    )


def test_every_control_has_an_accessible_name(user):
    for _ in screens(user):
        user.wait()
    user.design.document.open(user.open(SLEEVE, "sleeve"))
    user.wait()
    controls = [
        each
        for each in user.window.findChildren(QWidget)
        if isinstance(each, (*CONTROLS, Chart))
        and not is_inner(each)
        and not each.objectName().startswith(("qt_", "Scroll"))
    ]
    nameless = [
        f"{type(each).__name__} in {type(each.parentWidget()).__name__}"
        for each in controls
        if not (each.accessibleName() or is_named_by_qt(each))
    ]
    assert (nameless, len(controls) > 100) == ([], True)


def is_named_by_qt(widget):
    """By its text or its label. A combo box gives its value as its name, which is not one."""
    if isinstance(widget, QComboBox):
        return any(label.buddy() is widget for label in widget.window().findChildren(QLabel))
    return QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)


@pytest.fixture
def german(user):
    QLocale.setDefault(QLocale("de_DE"))
    follow_locale()
    user.start()
    yield user
    QLocale.setDefault(QLocale("en_US"))
    follow_locale()


def test_results_have_the_decimal_mark_of_the_form(german):
    texts = set()
    for _ in screens(german):
        german.wait()
        shown = [each for each in german.window.findChildren(QWidget) if each.isVisible()]
        texts |= {each.text() for each in shown if isinstance(each, QLabel)}
        texts |= {each.toPlainText() for each in shown if isinstance(each, QTextEdit)}
        for view in (each for each in shown if isinstance(each, QAbstractItemView)):
            if model := view.model():
                cells = [(row, column) for row in range(model.rowCount()) for column in range(9)]
                texts |= {str(model.index(*cell).data()) for cell in cells}
    assert german.form.specification.usl.text == "74,030"
    assert re.findall(r".{,20}\d\.\d.{,20}", "\n".join(texts).replace(__version__, "")) == []
    assert any("1,8683" in text for text in texts)


def test_an_exported_plot_names_the_part_and_the_plan(user, tmp_path):
    user.fill(user.form.header.part, "Ring 7")
    user.form.types.choose(PlanType.DOUBLE)
    user.wait()
    user.will_choose(tmp_path / "oc.pdf")
    user.editor.plots.oc.save("pdf")
    text = " ".join(PdfReader(tmp_path / "oc.pdf").pages[0].extract_text().split())
    assert all(words in text for words in ("Ring 7", "22 + 17"))


def test_warming_up_takes_no_key_and_shows_no_other_screen(inspector):
    window = inspector.window
    warm_up = WarmUp(window, window.steps_of_building())
    inspector.send("74.0")
    inspector.qtbot.waitUntil(lambda: not warm_up.timer.isActive(), timeout=60_000)
    inspector.send("12\r")
    assert (inspector.typed, window.places.currentWidget()) == (["74.012"], inspector.inspect)


@pytest.mark.bench_only
def test_a_closed_preview_is_freed_afterwards(inspector):
    def close(dialog):
        readings.append(dialog.preview.found.readings[0])
        dialog.reject()

    readings = []
    inspector.in_next_dialog(close)
    inspector.paste("\n".join(["74.001", "74.002"] * 13))
    # Only this list and the call's own argument are then left to refer to it.
    inspector.qtbot.waitUntil(lambda: sys.getrefcount(readings[0]) == 2)


@pytest.mark.bench_only
def test_a_large_import_is_stored_whole(user, tmp_path):
    user.open(part_of("Ring", single(1500, 2, usl="74.05")))
    user.enter("L-1", "Ann")
    values = [f"{74 + (at * 37 % 101 - 50) / 5000:.4f}" for at in range(1400)]
    (tmp_path / "lot.txt").write_text("\n".join(values))
    user.inspect.controls.import_files([tmp_path / "lot.txt"])
    stored = user.window.logbook.load(user.record.id)
    assert [str(value) for value in stored.values] == user.typed == values


def test_design_tabs_are_reached_by_keyboard(user):
    user.press("Ctrl+PgUp")
    assert user.plan.shape.type is PlanType.SINGLE
    user.press("Ctrl+PgDown")
    assert user.plan.shape.type is PlanType.DOUBLE
    user.design.turn_to(TABLES)
    user.wait()
    user.press("Esc")
    assert user.editor.isVisible()


def test_a_form_of_wide_words_needs_no_sideways_scrolling(application, qtbot):
    qtbot.addWidget(column := side_scroller(QLabel("W" * 60)))
    column.show()
    assert column.horizontalScrollBar().maximum() == 0


# Each of PySide's classes makes its enums as it is made.
_WATCHED_START = """
import enum, sys, threading
from pathlib import Path
make, made = enum.EnumType.__new__, []

def watched(*arguments, **options):
    made.append((threading.current_thread(), kind := make(*arguments, **options)))
    return kind

enum.EnumType.__new__ = watched
from PySide6.QtCore import QEventLoop
from asplan_gui.ui.window.application import open_window
from asplan_gui.ui.window.warm_up import WarmUp
application, window = open_window(*map(Path, sys.argv[1:]))
while window.findChild(WarmUp).timer.isActive():
    application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
window.shut_down()
assert "pyqtgraph" in sys.modules
print({thread.name for thread, kind in made if kind.__module__.startswith("PySide6")})
"""


@pytest.mark.parametrize("plan", [[], [example_plan_path()]])
def test_no_other_thread_makes_a_qt_class_as_the_window_starts(plan):
    command = [sys.executable, "-c", _WATCHED_START, *plan]
    assert subprocess.check_output(command, text=True).strip() == "{'MainThread'}"
