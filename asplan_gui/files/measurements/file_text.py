"""The text of a file of readings, whatever its encoding."""

from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.grid import (
    MAX_FILE_BYTES,
)
from asplan_gui.files.text import decode
from asplan_gui.system.disk import read_bytes
from asplan_gui.text.language import tr


def text_in(path: Path) -> str:
    """A text file's content, whatever its encoding."""
    return text_of(read_bytes(path, MAX_FILE_BYTES), path.name)


def text_of(data: bytes, name: str) -> str:
    """Decode the bytes. Refuses a binary file, a PDF or a web page, giving the file's name."""
    try:
        text = decode(data)
    except UnicodeDecodeError:
        # Digits are the same in every Windows code page; only a heading could come out wrong.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text or text[:1000].lstrip().startswith(("%PDF", "<?xml", "<html", "<!")):
        message = tr(
            "{name} is not a table of readings. Use CSV, TSV, TXT, XLSX, XLS, ODS or Q-DAS."
        )
        raise InputError(message.format(name=name))
    return text
