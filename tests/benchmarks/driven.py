"""Works the real window for the window benchmark, and prints what it measured as JSON.

The arguments are a scratch folder, and the name of one of the functions at the end.
"""

import json
import random
import sys
import time
from itertools import pairwise
from pathlib import Path
from statistics import median

import psutil
from PySide6.QtCore import QEventLoop, Qt, QTimer
from shiboken6 import isValid

from asplan_gui.cli.window import start_window
from asplan_gui.files.tables import save_table
from asplan_gui.services.inspection.keys import Line
from asplan_gui.ui.background.turns import are_turns_due
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import modal
from asplan_gui.ui.window.menus import Place
from asplan_gui.ui.window.warm_up import WarmUp

folder, chance = Path(sys.argv[1]), random.Random(6)


def longest_stall(act, *, with_tabs=True):
    """The longest gap between the ticks of a 1 ms timer, from an act until its work is drawn.

    The other plan types' tabs take seconds, and somebody who types on does not wait for them.
    """
    ticks, loop, idle, workers = [time.perf_counter()], QEventLoop(), 0, []

    def tick():
        nonlocal idle
        ticks.append(time.perf_counter())
        busy = (
            not workers
            or any(isValid(each) and each.is_busy for each in workers)
            or are_turns_due()
        )
        idle = 0 if busy or warm_up.timer.isActive() else idle + 1
        if idle > 30:
            loop.quit()

    def begin():
        act()
        tabs = None if with_tabs else window.design.editor.form.types.worker
        workers.extend(each for each in window.findChildren(Worker) if each is not tabs)

    warm_up, timer = (
        window.findChild(WarmUp),
        QTimer(timerType=Qt.TimerType.PreciseTimer, interval=1),
    )
    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, begin)
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(ticks))


def typical_stall(act, times, *, with_tabs=False):
    return median(longest_stall(act, with_tabs=with_tabs) for _ in range(times))


def import_file(path):
    from asplan_gui.ui.inspect.import_dialog import ImportDialog

    def close_preview():
        dialog = modal.open_dialog()
        if isinstance(dialog, ImportDialog):
            QTimer.singleShot(100, dialog.reject)
        else:
            QTimer.singleShot(20, close_preview)

    close_preview()
    window.inspect.controls.import_files([path])


def save_report():
    from asplan_gui.ui.background.tasks import wait_for
    from asplan_gui.ui.reports.lot_report import lot_report
    from asplan_gui.ui.reports.pages import save_pdf

    document = lot_report(window.bench.record, window.logbook)
    assert wait_for(window, "Saving", lambda: save_pdf(document.pages(), folder / "report.pdf"))


def repeated_work():
    from asplan_gui.ui.design.design_screen import PLAN, TABLES

    def redesign():
        form.requirement.rql.set_text(f"{chance.uniform(3, 20):.3f}")

    longest_stall(lambda: None)
    design, form = window.design, window.design.editor.form
    yield "designing", typical_stall(redesign, 100)
    early = psutil.Process().memory_info().rss
    typical_stall(redesign, 900)
    yield "memory", [early / 1e6, psutil.Process().memory_info().rss / 1e6]
    yield "designing every plan type", typical_stall(redesign, 5, with_tabs=True)

    longest_stall(lambda: form.specification.lsl.set_text("73"), with_tabs=False)
    yield "designing for two limits", typical_stall(redesign, 9)
    longest_stall(lambda: form.specification.lsl.set_text(""))

    longest_stall(lambda: design.turn_to(TABLES))
    yield (
        "tabulating 35 plans",
        typical_stall(
            lambda: design.tables.rqls.set_text(f"{chance.uniform(3, 3.4):.3f} to 20.5 by 0.5"), 5
        ),
    )
    longest_stall(lambda: design.turn_to(PLAN))

    longest_stall(design.editor.inspect_button.click)
    for suffix in ("csv", "xlsx"):
        file = folder / f"readings.{suffix}"
        save_table(([f"P{at}", 74 + at / 1e6] for at in range(40_000)), file)
        yield (
            f"importing 40,000 rows of {suffix.upper()}",
            typical_stall(lambda file=file: import_file(file), 3),
        )


def first_visits():
    yield "loading the first plan", longest_stall(lambda: None)
    for page in window.design.links.values():
        yield f"first showing {page.text()}", longest_stall(page.click)
    for place in (Place.INSPECT, Place.RECORDS):
        yield (
            f"first showing {place.name.title()}",
            longest_stall(lambda place=place: window.go_to(place)),
        )
    from tests.simulated_records import fill

    fill(window.logbook)
    longest_stall(window.records.refresh)
    yield (
        "first showing the scorecard",
        longest_stall(lambda: window.records.views.setCurrentIndex(1)),
    )


def large_lot():
    controls = window.inspect.controls
    yield "settling at the bench", longest_stall(lambda: None)
    values = [f"{chance.gauss(74, 0.01):.4f}" for _ in range(5000)]
    (folder / "lot.txt").write_text("\n".join(values[:-2]))
    for text in ("L-1", "Ann"):
        longest_stall(lambda text=text: controls.enter(Line(text)))
    yield (
        "importing 4,998 readings",
        longest_stall(lambda: controls.import_files([folder / "lot.txt"])),
    )
    yield "taking reading 4,999", longest_stall(lambda: controls.enter(Line(values[-2])))
    yield "judging 5,000 readings", longest_stall(lambda: controls.enter(Line(values[-1])))
    assert window.bench.record.lot.is_decided
    yield (
        "showing their probability plot",
        longest_stall(lambda: window.inspect.view.tabs.setCurrentIndex(2)),
    )
    yield "saving their report", longest_stall(save_report)
    yield "showing them in Records", longest_stall(lambda: window.go_to(Place.RECORDS))
    yield "first showing Design", longest_stall(lambda: window.go_to(Place.DESIGN))


application, window = start_window(folder / "large.asplan" if sys.argv[2] == "large_lot" else None)
window.repaint()
application.processEvents()
print(json.dumps(dict(globals()[sys.argv[2]]())))
window.shut_down()
