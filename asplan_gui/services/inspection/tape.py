"""The one tape of entries. If the disk refuses an entry, it stays in memory until that mends."""

import time
from pathlib import Path

import msgspec
from msgspec.structs import astuple

from asplan_gui.records.tape import NAME, TapeFile
from asplan_gui.services.inspection.entries import Entry, TakenFile
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

_DECODER = msgspec.json.Decoder(Entry)


class Tape:
    """`trouble` says why the `unsaved` entries are not on disk, and `loss` what was unreadable."""

    def __init__(self, folder: Path) -> None:
        self._file = TapeFile(folder / NAME)
        self.unsaved: list[Entry] = []
        self.trouble = self.loss = ""
        self._missed: Entry | None = None
        self._is_read = False
        self.last = self._read_last()
        # If the stored numbers cannot be read, the time in milliseconds is above them all.
        self._first = 1 if self._is_read else time.time_ns() // 10**6

    @property
    def next_number(self) -> int:
        return self.last.number + 1 if self.last else self._first

    def take_missed(self) -> Entry | None:
        """The previous run's last entry, if it could not be read at start-up. Returned once."""
        missed, self._missed = self._missed, None
        return missed

    def append(self, entry: Entry) -> None:
        """Add an entry. Never raises: if the disk refuses, the entry stays in `unsaved`."""
        self.last = entry
        self.unsaved.append(entry)
        self.flush()

    def flush(self) -> None:
        """Try to get every entry onto the disk."""
        if not self._is_read:
            self._missed = self._read_last()
        rows = [(e.number, msgspec.json.encode(e).decode(), e.lots) for e in self.unsaved]
        try:
            if rows and self._is_read:
                self._file.append(rows, [astuple(x) for each in self.unsaved for x in each.files])
                self.unsaved, self.trouble = [], ""
        except StorageError as error:
            self._cannot_read(error)

    def entries_of(self, lot_id: str) -> list[Entry]:
        """The entries that affect a lot, oldest first."""
        stored = []
        try:
            stored = list(map(_DECODER.decode, self._file.of_lot(lot_id)))
        except (StorageError, ValueError) as error:
            self._cannot_read(error)
        return stored + [entry for entry in self.unsaved if lot_id in entry.lots]

    def files_in(self, folder: str) -> dict[str, TakenFile]:
        """The folder's files that were taken, by path. Raises `StorageError` if that is unknown."""
        stored = (TakenFile(*row) for row in self._file.files(folder))
        unsaved = (each for entry in self.unsaved for each in entry.files)
        return {each.path: each for each in (*stored, *unsaved)}

    def close(self) -> None:
        """Let go of the file. The next use connects again."""
        self._file.close()

    def _read_last(self) -> Entry | None:
        try:
            last = _DECODER.decode(text) if (text := self._file.last()) else None
        except (StorageError, ValueError) as error:
            self._cannot_read(error)
            self._is_read = not self.trouble
            return None
        self._is_read, self.trouble = True, ""
        return last

    def _cannot_read(self, error: Exception) -> None:
        self.trouble = str(error)
        if not isinstance(error, StorageError) or error.damaged:
            text = tr(
                "The list of entries was damaged, and is kept as {path}. The records are unharmed. "
                "Inspect again any lot that is not in them."
            )
            self.loss, self.trouble = text.format(path=self._file.set_aside()), ""
