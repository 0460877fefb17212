"""A part's characteristics from elsewhere: rows of a spreadsheet, or a Q-DAS or QIF file."""

import csv
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from asplan_gui.core.errors import Fault, InputError, RefusalError
from asplan_gui.core.model.numbers import EXACT, ambiguous_mark, parse_number
from asplan_gui.core.model.part import MAX_CHARACTERISTICS, name_key
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.tolerance import parse_drawn
from asplan_gui.files.measurements.file_text import text_of
from asplan_gui.files.measurements.formats import qdas, qif
from asplan_gui.files.measurements.formats.qif_document import is_qif
from asplan_gui.files.measurements.grid import MAX_FILE_BYTES, Role
from asplan_gui.files.measurements.vocabulary import key_of, role_of
from asplan_gui.system.disk import read_bytes
from asplan_gui.text.figures import first_names, quoted
from asplan_gui.text.language import sentences, tr

T = TypeVar("T")
# These have no role of their own in a file of readings.
_INSTRUCTION, _BALLOON, _DRAWN, _TOLERANCE = "instruction", "balloon", "drawn", "tolerance"
Column = Role | str
_IN_ORDER = (Role.CHARACTERISTIC, Role.LOWER_LIMIT, Role.UPPER_LIMIT, Role.UNIT, _INSTRUCTION)
_HEADINGS: dict[str, Column] = dict.fromkeys(
    ("name", "check", "nombre", "名称"), Role.CHARACTERISTIC
)
_HEADINGS |= {"instruction": _INSTRUCTION, "#": _BALLOON}
_HEADINGS |= dict.fromkeys(
    map(key_of, ("Balloon", "Balloon No.", "Bubble", "No.", "Nr.", "Char. No.")), _BALLOON
)
_HEADINGS |= dict.fromkeys(
    map(key_of, ("Limits", "Limits as drawn", "Specification", "Requirement")), _DRAWN
)
_HEADINGS |= dict.fromkeys(("lower", "min"), Role.LOWER_LIMIT) | {"tolerance": _TOLERANCE}
_HEADINGS |= dict.fromkeys(("upper", "max"), Role.UPPER_LIMIT)
_FIGURES = (
    Role.LOWER_LIMIT,
    Role.UPPER_LIMIT,
    Role.NOMINAL,
    Role.LOWER_TOLERANCE,
    Role.UPPER_TOLERANCE,
)


class Listed(NamedTuple):
    """The part's name if known, its characteristics, and a line about each that was left out.

    `zones` are the places of those whose type in the file says that they rise from zero.
    """

    part: str
    characteristics: list[Specification]
    left_out: Sequence[str] = ()
    zones: Sequence[int] = ()


