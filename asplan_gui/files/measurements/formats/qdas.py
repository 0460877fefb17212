"""The Q-DAS ASCII transfer format: a .dfq, or a .dfd with its values in a .dfx or .dfb."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.cells import rough_value
from asplan_gui.files.measurements.file_text import text_in, text_of
from asplan_gui.files.measurements.grid import (
    MAX_ROWS,
    ROWS_A_STEP,
    Role,
    Sheet,
    StoredNumber,
    too_much,
    typed_sheet,
)
from asplan_gui.files.measurements.registry import (
    BY_ITS_OWN_KEYS,
    FileFormat,
    Text,
    TextFormat,
    register,
)
from asplan_gui.text.language import tr

_KEY = re.compile(r"K([0-9]{4})(?:/([0-9]{1,6}))?(?:/([0-9]{1,9}))?(?:\s(.*))?")
_BETWEEN_CHARACTERISTICS, _BETWEEN_FIELDS = "\x0f", "\x14"
_VALUE, _ATTRIBUTE, _BATCH, _ITEM = "0001", "0002", "0006", "0014"
# The fields of a value line, in order. Those between are the time, events and others.
_PLACES = {_VALUE: 0, _ATTRIBUTE: 1, _BATCH: 4}
_EMPTY_FIELD = ("255", "256")
_NUMBER, _NAME, _KIND, _UNIT = "2001", "2002", "2004", "2142"
_PART_KEYS, _PART = ("1001", "1002"), "part"
_FIGURES = {
    "2101": Role.NOMINAL,
    "2110": Role.LOWER_LIMIT,
    "2111": Role.UPPER_LIMIT,
    "2112": Role.LOWER_TOLERANCE,
    "2113": Role.UPPER_TOLERANCE,
}

# A natural boundary, such as zero for runout, is no limit that an item could break.
_KINDS_OF_LIMIT = {
    "2120": (Role.LOWER_LIMIT, Role.LOWER_TOLERANCE),
    "2121": (Role.UPPER_LIMIT, Role.UPPER_TOLERANCE),
}
_DESCRIPTION, _VALUES = (".dfd",), (".dfx", ".dfb")
_NATURAL_BOUNDARY = "2"
# The measured quantities of form, orientation, position and runout. Profiles have a sign.
_QUANTITY, _ZONES = "2009", {str(code) for code in (*range(100, 104), *range(106, 114))}


@dataclass(frozen=True)
class Described:
    """`cells` are a characteristic's name, unit and limits. A zone's readings rise from zero."""

    part: str
    by_attributes: bool
    cells: dict[Role, str]
    is_zone: bool


@dataclass
class _Value:
    line: int
    characteristic: int
    fields: dict[str, str]


@dataclass
class _Content:
    """`described[0]` holds what is said of every characteristic."""

    described: defaultdict[int, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    values: list[_Value] = field(default_factory=list)
    of_each: defaultdict[int, list[_Value]] = field(default_factory=lambda: defaultdict(list))
    # The part that was described last, to which the next characteristics belong.
    part: dict[str, str] = field(default_factory=dict)

    def add(self, value: _Value) -> None:
        if len(self.values) >= MAX_ROWS:
            raise too_much()
        self.values.append(value)
        self.of_each[value.characteristic].append(value)


def is_qdas(text: str) -> bool:
    """Whether it begins with the count of characteristics, as every description does."""
    return re.match(r"\s*K0100\s", text) is not None


def is_qdas_values(text: str) -> bool:
    """Whether it is a value file, which means nothing without its description."""
    head = text[:2000]
    return _BETWEEN_FIELDS in head or _BETWEEN_CHARACTERISTICS in head or head.startswith("K0001")


def sheet_of_qdas(text: str, values_text: str = "") -> Sheet:
    """A row for each value of each measured characteristic, at its line in the file of values."""
    content = _content_of(text, values_text)
    columns = [
        (tr("Characteristic"), Role.CHARACTERISTIC),
        (tr("Value"), Role.VALUE),
        (tr("Unit"), Role.UNIT),
        (tr("Status"), Role.STATUS),
        (tr("Lot"), Role.LOT),
        (tr("Item"), Role.ITEM),
        ("Part", Role.CONTEXT),
    ] + [(f"K{key}", role) for key, role in _FIGURES.items()]
    return typed_sheet(columns, _rows(content))


def described_in(text: str) -> list[Described]:
    """The characteristics, in the order of their numbers."""
    content, found = _content_of(text), []
    for at in sorted(content.described.keys() - {0}):
        about = content.described[0] | content.described[at]
        cells = {role: _number(about[key]) for key, role in _FIGURES.items() if about.get(key)}
        at_zero = not _number(about.get("2110", "")).strip("0.+-")
        is_zone = about.get(_QUANTITY) in _ZONES or (
            at_zero and about.get("2120") == _NATURAL_BOUNDARY
        )
        for key, roles in _KINDS_OF_LIMIT.items():
            for role in roles if about.get(key) == _NATURAL_BOUNDARY else ():
                cells.pop(role, None)
        # The format's allowances always have their sign.
        if (lower := cells.get(Role.LOWER_TOLERANCE, "-"))[0].isdigit():
            cells[Role.LOWER_TOLERANCE] = f"+{lower}"
        cells |= {
            Role.CHARACTERISTIC: about.get(_NAME) or about.get(_NUMBER) or str(at),
            Role.UNIT: about.get(_UNIT, ""),
        }
        found.append(Described(about.get(_PART, ""), about.get(_KIND, "0") != "0", cells, is_zone))
    return found


def _content_of(*texts: str) -> _Content:
    content = _Content()
    for text in texts:
        # Not `splitlines`, which would also split at some control characters.
        for number, line in enumerate(re.split("\r\n|[\r\n]", text.rstrip("\x1a")), 1):
            if not number % ROWS_A_STEP:
                progress.checkpoint()
            _read_line(content, number, line)
    return content


def _read_line(content: _Content, number: int, line: str) -> None:
    if not (key := _KEY.fullmatch(line.strip(" "))):
        if line.startswith("K"):
            raise InputError(tr("Line {line} is no valid Q-DAS key.").format(line=number))
        for index, part in enumerate(line.split(_BETWEEN_CHARACTERISTICS), 1):
            if part.strip():
                fields = part.split(_BETWEEN_FIELDS)
                named = {
                    code: fields[at].strip() for code, at in _PLACES.items() if at < len(fields)
                }
                content.add(_Value(number, index, named))
        return
    code, index, which = key[1], int(key[2] or 1), int(key[3] or 0)
    # Without an index, one line may give the field for each characteristic in turn.
    texts = (key[4] or "").split(_BETWEEN_CHARACTERISTICS) if key[2] is None else [key[4] or ""]
    for at, text in enumerate((each.strip() for each in texts), index):
        if code in _PART_KEYS:
            content.part = (content.part if code != _PART_KEYS[0] else {}) | {code: text}
        elif code.startswith("2"):
            content.described[at][code] = text
            content.described[at].setdefault(_PART, " ".join(content.part.values()))
        elif code == _VALUE and not 0 < which <= len(content.of_each[at]):
            content.add(_Value(number, at, {code: text}))
        elif code in (_VALUE, _ATTRIBUTE, _BATCH, _ITEM):
            for values in content.of_each.values() if at == 0 else [content.of_each[at]]:
                for value in values[which - 1 : which or None]:
                    value.fields[code] = text


def _names(content: _Content) -> dict[int, str]:
    """Characteristics that share a name are told apart by their part and their number."""
    about = {at: content.described[0] | content.described[at] for at in content.of_each}
    names = {at: each.get(_NAME) or each.get(_NUMBER) or str(at) for at, each in about.items()}
    counts = Counter(names.values())
    for at, each in about.items():
        if counts[names[at]] > 1:
            names[at] = f"{names[at]}, {each.get(_PART, '')} no. {each.get(_NUMBER, at)}"
    return names


def _rows(content: _Content) -> Iterator[tuple[int, list[str]]]:
    names = _names(content)
    for value in content.values:
        about = content.described[0] | content.described[value.characteristic]
        attribute = value.fields.get(_ATTRIBUTE) or "0"
        if about.get(_KIND, "0") != "0" or attribute in _EMPTY_FIELD:
            continue
        yield (
            value.line,
            [
                names[value.characteristic],
                _number(value.fields.get(_VALUE, "")),
                about.get(_UNIT, ""),
                "" if attribute == "0" else f"invalid ({attribute})",
                value.fields.get(_BATCH, "").strip("#"),
                value.fields.get(_ITEM, ""),
                about.get(_PART, ""),
                *(_number(about.get(key, "")) for key in _FIGURES),
            ],
        )


def _number(text: str) -> str:
    """Either mark is decimal here. The format pads to 15 digits, which say nothing of the gauge."""
    value = rough_value(text)
    if value is None or not re.fullmatch("[-+0-9.,eE]+", text):
        return text
    return StoredNumber(f"{value:.15g}" if "e" in text.lower() else text.replace(",", "."))


def _is_half_of_pair(path: Path, data: bytes) -> bool:
    suffix = path.suffix.lower()
    return suffix in _DESCRIPTION or (suffix in _VALUES and not is_qdas(text_of(data, path.name)))


def _read_pair(path: Path, data: bytes) -> list[Sheet]:
    """A description and its values are opened together, whichever is named."""
    text = text_of(data, path.name)
    if path.suffix.lower() in _DESCRIPTION:
        return [sheet_of_qdas(text, _beside(path, _VALUES))]
    return [sheet_of_qdas(_beside(path, _DESCRIPTION), text)]


def _beside(path: Path, suffixes: tuple[str, ...]) -> str:
    names = (path.with_suffix(case(each)) for each in suffixes for case in (str.lower, str.upper))
    if (other := next((name for name in names if name.is_file()), None)) is None:
        message = tr("{name} is half of a Q-DAS pair, and {other} is not beside it.")
        raise InputError(message.format(name=path.name, other=path.with_suffix(suffixes[0]).name))
    return text_in(other)


def _is_either_half(text: Text) -> bool:
    return is_qdas(text.whole) or is_qdas_values(text.whole)


def _read_text(text: Text) -> Sheet:
    if not is_qdas(text.whole):
        raise InputError(
            tr("These are Q-DAS values without their description. Open the .dfd or .dfq file.")
        )
    return sheet_of_qdas(text.whole)


register(FileFormat(("dfd", "dfx", "dfb"), _is_half_of_pair, _read_pair))
register(TextFormat(("dfq",), BY_ITS_OWN_KEYS, _is_either_half, _read_text))
