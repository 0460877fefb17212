"""Units, compared by what they mean and not by how they are spelt."""

import re
import unicodedata
from decimal import Context, Decimal
from enum import Enum, auto
from functools import cache, lru_cache
from threading import Lock
from typing import Any

# How shop floors spell units, in lower case, and Pint's name for each. Left to itself Pint reads
# MM as megamolar, mil as an angle and gr as grain, and does not know IN or lbFin.
_SPELLINGS = {
    "millimeter": "mm millimetre millimetres millimeter millimeters",
    "centimeter": "cm",
    "micrometer": "μm um micron microns micrometre",
    "inch": 'in in. inch inches " zoll',
    "thou": "mil mils thou",
    "microinch": "μin uin",
    "gram": "g gr gram grams",
    "kilogram": "kg kgs",
    "microgram": "μg ug mcg",
    "pound": "lb lbs",
    "ounce": "oz",
    "force_pound": "lbf",
    "force_kilogram": "kgf kp",
    "force_gram": "gf",
    "force_ounce": "ozf",
    "kilonewton": "kn",
    "newton * meter": "n·m n.m n-m n*m",
    "newton * centimeter": "ncm n·cm",
    "newton * millimeter": "nmm n·mm",
    "force_pound * inch": "lbfin lbf·in lbf.in lbf-in lb-in lbin in-lb inlb in-lbf in·lbf",
    "force_pound * foot": "lbfft lbf·ft lbf.ft lbf-ft lb-ft lbft ft-lb ftlb ft-lbf ft·lbf",
    "force_ounce * inch": "ozfin ozf·in oz-in in-oz",
    "force_kilogram * centimeter": "kgfcm kgf·cm kgf-cm",
    "newton / millimeter ** 2": "n/mm2",
    "kilopascal": "kpa",
    "psi": "psi",
    "bar": "bar",
    "degC": "°c degc celsius",
    "degF": "°f degf fahrenheit",
    "degree": "° deg degree degrees",
    "ohm": "ω ohm ohms",
    "kiloohm": "kω kohm",
    "percent": "% pct percent",
    "ppm": "ppm",
    "liter": "l",
    "milliliter": "ml cc",
    "second": "sec",
    "hertz": "hz",
}
_BY_SPELLING = {each: name for name, spellings in _SPELLINGS.items() for each in spellings.split()}
# Here the case is the meaning.
_BY_CASE = {"Nm": "newton * meter", "mNm": "millinewton * meter", "kNm": "kilonewton * meter"}
_BY_CASE |= {"cNm": "centinewton * meter", "C": "degC", "F": "degF", "mOhm": "milliohm"}
_COMMON = re.compile(r"[nm]?m|mg|k?N|[mk]?V|[mμ]A|[mM]Ω|m?s|mbar|[M]?Pa|[kM]Hz")
_LOADING = Lock()
_FIT_FOR_PINT = re.compile(r"[^\W\d_]{1,20}[23]?(?:[/·*][^\W\d_]{1,20}[23]?){0,2}")
# A converted value gets this many more digits than it had, so that no resolution is lost.
_MORE_DIGITS = 3


class Likeness(Enum):
    """Whether two units are the same, convertible or neither."""

    SAME = auto()
    CONVERTIBLE = auto()
    # A known unit that cannot be converted: of another quantity, logarithmic, or ambiguous.
    OTHER = auto()
    UNKNOWN = auto()


def is_common_unit(text: str) -> bool:
    """Whether a word is plainly a unit, even where nothing says that a unit is to come."""
    text = _tidied(text)
    return text.casefold() in _BY_SPELLING or text in _BY_CASE or bool(_COMMON.fullmatch(text))


@lru_cache(maxsize=256)
def likeness(unit: str, wanted: str) -> Likeness:
    """Compare two units. Pint takes half a second to load, so equal spellings skip it."""
    unit, wanted = _tidied(unit), _tidied(wanted)
    if _name(unit) == _name(wanted):
        return Likeness.SAME
    only_case = unit.casefold() == wanted.casefold()
    # A machine that prints capitals alone says nothing by its case.
    if only_case and any(each.isascii() and each.isupper() for each in (unit, wanted)):
        return Likeness.SAME
    ours, theirs = _parsed(wanted), _parsed(unit)
    if theirs is None or ours is None:
        if only_case:
            return Likeness.SAME
        return Likeness.UNKNOWN if theirs is None else Likeness.OTHER
    if not theirs.is_compatible_with(ours) or _is_angle(theirs) != _is_angle(ours):
        return Likeness.OTHER
    if _may_be_milli(unit, ours):
        return Likeness.OTHER
    try:
        same = all(abs(_in_unit(Decimal(x), theirs, ours) - x) < Decimal("1e-20") for x in (0, 1))
    except Exception:
        # Pint raises many kinds of error on a logarithmic unit such as dBm.
        return Likeness.OTHER
    return Likeness.SAME if same else Likeness.CONVERTIBLE


def converted(value: Decimal, unit: str, wanted: str) -> Decimal:
    """The value in the wanted unit, to which its own must be convertible."""
    ours, theirs = _parsed(_tidied(wanted)), _parsed(_tidied(unit))
    exact, last_digit = (
        _in_unit(value, theirs, ours),
        Decimal(1).scaleb(int(value.as_tuple().exponent)),
    )
    step = abs(_in_unit(value + last_digit, theirs, ours) - exact)
    rounded = exact.quantize(
        Decimal(1).scaleb(step.adjusted() - _MORE_DIGITS), context=Context(prec=60)
    )
    # Zeros past the old resolution would claim a finer gauge than there was.
    coarser = rounded.quantize(Decimal(1).scaleb(min(step.adjusted(), 0)), context=Context(prec=60))
    return coarser if coarser == rounded else Decimal(f"{rounded.normalize(Context(prec=60)):f}")


def _tidied(unit: str) -> str:
    return (
        unicodedata.normalize("NFKC", unit.strip().replace("º", "°"))
        .replace("° ", "°")
        .replace(" ", "·")
    )


def _name(unit: str) -> str:
    return _BY_CASE.get(unit) or _BY_SPELLING.get(unit.casefold(), unit)


def load_units() -> Any:
    """Pint's registry, made under a lock: units from two registries cannot be compared."""
    with _LOADING:
        return _registry()


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Decimal)


def _parsed(unit: str) -> Any:
    name = _name(unit)
    # Pint evaluates expressions, and a file's text may hold any.
    if name == unit and not _FIT_FOR_PINT.fullmatch(unit):
        return None
    try:
        return load_units().parse_units(
            re.sub(r"(?<=[^\W\d])([23])", r"**\1", name.replace("·", "*"))
        )
    except Exception:
        # Its parser raises many kinds of error on a word that is no unit.
        return None


def _may_be_milli(unit: str, wanted: Any) -> bool:
    """From a gauge that prints only capitals, MV is far more likely millivolts than megavolts."""
    if not (unit.isascii() and unit.isupper() and unit.startswith("M") and _name(unit) == unit):
        return False
    milli = _parsed(f"m{unit[1:]}")
    return milli is not None and bool(milli.is_compatible_with(wanted))


def _is_angle(unit: Any) -> bool:
    """Whether the unit is an angle. To Pint an angle and a percentage are both pure numbers."""
    return "radian" in str(_registry().get_root_units(unit, check_nonmult=False)[1])


def _in_unit(value: Decimal, unit: Any, wanted: Any) -> Decimal:
    return Decimal(_registry().Quantity(value, unit).to(wanted).magnitude)