def pasted_characteristics(text: str) -> list[Specification]:
    """Name, lower limit, upper limit, unit and instruction, in that order or under headings.

    A row without limits is a pass-or-fail characteristic.
    """
    delimiter = next((each for each in "\t;" if each in text), ",")
    try:
        rows = [
            [cell.strip() for cell in row]
            for row in csv.reader(text.splitlines(True), delimiter=delimiter)
        ]
    except csv.Error as error:
        raise InputError(tr("The pasted text is not rows of cells.")) from error
    numbered = [(number, row) for number, row in enumerate(rows, 1) if any(row)]
    roles: list[Column | None] = list(_IN_ORDER)
    headed = [_role(cell) for cell in numbered[0][1]] if numbered else []
    if {Role.CHARACTERISTIC, _BALLOON} & {*headed} and len({*headed} - {None, Role.UNIT}) > 1:
        if unknown := [
            cell
            for cell, role in zip(numbered[0][1], headed, strict=True)
            if cell and (role is None or headed.count(role) > 1)
        ]:
            raise InputError(
                sentences(
                    tr("The heading {name} is not known, or comes twice.").format(
                        name=quoted(unknown[0])
                    ),
                    _known_headings(),
                )
            )
        roles, numbered = headed, numbered[1:]
    characteristics: list[Specification] = []
    names = [
        name_key(cell)
        for _, row in numbered
        for role, cell in zip(roles, row, strict=False)
        if role is Role.CHARACTERISTIC
    ]
    for number, row in _within_limit(numbered):
        try:
            if any(row[len(roles) :]):
                raise InputError(
                    tr("It has more than a name, two limits, a unit and an instruction.")
                )
            cells = {role: cell for role, cell in zip(roles, row, strict=False) if role and cell}
            if _TOLERANCE in cells and _DRAWN not in cells:
                cells[_DRAWN] = f"{cells.pop(Role.NOMINAL, '')} {cells.pop(_TOLERANCE)}"
            written = " ".join(cells.get(role, "") for role in (*_FIGURES, _DRAWN))
            for figure in re.findall("[0-9.,]+", written):
                if ambiguous_mark(figure) == "," and not _proves_commas(rows):
                    text = tr(
                        "{text} could be a decimal number or thousands. Write it with a point."
                    )
                    raise InputError(text.format(text=quoted(figure)))
            characteristics.append(
                _specification(
                    _with_balloon(cells, names),
                    by_attributes=all(cells.get(role, "-") in "-–" for role in (*_FIGURES, _DRAWN)),
                )
            )
        except InputError as error:
            text = tr("Row {row}: {cause}").format(row=number, cause=error)
            may_be_headings = not characteristics and roles is not headed
            raise InputError(sentences(text, _known_headings() * may_be_headings)) from error
    return characteristics


def _known_headings() -> str:
    return tr(
        "The headings that can be pasted are: Balloon or No., Name, Limits (as drawn), Lower "
        "limit, Upper limit, Nominal, Tolerance, Lower tolerance, Upper tolerance, Unit and "
        "Instruction."
    )


def _with_balloon(cells: dict[Column, str], names: Sequence[str]) -> dict[Column, str]:
    """The number goes into the instruction, and into the name only where that is not enough.

    A name that stays as it is can still be found in a measuring machine's files.
    """
    if not (balloon := cells.get(_BALLOON)):
        return cells
    name, label = cells.get(Role.CHARACTERISTIC, ""), tr("Balloon {number}").format(number=balloon)
    if not name or names.count(name_key(name)) > 1:
        name = f"{name} ({balloon})" if name else label
    instruction = ". ".join(filter(None, [label, cells.get(_INSTRUCTION)]))
    return cells | {Role.CHARACTERISTIC: name, _INSTRUCTION: instruction}


def characteristics_in_file(path: Path) -> Listed:
    """The part that a Q-DAS or QIF file describes."""
    if is_qif(data := read_bytes(path, MAX_FILE_BYTES)):
        return _of_qif(data, path.name)
    if not qdas.is_qdas(text := text_of(data, path.name)):
        message = tr("{name} is neither QIF nor a Q-DAS description (.dfq or .dfd).")
        raise InputError(message.format(name=path.name))
    described = _within_limit(qdas.described_in(text))
    if len(parts := {each.part for each in described}) > 1:
        raise InputError(tr("{name} describes more than one part.").format(name=path.name))
    return _listed(parts.pop(), described)


def _listed(
    part: str,
    described: Sequence[qdas.Described | qif.Characteristic],
    left_out: Sequence[str] = (),
) -> Listed:
    zones = [at for at, each in enumerate(described) if each.is_zone]
    return Listed(part, [_named(x.cells, x.by_attributes) for x in described], left_out, zones)


