"""Text with spaces between its columns. A value belongs to the heading that it stands under.

Lines that differ only in their digits have one form, and each form is looked at once.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from asplan_gui.core import progress
from asplan_gui.core.model.units import is_common_unit
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.grid import Budget, Layout, Role, Row, Sheet
from asplan_gui.files.measurements.pairing import (
    Holds,
    Span,
    by_count,
    by_position,
    contradict,
    holds_of,
    is_decimal,
    is_unit,
    phrases_in,
    under,
    without_comment_sign,
    words_in,
)
from asplan_gui.files.measurements.vocabulary import role_of

_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_FORMS_SAMPLED, _LINES_ABOVE = 1000, 100
# Which of a line's words are numbers.
Shape = tuple[bool, ...]


@dataclass(frozen=True)
class _Form:
    text: str
    words: list[Span]
    shape: Shape

    @classmethod
    def of(cls, text: str, joins_units: bool, joins_names: bool) -> "_Form":
        """One space may part a number from its unit, or the words of a name such as "Hole 1"."""
        progress.checkpoint()
        words: list[Span] = []
        for word in words_in(text):
            if words and word.start - words[-1].end == 1:
                left, right = words[-1].text(text), word.text(text)
                is_its_unit = joins_units and is_number(left) and is_common_unit(right)
                is_text = joins_names and not is_number(left) and any(map(str.isalpha, left))
                # A remark after the values may have a figure in it.
                is_remark = len(left) > 3 and any(is_decimal(x.text(text)) for x in words[:50])
                is_name = (is_text and (is_remark or not is_decimal(right))) or right[:1] == "±"
                word = Span(words.pop().start, word.end) if is_its_unit or is_name else word
            words.append(word)
        return cls(text, words, tuple(is_number(word.text(text)) for word in words))

    @property
    def cells(self) -> list[str]:
        return [word.text(self.text) for word in self.words]

    @property
    def is_detail(self) -> bool:
        """Whether it is such as "Lot no: 4711"."""
        return any(word.endswith(":") for word in self.text.split(maxsplit=3)[:3])


def aligned_sheet(lines: Sequence[str]) -> Sheet:
    """The lines as cells. Rows and headings that cannot be placed are noted in the layout."""
    texts = {at: line.translate(_AS_ZEROS) for at, line in enumerate(lines) if line.strip()}
    top = (word for line in lines[:_LINES_ABOVE] for word in line[:2000].split() if word[-1] != ":")
    joins_units = Role.UNIT not in map(role_of, top)
    # Among whole numbers alone, the "1" of "Hole 1" could be a reading.
    some = "\n".join(text.strip()[:2000] for text in list(texts.values())[:_FORMS_SAMPLED])
    joins_names = "  " in some and ("0.0" in some or "0,0" in some)
    known = {text: _Form.of(text, joins_units, joins_names) for text in set(texts.values())}
    forms = {at: known[text] for at, text in texts.items()}
    usual = _usual_shape(forms)
    above = _lines_above(forms, usual)
    body = [known[text] for text in dict.fromkeys(texts[at] for at in list(texts)[len(above) :])]
    heads = [at for at in above[-2:] if not forms[at].is_detail] if usual else []
    # The line above the headings is a title, unless they are only units.
    has_units = len(heads) == 2 and all(map(is_unit, forms[heads[1]].cells))
    heads = [] if heads[-1:] != above[-1:] else heads[-1 - has_units :]
    columns, headings = _columns(body, usual, [lines[at] for at in heads])

    placed = {form.text: _placed(form, columns, usual) for form in body}
    cells = {at: _cells_above(lines[at], forms[at]) for at in above}
    cells |= {at: [lines[at].strip()] for at in heads} | dict(zip(heads, headings, strict=False))

    def rows() -> Iterator[tuple[int, list[str]]]:
        for at, form in forms.items():
            spans = () if at in cells else placed[form.text] or form.words
            yield at + 1, cells.get(at) or [span.text(lines[at]) for span in spans]

    unpaired = Row(heads[0] + 1, cells[heads[0]]) if heads and not headings else None
    unplaced = (at + 1 for at in forms if at not in cells and placed[texts[at]] is None)
    layout = Layout(unpaired=unpaired, unplaced_rows=frozenset(unplaced))
    return Sheet("", Budget().rows(rows()), " ", layout=layout)


def _usual_shape(forms: dict[int, _Form]) -> Shape:
    """That of most lines of data. A line with a fraction outweighs details such as "Page 1"."""
    weights: Counter[Shape] = Counter()
    for form in list(forms.values())[: -_FORMS_SAMPLED - 1 : -1]:
        if any(form.shape):
            weights[form.shape] += 10 if any(map(is_decimal, form.cells)) else 1
    return max(weights, key=lambda shape: (weights[shape], sum(shape)), default=())


def _lines_above(forms: dict[int, _Form], usual: Shape) -> list[int]:
    """The titles, details and headings: all before the first usual line, but for odd readings."""
    places = list(forms)
    alike = [at for at in places if forms[at].shape == usual]
    first = next((at for at in alike if not forms[at].is_detail), alike[0] if alike else -1)
    above = [at for at in places if at < first]
    while above:
        form = forms[above[-1]]
        if form.is_detail and not (form.shape == usual and any(map(is_decimal, form.cells))):
            break
        label = form.cells[0]
        is_item = "0" in label and label.strip("0") == forms[first].cells[0].strip("0")
        if not (is_item or form.shape[0] or any(map(is_decimal, form.cells))):
            break
        above.pop()
    return above


def _cells_above(line: str, form: _Form) -> list[str]:
    """A title or a detail is one cell. A line with figures may be an earlier page of readings."""
    is_detail = sum(word.endswith(":") for word in line.split()) == 1 and len(line.split()) > 2
    is_whole = is_detail or not any(form.shape)
    return [line.strip()] if is_whole else [word.text(line) for word in words_in(line)]


def _columns(
    body: list[_Form], usual: Shape, heads: list[str]
) -> tuple[list[Span], list[list[str]]]:
    """The columns' places, if the text is aligned, and the rows of headings, if they pair up."""
    alike = [form for form in body if form.shape == usual]
    sample = [form.cells for form in alike[:_FORMS_SAMPLED]]
    holds = [holds_of(cells) for cells in zip(*sample, strict=True)]
    bands = _bands(alike, body)
    if not heads:
        return list(bands) if _is_padded(body, []) else [], []
    counted = by_count(heads[0], holds)
    found = by_position(without_comment_sign(heads[0]), list(bands)) if bands else None
    if found and _suits(found.headings, bands) and _is_padded(body, heads[:1], not found.flush):
        spans = sorted({*bands, *found.headings})
        in_order = [found.headings.get(spans[under(w, spans)[0]], "") for w in alike[0].words]
        rows = [found, *filter(None, (by_position(line, spans) for line in heads[1:]))]
        agrees = found.flush or counted is None or counted[1:] == in_order[1 : len(counted)]
        is_paired = agrees and len(rows) == len(heads) and {*rows[-1].headings} <= {*spans}
        return spans, [[row.headings.get(at, "") for at in spans] for row in rows] * is_paired
    if counted is None:
        return list(bands) if _is_padded(body, []) else [], []
    units_rows = [_units_in_order(line, holds) for line in heads[1:]]
    return [], [counted, *units_rows] if all(units_rows) else []


