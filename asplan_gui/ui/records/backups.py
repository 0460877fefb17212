"""Exporting, backing up and restoring the records."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QWidget

from asplan_gui.files.tables import Cell, save_table
from asplan_gui.records.events import Signature
from asplan_gui.records.recovery import Recovery
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.people import are_people_on
from asplan_gui.services.records.safekeeping import backup_folder, result_of_recovery
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.signing.signature import engineers_signature


def export(parent: QWidget, name: str, rows: Iterable[list[Cell]], suffix: str) -> None:
    """Ask for a file, and write the rows to it. They are made on a worker, as they are written."""
    suggestion, kinds = Path(f"{name} {date.today()}.{suffix}"), f"{suffix.upper()} (*.{suffix})"
    path = dialogs.file_to_save(parent, tr("Export"), suggestion, kinds)
    if path and wait_for(parent, tr("Exporting…"), lambda: save_table(rows, path)):
        dialogs.confirm_saved(parent, path)


def back_up(parent: QWidget, logbook: Logbook) -> None:
    """Ask for a file, and copy the records to it."""
    suggestion = Path(tr("ASPlan records") + f" {date.today()}.sqlite")
    path = dialogs.file_to_save(parent, tr("Back up records"), suggestion, _kinds())
    if path and (done := wait_for(parent, tr("Backing up…"), lambda: logbook.back_up(path))):
        dialogs.confirm_saved(parent, path)
        if done.result.was_damaged:
            _tell(parent, tr("Lots backed up: {count}."), done.result)


def restore(parent: QWidget, logbook: Logbook) -> None:
    """Ask for a backup file, and add its lots to the records."""
    folder = signature = None
    if are_people_on(logbook):
        what = tr("Restore a backup, which may also change the list of people")
        if (signature := engineers_signature(parent, logbook, what)) is None:
            return
    with suppress(StorageError):
        folder = backup_folder(logbook) if backup_folder(logbook).is_dir() else None
    if path := dialogs.file_to_open(parent, tr("Restore records"), folder, _kinds()):
        text = tr(
            "Lots restored: {count}, not counting those that were here already. "
            "Nothing that could be read here has been removed."
        )
        _recover(parent, logbook, path, text, signature)


def repair(parent: QWidget, logbook: Logbook) -> None:
    """Rebuild damaged records from all that can still be read."""
    _recover(parent, logbook, None, tr("The records are ready for use. Lots saved: {count}."))


def _recover(
    parent: QWidget,
    logbook: Logbook,
    backup: Path | None,
    text: str,
    signature: Signature | None = None,
) -> None:
    with logbook.set_by():
        done = wait_for(
            parent, tr("Restoring…"), lambda: logbook.restore(backup, signature=signature)
        )
    if done and backup is None and not done.result.was_damaged:
        dialogs.inform(parent, tr("No damage was found in the records."))
    elif done:
        _tell(parent, text, done.result)


def _tell(parent: QWidget, text: str, outcome: Recovery) -> None:
    warnings = result_of_recovery(outcome).warnings
    dialogs.inform(parent, "\n\n".join([text.format(count=outcome.lots), *warnings]))


def _kinds() -> str:
    return dialogs.file_kinds(tr("ASPlan records"), "sqlite")