def _of_qif(data: bytes, name: str) -> Listed:
    part, described = qif.described_in(data, name)
    by_obstacle = defaultdict[str, list[str]](list)
    for each in described:
        by_obstacle[each.obstacle].append(each.name)
    text = tr("Left out, since {reason}: {names}.")
    left_out = [
        text.format(reason=reason, names=first_names(names))
        for reason, names in by_obstacle.items()
        if reason
    ]
    if not (usable := [each for each in described if not each.obstacle]):
        cause = tr("{name} has no characteristic with limits.").format(name=name)
        raise InputError(sentences(cause, *left_out))
    return _listed(part, _within_limit(usable), left_out)


def _named(cells: Mapping[Role, str], by_attributes: bool) -> Specification:
    try:
        return _specification(cells, by_attributes)
    except InputError as error:
        raise InputError(f"{quoted(cells[Role.CHARACTERISTIC])}: {error}") from error


def _role(heading: str) -> Column | None:
    role = role_of(heading)
    own = _HEADINGS.get(heading) or _HEADINGS.get(key_of(heading))
    return own or (role if role in (*_FIGURES, Role.CHARACTERISTIC, Role.UNIT) else None)


def _proves_commas(rows: list[list[str]]) -> bool:
    return any(
        re.fullmatch("[-+]?[0-9]+,[0-9]+", cell) and not ambiguous_mark(cell)
        for row in rows
        for cell in row
    )


def _within_limit(rows: list[T]) -> list[T]:
    if not 1 <= len(rows) <= MAX_CHARACTERISTICS:
        raise RefusalError(Fault.CHARACTERISTIC_COUNT, most=MAX_CHARACTERISTICS, count=len(rows))
    return rows


def _specification(cells: Mapping[Any, str], by_attributes: bool) -> Specification:
    if not (name := cells.get(Role.CHARACTERISTIC)):
        raise InputError(tr("It has no name."))
    instruction = " ".join(cells.get(_INSTRUCTION, "").split())
    if by_attributes:
        return Specification(characteristic=name, instruction=instruction, by_attributes=True)
    figures = {
        role: parse_number(cells[role])
        for role in _FIGURES
        if cells.get(role, "") not in ("", "-", "–")
    }

    def limit(own: Role, allowance: Role) -> Decimal | None:
        if own in figures or allowance not in figures:
            return figures.get(own)
        if Role.NOMINAL not in figures:
            raise InputError(tr("A tolerance needs its nominal."))
        # Drawings write both +0.02 and 0.02 there, for a limit above the nominal and for one below.
        if (
            allowance is Role.LOWER_TOLERANCE
            and figures[allowance] > 0
            and not cells[allowance].startswith("+")
        ):
            raise InputError(tr("Write the lower tolerance with its sign, + or −."))
        return EXACT.add(figures[Role.NOMINAL], figures[allowance])

    lsl, usl = (
        limit(Role.LOWER_LIMIT, Role.LOWER_TOLERANCE),
        limit(Role.UPPER_LIMIT, Role.UPPER_TOLERANCE),
    )
    own = [cells[role] for role in (Role.LOWER_LIMIT, Role.UPPER_LIMIT) if role in figures]
    if own and (nominal := figures.get(Role.NOMINAL)):
        # Under the headings Upper and Lower, some lists have limits and others deviations.
        is_small = all(abs(parse_number(each)) < abs(nominal) / 2 for each in own)
        if is_small or any(each.startswith("+") for each in own):
            raise InputError(
                tr(
                    "Its limits look like deviations from the nominal. If they are, use the "
                    "headings Lower tolerance and Upper tolerance. If not, leave the nominal out."
                )
            )
    unit = cells.get(Role.UNIT, "")
    if cells.get(_DRAWN, "-") not in "-–":
        drawn = parse_drawn(cells[_DRAWN])
        if (figures and drawn[:2] != (lsl, usl)) or len({unit, drawn.unit} - {""}) > 1:
            raise InputError(tr("Its limits as drawn disagree with its other columns."))
        lsl, usl, unit = drawn.lsl, drawn.usl, unit or drawn.unit
    return Specification(lsl, usl, characteristic=name, unit=unit, instruction=instruction)
