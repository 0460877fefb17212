"""The daily backup, and what to say of a backup, a restore or a repair."""

import re
import secrets
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from asplan_gui.files.station_file import load_settings
from asplan_gui.records.events import Signature, this_station
from asplan_gui.records.listing import Filter
from asplan_gui.records.recovery import Recovery
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.disk import safe_name, write_atomically
from asplan_gui.system.errors import StorageError
from asplan_gui.system.instance import Instance
from asplan_gui.text.language import tr

_DAYS, _WEEKS, _MONTHS = 7, 5, 12
_MOST_NAMED = 60


@dataclass(frozen=True)
class RecordsResult:
    """`lots` is the count that was written or restored. The lists hold lot numbers.

    `damaged_file` is where the records are kept as they were, if they had to be repaired.
    """

    lots: int
    lost: list[str]
    incomplete: list[str]
    conflicts: list[str]
    damaged_file: str | None
    warnings: list[str]


def result_of_recovery(outcome: Recovery) -> RecordsResult:
    """The outcome under the public names, with a warning for each thing that needs attention."""
    texts = (
        (tr("These lots could not be saved ({count}): {lots}."), outcome.lost),
        (
            tr("These lack part of their record, and show no verdict ({count}): {lots}."),
            outcome.incomplete,
        ),
        (
            tr("These have two histories. Settle them in Records ({count}): {lots}."),
            outcome.conflicts,
        ),
    )
    warnings = [text.format(count=len(lots), lots=_listed(lots)) for text, lots in texts if lots]
    if outcome.was_damaged:
        text = tr("A file was damaged. All that could be read of it was used.")
        warnings.insert(0, text)
    if outcome.may_lack_more:
        warnings.append(tr("So much of it is gone that an unknown number of lots may be missing."))
    if outcome.lost or outcome.incomplete or outcome.may_lack_more:
        warnings.append(tr("Restoring a backup, or syncing with the plant, may bring them back."))
    if outcome.left_people_out:
        text = tr("The backup's changes to people were left out. An engineer must sign for those.")
        warnings.append(text)
    if outcome.aside:
        warnings.append(tr("The damaged file is kept as {path}.").format(path=outcome.aside))
    lists = (list(lots) for _, lots in texts)
    aside = str(outcome.aside) if outcome.aside else None
    return RecordsResult(outcome.lots, next(lists), next(lists), next(lists), aside, warnings)


def backup_folder(logbook: Logbook) -> Path:
    """The chosen folder, or else one beside the records, which guards against damage, not loss."""
    chosen = load_settings(logbook.path.parent).backup_folder
    return Path(chosen) if chosen else logbook.path.parent / "backups"


def back_up_daily(logbook: Logbook, today: date) -> Recovery | None:
    """Make today's backup, and thin this station's older ones. None if there is nothing to do."""
    folder, note = backup_folder(logbook), logbook.path.with_name("last-backup.txt")
    try:
        with suppress(StorageError):
            if not logbook.search(Filter(), 1):
                return None
        last = note.read_text("utf-8", "replace") if note.exists() else ""
        stem = _stem_for(folder, last, today)
        target = folder / f"{stem}{today}.sqlite"
        # A chosen folder that is missing is a drive that is not there, and must not be made.
        if folder.parent == logbook.path.parent:
            folder.mkdir(exist_ok=True)
        outcome = None if target.exists() else logbook.back_up(target)
        if target.name != last:
            write_atomically(note, target.name.encode())
        if outcome and not outcome.was_damaged:
            found = _dated(folder, stem)
            for day in found.keys() - days_kept(found) - {today}:
                found[day].unlink()
    except OSError as error:
        message = tr("Cannot use the backup folder {path}: {cause}.")
        raise StorageError(message.format(path=folder, cause=error.strerror)) from error
    return outcome


def _stem_for(folder: Path, last: str, today: date) -> str:
    """How this station's backups begin, given the name of its last one.

    A station that was cloned from another has that one's name. It finds that out from a backup that
    it did not make, and adds a tag of its own from then on.
    """
    usual = f"ASPlan {safe_name(this_station())} "
    own = re.fullmatch(f"({re.escape(usual)}(?:[0-9a-f]{{6}} )?)(.{{10}})[.]sqlite", last)
    if own is None:
        return usual
    is_anothers = own[2] < str(today) and (folder / f"{own[1]}{today}.sqlite").exists()
    return f"{usual}{secrets.token_hex(3)} " if is_anothers else own[1]


def days_kept(days: Iterable[date]) -> set[date]:
    """The backups to keep: the last few, and the last of each recent week and month and every year.

    They are counted from the backups there are and not from today, which a wrong clock could move.
    """
    ordered = sorted(days)
    weeks = {day.isocalendar()[:2]: day for day in ordered}
    months = {(day.year, day.month): day for day in ordered}
    years = {day.year: day for day in ordered}
    recent = [*ordered[-_DAYS:], *list(weeks.values())[-_WEEKS:], *list(months.values())[-_MONTHS:]]
    return {*recent, *years.values()}


def _listed(lots: tuple[str, ...]) -> str:
    some = tr("{lots} and more, which 'asplan restore --json' of the damaged file lists")
    return (some if len(lots) > _MOST_NAMED else "{lots}").format(
        lots=", ".join(lots[:_MOST_NAMED])
    )


def _dated(folder: Path, stem: str) -> dict[date, Path]:
    found = {}
    for path in folder.iterdir():
        if named := re.fullmatch(re.escape(stem) + r"(\d{4}-\d\d-\d\d)\.sqlite", path.name):
            with suppress(ValueError):
                found[date.fromisoformat(named[1])] = path
    return found


def restore_from_outside(backup: Path | None, signature: Signature | None = None) -> RecordsResult:
    """Restore for a command or the library. A repair is refused while a window is open."""
    logbook = Logbook()
    instance = Instance(logbook.path.parent)
    try:
        return result_of_recovery(
            logbook.restore(backup, is_alone=instance.claim(), signature=signature)
        )
    finally:
        instance.release()
