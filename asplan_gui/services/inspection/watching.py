"""A watched folder: each finished file goes to the lot on show as one item, exactly once.

`Watch.look` reads the folder on any thread, and `Watch.take` then acts on the bench.
"""

import hashlib
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.files.bench_file import WatchedFolder
from asplan_gui.files.measurements.answers import Answers
from asplan_gui.files.measurements.grid import MAX_FILE_BYTES
from asplan_gui.files.watched_folder import Stamp, files_in
from asplan_gui.records.events import new_id
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import opening
from asplan_gui.services.inspection.arrivals import is_done_with
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.entries import Add, Note, QueryCause, Result, TakenFile
from asplan_gui.services.inspection.importing import ANSWERS_FILE, Samples
from asplan_gui.services.inspection.item_files import add_item, check_item, item_in
from asplan_gui.system.disk import read_bytes
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr, trn

# A file is finished once it has not changed for this long. One that looks cut off gets longer.
QUIET_SECONDS, LONG_QUIET_SECONDS = 2.0, 15.0
# A change of summer time moves some file systems' times by whole hours.
_HOUR = 3600 * 10**9
# Two files of up to this many bytes may well be the same by chance.
_MAY_BE_ALIKE = 100
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".lvm", ".dfq", ".dfx", ".dfb")


@dataclass(frozen=True)
class _Seen:
    """A file that is not taken yet: since when it is unchanged, and at which lot it first came.

    `read` is what it held when it was last read.
    """

    stamp: Stamp
    since: float
    lot_id: str
    read: bytes = b""


@dataclass(frozen=True)
class Look:
    """What is in the folder. `file` is the oldest new one, once finished and read for `record`.

    It has either an `item` or a `problem`. `passed_over` are those from before the watch began,
    and `lost` the names of those that went away while they waited.
    """

    waiting: int = 0
    passed_over: list[TakenFile] = field(default_factory=list)
    record: Record | None = None
    file: TakenFile | None = None
    item: Samples = field(default_factory=dict)
    problem: str = ""
    lost: list[str] = field(default_factory=list)


def choose_folder(bench: Bench, path: str, names: str) -> None:
    """Watch this folder from now on, or with "" none. Raises `InputError` if there is no such."""
    old = bench.station.memory.watched
    if path and not Path(path).is_dir():
        raise InputError(tr("There is no folder {path}.").format(path=path))
    path = path and str(Path(path).absolute())
    if not (old and (old.path, old.names) == (path, names)):
        bench.station.remember(watched=WatchedFolder(path, names, new_id()) if path else None)


def record_awaiting_files(bench: Bench) -> Record | None:
    """The record of the lot on show, or None while files must wait."""
    lot = bench.lot
    is_asked = any(cell.cause is QueryCause.FILE for cell in lot.sheet.queried)
    is_stuck = lot.trouble or bench.lots.tape.trouble or lot.status.is_unsettled
    return None if is_asked or is_stuck or lot.is_practice or lot.needs_size else bench.record


