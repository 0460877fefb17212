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
from pathlib import Path
from statistics import median

import asplan_gui
from asplan_gui.files.plan_file import save_plan
from tests.benchmarks.timing import Row
from tests.builders import RING, part_of, single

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
import os, sys, pathlib
from asplan_gui.cli import main, window
application, window = window.start_window(*map(pathlib.Path, sys.argv[1:]))
from PySide6.QtCore import QEventLoop
window.repaint()
application.processEvents()
print(flush=True)
assert sys.argv[1:] == [] or window.bench.record
from asplan_gui.ui.background.turns import are_turns_due
while sys.argv[1:] == [] and (window.design.editor.result is None or are_turns_due()):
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


def times_of_lines(script, home, *arguments):
    start = time.perf_counter()
    with started(["-c", script, *arguments], home) as process:
        return [time.perf_counter() - start for _ in process.stdout]


def starts():
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryDirectory() as station:
        save_plan(RING, plan := Path(station) / "ring.asplan")
        runs = [
            times_of_lines(_BARE, home)
            + times_of_lines(_OURS, home)
            + times_of_lines(_OURS, station, plan)
            for _ in range(11)
        ]
    bare, shown, planned, bench, _ = (median(times) for times in zip(*runs, strict=True))
    measured = f"{shown:.2f} s against {bare:.2f} s: {shown / bare:.2f} times"
    yield Row("Start to a window that takes input", measured, "at most 1.5", shown <= 1.5 * bare)
    measured = f"{planned:.2f} s: {planned / bare:.2f} times"
    yield Row("Start to the first plan drawn", measured, "at most 1.5", planned <= 1.5 * bare)
    measured = f"{bench:.2f} s: {bench / bare:.2f} times"
    yield Row(
        "`asplan PLAN` to a bench that takes readings", measured, "at most 1.3", bench <= 1.3 * bare
    )


def driven(work):
    with tempfile.TemporaryDirectory() as home:
        save_plan(
            part_of("Ring", single(5000, 2, lsl="73.95", usl="74.05")), Path(home) / "large.asplan"
        )
        with started(["-m", "tests.benchmarks.driven", home, work], home) as process:
            output = process.stdout.read()
    if process.returncode:
        raise SystemExit(f"The window ended with status {process.returncode} during {work}.")
    return json.loads(output)


def stalls(work, times):
    runs = [driven(work) for _ in range(times)]
    for name in runs[0]:
        if name == "memory":
            early, late = runs[0][name]
            measured, met = (
                f"{late:.0f} MB, {late / early - 1:+.1%}",
                late <= 1.1 * early and late < 300,
            )
            yield Row("Memory after 1,000 re-designs, against 100", measured, "+10%, 300 MB", met)
        else:
            stall = 1e3 * median(run[name] for run in runs)
            yield Row(f"Longest stall while {name}", f"{stall:.0f} ms", "under 25 ms", stall < 25)


def run():
    # As in any installed copy, and as pip has done for the bare script's libraries.
    compileall.compile_dir(asplan_gui.__path__[0], quiet=1)
    yield from starts()
    for work, times in (("first_visits", 5), ("large_lot", 5), ("repeated_work", 1)):
        yield from stalls(work, times)
