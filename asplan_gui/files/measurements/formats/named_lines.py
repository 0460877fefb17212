"""Reports with a line for each value, such as "bore: 12.012", "D = 12,012" or "Ra;1,214;um"."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from asplan_gui.core.model.units import is_common_unit
from asplan_gui.files.measurements.cells import is_number, rough_value, split_measure
from asplan_gui.files.measurements.grid import Role, Sheet, typed_sheet
from asplan_gui.files.measurements.pairing import is_decimal
from asplan_gui.files.measurements.registry import BY_ITS_NAMES, Text, TextFormat, register
from asplan_gui.files.measurements.vocabulary import (
    OF_THE_DRAWING,
    key_of,
    names_a_measure,
    names_no_reading,
    names_part,
    passes,
    role_of,
    says_invalid,
    without_brackets,
)
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_NAMED = re.compile(
    r"\s*(?P<name>[^\W\d][^:=;\t]{0,100}?)\s*(?:[:=]\s*(?P<value>[^;]*)|;(?P<cells>.*))"
)
_NUMBERED = re.compile(r"(?P<stem>.*?[^0-9\s_#-])[\s_#-]*(?P<number>[0-9]{1,6})")
_FIGURE = re.compile(r"[-+]?[0-9]+[.,][0-9]+")
_LINES_SAMPLED, _LEAST_ITEMS = 2000, 3
_OF_FIGURES = (Role.VALUE, Role.DEVIATION, *OF_THE_DRAWING)
_DETAILS = (Role.LOT, Role.ITEM, Role.UNIT, Role.CONTEXT, Role.STATUS, Role.REMARK)
_KEPT = (Role.UNIT, Role.LOT, Role.ITEM, Role.CONTEXT, Role.STATUS)
# A number within this share of a named value may be a reading in a table below it.
_ALIKE = 0.2


@dataclass(frozen=True)
class _Line:
    """Without a `name`, it is a title. `feature` is the symbol of a value under a block's name."""

    number: int
    name: str
    value: str
    unit: str = ""
    feature: str = ""


def _is_named_lines(text: Text) -> bool:
    """Whether values sought stand on such lines, or several names have values and nothing else has.

    Details above a table look the same, so any sign of a table decides against.
    """
    sample = [line[:500] for line in text.lines[:_LINES_SAMPLED]]
    sought = set(map(key_of, text.names))
    lines = list(_lines(sample, sought))
    valued = [each for each in lines if each.name and is_number(each.value)]
    if not valued or any(map(_heads_cells, sample)):
        return False
    named = {x.number for x in lines if is_number(x.value) or _stem(x.name) in sought}
    named |= {
        x.number for x in lines if not x.name and x.number + 1 in named and x.value[0].isalpha()
    }
    others = [line for number, line in enumerate(sample, 1) if number not in named]
    figures = [rough_value(each) or 0 for line in others for each in _FIGURE.findall(line)]
    own = [each for each in valued if sought & {_key(each.name), _stem(each.name)}]
    if not own:
        measured = [x for x in valued if is_decimal(x.value) and not names_no_reading(x.name)]
        has_cells = any(";" in sample[each.number - 1] for each in measured)
        return len({_stem(each.name) for each in measured}) > 1 and not (figures or has_cells)
    value = rough_value(own[0].value) or 0
    cells = {_key(x) for line in others for x in re.split(r"[;,\t]|  +", line)[:50]}
    is_heading = bool(sought & cells) or not {*map(role_of, cells)}.isdisjoint(_OF_FIGURES[:2])
    alike = sum(abs(figure - value) <= _ALIKE * abs(value) for figure in figures)
    return alike <= len(own) and (not figures or not (is_heading or alike > len(figures) / 4))


def _heads_cells(line: str) -> bool:
    """Whether it heads a table with semicolons, whose further columns must not be passed over."""
    cells = [cell.strip() for cell in line.split(";")[:50]]
    return not any(map(is_number, cells)) and any(
        role_of(cell) is not Role.UNKNOWN for cell in cells[1:] if len(cell) > 1
    )


def _lines(lines: list[str], sought: set[str]) -> Iterator[_Line]:
    block, roles = "", list[Role]()
    for number, line in enumerate(lines, 1):
        if not (line := line[:500].strip()):
            continue
        if (named := _NAMED.fullmatch(line)) is None:
            found = [role for word in line.split() if (role := role_of(word)) in _OF_FIGURES]
            figures = _FIGURE.findall(line)
            roles = found if len(found) > 1 else roles
            is_name = len(figures) == 1 and line[0].isalpha() and not is_number(line.split()[-1])
            if is_name or not figures:
                yield _Line(number, "", block := line)
            continue
        name = named["name"].rstrip(". ")
        if named["cells"] is not None:
            value, unit, *rest = (cell.strip() for cell in f"{named['cells']};".split(";"))
            # With a further number, it is a row of a table.
            if is_common_unit(unit) and not any(map(is_number, rest)):
                more = " ".join(cell for cell in rest if cell and passes(cell) is None)
                yield _Line(number, name, value, unit, more)
            elif not is_number(value) or role_of(name) in _DETAILS:
                yield _Line(number, name, value)
        elif block and "=" in line and _is_symbol(name):
            name, feature = (name, block) if key_of(name) in sought else (block, name)
            yield _Line(number, name, *_measure(named["value"], roles), feature)
        elif role_of(name) in (Role.CHARACTERISTIC, Role.FEATURE) and key_of(name) not in sought:
            yield _Line(
                number, "", block := named["value"] if named["value"][:1].isalpha() else line
            )
        else:
            yield _Line(number, name, *_measure(named["value"], roles))
            if named["value"][:1].isalpha() and role_of(name) not in _DETAILS:
                block = without_brackets(named["value"])


