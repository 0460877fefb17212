"""Opening a workbook's container, so that damage or a zip bomb gets a plain refusal."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.grid import MAX_UNPACKED_BYTES
from asplan_gui.text.language import tr

ZIP = b"PK\x03\x04"


@contextmanager
def damage_named(path: Path) -> Iterator[None]:
    """Turn any error into `InputError`, since a damaged archive or XML can raise any kind."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        message = tr("{name} cannot be read: it is damaged, has a password, or is no workbook.")
        raise InputError(message.format(name=path.name)) from error


@contextmanager
def opened_zip(path: Path, data: bytes) -> Iterator[zipfile.ZipFile]:
    """Raises `InputError` if it is damaged, or too large once unpacked."""
    with damage_named(path), zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a member declares.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            message = tr("{name} is too large: the limit is {most} MB once unpacked.")
            raise InputError(message.format(name=path.name, most=MAX_UNPACKED_BYTES // 10**6))
        yield archive


def is_open_document(data: bytes) -> bool:
    """Whether it is a sound zip archive with the member that every OpenDocument file has."""
    if data.startswith(ZIP):
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "content.xml" in archive.namelist()
    return False
