"""The text of a file of readings, whatever its encoding."""

import re
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.grid import (
    MAX_FILE_BYTES,
)
from asplan_gui.files.text import decode
from asplan_gui.system.disk import read_bytes
from asplan_gui.text.language import sentences, tr

_CONTROLS = re.compile("[\x01-\x08]")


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
    start = text[:1000].lstrip().lower()
    if start.startswith("%pdf"):
        cause = tr("{name} is a PDF, and not a table of readings.")
    elif start.startswith(("<html", "<!")):
        cause = tr("{name} is a web page, and not a table of readings.")
    elif start.startswith("<?xml"):
        cause = tr("{name} is XML, but not QIF.")
    elif "\0" not in text:
        return text
    elif _CONTROLS.search(text[:10_000]):
        cause = tr("{name} is not a table of readings.")
    else:
        message = tr(
            "{name} has a NUL byte in line {line}, so it is damaged or was not written to its end. "
            "Export it again."
        )
        raise InputError(message.format(name=name, line=text.count("\n", 0, text.index("\0")) + 1))
    raise InputError(sentences(cause.format(name=name), formats_text()))


def formats_text() -> str:
    """What to use in place of a file that cannot be read."""
    return tr("Use CSV, TSV, TXT, XLSX, XLS, ODS, Q-DAS or QIF.")
