"""From a file or a paste to its sheets. The content says which format it is, whatever its name."""

import io
import zipfile
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import narrowed
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.formats import machines, ods, qdas
from asplan_gui.files.measurements.formats.delimited import sheet_of_text
from asplan_gui.files.measurements.formats.xls import sheets_of_xls
from asplan_gui.files.measurements.formats.xlsx import sheets_of_xlsx
from asplan_gui.files.measurements.grid import (
    MAX_FILE_BYTES,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    Choice,
    ChoiceNeededError,
    Sheet,
    too_much,
)
from asplan_gui.files.text import decode
from asplan_gui.system.disk import read_bytes
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

# Text, which a decimal mark can still split differently, or a workbook's sheets.
Source = str | list[Sheet]
SUFFIXES = (
    "csv",
    "tsv",
    "txt",
    "dat",
    "xlsx",
    "xlsm",
    "xls",
    "ods",
    "dfq",
    "dfd",
    "dfx",
    "dfb",
    "lvm",
)
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DESCRIPTION, _VALUES = (".dfd",), (".dfx", ".dfb")


def open_source(path: Path) -> Source:
    """A Q-DAS description and its values are opened together, whichever is named."""
    data = read_bytes(path, MAX_FILE_BYTES)
    if data.startswith((_ZIP, _COMPOUND)):
        return _sheets_of_workbook(data, path.name)
    text, suffix = _text_of(data, path.name), path.suffix.lower()
    if suffix in _VALUES and not qdas.is_qdas(text):
        return [qdas.sheet_of_qdas(_beside(path, _DESCRIPTION), text)]
    if suffix in _DESCRIPTION:
        return [qdas.sheet_of_qdas(text, _beside(path, _VALUES))]
    return text


def text_in(path: Path) -> str:
    """A text file's content, whatever its encoding."""
    return _text_of(read_bytes(path, MAX_FILE_BYTES), path.name)


def sheet_of(source: Source, choice: Choice) -> Sheet:
    """The chosen sheet, or the only one on show that has numbers."""
    if isinstance(source, str):
        return _sheet_of_text(source, choice.decimal_mark)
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
    names = ", ".join(quoted(sheet.name) for sheet in sheets[:20])
    raise ChoiceNeededError(message.format(name=quoted(choice.sheet or ""), names=names), "sheet")


def _sheet_of_text(text: str, decimal_mark: str | None) -> Sheet:
    if len(text) > MAX_FILE_BYTES or max(text.count("\n"), text.count("\r")) > 2 * MAX_ROWS:
        raise too_much()
    text = narrowed(text).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if qdas.is_qdas(text):
        return qdas.sheet_of_qdas(text)
    if qdas.is_qdas_values(text):
        raise InputError(
            tr("These are Q-DAS values without their description. Open the .dfd or .dfq file.")
        )
    lines = text.split("\n")
    if len(lines) - lines.count("") > MAX_ROWS:
        raise too_much()
    if machines.is_pcdmis_report(text):
        return machines.sheet_of_pcdmis(lines)
    if machines.is_printout(lines):
        return machines.sheet_of_printout(lines)
    return machines.with_calypso_roles(sheet_of_text(text, lines, decimal_mark))


def _text_of(data: bytes, name: str) -> str:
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


def _beside(path: Path, suffixes: tuple[str, ...]) -> str:
    names = (
        path.with_suffix(case(suffix)) for suffix in suffixes for case in (str.lower, str.upper)
    )
    if (other := next((name for name in names if name.is_file()), None)) is None:
        message = tr("{name} is half of a Q-DAS pair, and {other} is not beside it.")
        raise InputError(message.format(name=path.name, other=path.with_suffix(suffixes[0]).name))
    return _text_of(read_bytes(other, MAX_FILE_BYTES), other.name)


def _sheets_of_workbook(data: bytes, name: str) -> list[Sheet]:
    try:
        if data.startswith(_COMPOUND):
            return sheets_of_xls(data)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than a member declares.
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                message = tr("{name} is too large: the limit is {most} MB once unpacked.")
                raise InputError(message.format(name=name, most=MAX_UNPACKED_BYTES // 10**6))
            return (ods.sheets_of_ods if ods.CONTENT in archive.namelist() else sheets_of_xlsx)(
                archive
            )
    except InputError:
        raise
    except Exception as error:
        # Damage can show as any kind of error, in the archive, the XML or what that refers to.
        message = tr("{name} cannot be read: it is damaged, has a password, or is no workbook.")
        raise InputError(message.format(name=name)) from error
