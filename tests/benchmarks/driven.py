"""Works the real window for the window benchmark, and prints what it measured as JSON."""

import json
import random
import sys
import time
from itertools import pairwise
from pathlib import Path
from statistics import median

import psutil
from PySide6.QtCore import QEventLoop, Qt, QTimer

from asplan_gui.files.tables import save_table
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import modal
from asplan_gui.ui.design.design_screen import PLAN, TABLES
from asplan_gui.ui.inspect.import_dialog import ImportDialog
from asplan_gui.ui.window.application import open_window

application, window = open_window()
form, chance = window.editor.form, random.Random(6)


def longest_stall(act):
    """The longest gap between the ticks of a 1 ms timer, from an act until its work is drawn."""
    ticks, loop, workers = [time.perf_counter()], QEventLoop(), []
    idle = 0

    def tick():
        nonlocal idle
        ticks.append(time.perf_counter())
        idle = 0 if not workers or any(worker.is_busy for worker in workers) else idle + 1
        if idle > 30:
            loop.quit()

    def begin():
        act()
        workers.extend(each for each in window.findChildren(Worker) if each.parent() is not window)

    timer = QTimer(timerType=Qt.TimerType.PreciseTimer, interval=1)
    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, begin)
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(ticks))


def redesign():
    form.requirement.rql.set_text(f"{chance.uniform(3, 20):.3f}")


def typical_stall(act, times):
    return median(longest_stall(act) for _ in range(times))


def import_file(path):
    def close_preview():
        dialog = modal.open_dialog()
        if isinstance(dialog, ImportDialog):
            QTimer.singleShot(100, dialog.reject)
        else:
            QTimer.singleShot(20, close_preview)

    close_preview()
    window.inspect.controls.import_files([path])


figures = {"loading the first plan": longest_stall(lambda: None)}
figures["designing"] = typical_stall(redesign, 100)
early = psutil.Process().memory_info().rss
typical_stall(redesign, 900)
figures["memory"] = [early / 1e6, psutil.Process().memory_info().rss / 1e6]

longest_stall(lambda: form.specification.lsl.set_text("73"))
figures["designing for two limits"] = typical_stall(redesign, 9)
longest_stall(lambda: form.specification.lsl.set_text(""))

longest_stall(lambda: window.design.tabs.setCurrentIndex(TABLES))
figures["tabulating 35 plans"] = typical_stall(
    lambda: window.design.tables.rqls.set_text(f"{chance.uniform(3, 3.4):.3f} to 20.5 by 0.5"), 5
)
longest_stall(lambda: window.design.tabs.setCurrentIndex(PLAN))

longest_stall(window.editor.inspect_button.click)
for suffix in ("csv", "xlsx"):
    file = Path(sys.argv[1]) / f"readings.{suffix}"
    save_table(([f"P{at}", 74 + at / 1e6] for at in range(40_000)), file)
    figures[f"importing 40,000 rows of {suffix.upper()}"] = typical_stall(
        lambda file=file: import_file(file), 3
    )

print(json.dumps(figures))
window.shut_down()
