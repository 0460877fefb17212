"""Suppliers' bar code labels: GS1, and ISO 15434 with the data identifiers of ANSI MH10.8.2."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from asplan_gui.core.model.specification import MAX_TEXT_LENGTH

# A field cannot show control characters, so their pictures stand for them.
GS, RS, EOT = "\u241d", "\u241e", "\u2404"
PICTURES = {"\x1d": GS, "\x1e": RS, "\x04": EOT}
ISO_START = "[)>"
# For each field, its identifiers in order of preference. Any of the part's may name it.
_GS1 = {
    "part": ("241", "240", "01", "02"),
    "lot": ("10",),
    "size": ("37", "30"),
    "supplier": ("412",),
    "purchase_order": ("400",),
}
_MH10 = {
    "part": ("P", "1P"),
    "lot": ("1T",),
    "size": ("Q",),
    "supplier": ("V", "1V", "2V"),
    "purchase_order": ("K",),
}
# What is likely to follow a field whose separator was dropped: those, a date or a serial number.
_MAY_FOLLOW = (*(x for each in _GS1.values() for x in each), "11", "13", "15", "17", "21")
_GS1_SYMBOL = re.compile(rf"\](C1|e0|d2|Q3|J1)|{GS}")
_LONGEST_GS1, _MOST_READINGS = 200, 20

Fields = dict[str, str]


@dataclass(frozen=True)
class SupplierLabel:
    """What one scan says. A field that it does not hold is blank."""

    parts: tuple[str, ...] = ()
    lot: str = ""
    size: int | None = None
    supplier: str = ""
    purchase_order: str = ""

    @property
    def details(self) -> dict[str, str | int]:
        """The lot's details that it holds, by their names."""
        return {name: value for name, value in vars(self).items() if value and name != "parts"}


def with_pictures(text: str) -> str:
    """The text with a picture in place of each of a label's control characters."""
    return text.translate(str.maketrans(PICTURES))


def readings_of(text: str, separator: str = "") -> list[SupplierLabel] | None:
    """Each way to read a scan. None if it is no such label, and [] if it is one that is unreadable.

    `separator` is what the scanner sends between fields, if that is known. If it is not, and the
    scan has none, the scanner may have dropped them, and there may be several readings.
    """
    text = with_pictures(text)
    text = text.replace(separator, GS) if separator else text
    if (start := text.find(ISO_START)) in (0, 3):
        return _of_iso(text[start + len(ISO_START) :])
    symbol = _GS1_SYMBOL.match(text)
    is_marked = bool(symbol) or bool(re.match(r"\(0[012]\)", text))
    if not (is_marked or GS in text or re.match(r"\([0-9]{2,4}\)|0[012][0-9]{14}.", text)):
        return None
    text, is_whole = text[symbol.end() if symbol else 0 :], bool(separator) or GS in text[1:]
    found = _distinct(_label(each, _GS1) for each in _gs1_fields(text, is_whole=is_whole))
    return found if found or is_marked else None


def separate_code(text: str) -> SupplierLabel | None:
    """What one of a label's separate bar codes says, if the text has the form of one."""
    if (found := re.fullmatch(r"(1T|[PVK])(\S.*)|(Q)0*([1-9][0-9]{0,8})", text)) is None:
        return None
    name, value = filter(None, found.groups())
    return _label({name: value}, _MH10)


def _of_iso(text: str) -> list[SupplierLabel]:
    """Format 06 has data identifiers, and format 05 has GS1's."""
    fields: dict[str, Fields] = {"05": {}, "06": {}}
    for envelope in text.rstrip(EOT).split(RS):
        kind, *items = envelope.rstrip(EOT).split(GS)
        # A second envelope of a format is about another item.
        for item in () if fields.get(kind) else filter(None, items):
            if kind == "05":
                fields[kind] = next(_gs1_fields(item, is_whole=True), {}) | fields[kind]
            elif kind == "06" and (found := re.fullmatch(r"([0-9]{0,3}[A-Z])(.*)", item)):
                fields[kind].setdefault(found[1], found[2])
    labels = _label(fields["06"], _MH10), _label(fields["05"], _GS1)
    return _distinct(labels)[:1]


def _gs1_fields(text: str, *, is_whole: bool) -> Iterator[Fields]:
    # Late, since biip loads its tables, and most stations never see such a label.
    from biip import ParseConfig, ParseError
    from biip.gs1_messages import GS1Message

    if len(text) > _LONGEST_GS1:
        return
    is_printed = text.startswith("(")
    for each in [text] if is_whole or is_printed else _with_separators(text):
        parse = GS1Message.parse_hri if is_printed else GS1Message.parse
        with suppress(ParseError):
            elements = parse(each, config=ParseConfig(separator_chars=[GS])).element_strings
            if not any(x.gtin_error or x.sscc_error or x.gln_error for x in elements):
                yield {element.ai.ai: element.value for element in elements}


def _with_separators(text: str, seen: tuple[str, ...] = ()) -> Iterator[str]:
    """The text as it is, and then with separators wherever a field could have ended."""
    from biip import ParseError
    from biip.gs1_element_strings import GS1ElementString

    if not text:
        yield ""
        return
    try:
        first = GS1ElementString.extract(text)
    except ParseError:
        return
    name, ends = first.ai.ai, [len(first)]
    if first.ai.separator_required:
        possible = range(len(first), len(name), -1)
        ends = [at for at in possible if at == len(text) or text.startswith(_MAY_FOLLOW, at)]
    for end in ends if name not in seen else ():
        for rest in islice(_with_separators(text[end:], (*seen, name)), _MOST_READINGS):
            yield f"{text[:end]}{GS}{rest}"


def _label(fields: Fields, names: dict[str, tuple[str, ...]]) -> SupplierLabel:
    def values(name: str) -> list[str]:
        given = (fields.get(each, "").strip() for each in names[name])
        return [x for x in given if 0 < len(x) <= MAX_TEXT_LENGTH and x.isprintable()]

    lot, size, supplier, order = (
        next(iter(values(name)), "") for name in ("lot", "size", "supplier", "purchase_order")
    )
    whole = re.fullmatch(r"0*([1-9][0-9]{0,8})(\.0+)?", size)
    count = int(whole[1]) if whole else None
    return SupplierLabel(tuple(values("part")), lot, count, supplier, order)


def _distinct(labels: Iterable[SupplierLabel]) -> list[SupplierLabel]:
    return [each for each in dict.fromkeys(labels) if each != SupplierLabel()]
