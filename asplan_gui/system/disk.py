"""Whole-file reads with a size limit, and writes that leave the old file or the new one."""

import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from asplan_gui.core.errors import InputError
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

# Virus scanners and sync clients hold a file open for a moment, which fails a rename on Windows.
_RETRY_DELAYS = (0.02, 0.05, 0.1)
_PIECE_BYTES = 65_536


def safe_name(text: str) -> str:
    """The user's text as part of a file name that every system takes."""
    return " ".join(re.sub(r'[\\/:*?"<>|\x00-\x1f]', " ", text).split())[:80].strip(". ")


def read_bytes(path: Path, most: int) -> bytes:
    """The whole file, or a refusal if it has more than `most` bytes."""
    data = bytearray()
    try:
        with path.open("rb") as file:
            # In pieces, since one read would first set aside the whole limit.
            while len(data) <= most and (piece := file.read(_PIECE_BYTES)):
                data += piece
    except OSError as error:
        message = tr("Cannot read {path}: {cause}.")
        raise InputError(message.format(path=path, cause=error.strerror)) from error
    if len(data) > most:
        message = tr("{name} is too large: the limit for this kind of file is {most:,} kB.")
        raise InputError(message.format(name=path.name, most=most // 1000))
    return bytes(data)


def write_atomically(path: Path, data: bytes) -> None:
    """Replace the file with `data`, or leave it as it was."""
    with replacing(path) as file:
        file.write(data)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file, which takes the place of `path` only once it is whole and on disk."""
    # Through a link, replace the file that it points to and keep the link.
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".asplan-{uuid.uuid4().hex}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise OSError(0, tr("it is not an ordinary file"))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(0, tr("it is read-only"))
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        # There may be no old file, and some network shares have no permissions to copy.
        with suppress(OSError):
            shutil.copymode(target, temporary)
        _replace(temporary, target)
    except OSError as error:
        message = tr("Cannot save {path}: {cause}.")
        raise StorageError(message.format(path=path, cause=error.strerror)) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _replace(source: Path, target: Path) -> None:
    for delay in _RETRY_DELAYS:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(delay)
    source.replace(target)