def _units_in_order(line: str, holds: list[Holds]) -> list[str]:
    """A unit for each column, or for each that holds measurements. Else there is none."""
    units = [word.text(line) for word in words_in(line)]
    if len(units) == holds.count(Holds.DECIMALS):
        return [units.pop(0) if held is Holds.DECIMALS else "" for held in holds]
    return units if len(units) == len(holds) else []


def _suits(headings: dict[Span, str], bands: dict[Span, Holds]) -> bool:
    """Whether every column of numbers has a heading that could be its own. The first needs none."""
    unheaded = [bands[band] for band in list(bands)[1:] if band not in headings]
    in_order = [headings.get(band, "") for band in bands]
    return set(unheaded) <= {Holds.TEXT} and not contradict(in_order, list(bands.values()))


def _is_padded(body: list[_Form], heads: list[str], surely: bool = False) -> bool:
    """Whether the gaps vary. Cells that are merely joined by spaces line up only by chance.

    It is not sure if the wider gaps could be empty cells between such joints.
    """
    lines = [form.words for form in body if any(form.shape)] + list(map(phrases_in, heads))
    gaps = {b.start - a.end for words in lines for a, b in pairwise(words)} - {1}
    is_indented = len({words[0].start for words in lines if words}) > 1
    if surely:
        return any(gap % min(gaps) for gap in gaps) or (is_indented and len(gaps) != 1)
    return len(gaps) > 1 or is_indented


def _bands(alike: list[_Form], body: list[_Form]) -> dict[Span, Holds]:
    """The places that values take, with a space all the way down between each two.

    There are none if some line has two numbers in one.
    """
    bands = _merged(word for form in alike for word in form.words)
    if not all(_fits(form, bands) for form in alike):
        return {}
    fitting = [form for form in body if any(form.shape) and _fits(form, bands)]
    bands = _merged([*bands, *(word for form in fitting for word in form.words)])
    cells: list[list[str]] = [[] for _ in bands]
    for form in fitting[:_FORMS_SAMPLED]:
        for word in form.words:
            cells[under(word, bands)[0]].append(word.text(form.text))
    return dict(zip(bands, map(holds_of, cells), strict=True))


def _merged(spans: Iterable[Span]) -> list[Span]:
    bands: list[Span] = []
    for span in sorted(set(spans)):
        if bands and span.start <= bands[-1].end:
            last = bands.pop()
            span = Span(last.start, max(span.end, last.end))
        bands.append(span)
    return bands


def _fits(form: _Form, columns: Sequence[Span]) -> bool:
    """Whether no word stands in two columns, and no measurement shares one with another word."""
    places = [under(word, columns) for word in form.words]
    shared = (
        (form.cells[at], form.cells[at + 1], all(form.shape[at : at + 2]))
        for at, (a, b) in enumerate(pairwise(places))
        if a and a == b
    )
    return all(len(place) < 2 for place in places) and not any(
        both or is_decimal(a) or is_decimal(b) for a, b, both in shared
    )


def _placed(form: _Form, columns: list[Span], usual: Shape) -> list[Span] | None:
    """The line's own span in each column. None if its values could be in other columns."""
    if columns and _fits(form, columns) and all(under(word, columns) for word in form.words):
        spans = [Span(0, 0)] * len(columns)
        for word in form.words:
            at = under(word, columns)[0]
            spans[at] = Span(spans[at].start if spans[at].end else word.start, word.end)
        return spans
    if not any(form.shape):
        return phrases_in(form.text)
    # By their order, if none can be missing: only a remark at the end may differ.
    numbers, wanted = (
        [at for at, is_so in enumerate(each) if is_so] for each in (form.shape, usual)
    )
    is_whole = len(form.words) == len(usual) or numbers == wanted
    return form.words if is_whole and len(columns) in (0, len(usual)) else None
