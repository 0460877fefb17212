"""Works the real window, and writes the pictures of docs/images. All readings are simulated."""

import os
import shutil
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from PySide6.QtCore import QEventLoop, QLocale, QTimer

from asplan_gui.files.plan_file import save_plan
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.ui.background.turns import are_turns_due
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.design.design_screen import COMPARE, PLAN, TABLES, WHAT_IF
from asplan_gui.ui.window.application import open_settings, prepare_application
from asplan_gui.ui.window.main_window import MainWindow
from tests.builders import as_part, attributes, example_lot, example_plan_path, part_of, single

FOLDER = Path(__file__).parent.parent / "docs" / "images"
SHAFT = part_of(
    "Shaft (simulated)",
    single(5, 1.5, lsl="9.95", usl="10.05", characteristic="Diameter", unit="mm"),
    single(5, 1.5, lsl="24.9", usl="25.1", characteristic="Length", unit="mm"),
    attributes((5, 0, 1), characteristic="Burr"),
)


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
    design.turn_to(WHAT_IF)
    yield "what-if"
    design.turn_to(COMPARE)
    design.compare.methods_button.click()
    yield "compare"
    design.turn_to(TABLES)
    yield "tables"
    design.turn_to(PLAN)

    # A copy, since the example itself is only for practice.
    window.open_for_inspection(Path(shutil.copy(example_plan_path(), window.logbook.path.parent)))
    readings = [str(each) for each in example_lot("accept")]
    readings[17] = str(Decimal(readings[17]).scaleb(1))
    for text in ("L-1001", "Inspector A", *readings):
        window.inspect.controls.enter(Line(text))
    yield "inspect"

    save_plan(as_part(SHAFT), path := window.logbook.path.with_name("shaft.asplan"))
    window.open_for_inspection(path)
    # The third item's length is skipped.
    for text in ("S-204", "10.001", "25.001", "pass", "10.012", "25.012", "pass", "9.988", "pass"):
        window.inspect.controls.enter(Line(text))
    for text in ("10.006", "25.006", "pass"):
        window.inspect.controls.enter(Line(text))
    yield "repair"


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
