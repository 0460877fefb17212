"""The formats of files of readings. Each module in `formats/` registers its own."""

import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path

from asplan_gui.files.measurements.grid import Sheet

# Where two formats recognise one text, the surer one reads it.
BY_ITS_OWN_KEYS, BY_ITS_HEADINGS, BY_ITS_LOOK, BY_ITS_NAMES, ANY_TEXT = 4, 3, 2, 1, 0


@dataclass(frozen=True)
class FileFormat:
    """A format that comes only in files. Both functions get the path and the bytes."""

    suffixes: tuple[str, ...]
    recognises: Callable[[Path, bytes], bool]
    read: Callable[[Path, bytes], list[Sheet]]


@dataclass(frozen=True)
class Text:
    """A text to be read, with the decimal mark if the user chose one, and the `names` sought."""

    whole: str
    lines: list[str]
    decimal_mark: str | None
    names: Sequence[str]


@dataclass(frozen=True)
class TextFormat:
    """A format that may also be pasted."""

    suffixes: tuple[str, ...]
    sureness: int
    recognises: Callable[[Text], bool]
    read: Callable[[Text], Sheet]


_registered: list[FileFormat | TextFormat] = []


def register(new: FileFormat | TextFormat) -> None:
    """Offer a format to every reader, and its suffixes to the file dialog."""
    _registered.append(new)


def file_formats() -> list[FileFormat]:
    """The file formats, in no particular order, so no two should recognise one file."""
    return [each for each in _all() if isinstance(each, FileFormat)]


def text_formats() -> list[TextFormat]:
    """The text formats, the surest first. The last recognises any text."""
    found = (each for each in _all() if isinstance(each, TextFormat))
    return sorted(found, key=lambda each: -each.sureness)


def suffixes() -> list[str]:
    """The file suffixes of all formats, without their dots."""
    return sorted({suffix for each in _all() for suffix in each.suffixes})


@cache
def _all() -> list[FileFormat | TextFormat]:
    package = import_module(f"{__package__}.formats")
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
    return _registered
