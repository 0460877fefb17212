"""Works the real window, and writes the pictures of docs/images. All readings are simulated."""

import os
import shutil
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from PySide6.QtCore import QEventLoop, QLocale, QTimer

from asplan_gui.services.inspection.entries import Entry
from asplan_gui.services.logbook import Logbook
from asplan_gui.ui.background.turns import are_turns_due
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.design.design_screen import COMPARE, PLAN, TABLES, WHAT_IF
from asplan_gui.ui.window.application import open_settings, prepare_application
from asplan_gui.ui.window.main_window import MainWindow
from tests.builders import example_lot, example_plan_path

FOLDER = Path(__file__).parent.parent / "docs" / "images"


def settle(window):
    idle = 0
    while idle < 5:
        loop = QEventLoop()
        QTimer.singleShot(40, loop.quit)
        loop.exec()
        busy = are_turns_due() or any(each.is_busy for each in window.findChildren(Worker))
        idle = 0 if busy else idle + 1


def scenes(window):
    """Arrange each picture, and yield its name."""
    design = window.design
    yield "design"
    design.tabs.setCurrentIndex(WHAT_IF)
    yield "what-if"
    design.tabs.setCurrentIndex(COMPARE)
    design.compare.methods_button.click()
    yield "compare"
    design.tabs.setCurrentIndex(TABLES)
    yield "tables"
    design.tabs.setCurrentIndex(PLAN)

    # A copy, since the example itself is only for practice.
    window.open_for_inspection(Path(shutil.copy(example_plan_path(), window.logbook.path.parent)))
    readings = [str(each) for each in example_lot("accept")]
    readings[17] = str(Decimal(readings[17]).scaleb(1))
    for text in ("L-1001", "Inspector A", *readings):
        window.inspect.controls.enter(Entry(text))
    yield "inspect"


def main():
    if sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    QLocale.setDefault(QLocale("en_US"))
    with tempfile.TemporaryDirectory() as home:
        os.environ["ASPLAN_HOME"] = home
        settings = open_settings(Path(home))
        settings.setValue("theme", "light")
        settings.setValue("sounds", "off")
        prepare_application(settings)
        window = MainWindow(settings, Logbook())
        window.resize(1366, 700)
        window.show()
        for name in scenes(window):
            settle(window)
            if not window.grab().save(str(path := FOLDER / f"{name}.png")):
                raise SystemExit(f"Could not write {path}")
            print(path)
        window.shut_down()


if __name__ == "__main__":
    main()
