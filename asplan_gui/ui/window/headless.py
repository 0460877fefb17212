"""Documents for the command line, which needs Qt to draw them but opens no window."""

from pathlib import Path

from asplan_gui.core.model.part import Part
from asplan_gui.records.record import Record
from asplan_gui.services.commands.verification import Finding
from asplan_gui.services.design.result import results_for
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.scorecard import Scorecard
from asplan_gui.ui.reports.hold_tag import hold_tag
from asplan_gui.ui.reports.letterhead import headed
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.pages import Paper, save_pdf
from asplan_gui.ui.reports.plan_sheet import plan_sheet
from asplan_gui.ui.reports.scorecard_report import scorecard_report
from asplan_gui.ui.reports.verification_report import verification_report
from asplan_gui.ui.window.startup import start_qt


def write_lot_report(
    record: Record, logbook: Logbook, path: Path, paper: str | None, *, tag: bool
) -> None:
    """Save a lot's report or its hold tag as PDF."""
    start_qt()
    document = (hold_tag if tag else lot_report)(record, logbook)
    save_pdf(document.pages(), path, Paper(paper) if paper else None)


def write_plan_sheet(part: Part, path: Path) -> None:
    """Save a part's sheet as PDF."""
    start_qt()
    with Logbook(only_reads=True) as logbook:
        save_pdf(headed(plan_sheet(part, results_for(part)).pages(), logbook), path)


def write_scorecard(card: Scorecard, logbook: Logbook, path: Path) -> None:
    """Save the supplier scorecard as PDF."""
    start_qt()
    save_pdf(scorecard_report(card, logbook).pages(), path)


def write_verification(findings: list[Finding], path: Path) -> None:
    """Save the findings as PDF."""
    start_qt()
    save_pdf(verification_report(findings).pages(), path)
