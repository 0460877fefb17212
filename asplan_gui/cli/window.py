"""The commands that start Qt."""

import gc
import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from asplan_gui.cli.output import report
from asplan_gui.core.errors import InputError
from asplan_gui.system.instance import Instance
from asplan_gui.system.locations import data_folder

if TYPE_CHECKING:
    from asplan_gui.services.commands.verification import Finding
    from asplan_gui.services.records.logbook import Logbook
    from asplan_gui.services.records.scorecard import Scorecard
    from asplan_gui.ui.window.application import Running


def show(arguments: Namespace) -> int:
    """Open the window, or hand the plan to the one that is open."""
    if _lacks_display():
        raise InputError(
            "there is no display to open the window on. "
            "See 'asplan --help' for the commands that need none."
        )
    instance = Instance(data_folder())
    if not instance.claim_or_hand_over(arguments.plan):
        return 0
    application, window = start_window(arguments.plan)
    from asplan_gui.ui.window.application import LaterStarts

    LaterStarts(window, instance)
    return application.exec()


def start_window(plan: Path | None = None) -> "Running":
    """The application and its window, shown."""
    # Imports make no garbage, and looking for some takes a tenth of the start.
    gc.disable()
    from asplan_gui.ui.window.startup import quicken_imports

    quicken_imports()
    from asplan_gui.ui.window.application import open_window

    return open_window(plan)


def lot_report(arguments: Namespace) -> None:
    """Write a recorded lot's report, or its hold tag."""
    from asplan_gui.services.commands.recorded_lots import find_record
    from asplan_gui.services.records.logbook import Logbook

    if arguments.paper == "label" and not arguments.hold_tag:
        raise InputError("--paper label is for --hold-tag.")
    with Logbook(only_reads=True) as logbook:
        record, warnings = find_record(logbook, arguments.lot, rejected=arguments.hold_tag)
        _do_without_display()
        from asplan_gui.ui.window.headless import write_lot_report

        write_lot_report(record, logbook, arguments.output, arguments.paper, tag=arguments.hold_tag)
    _confirm(arguments, warnings)


def plan_sheet(arguments: Namespace) -> None:
    """Write a plan's sheet."""
    from asplan_gui.files.plan_file import open_part

    plan = open_part(arguments.plan)
    _do_without_display()
    from asplan_gui.ui.window.headless import write_plan_sheet

    write_plan_sheet(plan, arguments.output)
    _confirm(arguments, [])


def write_verification(findings: "list[Finding]", path: Path) -> None:
    """Write the findings as a dated PDF."""
    _do_without_display()
    from asplan_gui.ui.window import headless

    headless.write_verification(findings, path)


def write_scorecard(card: "Scorecard", logbook: "Logbook", path: Path) -> None:
    """Write the supplier scorecard as PDF."""
    _do_without_display()
    from asplan_gui.ui.window import headless

    headless.write_scorecard(card, logbook, path)


def _confirm(arguments: Namespace, warnings: list[str]) -> None:
    report(arguments.json, {"file": str(arguments.output)}, [f"Saved {arguments.output}"], warnings)


def self_test(arguments: Namespace) -> int:
    """Run the self-test through the real window. The status is 1 if a check fails."""
    _do_without_display()
    from asplan_gui.ui.window.self_test import run_self_test

    checks = run_self_test()
    passed = all(check.passed for check in checks)
    lines = [f"{'ok' if check.passed else 'FAILED':<7}{check.name}" for check in checks]
    report(
        arguments.json,
        {"passed": passed, "checks": [vars(check) for check in checks]},
        [*lines, "Self-test passed." if passed else "Self-test FAILED."],
    )
    return 0 if passed else 1


def _do_without_display() -> None:
    if _lacks_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        # That platform warns of each window that it cannot size.
        os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")


def _lacks_display() -> bool:
    """Whether this is Linux with no display, where Qt would abort the process."""
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform == "linux" and not any(os.environ.get(name) for name in names)
