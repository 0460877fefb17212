"""Works the real window, and writes the pictures of the manual and the help. All are simulated."""

import os
import sys
import tempfile
from pathlib import Path

import pypdfium2
from PySide6.QtCore import QEventLoop, QLocale, QTimer
from PySide6.QtGui import QImage

from asplan_gui.files.plan_file import save_plan
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.locations import resource
from asplan_gui.text.language import local
from asplan_gui.ui.background.turns import are_turns_due
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.design.design_screen import COMPARE, PLAN, TABLES, WHAT_IF
from asplan_gui.ui.inspect.verdict_panel import VerdictPanel
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.pages import Paper, save_pdf
from asplan_gui.ui.window.application import open_settings, prepare_application
from asplan_gui.ui.window.languages import languages
from asplan_gui.ui.window.main_window import MainWindow
from asplan_gui.ui.window.menus import Place
from tests.builders import as_part, attributes, part_of, single
from tests.simulated_records import fill

FOLDER = Path(__file__).parent.parent / "docs" / "images"
READINGS = ("10.012", "9.994", "10.003", "9.987", "10.018", "10.006")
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


def enter(window, *texts):
    for text in texts:
        window.inspect.controls.enter(Line(local(text)))


def first_plan(window):
    """As docs/first-plan.md says, and then at the bench."""
    form = window.design.editor.form
    for field, text in (
        (form.header.part, "Shaft"),
        (form.specification.drawn, "10 +-0.05"),
        (form.requirement.aql, "1"),
        (form.requirement.rql, "20"),
    ):
        field.set_text(text)
    settle(window)
    window.design.document.save_to(window.logbook.path.with_name("Shaft diameter.asplan"))
    window.statusBar().clearMessage()


def first_lot(window, count):
    window.design.editor.inspect_button.click()
    enter(window, "L-1001", "Inspector A", *READINGS[:count])


def of_the_manual(window):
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
    first_plan(window)
    yield "first-plan"
    first_lot(window, 3)
    yield "first-lot"
    enter(window, *READINGS[3:])
    save_report(window, FOLDER / "report.png")

    save_plan(as_part(SHAFT), path := window.logbook.path.with_name("shaft.asplan"))
    window.open_for_inspection(path)
    # The third item's length is skipped.
    enter(window, "S-204", "10.001", "25.001", "pass", "10.012", "25.012", "pass", "9.988", "pass")
    enter(window, "10.006", "25.006", "pass")
    yield "repair"


def save_report(window, path):
    pdf = window.logbook.path.with_name("report.pdf")
    save_pdf(lot_report(window.bench.record, window.logbook).pages(), pdf, Paper.A4)
    with pypdfium2.PdfDocument(pdf) as pages:
        pixels = pages[0].render(scale=1.5, crop=(0, 614, 0, 20), rev_byteorder=True).to_numpy()
        rows, columns, _ = pixels.shape
        form = QImage.Format.Format_RGB888
        QImage(pixels.tobytes(), columns, rows, 3 * columns, form).save(str(path))


def of_the_help(window):
    """The help shows them half as wide as the screen, so the window is small."""
    first_plan(window)
    first_lot(window, 6)
    window.resize(1100, 590)
    yield "bench"
    enter(window, "L-1002", *READINGS[:3], "99.87", *READINGS[4:])
    yield "on-hold"
    window.findChild(VerdictPanel).buttons[0].click()
    window.shut_down()
    window.logbook.path.unlink()
    fill(window.logbook)
    window.resize(1280, 640)
    window.go_to(Place.RECORDS)
    window.records.views.setCurrentIndex(1)
    settle(window)
    window.records.scorecard.tree.topLevelItem(1).setExpanded(True)
    yield "suppliers"


def shoot(scenes, folder, language="en"):
    with tempfile.TemporaryDirectory() as home:
        os.environ["ASPLAN_HOME"] = home
        settings = open_settings(Path(home))
        for key, value in {"theme": "light", "sounds": "off", "language": language}.items():
            settings.setValue(key, value)
        prepare_application(settings)
        window = MainWindow(settings, Logbook())
        window.resize(1366, 700)
        window.show()
        for name in scenes(window):
            settle(window)
            folder.mkdir(exist_ok=True)
            if not window.grab().save(str(path := folder / f"{name}.png")):
                raise SystemExit(f"Could not write {path}")
            print(path)
        window.shut_down()
        window.hide()


def main():
    if sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["ASPLAN_STATION"] = "Bench 1"
    os.environ.pop("ASPLAN_LANGUAGE", None)
    QLocale.setDefault(QLocale("en_US"))
    shoot(of_the_manual, FOLDER)
    for language in languages():
        QLocale.setDefault(QLocale(language))
        shoot(of_the_help, resource(f"help/{language}"), language)


if __name__ == "__main__":
    main()