class Watch:
    """Its two methods take turns. Making one raises `StorageError` if the tape cannot be read."""

    def __init__(
        self, bench: Bench, folder: WatchedFolder, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.folder, self._bench, self._clock = folder, bench, clock
        self._answers = Answers(bench.logbook.path.with_name(ANSWERS_FILE))
        self._taken = bench.lots.tape.files_in(_storable(folder.path))
        # Without this mark, the tape does not say which of the files are old.
        self._mark = TakenFile(f"{_storable(folder.path)} {folder.id}")
        self._seen: dict[str, _Seen] = {}
        self._lot_id = bench.lot.id
        # Only their times can tell which files came before this lot, while nobody was looking.
        self._lot_began = min((each.at for each in bench.lot.entries[:1]), default=0) * 1e9

    def look(self, lot_id: str, record: Record | None) -> Look:
        """Read the folder. Raises `StorageError` if it is out of reach."""
        found, now = files_in(Path(self.folder.path), self.folder.names), self._clock()
        # A file came after the last look, and so perhaps before the label of this lot.
        earlier, self._lot_id = self._lot_id, lot_id
        if self._mark.path not in self._taken:
            old = (TakenFile(_storable(path), *stamp) for path, stamp in found.items())
            return Look(passed_over=[self._mark, *old])
        began, self._lot_began = self._lot_began, 0
        seen, stamps = {}, set(found.values())
        renamed = {
            Stamp(each.size, each.modified)
            for each in self._taken.values()
            if each.path not in found
        }
        for path, stamp in found.items():
            if self._is_new(path, stamp) and stamp not in renamed:
                last = self._seen.get(path) or _Seen(
                    stamp, now, earlier * (stamp.modified >= began)
                )
                seen[path] = last if last.stamp == stamp else replace(last, stamp=stamp, since=now)
        lost = [
            Path(_storable(path)).name
            for path, each in self._seen.items()
            if path not in found and each.stamp not in stamps and now - each.since > QUIET_SECONDS
        ]
        self._seen = seen
        path = min(seen, key=lambda each: (seen[each].stamp.modified, each), default="")
        if lost or record is None or not path or now - seen[path].since < QUIET_SECONDS:
            return Look(len(seen), lost=lost)
        return self._read(path, record, is_long_quiet=now - seen[path].since >= LONG_QUIET_SECONDS)

    def take(self, look: Look) -> bool:
        """Put the look's file on the tape, as an item or as a query. False if it still waits."""
        bench, record = self._bench, record_awaiting_files(self._bench)
        if look.passed_over:
            self._pass_over(look.passed_over)
        for name in look.lost:
            text = tr("The file {name} left the watched folder before it was taken.")
            bench.warn(text.format(name=quoted(name)))
        if not (look.file and look.record and record and record.id == look.record.id):
            return False
        if is_done_with(bench):
            shown, steps = opening.beginning(bench, "")
            bench.commit("", steps, shown)
            self._lot_id = shown
            self._seen = {
                path: replace(each, lot_id=shown) if each.lot_id == record.id else each
                for path, each in self._seen.items()
            }
        elif (record.part, record.details) == (look.record.part, look.record.details):
            self._add(look.file, look.item, look.problem)
            self._taken[look.file.path] = look.file
            self._seen = {k: x for k, x in self._seen.items() if _storable(k) != look.file.path}
            return True
        return False

    def _is_new(self, path: str, stamp: Stamp) -> bool:
        if (old := self._taken.get(_storable(path))) is None:
            return True
        shift = abs(old.modified - stamp.modified)
        return old.size != stamp.size or shift not in (0, _HOUR)

    def _read(self, path: str, record: Record, *, is_long_quiet: bool) -> Look:
        seen, data = self._seen[path], b""
        item: Samples = {}
        try:
            data = read_bytes(Path(path), MAX_FILE_BYTES)
            item, problem = item_in(Path(path), self._answers, record)
        except InputError as error:
            problem = str(error)
        looks_whole = not problem and _looks_whole(path, data, item, record)
        is_unchanged = files_in(Path(self.folder.path), self.folder.names).get(path) == seen.stamp
        if not (is_unchanged and (looks_whole or is_long_quiet)):
            self._seen[path] = replace(seen, read=data if data.startswith(seen.read) else seen.read)
            return Look(len(self._seen))
        file = TakenFile(_storable(path), *seen.stamp, _digest(data), record.id)
        problem = self._doubt_about(file, data, seen) or problem
        return Look(len(self._seen) - 1, [], record, file, item, problem)

    def _doubt_about(self, file: TakenFile, data: bytes, seen: _Seen) -> str:
        """Why the file may be no new item of its lot, whatever it holds."""
        old, stem = self._taken.get(file.path), file.path.rpartition(".")[0]
        # A name may be used again for a later lot, but not by a file that is the same or has grown.
        if old and (old.lot in ("", file.lot) or old.digest == _digest(data[: old.size])):
            return tr("It was in the folder before, and has been written again.")
        if not data.startswith(seen.read.rstrip(b"\0")) and file.path.endswith(_TEXT_SUFFIXES):
            return tr("It was overwritten before it could be taken, so an item may be missing.")
        for other in self._taken.values():
            is_copy = (other.size, other.modified) == (
                file.size,
                file.modified,
            ) and not other.digest
            is_copy |= other.digest == file.digest and (
                file.size > _MAY_BE_ALIKE or other.modified == file.modified
            )
            if is_copy or (other.lot == file.lot and other.path.rpartition(".")[0] == stem):
                return tr("It may be a copy of {name}.").format(name=quoted(Path(other.path).name))
        if seen.lot_id != file.lot:
            return tr("It came before this lot began, and may be of the lot before.")
        return ""

    def _pass_over(self, files: list[TakenFile]) -> None:
        self._bench.commit("", [Note(self._bench.lot.id)], files=files)
        self._taken |= {each.path: each for each in files}
        if count := len(files) - 1:
            text = trn(
                "{count} file was in the watched folder already, and is not taken.",
                "{count} files were in the watched folder already, and are not taken.",
                "count",
            )
            self._bench.say(text.format(count=count))

    def _add(self, file: TakenFile, item: Samples, problem: str) -> None:
        bench, name = self._bench, Path(file.path).name
        if not (problem := problem or check_item(bench, name, item)):
            add_item(bench, name, item, files=[file])
            return
        number = bench.lots.tape.next_number
        held = Result(
            f"{number}.0", name, None, number, cause=QueryCause.FILE, note=problem, file=file.path
        )
        bench.commit(name, [Add(bench.lot.id, (held,))], files=[file])


def _looks_whole(path: str, data: bytes, item: Samples, record: Record) -> bool:
    """Whether its last line is ended, and it has every characteristic that is to be expected."""
    is_text = path.lower().endswith(_TEXT_SUFFIXES)
    expected = (
        at
        for at, each in enumerate(record.characteristics)
        if not each.plan.specification.by_attributes and (each.values or not record.has_readings)
    )
    is_ended = data.rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
    return (is_ended or not is_text) and all(at in item for at in expected)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _storable(path: str) -> str:
    """A name on Linux may have bytes that are no text."""
    return path if path.isascii() else os.fsencode(path).decode(errors="backslashreplace")
