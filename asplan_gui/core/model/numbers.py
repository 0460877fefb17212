"""Numbers as people type them, held as exact decimals."""

import re
from decimal import Context, Decimal

from asplan_gui.core.errors import Fault, RefusalError

MAX_DIGITS = 40
MAX_EXPONENT = 30
# Wide enough that sums of squares of permitted numbers are never rounded.
EXACT = Context(prec=400)

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?(?P<exponent>[0-9]+))?")
_MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}")
# East Asian keyboards type wide forms of the same characters.
_NARROW = {0xFEE0 + ord(c): c for c in "0123456789.,+-"}
# Printed tables mark a stage that cannot accept with # or *.
LEFT_OUT = ("none", "null", "-", "–", "—", "#", "*")
_UNIT_EXPONENTS = {"%": -2, "ppm": -6}


def check_number(value: Decimal, field: str | None = None) -> Decimal:
    """Refuse a number that is not finite, or is too extreme or too long for exact arithmetic."""
    if not value.is_finite():
        raise RefusalError(Fault.NOT_FINITE, field, text=str(value))
    if not -MAX_EXPONENT <= value.adjusted() < MAX_EXPONENT:
        raise _out_of_range(str(value), field)
    # The text's length is far quicker to find, and a lot can have thousands of readings.
    if len(str(value)) > MAX_DIGITS and len(value.as_tuple().digits) > MAX_DIGITS:
        raise RefusalError(Fault.TOO_MANY_DIGITS, field, text=str(value), most=MAX_DIGITS)
    return value


def _out_of_range(text: str, field: str | None) -> RefusalError:
    return RefusalError(Fault.NUMBER_OUT_OF_RANGE, field, text=text, most=MAX_EXPONENT)


def narrowed(text: str) -> str:
    """The text with full-width digits and signs as plain ones."""
    return text if text.isascii() else text.translate(_NARROW)


def parse_number(text: str, field: str | None = None) -> Decimal:
    """A number with either decimal mark and no thousands separator."""
    text = text.strip()
    if not text:
        raise RefusalError(Fault.NO_NUMBER, field)
    match = _NUMBER.fullmatch(narrowed(text).replace(",", ".").replace("−", "-"))
    if match is None:
        fault = Fault.NOT_A_NUMBER
        if re.fullmatch(r"[+-]?[0-9]{1,3}([.,'\s][0-9]{3})+([.,][0-9]+)?", text):
            fault = Fault.THOUSANDS_SEPARATOR
        raise RefusalError(fault, field, text=text)
    if len((match["exponent"] or "").lstrip("0")) > 4:
        raise _out_of_range(text, field)
    return check_number(Decimal(match[0]), field)


def ambiguous_mark(text: str) -> str | None:
    """The mark in a number such as 1,234, which could as well separate thousands."""
    match = _MAYBE_THOUSANDS.fullmatch(text.strip())
    return match["mark"] if match else None


def parse_count(text: str, field: str | None = None) -> int:
    """A whole number in digits alone."""
    if not re.fullmatch(r"[0-9]{1,9}", text.strip()):
        raise RefusalError(Fault.NOT_A_COUNT if text.strip() else Fault.NO_COUNT, field, text=text)
    return int(text)


def parse_bound(text: str) -> int | None:
    """A stage's Ac or Re. None means that the stage cannot accept, or cannot reject."""
    return None if text.strip().lower() in LEFT_OUT else parse_count(text)


def split_unit(text: str) -> tuple[str, str]:
    """The number and the unit, "%", "ppm" or "", of a proportion as typed."""
    text = text.strip()
    unit = next((unit for unit in _UNIT_EXPONENTS if text.lower().endswith(unit)), "")
    return text[: len(text) - len(unit)], unit


def parse_proportion(text: str, field: str | None = None, *, bare_unit: str = "") -> Decimal:
    """2%, 500ppm or a bare number, which is a fraction unless `bare_unit` says otherwise."""
    number, unit = split_unit(text)
    exponent = _UNIT_EXPONENTS.get(unit or bare_unit, 0)
    return parse_number(number, field).scaleb(exponent, EXACT)


def plain(value: Decimal) -> str:
    """Every digit of the value, without an exponent."""
    return f"{value:f}"


def proportion_parts(value: Decimal) -> tuple[str, str]:
    """The number and the unit in which a proportion reads best."""
    unit = "ppm" if 0 < value < Decimal("0.001") else "%"
    return plain(value.scaleb(-_UNIT_EXPONENTS[unit], EXACT).normalize(EXACT)), unit


def proportion(value: Decimal) -> str:
    """A fraction as 2% or 500 ppm."""
    number, unit = proportion_parts(value)
    return f"{number}%" if unit == "%" else f"{number} {unit}"


def proportion_in_percent(value: Decimal) -> str:
    """A fraction in percent however small it is, as standards write an AQL."""
    return f"{plain(value.scaleb(2, EXACT).normalize(EXACT))}%"


def parse_lot_size(text: str) -> int:
    """Parse a lot size. Any mark between groups of three digits separates thousands."""
    text = narrowed(text).strip()
    grouped = re.fullmatch(r"[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(\1[0-9]{3})*", text)
    return parse_count(re.sub("[^0-9]", "", text) if grouped else text, "size")


def finite(value: Decimal | None) -> float | None:
    """The value as a float, or None if not finite: JSON and spreadsheets have no infinity."""
    return float(value) if value is not None and value.is_finite() else None
