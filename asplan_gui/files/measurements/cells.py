"""From cells to numbers, with one decimal mark settled for all of them."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import ambiguous_mark, parse_number
from asplan_gui.core.model.units import is_common_unit
from asplan_gui.files.measurements.grid import ROWS_A_STEP, ChoiceNeededError, StoredNumber
from asplan_gui.gauges.lines import UNIT_SUFFIX
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

# The place of a cell in words, by its index. It is worked out only for a message.
Namer = Callable[[int], str]

_SIGN = "[-+−]?"
_GAP = "['’ \u00a0\u202f\u2009]"
_NUMBER_LIKE = (
    rf"{_SIGN}(?:[0-9]{{1,3}}(?:(?:[.,]|{_GAP})[0-9]{{3}}){{1,12}}(?:[.,][0-9]*)?"
    rf"|[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE]{_SIGN}[0-9]+)?"
)
_MEASURE = re.compile(rf"(?P<number>{_NUMBER_LIKE})(?: *(?P<unit>{UNIT_SUFFIX}))?")
# Nearly every cell has this form, which needs no further look.
is_plain = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,15})?").fullmatch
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
_LONGEST_NUMBER = 100


def split_measure(cell: str) -> tuple[str, str]:
    """A cell's number and whatever word follows it. Any other cell is given back whole."""
    match = None if is_plain(cell) or len(cell) >= _LONGEST_NUMBER else _MEASURE.fullmatch(cell)
    if match is None or not match["unit"]:
        return cell, ""
    kind = StoredNumber if isinstance(cell, StoredNumber) else str
    return kind(match["number"]), match["unit"]


def is_number(cell: str) -> bool:
    """Whether a cell is a number in some locale, with or without a common unit after it."""
    if is_plain(cell):
        return True
    match = _MEASURE.fullmatch(cell) if len(cell) < _LONGEST_NUMBER else None
    return match is not None and (not match["unit"] or is_common_unit(match["unit"]))


def rough_value(cell: str) -> float | None:
    """A cell's size, for comparing rows. It is never a reading's value."""
    try:
        return float(cell if is_plain(cell) else parse_number(split_measure(cell)[0]))
    except InputError:
        return None


def proven_marks(cells: Sequence[str]) -> set[str]:
    """The marks that some cell shows to be decimal ones."""
    marks = set()
    for cell in cells:
        if isinstance(cell, StoredNumber) or not is_number(cell):
            continue
        number = split_measure(cell)[0]
        if not ambiguous_mark(number) and (found := [c for c in number if c in _OTHER]):
            marks.add(found[-1] if found.count(found[-1]) == 1 else _OTHER[found[-1]])
    return marks


def values_of(
    cells: Sequence[str],
    place: Namer,
    told: str | None,
    elsewhere: set[str],
    limits: Sequence[Decimal],
) -> tuple[list[Decimal], str]:
    """The readings, and a note if they were read in a way that the user should know of.

    `told` is the decimal mark that the user chose, and `elsewhere` the marks in the rest of the
    file.
    """
    if told != "," and "," not in elsewhere and all(map(is_plain, cells)):
        return list(map(Decimal, cells)), ""
    for at, cell in enumerate(cells):
        if not cell:
            raise InputError(tr("{place} is empty, though its row is not.").format(place=place(at)))
        if not is_number(cell):
            raise InputError(
                f"{place(at)}: " + tr("{text} is not a number.").format(text=quoted(cell))
            )
    mark, note = (told, "") if told else _decimal_mark(cells, place, elsewhere, limits)

    readings = []
    for at, cell in enumerate(cells):
        if not at % ROWS_A_STEP:
            progress.checkpoint()
        text = cell
        if not isinstance(cell, StoredNumber):
            if grouped := _GROUPED[mark].fullmatch(cell):
                text = cell.replace(grouped["separator"], "")
            elif _OTHER[mark] in cell:
                raise _mixed(place(at), cell, mark)
        try:
            readings.append(parse_number(text))
        except InputError as error:
            raise InputError(f"{place(at)}: {error}") from error
    return readings, note


def _decimal_mark(
    cells: Sequence[str], place: Namer, elsewhere: set[str], limits: Sequence[Decimal]
) -> tuple[str, str]:
    texts = {at: cell for at, cell in enumerate(cells) if not isinstance(cell, StoredNumber)}
    holding = {mark: [at for at, cell in texts.items() if mark in cell] for mark in _OTHER}
    proven = proven_marks(list(dict.fromkeys(texts.values())))
    if holding["."] and holding[","]:
        # Only a cell with both marks shows that one of them separates thousands.
        if len(proven) == 1 and any("," in cells[at] for at in holding["."]):
            return proven.pop(), ""
        usual = max(holding, key=lambda mark: len(holding[mark]))
        odd = holding[_OTHER[usual]][0]
        raise _mixed(place(odd), cells[odd], usual)
    if len(proven) == 1:
        return proven.pop(), ""
    mark = "," if holding[","] else "."
    if not holding[mark] or elsewhere == {mark} or (mark == "." and not elsewhere):
        return mark, ""
    cell = cells[holding[mark][0]]
    if not proven and all(_near(parse_number(cells[at]), limits) for at in holding[mark]):
        note = tr("{text} was read as {value}, since the readings lie close to the limit.")
        return mark, note.format(text=quoted(cell), value=cell.replace(",", "."))
    message = tr("{place}: {text} could mean {decimal} or {whole}.").format(
        place=place(holding[mark][0]),
        text=quoted(cell),
        decimal=cell.replace(",", "."),
        whole=cell.replace(mark, ""),
    )
    raise ChoiceNeededError(message, "decimal_mark")


def _near(value: Decimal, limits: Sequence[Decimal]) -> bool:
    return any(abs(value - limit) <= _NEAR_A_LIMIT * abs(limit) for limit in limits)


def _mixed(place: str, cell: str, mark: str) -> InputError:
    message = tr('{place}: {text} does not fit "{mark}" as the decimal mark. Use one throughout.')
    return InputError(message.format(place=place, text=quoted(cell), mark=mark))


def decimals_of(cell: str) -> int:
    """How many digits a cell has after its decimal mark. 0 if it is no number."""
    number = split_measure(cell)[0]
    if rough_value(number) is None:
        return 0
    return max(-int(Decimal(number.replace(",", ".").replace("−", "-")).as_tuple().exponent), 0)
