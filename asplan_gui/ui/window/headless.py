"""Documents for the command line, which needs Qt to draw them but opens no window."""

from pathlib import Path

from asplan_gui.core.model.part import Part
from asplan_gui.records.record import Record
from asplan_gui.services.commands.verification import Finding
from asplan_gui.services.design.result import results_for
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.pages import save_pdf
from asplan_gui.ui.reports.plan_sheet import plan_sheet
from asplan_gui.ui.reports.verification_report import verification_report
from asplan_gui.ui.window.startup import start_qt


def write_lot_report(record: Record, logbook: Logbook, path: Path) -> None:
    """Save a lot's report as PDF."""
    start_qt()
    save_pdf(lot_report(record, logbook).pages(), path)


def write_plan_sheet(part: Part, path: Path) -> None:
    """Save a part's sheet as PDF."""
    start_qt()
    save_pdf(plan_sheet(part, results_for(part)).pages(), path)


def write_verification(findings: list[Finding], path: Path) -> None:
    """Save the findings as PDF."""
    start_qt()
    save_pdf(verification_report(findings).pages(), path)
