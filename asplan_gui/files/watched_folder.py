"""The files that a measuring machine has written to a folder."""

import os
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from asplan_gui.core import progress
from asplan_gui.files.measurements.registry import suffixes
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

# Beside each file of values: a Q-DAS description, and Calypso's features and header.
_COMPANIONS = (".dfd", "_fet.txt", "_hdr.txt")


class Stamp(NamedTuple):
    """What changes when a file is written to. `modified` is in nanoseconds."""

    size: int
    modified: int


def files_in(folder: Path, names: str) -> dict[str, Stamp]:
    """By path: those with such `names` or, with no pattern, all of the kinds that can be read."""
    endings, found = tuple(f".{each}" for each in suffixes()), {}
    try:
        with os.scandir(folder) as entries:
            for entry in entries:
                progress.checkpoint()
                name = entry.name.lower()
                is_wanted = fnmatch(name, names.lower()) if names else name.endswith(endings)
                if is_wanted and not (name.startswith((".", "~")) or name.endswith(_COMPANIONS)):
                    # It may have been renamed meanwhile.
                    with suppress(FileNotFoundError):
                        if entry.is_file():
                            status = entry.stat()
                            found[entry.path] = Stamp(status.st_size, status.st_mtime_ns)
    except OSError as error:
        message = tr("Cannot read the watched folder {path}: {cause}.")
        raise StorageError(message.format(path=folder, cause=error.strerror or error)) from error
    return found
