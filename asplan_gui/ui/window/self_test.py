"""Run the checks of an installed copy, in a temporary folder."""

import sys
import tempfile
from itertools import chain
from pathlib import Path

from asplan_gui.services.records.logbook import Logbook
from asplan_gui.ui.window.application import open_settings, prepare_application
from asplan_gui.ui.window.languages import ENGLISH
from asplan_gui.ui.window.main_window import MainWindow
from asplan_gui.ui.window.self_checks.check import Check
from asplan_gui.ui.window.self_checks.data import data_checks
from asplan_gui.ui.window.self_checks.documents import document_checks
from asplan_gui.ui.window.self_checks.families import family_checks
from asplan_gui.ui.window.self_checks.language import language_checks, wishing_for
from asplan_gui.ui.window.self_checks.windows import window_checks
from asplan_gui.ui.window.startup import start_qt


def run_self_test() -> list[Check]:
    """The checks, up to the first that fails. The user's settings and records are left alone."""
    checks: list[Check] = []
    start_qt()
    with tempfile.TemporaryDirectory() as temporary, wishing_for(ENGLISH):
        settings = open_settings(folder := Path(temporary))
        settings.setValue("sounds", "off")
        prepare_application(settings)
        first, second = (
            MainWindow(settings, Logbook(folder / name / "records.sqlite")) for name in "ab"
        )
        usual_hook = sys.excepthook
        sys.excepthook = lambda _, error, __: checks.append(Check(f"no error: {error!r}", False))
        try:
            for check in chain(
                window_checks(first, second, folder / "self-test.asplan"),
                family_checks(first.bench.logbook),
                data_checks(second.bench.logbook, folder),
                document_checks(second.bench.logbook, folder),
                language_checks(),
            ):
                checks.append(check)
                if not check.passed:
                    break
        finally:
            sys.excepthook = usual_hook
            for window in (first, second):
                window.shut_down()
                window.hide()
            settings.sync()
    return checks
