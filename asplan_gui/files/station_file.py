"""The settings that the window and the commands share."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec

from asplan_gui.core.errors import InputError
from asplan_gui.system.disk import read_bytes, write_atomically
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

_NAME, _MAX_BYTES = "station.json", 100_000


@dataclass(frozen=True)
class StationSettings:
    """`plant` is the address of the shared records, and never has a password."""

    plant: str = ""
    backup_folder: str = ""


def load_settings(folder: Path) -> StationSettings:
    """A file that cannot be read is an error, or syncing and backups would stop unnoticed."""
    if not (path := folder / _NAME).exists():
        return StationSettings()
    try:
        return msgspec.json.decode(read_bytes(path, _MAX_BYTES), type=StationSettings)
    except (InputError, ValueError):
        message = tr("Cannot read {path}. Choose the backup folder and any shared records again.")
        raise StorageError(message.format(path=path)) from None


def change_settings(folder: Path, **changes: str) -> None:
    """Change some of the settings, and write the file atomically."""
    settings = StationSettings()
    with suppress(StorageError):
        settings = load_settings(folder)
    # If the folder cannot be made, the write says why.
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    write_atomically(folder / _NAME, msgspec.json.encode(replace(settings, **changes)))
