"""Saving and printing a document from the window."""

import sys
from pathlib import Path

from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from asplan_gui.system.disk import safe_name
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import Paper, paint, save_pdf


def deliver(
    parent: QWidget, document: Document, *, on_paper: bool, paper: Paper | None = None
) -> None:
    """Ask for a printer or a file, and send the document there. `paper` is for a file."""
    if on_paper:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(document.name)
        dialog = QPrintDialog(printer, parent)
        # Elsewhere the dialog is the system's own, which runs only by `exec`.
        if modal.run(dialog) if sys.platform == "linux" else dialog.exec():
            wait_for(parent, tr("Printing…"), lambda: paint(document.pages(), printer))
        dialog.deleteLater()
        return
    suggestion = Path(f"{safe_name(document.name)}.pdf")
    path = dialogs.file_to_save(parent, tr("Save as PDF"), suggestion, "PDF (*.pdf)")
    if path and wait_for(parent, tr("Saving…"), lambda: save_pdf(document.pages(), path, paper)):
        dialogs.confirm_saved(parent, path)
