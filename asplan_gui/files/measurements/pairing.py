"""Which heading belongs to which column of a text. Each way of pairing gives None if in doubt."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from asplan_gui.core.model.units import is_common_unit
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.grid import Role
from asplan_gui.files.measurements.vocabulary import LABELS, role_of

_WORD = re.compile(r'"[^"]*"(?![^ ])|[^ ]+')
_COMMENT_SIGN = re.compile(r" *(?:#+|//|%|;|!|\*)")


class Holds(Enum):
    """What most of a column's cells are."""

    DECIMALS = auto()
    WHOLE_NUMBERS = auto()
    TEXT = auto()


class Span(NamedTuple):
    """Some characters of a line, or the places that a column takes."""

    start: int
    end: int

    def text(self, line: str) -> str:
        """What the line has there, without quotation marks."""
        text = line[self.start : self.end]
        return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] == '"' else text


class Placed(NamedTuple):
    """Headings by the place of their column, which may be an empty one.

    They are `flush` if each lines up with an edge of its column.
    """

    headings: dict[Span, str]
    flush: bool


def holds_of(cells: Iterable[str]) -> Holds:
    """What a column with these cells holds."""
    filled = [cell for cell in cells if cell]
    numbers = [cell for cell in filled if is_number(cell)]
    if not numbers or 2 * len(numbers) < len(filled):
        return Holds.TEXT
    return Holds.DECIMALS if any(map(is_decimal, numbers)) else Holds.WHOLE_NUMBERS


def is_decimal(cell: str) -> bool:
    """Whether a cell is a number with a fraction."""
    return ("." in cell or "," in cell) and cell[-1] != "." and is_number(cell)


def is_unit(heading: str) -> bool:
    """Whether a heading is only a unit, or stands for the lack of one."""
    return heading[:1] in ("(", "[") or heading in "-–" or is_common_unit(heading)


def words_in(line: str) -> list[Span]:
    """The runs of characters between spaces. One in quotation marks may have spaces."""
    return [Span(*word.span()) for word in _WORD.finditer(line)]


def phrases_in(line: str) -> list[Span]:
    """The runs of words with single spaces between them. A quotation mark or a unit ends one."""
    phrases, before = list[Span](), ""
    for word in words_in(line):
        text = line[word.start : word.end]
        is_unit_before = before[-1:] in ")]" and is_common_unit(before.strip("()[]"))
        is_apart = '"' in (text[0], before[-1:]) or (is_unit_before and text[0] not in "([")
        if phrases and word.start - phrases[-1].end == 1 and not is_apart:
            word = Span(phrases.pop().start, word.end)
        phrases.append(word)
        before = text
    return phrases


def under(span: Span, columns: Sequence[Span]) -> range:
    """The columns that share a place with `span`. In a gap, the range starts at the next one."""
    first = bisect_right(columns, span.start, key=lambda column: column.end)
    return range(first, bisect_right(columns, span.end - 1, key=lambda column: column.start))


def without_comment_sign(line: str) -> str:
    """The line with spaces in place of a comment sign that begins it."""
    sign = _COMMENT_SIGN.match(line)
    return " " * sign.end() + line[sign.end() :] if sign else line


def by_position(line: str, columns: Sequence[Span]) -> Placed | None:
    """Give each heading the column that it stands over."""
    pieces = [piece for phrase in phrases_in(line) for piece in _cut(line, phrase, columns)]
    places = [under(piece, columns) for piece in pieces]
    taken = [place[0] for place in places if place]
    if any(len(place) > 1 for place in places) or len(set(taken)) < len(taken):
        return None
    headings, flush = dict[Span, str](), True
    for piece, place in zip(pieces, places, strict=True):
        # A heading in a gap has an empty column, or is set to the left of its numbers.
        free = [at for at in (place.start - 1, place.start) if 0 <= at < len(columns)]
        free = [at for at in free if at not in taken]
        is_alone = sum(other.start == place.start for other in places if not other) == 1
        if not place and free and not (is_alone and place.start in free):
            return None
        column = columns[place.start] if place or free else piece
        if not place and free:
            taken.append(place.start)
        headings[column] = piece.text(line)
        flush &= piece.start == column.start or piece.end == column.end
    return Placed(headings, flush and bool(taken))


def _cut(line: str, phrase: Span, columns: Sequence[Span]) -> list[Span]:
    """Headings that fill their columns have one space between them. Cut them at a column's edge."""
    words = [
        Span(phrase.start + word.start, phrase.start + word.end)
        for word in words_in(line[phrase.start : phrase.end])
    ]
    edges = [phrase.start - 1]
    for left, right in pairwise(columns[at] for at in under(phrase, columns)):
        cuts = [a.end for a, b in pairwise(words) if a.end == left.end or b.start == right.start]
        if len(cuts) != 1:
            return [phrase]
        edges += cuts
    return [Span(start + 1, end) for start, end in pairwise([*edges, phrase.end])]


