"""Limits as a drawing gives them: 25 ± 0.05, 25 +0.1/−0, 24.9 to 25.1, max 25.1."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import EXACT, check_number, narrowed, parse_number, plain

_SIZE = r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_VALUE = rf"[+-]?{_SIZE}"
# Only a zero may go without its sign. Another figure could lie on either side of the nominal.
_DEVIATION = rf"[+-]\s*{_SIZE}|(?<![0-9.,])0(?:[.,]0+)?(?![0-9.,])"
_MOST, _LEAST = r"(?:≤|<=|max\b\.?)", r"(?:≥|>=|min\b\.?)"
# A lone e is the beginning of an exponent.
_WORD = r"(?!max\b|min\b|to\b|e[+-]?$)(?:[^\W\d]|[°%\"])[^\s±+]*"
_UNIT, _SAME_UNIT = rf"\s*(?P<unit>{_WORD})?", rf"\s*(?:(?P<first>{_WORD})\s*)?"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?P<nominal>{_VALUE}){_SAME_UNIT}(?:±|\+\s*/?\s*-)\s*(?P<both>{_SIZE}){_UNIT}",
        rf"(?P<nominal>{_VALUE})\s*(?P<one>{_DEVIATION})\s*/?\s*(?P<other>{_DEVIATION}){_UNIT}",
        rf"(?P<lsl>{_VALUE})\s*(?:to|–|…|\.\.+|\s-\s)\s*(?P<usl>{_VALUE}){_UNIT}",
        rf"(?P<near>{_SIZE})(?:-|\s*/\s*)(?P<far>{_SIZE}){_UNIT}",
        rf"{_MOST}\s*(?P<usl>{_VALUE}){_UNIT}",
        rf"{_LEAST}\s*(?P<lsl>{_VALUE}){_UNIT}",
        rf"(?P<usl>{_VALUE}){_UNIT}\s*max\.?",
        rf"(?P<lsl>{_VALUE}){_UNIT}\s*min\.?",
    )
]


class Drawn(NamedTuple):
    """The limits that a text gives, and any unit that follows them."""

    lsl: Decimal | None
    usl: Decimal | None
    unit: str = ""


def parse_drawn(text: str) -> Drawn:
    """The limits, exactly. A blank has none, and a leading Ø is passed over."""
    text = re.sub(r"−|(?<=/)–", "-", narrowed(text)).strip().lstrip("Øø⌀ ")
    if not text:
        return Drawn(None, None)
    unclear = RefusalError(Fault.NOT_A_TOLERANCE, "drawn")
    if (match := next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)) is None:
        raise unclear
    parts = match.groupdict()
    first, last = parts.pop("first", None), parts.pop("unit")
    # To some, 25 ± 1% is a share of the nominal, and to others the unit is percent.
    if (first and last and first != last) or ("nominal" in parts and last == "%" and not first):
        raise unclear
    unit = first or last or ""
    found = {name: parse_number(part.replace(" ", ""), "drawn") for name, part in parts.items()}
    if "near" in found:
        lsl, usl = sorted(found.values())
        # Figures far apart, as in 25/0.1, may be a nominal and its tolerance. So may 0.5-0.3.
        if usl > 2 * lsl or ("/" not in text and found["near"] > found["far"]):
            raise unclear
        return Drawn(lsl, usl, unit)
    if "nominal" not in found:
        return Drawn(found.get("lsl"), found.get("usl"), unit)
    both = found.get("both")
    deviations = (found["one"], found["other"]) if both is None else (both.copy_negate(), both)
    lsl, usl = (check_number(EXACT.add(found["nominal"], x), "drawn") for x in sorted(deviations))
    return Drawn(lsl, usl, unit)


def without_unit(text: str) -> str:
    """The same limits, as they were written if the unit can simply be cut out."""
    lsl, usl, unit = parse_drawn(text)
    shorter = " ".join(text.replace(unit, "").split()) if unit else text
    with suppress(RefusalError):
        if parse_drawn(shorter) == (lsl, usl, ""):
            return shorter
    return drawn_text(lsl, usl)


def drawn_text(lsl: Decimal | None, usl: Decimal | None) -> str:
    """A text that `parse_drawn` reads back. It has ± where the middle needs no further digit."""
    if lsl is None or usl is None:
        return f"≤ {plain(usl)}" if usl is not None else "" if lsl is None else f"≥ {plain(lsl)}"
    total = EXACT.add(lsl, usl)
    middle = EXACT.multiply(total, Decimal("0.5")).quantize(total, context=EXACT)
    if lsl < usl and EXACT.add(middle, middle) == total:
        return f"{plain(middle)} ± {plain(EXACT.subtract(usl, middle))}"
    return f"{plain(lsl)} – {plain(usl)}"
