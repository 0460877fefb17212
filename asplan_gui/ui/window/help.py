"""The Help menu's three entries."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from asplan_gui import __version__
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs


def show_guide(parent: QWidget) -> None:
    """The inspector's guide, in a window that blocks nothing."""
    from asplan_gui.ui.window.guide import Guide

    Guide(parent).show()


def verify_installation(parent: QWidget) -> None:
    """Recompute the reference figures, and offer them as a PDF."""
    from asplan_gui.services.commands.verification import conclusion, verify
    from asplan_gui.ui.reports.output import deliver
    from asplan_gui.ui.reports.verification_report import verification_report

    done = wait_for(parent, tr("Recomputing the reference figures…"), verify)
    answers = {"save": tr("&Save the results as PDF…")}
    if done and dialogs.ask(parent, conclusion(done.result), answers):
        deliver(parent, verification_report(done.result), on_paper=False)


def show_about(parent: QWidget, records: Path) -> None:
    """The version, the method and where the records are."""
    text = tr(
        "ASPlan {version}\n\nAcceptance sampling by variables, by the method of "
        "Duarte and Saraiva (2013), computed exactly.\n\nThe records are in {records}\n\n"
        "Built with Qt and PySide6 (LGPL 3), pyqtgraph, NumPy, SciPy and others. An installed "
        "copy has their licences in THIRD-PARTY-NOTICES.txt, beside the program."
    )
    dialogs.inform(parent, text.format(version=__version__, records=records))
