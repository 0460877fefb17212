"""The bench's settings: its plans, its habits, and how its labels look."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import msgspec

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import FIRST_REVISION
from asplan_gui.system.disk import read_bytes, write_atomically
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

_VERSION = 1
_MAX_BYTES = 100_000_000


@dataclass(frozen=True)
class Waiting:
    """An entry that an earlier release had not put into the lot `lot_id`."""

    id: str
    text: str
    lot_id: str = ""


@dataclass(frozen=True)
class PlanListing:
    """A plan file, by the names that an inspector knows it by. Equal plans have equal digests."""

    path: str
    part: str
    characteristic: str = ""
    revision: str = FIRST_REVISION
    digest: str = ""
    label_numbers: tuple[str, ...] = ()


@dataclass(frozen=True)
class WatchedFolder:
    """Where a measuring machine writes a file for each item. `names` is a pattern, such as *.csv.

    Each choice of a folder has a new `id`, and passes over the files that are there by then.
    """

    path: str
    names: str
    id: str


@dataclass(frozen=True)
class BenchMemory:
    """The fields from `lot_id` to `waiting` are an earlier release's, and are moved to the tape.

    The patterns and the prefix tell a lot's label and a badge from a reading. `separator` is what
    the scanner sends between the fields of a supplier's label, once that is known.
    """

    version: int = _VERSION
    plan: str = ""
    lot_id: str = ""
    lot: str = ""
    inspector: str = ""
    supplier: str = ""
    size: int | None = None
    note: str = ""
    waiting: tuple[Waiting, ...] = ()
    recent: tuple[PlanListing, ...] = ()
    folder: str = ""
    in_folder: tuple[PlanListing, ...] = ()
    by_check: bool = False
    asks_serials: bool = False
    drops_zeros: bool = False
    lot_pattern: str = ""
    badge_pattern: str = ""
    scanner_prefix: str = ""
    watched: WatchedFolder | None = None
    separator: str = ""
    reads_separate_codes: bool = False


def load_memory(path: Path) -> BenchMemory | None:
    """The bench's settings, or None if there is no file.

    An unreadable file is renamed, and `StorageError` is raised.
    """
    if not path.exists():
        return None
    with suppress(InputError, ValueError):
        memory = msgspec.json.decode(read_bytes(path, _MAX_BYTES), type=BenchMemory)
        if memory.version == _VERSION:
            return memory
    aside = path.with_stem(f"{path.stem}-unread-{datetime.now():%Y%m%d-%H%M%S}")
    with suppress(OSError):
        path.rename(aside)
    message = tr(
        "The bench's settings could not be read, and are kept as {path}. "
        "Choose the plans folder again."
    )
    raise StorageError(message.format(path=aside if aside.exists() else path))


def save_memory(memory: BenchMemory, path: Path) -> None:
    """Write the bench's settings atomically, and flush them to disk."""
    # If the folder cannot be made, the write says why.
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, msgspec.json.encode(memory))
