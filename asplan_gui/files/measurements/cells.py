"""From a column's cells to numbers, with one decimal mark settled for all of them."""

import re
from collections.abc import Sequence
from decimal import Decimal

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import ambiguous_mark, parse_number
from asplan_gui.files.measurements.grid import ChoiceNeededError, StoredNumber
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

# A cell's text, after its place in words.
Placed = tuple[str, str]

_SIGN = "[-+−]?"
_GAP = "['’ \u00a0\u202f\u2009]"
_NUMBER_LIKE = re.compile(
    rf"{_SIGN}(?:[0-9]{{1,3}}(?:(?:[.,]|{_GAP})[0-9]{{3}}){{1,12}}(?:[.,][0-9]*)?"
    rf"|[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE]{_SIGN}[0-9]+)?"
)
UNIT = re.compile(
    r'[mcµμun]?m|in(?:ch)?|"|[kmµμ]?g|lbs?|oz|k?N|Nm|[mk]?V|mA|[kM]?(?:Ω|ohm)|°[CF]?|%|m?s|m?[lL]'
    r"|m?bar|psi|[kM]?Pa|[kM]?Hz"
)
_MEASURE = re.compile(rf"(?P<number>{_NUMBER_LIKE.pattern})(?: ?(?P<unit>{UNIT.pattern}))?")
_OTHER = {".": ",", ",": "."}
_GROUPED = {
    mark: re.compile(
        rf"{_SIGN}[1-9][0-9]{{0,2}}(?P<separator>[{other}]|{_GAP})[0-9]{{3}}"
        rf"(?:(?P=separator)[0-9]{{3}})*(?:[{mark}][0-9]*)?"
    )
    for mark, other in _OTHER.items()
}
# Readings this close to a limit cannot be meant to be a thousand times larger.
_NEAR_A_LIMIT = Decimal("0.02")


def is_number(cell: str) -> bool:
    """Whether a cell is a number in some locale, with or without a common unit after it."""
    return len(cell) < 100 and _MEASURE.fullmatch(cell) is not None


def without_units(cells: Sequence[Placed], unit: str) -> list[Placed]:
    """Every cell that names a unit must name the same one, and the plan's if it has one."""
    bare = []
    for place, cell in cells:
        match = _MEASURE.fullmatch(cell) if len(cell) < 100 else None
        if match and match["unit"]:
            unit = unit or match["unit"]
            if not same_unit(match["unit"], unit):
                message = tr("{place}: {text} is not in {unit}.")
                raise InputError(message.format(place=place, text=quoted(cell), unit=unit))
            cell = match["number"]
        bare.append((place, cell))
    return bare


def same_unit(one: str, other: str) -> bool:
    """Whether two spellings name one unit."""
    return _spelling(one) == _spelling(other)


def _spelling(unit: str) -> str:
    unit = unit.casefold().replace("μ", "u")
    return {'"': "in", "inch": "in", "inches": "in", "ω": "ohm"}.get(unit, unit)


def proven_marks(cells: Sequence[str]) -> set[str]:
    """The marks that some cell shows to be decimal ones."""
    marks = set()
    for cell in cells:
        match = _MEASURE.fullmatch(cell) if is_number(cell) else None
        if isinstance(cell, StoredNumber) or match is None or ambiguous_mark(match["number"]):
            continue
        if found := [c for c in cell if c in _OTHER]:
            marks.add(found[-1] if found.count(found[-1]) == 1 else _OTHER[found[-1]])
    return marks


def values_of(
    cells: Sequence[Placed], told: str | None, elsewhere: set[str], limits: Sequence[Decimal]
) -> tuple[list[Decimal], str]:
    """The readings, and a note if they were read in a way that the user should know of.

    `told` is the user's word on the decimal mark, and `elsewhere` what the rest of the file uses.
    """
    for place, cell in cells:
        if not cell:
            raise InputError(tr("{place} is empty, though its row is not.").format(place=place))
        if not is_number(cell):
            raise InputError(f"{place}: " + tr("{text} is not a number.").format(text=quoted(cell)))
    texts = [(place, cell) for place, cell in cells if not isinstance(cell, StoredNumber)]
    mark, note = (told, "") if told else _decimal_mark(texts, elsewhere, limits)

    readings = []
    for place, cell in cells:
        progress.checkpoint()
        text = cell
        if not isinstance(cell, StoredNumber):
            if grouped := _GROUPED[mark].fullmatch(cell):
                text = cell.replace(grouped["separator"], "")
            elif _OTHER[mark] in cell:
                raise _mixed((place, cell), mark)
        try:
            readings.append(parse_number(text))
        except InputError as error:
            raise InputError(f"{place}: {error}") from error
    return readings, note


def _decimal_mark(
    cells: Sequence[Placed], elsewhere: set[str], limits: Sequence[Decimal]
) -> tuple[str, str]:
    holding = {mark: [placed for placed in cells if mark in placed[1]] for mark in _OTHER}
    proven = proven_marks([cell for _, cell in cells])
    if holding["."] and holding[","]:
        # Only a cell with both marks shows that one of them separates thousands.
        if len(proven) == 1 and any("," in cell for _, cell in holding["."]):
            return proven.pop(), ""
        usual = max(holding, key=lambda mark: len(holding[mark]))
        raise _mixed(holding[_OTHER[usual]][0], usual)
    if len(proven) == 1:
        return proven.pop(), ""
    mark = "," if holding[","] else "."
    if not holding[mark] or elsewhere == {mark} or (mark == "." and not elsewhere):
        return mark, ""
    place, cell = holding[mark][0]
    if not proven and all(_near(parse_number(text), limits) for _, text in holding[mark]):
        note = tr("{text} was read as {value}, since the readings lie close to the limit.")
        return mark, note.format(text=quoted(cell), value=cell.replace(",", "."))
    message = tr("{place}: {text} could mean {decimal} or {whole}.").format(
        place=place, text=quoted(cell), decimal=cell.replace(",", "."), whole=cell.replace(mark, "")
    )
    raise ChoiceNeededError(message, "decimal_mark")


def _near(value: Decimal, limits: Sequence[Decimal]) -> bool:
    return any(abs(value - limit) <= _NEAR_A_LIMIT * abs(limit) for limit in limits)


def _mixed(placed: Placed, mark: str) -> InputError:
    message = tr('{place}: {text} does not fit "{mark}" as the decimal mark. Use one throughout.')
    return InputError(message.format(place=placed[0], text=quoted(placed[1]), mark=mark))