def _is_symbol(name: str) -> bool:
    return len(name) <= 2 and name.isupper() and names_a_measure(name[-1])


def _measure(text: str, roles: list[Role]) -> tuple[str, str]:
    """The number and its unit. Of several figures, the report's headings must say which it is."""
    words = text.split()
    words = words[:-1] if len(words) > 1 and passes(words[-1]) is not None else words
    if roles and all(map(is_number, words)):
        is_sure = len(words) == len(roles) or (len(words) < len(roles) and roles[0] is Role.VALUE)
        if not (words and is_sure and Role.VALUE in roles):
            return f"{text} ?", ""
        words = [words[roles.index(Role.VALUE)]]
    return split_measure(" ".join(words))


def _key(name: str) -> str:
    return key_of(without_brackets(name))


def _stem(name: str) -> str:
    return found["stem"] if (found := _NUMBERED.fullmatch(_key(name))) else _key(name)


def _detail_in(line: _Line) -> Role:
    """Which of `_KEPT` the line gives. CONTEXT stands for the part's name."""
    role = role_of(line.name)
    return Role.CONTEXT if names_part(line.name) else Role.UNKNOWN if role is Role.CONTEXT else role


def _read(text: Text) -> Sheet:
    lines = list(_lines(text.lines, set(map(key_of, text.names))))
    stems, notes = _numbered_items(lines, text)
    # A name that never has a number is a title's, unless it is sought: its reading has failed.
    measured = {_stem(each.name) for each in lines if is_number(each.value)}
    measured |= {_stem(name) for name in text.names}
    said = defaultdict[Role, set[str]](set)
    for line in lines:
        said[_detail_in(line)].add(line.value)

    def rows() -> Iterator[tuple[int, list[str]]]:
        # A detail that is given once holds for the whole report, wherever it stands.
        details = {role: min(said[role]) if len(said[role]) == 1 else "" for role in _KEPT}
        for line in lines:
            if (role := _detail_in(line)) in _KEPT:
                details[role] = line.value
                if role_of(line.name) is Role.ITEM:
                    yield line.number, ["", "", "", f"{line.name} {line.value}"]
            elif role_of(line.name) in _DETAILS:
                continue
            elif line.name and _stem(line.name) in measured:
                unit, *about, status = (details[each] for each in _KEPT)
                cells = [stems.get(line.name, line.name), line.value, line.unit or unit]
                yield line.number, [*cells, line.feature, *about, status * says_invalid(status)]
            elif _stem(without_brackets(line.value)) not in measured:
                yield line.number, ["", "", "", line.value]

    columns = [
        (tr("Characteristic"), Role.CHARACTERISTIC),
        (tr("Value"), Role.VALUE),
        (tr("Unit"), Role.UNIT),
        (tr("Feature"), Role.FEATURE),
        (tr("Lot"), Role.LOT),
        (tr("Item"), Role.ITEM),
        ("Part", Role.CONTEXT),
        (tr("Status"), Role.STATUS),
    ]
    delimiter = ";" if ";" in text.whole else ":"
    return replace(typed_sheet(columns, rows()), delimiter=delimiter, notes=notes)


def _numbered_items(lines: list[_Line], text: Text) -> tuple[dict[str, str], tuple[str, ...]]:
    """Names such as bore1 to bore5 are five items, if bore is sought and each comes once."""
    stems, notes = dict[str, str](), []
    for name in text.names:
        own = [each for each in lines if each.name and _stem(each.name) == key_of(name)]
        names = list(dict.fromkeys(each.name for each in own))
        numbers = [int(x["number"]) if (x := _NUMBERED.fullmatch(_key(n))) else 0 for n in names]
        is_once = len({(each.name, each.feature) for each in own}) == len(own)
        if is_once and len(names) >= _LEAST_ITEMS and numbers == list(range(1, len(names) + 1)):
            stems |= dict.fromkeys(names, name)
            note = tr("{first} to {last} were taken for {name} on different items.")
            notes.append(note.format(first=quoted(names[0]), last=quoted(names[-1]), name=name))
    return stems, tuple(notes)


register(TextFormat(("txt",), BY_ITS_NAMES, _is_named_lines, _read))
