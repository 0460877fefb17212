"""From a file or a paste to its sheets. The content says which format it is, whatever its name."""

import re
from collections.abc import Sequence
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import narrowed
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.file_text import formats_text, text_of
from asplan_gui.files.measurements.grid import (
    MAX_FILE_BYTES,
    MAX_ROWS,
    Choice,
    ChoiceNeededError,
    Sheet,
    too_much,
)
from asplan_gui.files.measurements.registry import BY_ITS_OWN_KEYS, Text, file_formats, text_formats
from asplan_gui.system.disk import read_bytes
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import sentences, tr

# Text, which a decimal mark can still split differently, or a workbook's sheets.
Source = str | list[Sheet]
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:|\s*\[[-0-9.,eE\[\]\s]*,[-0-9.,eE\[\]\s]*$')


def open_source(path: Path) -> Source:
    """The file's sheets if a file format recognises it, and else its text."""
    data = read_bytes(path, MAX_FILE_BYTES)
    found = next((each for each in file_formats() if each.recognises(path, data)), None)
    return found.read(path, data) if found else text_of(data, path.name)


def sheet_of(source: Source, choice: Choice, names: Sequence[str] = ()) -> Sheet:
    """The chosen sheet, or the only one on show that has numbers. `names` are those sought."""
    if isinstance(source, str):
        return _sheet_of_text(source, choice.decimal_mark, names)
    if choice.sheet is None:
        sheets = [s for s in source if any(is_number(cell) for row in s.rows for cell in row.cells)]
        shown = [sheet for sheet in sheets if not sheet.layout.is_hidden]
        if len(shown) == 1 or not sheets:
            return (shown or source or [Sheet("", [])])[0]
        message = (
            tr("More than one sheet has numbers: {names}.")
            if shown
            else tr("The only numbers are on a hidden sheet: {names}.")
        )
    else:
        for sheet in sorted(source, key=lambda sheet: sheet.name != choice.sheet):
            if sheet.name.casefold() == choice.sheet.casefold():
                return sheet
        sheets, message = source, tr("There is no sheet {name}. There are: {names}.")
    listed = ", ".join(quoted(sheet.name) for sheet in sheets[:20])
    raise ChoiceNeededError(message.format(name=quoted(choice.sheet or ""), names=listed), "sheet")


def _sheet_of_text(text: str, decimal_mark: str | None, names: Sequence[str]) -> Sheet:
    if len(text) > MAX_FILE_BYTES or max(text.count("\n"), text.count("\r")) > 2 * MAX_ROWS:
        raise too_much()
    text = narrowed(text).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    lines = text.split("\n")
    if "\0" in text:
        message = tr("Line {line} has a NUL character, so the text is damaged.")
        raise InputError(message.format(line=text.count("\n", 0, text.index("\0")) + 1))
    if _JSON.match(text):
        raise InputError(sentences(tr("This is JSON, which ASPlan does not read."), formats_text()))
    given = Text(text, lines, decimal_mark, names)
    found = next(each for each in text_formats() if each.recognises(given))
    # A Q-DAS file has several lines for each value, and keeps to the limit by itself.
    if len(lines) - lines.count("") > MAX_ROWS and found.sureness < BY_ITS_OWN_KEYS:
        raise too_much()
    return found.read(given)
