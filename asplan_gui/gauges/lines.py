"""The one parser of what gauges send, whether typed, pasted, in a file or from a port."""

import re
from dataclasses import dataclass
from enum import StrEnum

from asplan_gui.core.model.numbers import narrowed
from asplan_gui.text.language import tr

_LONGEST_LINE = 120
_DIGITS = "[0-9]{1,30}(?:[.,][0-9]{0,30})?|[.,][0-9]{1,30}"
_VALUE = f"(?P<value>[-+−]? *(?:{_DIGITS})(?:[eE][-+]?[0-9]{{1,4}})?)"
UNIT_SUFFIX = r"""(?:[^\W\d_]|[°%"])(?:[^\W\d_]|[°%²³/·.*-]){0,11}"""
_UNIT = rf"(?P<unit>{UNIT_SUFFIX})"
_GAP = r"[\s,;]"


class LineStatus(StrEnum):
    """The status that a gauge gives its value. Only `STABLE` is a reading."""

    STABLE = "stable"
    UNSTABLE = "unstable"
    OVERLOAD = "overload"
    ERROR = "error"
    # Valid figures that are not readings. A printout may have them beside each reading.
    TARE = "tare"
    GROSS = "gross"
    OTHER = "other"


@dataclass(frozen=True)
class GaugeLine:
    """`value` is the number's text. The line is `coded` if it is more than a number and a unit."""

    value: str
    unit: str = ""
    status: LineStatus = LineStatus.STABLE
    channel: str = ""
    coded: bool = True


_CODES = {
    LineStatus.STABLE: "ST N N1 N2 NT NET S_S NRM A",
    LineStatus.UNSTABLE: "US S_D ?",
    LineStatus.OVERLOAD: "OL S_+ S_-",
    LineStatus.ERROR: "S_I ES ET EL",
    LineStatus.TARE: "T T1 T2 PT TR TARE",
    LineStatus.GROSS: "G G# GS B GROSS",
    LineStatus.OTHER: "QT QNT N-DEF AVG AVG. MIN MAX DIFF SUM TOTAL MEAN SREL TIR",
}
_STATUS = {
    code.replace("_", " "): status for status, codes in _CODES.items() for code in codes.split()
}
# "A" and "B" before a number are far more often a part's label.
_BEFORE = "|".join(sorted((re.escape(c) for c in _STATUS if c not in "AB?"), key=len, reverse=True))
_AFTER = "NET|N|GROSS|G|TARE|T|PT|B"
_FORMS = [
    re.compile(pattern)
    for pattern in (
        # A value with any unit. Ohaus adds "?" while it moves, and says which weight it is.
        rf"{_VALUE}(?:{_GAP}*{_UNIT}(?:\s*(?P<moving>\?))?(?:\s+(?P<code>{_AFTER}))?)?"
        r"(?:\s*(?P<moves>\?))?",
        # A&D, Sartorius and Mettler put their codes first.
        rf"(?P<code>(?i:{_BEFORE}))(?:,(?P<second>NT|GS|TR|N|G|T|PT))?"
        rf"(?:{_GAP}+|(?=[-+])){_VALUE}{_GAP}*{_UNIT}?",
        # Mitutoyo's multiplexers put the channel first.
        rf"(?P<channel>[0-9]{{2}})A\s*(?=[-+]){_VALUE}\s*{_UNIT}?",
        # GageMux: count, value, mode and channel.
        rf"[0-9]{{1,6}}[,\t]\s*{_VALUE}[,\t]\s*(?P<code>[A-Z]{{3}})"
        r"[,\t]\s*(?P<channel>[0-9]{1,2})",
    )
]
_WITHOUT_VALUE = re.compile(
    r"(?P<over>Stat\s+(?:H|L|HH|LL|High|Low)|OL\b.*|S [-+])"
    # The error lines of Sartorius, Mettler, Mitutoyo and others.
    r"|Stat\b.*|S I|E[STL]|9[0-9]{2}[A-Z]|\*[0-9]{1,2}|(?i:err(?:or)?\b.*)"
)
MULTIPLEXER_ERRORS = ("911", "912")


def parse_line(text: str, *, from_multiplexer: bool = False) -> GaugeLine | None:
    """Parse a gauge's line, or None if it is not one. From a multiplexer, 911 is an error code."""
    text = narrowed(text).strip()
    if len(text) > _LONGEST_LINE:
        return None
    if from_multiplexer and text in MULTIPLEXER_ERRORS:
        return GaugeLine("", status=LineStatus.ERROR)
    if failed := _WITHOUT_VALUE.fullmatch(text):
        return GaugeLine("", status=LineStatus.OVERLOAD if failed["over"] else LineStatus.ERROR)
    # A verified balance brackets the digit that it does not vouch for.
    plain = re.sub(r"(?<=[0-9.,])\[([0-9]+)\]", r"\1", text)
    match = next(filter(None, (form.fullmatch(plain) for form in _FORMS)), None)
    if match is None:
        return None
    found = {name: value or "" for name, value in match.groupdict().items()}
    codes = [found.get(name, "").upper() for name in ("moving", "moves", "code", "second")]
    statuses = [_STATUS.get(code, LineStatus.OTHER) for code in codes if code]
    # A bare "n" or "s" is a line of Sartorius's statistics.
    statuses += [LineStatus.OTHER] if found.get("code") == "n" else []
    status = next((each for each in statuses if each is not LineStatus.STABLE), LineStatus.STABLE)
    value, channel = found["value"].replace(" ", "").rstrip(","), found.get("channel", "")
    if found.get("code") and not found.get("unit") and not channel and status is LineStatus.STABLE:
        # These balances leave the unit out for as long as the value moves.
        status = LineStatus.UNSTABLE
    return GaugeLine(
        value, found.get("unit", ""), status, channel, bool(statuses or channel) or plain != text
    )


def begins_line(field: str) -> bool:
    """Whether a field that ended with Tab can only be the start of a gauge's line."""
    return re.fullmatch(rf"{_BEFORE}|Stat|0[0-9]{{2}}|[-+]", field.strip()) is not None


def is_net_mark(field: str) -> bool:
    """Whether a field after a value and its unit says only that the weight is net."""
    return field.strip() in ("NET", "N")


def status_text(status: LineStatus) -> str:
    """The status in words, to say why a line is not a reading."""
    return {
        LineStatus.STABLE: tr("a reading"),
        LineStatus.UNSTABLE: tr("an unsteady value"),
        LineStatus.OVERLOAD: tr("out of the gauge's range"),
        LineStatus.ERROR: tr("an error of the gauge"),
        LineStatus.TARE: tr("a tare"),
        LineStatus.GROSS: tr("a gross weight"),
        LineStatus.OTHER: tr("a count or a statistic"),
    }[status]


def holds_several(text: str) -> bool:
    """Whether text is a row or a column of values, and not one value or one gauge's line."""
    return re.search(r"[\r\n]", text.strip()) is not None or (
        re.search("[\t;]", text.strip()) is not None and parse_line(text) is None
    )
