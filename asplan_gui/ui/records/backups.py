"""Exporting, backing up and restoring the records."""

from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QWidget

from asplan_gui.files.tables import save_table
from asplan_gui.records import backup
from asplan_gui.records.database import Database
from asplan_gui.records.listing import Filter
from asplan_gui.services.history import export_rows
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs


def export(parent: QWidget, records: Path, wanted: Filter, suffix: str, each_reading: bool) -> None:
    name = tr("Readings") if each_reading else tr("Lots")
    kinds = f"{suffix.upper()} (*.{suffix})"
    path = dialogs.file_to_save(
        parent, tr("Export"), Path(f"{name} {date.today()}.{suffix}"), kinds
    )
    if path is None:
        return

    def job() -> None:
        with Database(records) as database:
            save_table(export_rows(database, wanted, each_reading=each_reading), path)

    if wait_for(parent, tr("Exporting…"), job):
        dialogs.confirm_saved(parent, path)


def back_up(parent: QWidget, records: Path) -> None:
    suggestion = Path(f"{tr('ASPlan records')} {date.today()}.sqlite")
    path = dialogs.file_to_save(parent, tr("Back up records"), suggestion, _kinds())
    if path and wait_for(parent, tr("Backing up…"), lambda: backup.back_up(records, path)):
        dialogs.confirm_saved(parent, path)


def restore(parent: QWidget, database: Database) -> None:
    if (path := dialogs.file_to_open(parent, tr("Restore records"), None, _kinds())) is None:
        return
    database.close()
    for count, aside in wait_for(
        parent, tr("Restoring…"), lambda: backup.restore(database.path, path)
    ):
        text = tr("Lots restored: {count}. Nothing that was already here has been removed.")
        dialogs.inform(parent, text.format(count=count) + _kept_at(aside))


def start_afresh(parent: QWidget, database: Database) -> None:
    database.close()
    for aside in wait_for(
        parent, tr("Checking…"), lambda: backup.set_aside_if_damaged(database.path)
    ):
        dialogs.inform(parent, tr("The records are ready for use.") + _kept_at(aside))


def _kept_at(aside: Path | None) -> str:
    return "\n\n" + tr("The damaged file is kept as {path}.").format(path=aside) if aside else ""


def _kinds() -> str:
    return f"{tr('ASPlan records')} (*.sqlite);;{tr('All files')} (*)"
