"""The dated evidence that this installation computes the reference figures."""

import platform
from datetime import date

import numpy
import scipy
from PySide6.QtCore import QSysInfo, qVersion

from asplan_gui import __version__
from asplan_gui.records.events import now
from asplan_gui.services.commands.verification import Finding, conclusion, headings
from asplan_gui.services.records.history import local_time
from asplan_gui.services.records.logbook import SQLITE_VERSION
from asplan_gui.text.language import tr
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import Pages


def verification_report(findings: list[Finding]) -> Document:
    """The findings, with the computer and the libraries that gave them."""
    title = tr("ASPlan verification {date}").format(date=date.today())
    facts = [
        (tr("When"), local_time(now(), "%Y-%m-%d %H:%M %z")),
        (tr("Computer"), QSysInfo.machineHostName()),
        ("ASPlan", __version__),
        (tr("System"), f"{QSysInfo.prettyProductName()}, {QSysInfo.currentCpuArchitecture()}"),
        ("Python, Qt", f"{platform.python_version()}, {qVersion()}"),
        ("NumPy, SciPy", f"{numpy.__version__}, {scipy.__version__}"),
        ("SQLite", SQLITE_VERSION),
    ]
    note = tr("Each figure was recomputed on this computer, by the code that designs and decides.")
    html = "".join(
        [
            markup.STYLE,
            markup.title(tr("Verification of the installation")),
            markup.facts(facts),
            markup.heading(conclusion(findings)),
            markup.paragraphs([note]),
            markup.grid(headings(), (finding.cells for finding in findings)),
            markup.signature_line(),
        ]
    )
    return Document(title, lambda: Pages(title, html, []))