def by_count(line: str, holds: Sequence[Holds]) -> list[str] | None:
    """Give the columns their headings in order, if the line divides into as many."""
    bare = _counted(without_comment_sign(line), holds)
    # "#" is a comment sign in one file, and heads the item numbers in another.
    if line.split()[0] == "#" and (bare is None or _heads_a_label(bare, holds)):
        return None if bare else _counted(line, holds)
    return bare


def _counted(line: str, holds: Sequence[Holds]) -> list[str] | None:
    def without_empty_end(headings: list[str]) -> list[str]:
        while headings[len(holds) :] and role_of(headings[-1]) in (Role.REMARK, Role.STATUS):
            headings = headings[:-1]
        return headings

    if "  " in line.strip():
        phrases = without_empty_end(_with_units_joined([x.text(line) for x in phrases_in(line)]))
        if len(phrases) < len(holds):
            return by_ends(phrases, holds)
        return phrases if len(phrases) == len(holds) and not contradict(phrases, holds) else None
    if len(holds) == 1:
        return [line.strip()]
    words = [each.text(line) for each in words_in(line)]
    for headings in map(without_empty_end, (_known_joined(_with_units_joined(words)), words)):
        if len(headings) == len(holds):
            is_doubtful = '"' not in line and _is_pushed_along(headings, holds)
            return None if is_doubtful or contradict(headings, holds) else headings
    return None


def _heads_a_label(headings: list[str], holds: Sequence[Holds]) -> bool:
    return role_of(headings[0]) is Role.UNKNOWN and holds[0] is not Holds.DECIMALS


def _is_pushed_along(words: list[str], holds: Sequence[Holds]) -> bool:
    """Whether an unknown word would head a label, as when a heading or a name has two words."""
    return (len(holds) > 2 and _heads_a_label(words, holds)) or any(
        role_of(word) is Role.UNKNOWN
        and (held is Holds.TEXT or (before, held) == (Holds.TEXT, Holds.WHOLE_NUMBERS))
        for word, (before, held) in zip(words[1:], pairwise(holds), strict=True)
    )


def _with_units_joined(words: list[str]) -> list[str]:
    joined: list[str] = []
    for word in words:
        is_open = bool(joined) and joined[-1].count("(") > joined[-1].count(")")
        if joined and (is_open or word[:1] in "([" or (len(word) > 1 and is_common_unit(word))):
            word = f"{joined.pop()} {word}"
        joined.append(word)
    return joined


def _known_joined(words: list[str]) -> list[str]:
    joined: list[str] = []
    for word in words:
        if joined and role_of(f"{joined[-1]} {word}") is not Role.UNKNOWN:
            word = f"{joined.pop()} {word}"
        joined.append(word)
    return joined


def by_ends(headings: list[str], holds: Sequence[Holds]) -> list[str] | None:
    """Line up headings that are too few or too many with the first column or with the last."""
    extra, filled = len(headings) - len(holds), list(filter(None, headings))
    # Further tabs may only be there to align the headings.
    if extra > 0 and len(filled) == len(holds) and not contradict(filled, holds):
        return filled
    from_right = headings[extra:] if extra >= 0 else [""] * -extra + headings
    fits_left, fits_right = (not contradict(each, holds) for each in (headings, from_right))
    if extra == 1 and _COMMENT_SIGN.fullmatch(headings[0]):
        fits_left &= headings[0] == "#" and role_of(headings[1]) is not Role.ITEM
    if fits_right and not fits_left:
        return from_right if Holds.DECIMALS not in holds[: max(-extra, 0)] else None
    # What is left over must be no measurement, or the missing one could be any.
    spare_headings = {role_of(each) for each in headings[len(holds) :]}
    is_harmless = spare_headings <= {*LABELS, Role.CONTEXT, Role.LOT}
    is_harmless &= set(holds[len(headings) :]) <= {Holds.TEXT}
    is_pushed = extra > 0 and any(
        role_of(heading) is Role.UNKNOWN and held is Holds.TEXT
        for heading, held in zip(headings[1:], holds[1:], strict=False)
    )
    return headings if fits_left and is_harmless and not is_pushed else None


def seem_shifted(headings: list[str], columns: Sequence[Sequence[str]]) -> bool:
    """Whether headings that are as many as the fields stand beside their columns all the same."""
    holds, padded = list(map(holds_of, columns)), headings + [""] * len(columns)
    measured = [padded[at] for at, held in enumerate(holds) if at and held is Holds.DECIMALS]
    if any(role_of(each) in (Role.REMARK, Role.UNIT) for each in measured):
        return True
    is_idle = any(each and not any(cells) for each, cells in zip(padded, columns, strict=False))
    has_spare = is_idle or len(headings) > len(columns) or _heads_a_label(padded, holds)
    return "" in measured and has_spare and bool(padded[0])


def contradict(headings: Sequence[str], holds: Sequence[Holds]) -> bool:
    """Whether a heading such as Item or Remarks would stand over measurements."""
    return any(
        held is Holds.DECIMALS and role_of(heading) in LABELS
        for heading, held in zip(headings, holds, strict=False)
    )
