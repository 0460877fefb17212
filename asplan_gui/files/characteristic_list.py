"""A part's characteristics from elsewhere: rows of a spreadsheet, or the limits in a Q-DAS file."""

import csv
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from asplan_gui.core.errors import Fault, InputError, RefusalError
from asplan_gui.core.model.numbers import EXACT, ambiguous_mark, parse_number
from asplan_gui.core.model.part import MAX_CHARACTERISTICS
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.measurements.file_text import text_in
from asplan_gui.files.measurements.formats import qdas
from asplan_gui.files.measurements.grid import Role
from asplan_gui.files.measurements.vocabulary import key_of, role_of
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

T = TypeVar("T")
# The instruction has no role of its own in a file of readings.
_INSTRUCTION = Role.CONTEXT
_IN_ORDER = (Role.CHARACTERISTIC, Role.LOWER_LIMIT, Role.UPPER_LIMIT, Role.UNIT, _INSTRUCTION)
_HEADINGS = dict.fromkeys(("name", "check"), Role.CHARACTERISTIC) | {"instruction": _INSTRUCTION}
_HEADINGS |= {"lower": Role.LOWER_LIMIT, "upper": Role.UPPER_LIMIT}
_FIGURES = (
    Role.LOWER_LIMIT,
    Role.UPPER_LIMIT,
    Role.NOMINAL,
    Role.LOWER_TOLERANCE,
    Role.UPPER_TOLERANCE,
)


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
    roles: list[Role | None] = list(_IN_ORDER)
    headed = [_role(cell) for cell in numbered[0][1]] if numbered else []
    if Role.CHARACTERISTIC in headed and any(role in _FIGURES for role in headed):
        if unknown := [
            cell
            for cell, role in zip(numbered[0][1], headed, strict=True)
            if cell and (role is None or headed.count(role) > 1)
        ]:
            raise InputError(
                tr("The heading {name} is not known, or comes twice.").format(
                    name=quoted(unknown[0])
                )
            )
        roles, numbered = headed, numbered[1:]
    characteristics = []
    for number, row in _within_limit(numbered):
        try:
            if any(row[len(roles) :]):
                raise InputError(
                    tr("It has more than a name, two limits, a unit and an instruction.")
                )
            cells = {role: cell for role, cell in zip(roles, row, strict=False) if role and cell}
            for role in _FIGURES:
                if ambiguous_mark(cells.get(role, "")) == "," and not _proves_commas(rows):
                    raise InputError(
                        tr(
                            "{text} could be a decimal number or thousands. Write it with a point."
                        ).format(text=quoted(cells[role]))
                    )
            characteristics.append(
                _specification(
                    cells,
                    by_attributes=not any(cells.get(role, "-") not in "-–" for role in _FIGURES),
                )
            )
        except InputError as error:
            raise InputError(tr("Row {row}: {cause}").format(row=number, cause=error)) from error
    return characteristics


def qdas_characteristics(path: Path) -> tuple[str, list[Specification]]:
    """The name of the part that the file describes, and each of its characteristics."""
    if not qdas.is_qdas(text := text_in(path)):
        raise InputError(
            tr("{name} is no Q-DAS description (.dfq or .dfd).").format(name=path.name)
        )
    described, characteristics = _within_limit(qdas.described_in(text)), []
    for _, by_attributes, cells in described:
        try:
            characteristics.append(_specification(cells, by_attributes))
        except InputError as error:
            raise InputError(f"{quoted(cells[Role.CHARACTERISTIC])}: {error}") from error
    if len(parts := {part for part, _, _ in described}) > 1:
        raise InputError(tr("{name} describes more than one part.").format(name=path.name))
    return parts.pop(), characteristics


def _role(heading: str) -> Role | None:
    role = _HEADINGS.get(key_of(heading)) or role_of(heading)
    return (
        role
        if role in (*_FIGURES, Role.CHARACTERISTIC, Role.UNIT) or key_of(heading) in _HEADINGS
        else None
    )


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


def _specification(cells: Mapping[Role, str], by_attributes: bool) -> Specification:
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
    return Specification(
        lsl, usl, characteristic=name, unit=cells.get(Role.UNIT, ""), instruction=instruction
    )
