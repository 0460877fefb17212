"""From Enter to the reading stored and shown, in the real window."""

import os
import random
import sqlite3
import tempfile
import time
from decimal import Decimal
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

from asplan_gui.files.plan_file import save_plan
from asplan_gui.services.inspection.entries import Add, Entry, Note, Result
from asplan_gui.services.inspection.tape import Tape
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.ui.window.application import open_settings, prepare_application
from asplan_gui.ui.window.main_window import MainWindow
from tests.benchmarks.timing import Row, seconds
from tests.builders import part_of, single

# A gauge that is worked by hand sends no more than this.
SECONDS_APART, READINGS = 0.12, 200


def fill_tape(folder, count):
    """Lots of 20 simulated readings."""
    tape = Tape(folder)
    for number in range(1, count + 1):
        lot = f"lot {number // 20}"
        steps = (Add(lot, (Result(f"{number}.0", "10.012", Decimal("10.012"), number),)),)
        tape.unsaved.append(Entry(str(number), number, 0, "10.012", steps, lot, lot))
    tape.append(Entry("last", count + 1, 0, "", (Note("new"),), "new", "new"))
    tape.close()


def window_for(folder, characteristics, entries_before):
    folder.mkdir()
    fill_tape(folder, entries_before)
    plans = (
        single(READINGS + 1, 1.5, lsl=9, usl=11, characteristic=f"Size {at}")
        for at in range(characteristics)
    )
    save_plan(part_of("Plate", *plans), folder / "plate.asplan")
    window = MainWindow(open_settings(folder), Logbook(folder / "records.sqlite"))
    window.open_for_inspection(folder / "plate.asplan")
    window.resize(1366, 700)
    window.show()
    return window


def run():
    os.environ.setdefault("QT_QPA_PLATFORM", "xcb" if os.environ.get("DISPLAY") else "offscreen")
    with tempfile.TemporaryDirectory() as name:
        home, chance = Path(name), random.Random(4)
        application = prepare_application(open_settings(home))

        def enter(window, text):
            box = window.inspect.entry.box
            box.setText(text)
            start = time.perf_counter()
            application.sendEvent(
                box,
                QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier),
            )
            application.processEvents()
            took = time.perf_counter() - start
            while time.perf_counter() < start + SECONDS_APART:
                time.sleep(0.002)
                application.processEvents()
            return took

        bare = sqlite3.connect(home / "bare.sqlite", isolation_level=None)
        bare.execute("CREATE TABLE readings (value)")
        times = {}
        for case in ((1, 0), (200, 0), (1, 100_000)):
            window = window_for(home / str(case), *case)
            for text in ("L-1", "Ann", *[""] * 20):
                enter(window, text)
            times[case] = [
                (
                    enter(window, f"{chance.gauss(10, 0.2):.3f}"),
                    seconds(bare.execute, "INSERT INTO readings VALUES (1)"),
                )
                for _ in range(READINGS)
            ]
            assert (
                sum(
                    len(characteristic.values)
                    for characteristic in window.bench.record.characteristics
                )
                == READINGS
            )
            window.shut_down()
            window.hide()
        bare.close()
    ours, commit = 1e3 * np.percentile(times[1, 0], 95, axis=0)
    measured = f"{ours:.1f} ms against {commit:.1f} ms"
    yield Row(
        "A reading, 95th percentile, against a bare commit",
        measured,
        "within 16 ms",
        ours <= commit + 16,
    )
    one, many, late = (1e3 * np.median(each, axis=0)[0] for each in times.values())
    measured = f"{many:.1f} ms against {one:.1f} ms: {many / one:.2f} times"
    yield Row(
        "A reading among 200 characteristics, against one", measured, "at most 2", many <= 2 * one
    )
    measured = f"{late:.1f} ms against {one:.1f} ms: {late / one:.2f} times"
    yield Row("A reading after 100,000 entries", measured, "at most 1.1", late <= 1.1 * one)
