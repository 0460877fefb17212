"""The real window: its start, the stalls of its event loop, and its memory.

Each measure runs in a process of its own, on the display if there is one and offscreen if not.
"""

import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from statistics import median

import asplan_gui
from tests.benchmarks.timing import Row

_BARE = """
import os, pyqtgraph as pg
application = pg.mkQApp()
plot = pg.plot([1, 3, 2])
plot.repaint()
application.processEvents()
print(flush=True)
os._exit(0)
"""
_OURS = """
import os
from asplan_gui.cli import main, window
application, window = window.start_window()
from PySide6.QtCore import QEventLoop
window.repaint()
application.processEvents()
print(flush=True)
while window.editor.result is None:
    application.processEvents(QEventLoop.WaitForMoreEvents)
window.repaint()
print(flush=True)
os._exit(0)
"""


def started(arguments, home):
    environment = os.environ | {"ASPLAN_HOME": home}
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        environment |= {"QT_QPA_PLATFORM": "offscreen", "QT_LOGGING_RULES": "default.warning=false"}
    return subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, env=environment)


def times_of_lines(script, home):
    start = time.perf_counter()
    with started(["-c", script], home) as process:
        return [time.perf_counter() - start for _ in process.stdout]


def run():
    # As in any installed copy, and as pip has done for the bare script's libraries.
    compileall.compile_dir(asplan_gui.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as home:
        runs = [times_of_lines(_BARE, home) + times_of_lines(_OURS, home) for _ in range(11)]
        bare, shown, planned = (median(times) for times in zip(*runs, strict=True))
        measured = (
            f"{shown:.2f} s against {bare:.2f} s: {shown / bare:.2f} times; "
            f"first plan drawn at {planned / bare:.2f} times"
        )
        yield Row(
            "Start to a window that takes input", measured, "at most 1.5", shown <= 1.5 * bare
        )

        with started(["-m", "tests.benchmarks.driven", home], home) as process:
            figures = json.loads(process.stdout.read())
    early, late = figures.pop("memory")
    for work, stall in figures.items():
        yield Row(
            f"Longest stall while {work}", f"{stall * 1e3:.0f} ms", "under 50 ms", stall < 0.05
        )
    measured = f"{late:.0f} MB, {late / early - 1:+.1%}"
    met = late <= 1.1 * early and late < 300
    yield Row("Memory after 1,000 re-designs, against 100", measured, "+10%, 300 MB", met)
