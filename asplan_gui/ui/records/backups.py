"""Exporting, backing up and restoring the records."""

from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QWidget

from asplan_gui.files.tables import save_table
from asplan_gui.records.listing import Filter
from asplan_gui.services.exporting import export_rows
from asplan_gui.services.logbook import Logbook
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs


def export(
    parent: QWidget, logbook: Logbook, wanted: Filter, suffix: str, each_reading: bool
) -> None:
    """Ask for a file, and write the matching lots or their readings to it."""
    name = tr("Readings") if each_reading else tr("Lots")
    kinds = f"{suffix.upper()} (*.{suffix})"
    path = dialogs.file_to_save(
        parent, tr("Export"), Path(f"{name} {date.today()}.{suffix}"), kinds
    )
    if path is None:
        return

    rows = export_rows(logbook, wanted, each_reading=each_reading)
    if wait_for(parent, tr("Exporting…"), lambda: save_table(rows, path)):
        dialogs.confirm_saved(parent, path)


def back_up(parent: QWidget, logbook: Logbook) -> None:
    """Ask for a file, and copy the records to it."""
    suggestion = Path(f"{tr('ASPlan records')} {date.today()}.sqlite")
    path = dialogs.file_to_save(parent, tr("Back up records"), suggestion, _kinds())
    if path and wait_for(parent, tr("Backing up…"), lambda: logbook.back_up(path)):
        dialogs.confirm_saved(parent, path)


def restore(parent: QWidget, logbook: Logbook) -> None:
    """Ask for a backup, and add what it has."""
    if (path := dialogs.file_to_open(parent, tr("Restore records"), None, _kinds())) is None:
        return
    logbook.close()
    if done := wait_for(parent, tr("Restoring…"), lambda: logbook.restore(path)):
        count, aside = done.result
        text = tr("Lots restored: {count}. Nothing that was already here has been removed.")
        dialogs.inform(parent, text.format(count=count) + _kept_at(aside))


def start_afresh(parent: QWidget, logbook: Logbook) -> None:
    """Set damaged records aside, so that new ones can begin."""
    logbook.close()
    if done := wait_for(parent, tr("Checking…"), logbook.set_aside_if_damaged):
        dialogs.inform(parent, tr("The records are ready for use.") + _kept_at(done.result))


def _kept_at(aside: Path | None) -> str:
    return "\n\n" + tr("The damaged file is kept as {path}.").format(path=aside) if aside else ""


def _kinds() -> str:
    return f"{tr('ASPlan records')} (*.sqlite);;{tr('All files')} (*)"
