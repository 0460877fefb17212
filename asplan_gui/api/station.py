"""The library's functions on this user's records."""

from os import PathLike
from pathlib import Path

from asplan_gui.records.events import Role
from asplan_gui.services.commands.options import Options
from asplan_gui.services.records import syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.safekeeping import (
    RecordsResult,
    restore_from_outside,
    result_of_recovery,
)
from asplan_gui.services.records.syncing import SyncResult


def backup(path: str | PathLike[str]) -> RecordsResult:
    """Write this user's records to one file.

    Parameters
    ----------
    path : str or path
        The file, which is replaced only once the new one is whole.

    Returns
    -------
    RecordsResult
        The count of lots written and, if the records are damaged, those that could not be.

    Examples
    --------
    >>> from asplan_gui import api
    >>> api.backup("records backup.sqlite").lost
    []
    """
    return result_of_recovery(Logbook().back_up(Path(path)))


def restore(
    path: str | PathLike[str], *, by: str = "", password: str | None = None
) -> RecordsResult:
    """Add whatever a backup has that this user's records lack. Nothing is removed.

    Parameters
    ----------
    path : str or path
        A backup, or another computer's ``records.sqlite``. It may be damaged.
    by, password : str, optional
        With people on, the backup's changes to people are added only if an engineer signs.

    Returns
    -------
    RecordsResult
        The count of lots that were added or updated, and the lots that need attention.

    Examples
    --------
    >>> from asplan_gui import api
    >>> _ = api.backup("records backup.sqlite")
    >>> api.restore("records backup.sqlite").lots
    0
    """
    options = Options(locals(), in_shell=False)
    signature = options.signature(Role.ENGINEER, by, "restore") if by else None
    return restore_from_outside(Path(path), signature)


def sync(url: str | None = None) -> SyncResult:
    """Send this user's records to the plant, and fetch the plant's, once.

    Parameters
    ----------
    url : str, optional
        A PostgreSQL address. By default, the one that this station has joined.

    Returns
    -------
    SyncResult
        The counts of what was new to either side.

    Examples
    --------
    >>> from asplan_gui import api
    >>> try:
    ...     api.sync()
    ... except api.InputError as error:
    ...     print(error)
    This station shares no records. See 'asplan plant join'.
    """
    with Logbook() as logbook:
        return syncing.sync(logbook, url or "")
